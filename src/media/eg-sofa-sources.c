#include "eg-sofa-sources.h"

#include <string.h>

#include "eg-number.h"
#include "eg-rotation.h"

bool
eg_sofa_has_rows (const struct MYSOFA_ARRAY *array, unsigned row_size, unsigned rows)
{
  return array->values &&
         (array->elements == row_size || array->elements == (guint64) row_size * rows);
}

bool
eg_sofa_has_impulses (const EgSofa *sofa)
{
  return sofa->DataIR.values && sofa->DataIR.elements == (double) sofa->M * sofa->R * sofa->N &&
         eg_sofa_has_rows (&sofa->SourcePosition, 3, sofa->M) &&
         eg_sofa_has_rows (&sofa->DataSamplingRate, 1, sofa->M);
}

static EgVector
point_of (const EgSofa *sofa, const struct MYSOFA_ARRAY *array, unsigned measurement)
{
  if (!eg_sofa_has_rows (array, 3, sofa->M))
    return (EgVector){ 0, 0, 0 };
  const float *row = array->values + 3 * measurement % array->elements;
  return (EgVector){ row[0], row[1], row[2] };
}

/* An up that is missing, or along the view, leaves the listener upright. */
static EgRotation
listener_of (const EgSofa *sofa, unsigned measurement)
{
  const EgVector view = eg_vector_unit (point_of (sofa, &sofa->ListenerView, measurement));
  const EgVector side = eg_vector_cross (point_of (sofa, &sofa->ListenerUp, measurement), view);
  if (!(eg_vector_length (side) > 1e-3))
    return eg_rotation (eg_azimuth_deg (view), eg_elevation_deg (view), 0);
  const EgVector left = eg_vector_unit (side);
  return (EgRotation){ view, left, eg_vector_cross (view, left) };
}

static int
farthest_first (gconstpointer a, gconstpointer b)
{
  const double first_m = eg_round_to (((const EgSofaSource *) a)->distance_m, 2);
  const double second_m = eg_round_to (((const EgSofaSource *) b)->distance_m, 2);
  return (first_m < second_m) - (first_m > second_m);
}

GArray *
eg_sofa_list_sources (EgSofa *sofa)
{
  /* The up has no type of its own, but that of the view. */
  char key[] = "Type";
  if (g_strcmp0 (mysofa_getAttribute (sofa->ListenerView.attributes, key), "spherical") == 0 &&
      !mysofa_getAttribute (sofa->ListenerUp.attributes, key))
    for (unsigned i = 0; i + 3 <= sofa->ListenerUp.elements; i += 3)
      mysofa_s2c (sofa->ListenerUp.values + i);
  mysofa_tocartesian (sofa);
  GArray *sources = g_array_new (FALSE, FALSE, sizeof (EgSofaSource));
  for (unsigned i = 0; i < sofa->M; i++) {
    const EgRotation listener = listener_of (sofa, i);
    const EgVector place_m =
        eg_unrotate (&listener, eg_vector_add (point_of (sofa, &sofa->SourcePosition, i), -1,
                                               point_of (sofa, &sofa->ListenerPosition, i)));
    const EgSofaSource source = { i, eg_vector_length (place_m), eg_vector_unit (place_m) };
    if (isnormal (source.distance_m))
      g_array_append_val (sources, source);
  }
  g_array_sort (sources, farthest_first);
  return sources;
}

EgResponseSet *
eg_sofa_copy_impulses (const EgSofa *sofa, const GArray *sources)
{
  const size_t size = (size_t) sofa->R * sofa->N;
  const bool has_delays = eg_sofa_has_rows (&sofa->DataDelay, sofa->R, sofa->M);
  EgResponseSet *set =
      eg_response_set_new (sources->len, sofa->R, sofa->N, sofa->DataSamplingRate.values[0]);
  for (guint i = 0; i < sources->len; i++) {
    const EgSofaSource *source = &g_array_index (sources, EgSofaSource, i);
    set->directions[i] = source->direction;
    memcpy (EG_FILTER (set->filters, i, 0), sofa->DataIR.values + source->measurement * size,
            size * sizeof (float));
    for (unsigned receiver = 0; has_delays && receiver < sofa->R; receiver++)
      set->delays_s[i * sofa->R + receiver] =
          sofa->DataDelay
              .values[(source->measurement * sofa->R + receiver) % sofa->DataDelay.elements] /
          set->rate_hz;
  }
  return set;
}

#include "eg-impulses.h"
#include "eg-limits.h"
#include "eg-number.h"
#include "eg-sofa-sources.h"
#include "eg-sofa.h"

static bool
has_spectra (const EgSofa *sofa)
{
  const double count = (double) sofa->M * sofa->R * sofa->N;
  const struct MYSOFA_ARRAY *frequencies = eg_sofa_variable (sofa, "N");
  if (eg_sofa_variable (sofa, "Data.Real")->elements != count ||
      eg_sofa_variable (sofa, "Data.Imag")->elements != count || frequencies->elements != sofa->N ||
      !eg_sofa_has_rows (&sofa->SourcePosition, 3, sofa->M))
    return false;
  for (unsigned i = 0; i < sofa->N; i++)
    if (!(frequencies->values[i] >= 0 && frequencies->values[i] <= EG_MAX_RATE_HZ) ||
        (i > 0 && frequencies->values[i] <= frequencies->values[i - 1]))
      return false;
  return true;
}

static EgResponseTable *
copy_spectra (const EgSofa *sofa, const GArray *sources)
{
  EgResponseTable *table = eg_response_table_new (sources->len, sofa->R, sofa->N);
  for (unsigned i = 0; i < sofa->N; i++)
    table->frequencies_hz[i] = eg_sofa_variable (sofa, "N")->values[i];
  const float *real = eg_sofa_variable (sofa, "Data.Real")->values;
  const float *imaginary = eg_sofa_variable (sofa, "Data.Imag")->values;
  const size_t size = (size_t) sofa->R * sofa->N;
  for (guint i = 0; i < sources->len; i++) {
    const EgSofaSource *source = &g_array_index (sources, EgSofaSource, i);
    const size_t first = source->measurement * size;
    table->directions[i] = source->direction;
    for (size_t k = 0; k < size; k++)
      table->values[i * size + k] = real[first + k] + I * imaginary[first + k];
  }
  return table;
}

static EgResponseTable *
transform_impulses (const EgSofa *sofa, const GArray *sources, const char *name,
                    GPtrArray *warnings, GError **error)
{
  g_autoptr (EgResponseSet) set = eg_sofa_copy_impulses (sofa, sources);
  const EgImpulses impulses = { set->filters, set->directions, set->delays_s, set->rate_hz, NULL };
  return eg_impulses_transform (&impulses, name, warnings, error);
}

static void
copy_circumstances (const EgSofa *sofa, const GArray *sources, EgResponseTable *table)
{
  const float *places_m = sofa->ReceiverPosition.values;
  for (unsigned i = 0; sofa->ReceiverPosition.elements == 3 * sofa->R && i < sofa->R; i++)
    table->positions_m[i] = (EgVector){ places_m[3 * i], places_m[3 * i + 1], places_m[3 * i + 2] };
  const double distance_m = g_array_index (sources, EgSofaSource, sources->len / 2).distance_m;
  table->distance_m = distance_m < EG_SOFA_PLANE_WAVE_M / 2 ? distance_m : INFINITY;
  const char *speed = eg_sofa_attribute (sofa, "SpeedOfSound");
  if (!speed || !eg_number_parse (speed, &table->sound_speed_m_s) || table->sound_speed_m_s < 1)
    table->sound_speed_m_s = NAN;
  table->shard = g_strdup (eg_sofa_attribute (sofa, "Shard"));
}

static bool
check_content (const EgSofa *sofa, const char *name, GError **error)
{
  const char *convention = sofa ? eg_sofa_attribute (sofa, "SOFAConventions") : NULL;
  if (!convention)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is no SOFA file, or is damaged"), name);
  if (sofa->R < 1 || sofa->R > EG_MAX_CHANNELS)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has %u receivers, and at most %d can be used"),
                    name, sofa->R, EG_MAX_CHANNELS);
  if (sofa->N > EG_MAX_TAPS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has responses of %u values, and at most %d can be used; shorten them"),
                    name, sofa->N, EG_MAX_TAPS);
  return (sofa->M > 0 && sofa->N > 0 && (eg_sofa_has_impulses (sofa) || has_spectra (sofa))) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s, a SOFA file of the kind %s, does not hold %u × %u impulse responses or "
                     "spectra of %u values, as GeneralFIR or GeneralTF would"),
                  name, convention, sofa->M, sofa->R, sofa->N);
}

EgResponseTable *
eg_sofa_parse_table (GBytes *bytes, const char *name, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSofa) sofa = eg_sofa_load_by_netcdf (bytes);
  if (!check_content (sofa, name, error))
    return NULL;
  g_autoptr (GArray) sources = eg_sofa_list_sources (sofa);
  if (sources->len == 0) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s has all its sources in the array's own place"),
                  name);
    return NULL;
  }
  EgResponseTable *table = eg_sofa_has_impulses (sofa)
                               ? transform_impulses (sofa, sources, name, warnings, error)
                               : copy_spectra (sofa, sources);
  if (table)
    copy_circumstances (sofa, sources, table);
  return table;
}

EgResponseTable *
eg_sofa_read_table (const char *path, GPtrArray *warnings, GError **error)
{
  g_autoptr (GBytes) bytes = eg_sofa_map_file (path, error);
  return bytes ? eg_sofa_parse_table (bytes, path, warnings, error) : NULL;
}

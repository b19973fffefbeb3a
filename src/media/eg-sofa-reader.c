#include <string.h>

#include "eg-input-file.h"
#include "eg-limits.h"
#include "eg-number.h"
#include "eg-rotation.h"
#include "eg-sofa-netcdf.h"
#include "eg-sofa.h"

enum {
  FEWEST_DIRECTIONS = 4,
  MOST_TAPS = 16384,
};

static const double LOWEST_RATE_HZ = 8000;

typedef struct MYSOFA_HRTF Sofa;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Sofa, mysofa_free)

typedef struct {
  unsigned measurement;
  double distance_m;
  EgVector direction;
} Source;

char *
eg_sofa_default_head (GError **error)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_strv_builder_addv (builder, (const char **) g_get_system_data_dirs ());
  g_strv_builder_add (builder, "/usr/share");
  g_auto (GStrv) folders = g_strv_builder_end (builder);
  for (char **folder = folders; *folder; folder++) {
    g_autofree char *path = g_build_filename (*folder, "libmysofa", "default.sofa", NULL);
    if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
      return g_steal_pointer (&path);
  }
  eg_set_error (error, EG_ERROR_INPUT,
                _ ("libmysofa's default.sofa is not installed; name a SOFA file with --hrtf"));
  return NULL;
}

static bool
check_convention (const char *path, const char *convention, GError **error)
{
  if (!convention)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is no SOFA file, or is damaged; choose another with --hrtf"), path);
  g_autofree char *name = g_utf8_make_valid (convention, -1);
  return g_str_has_suffix (name, "FreeFieldHRIR") ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is a SOFA file of the kind %s, and --hrtf needs SimpleFreeFieldHRIR: the "
                     "impulse responses of two ears from many directions"),
                  path, name);
}

static bool
has_rows (const struct MYSOFA_ARRAY *array, unsigned row_size, unsigned rows)
{
  return array->values && (array->elements == row_size || array->elements == row_size * rows);
}

static bool
check_sizes (const char *path, const Sofa *sofa, GError **error)
{
  if (sofa->R != EG_EARS)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has %u receivers, and --hrtf needs two ears"),
                    path, sofa->R);
  if (sofa->M < FEWEST_DIRECTIONS || sofa->N < 1 || sofa->N > MOST_TAPS)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s has %u directions of %u samples, and --hrtf needs %d or more of at most %d"), path,
        sofa->M, sofa->N, FEWEST_DIRECTIONS, MOST_TAPS);
  if (!sofa->DataIR.values || sofa->DataIR.elements != (guint64) sofa->M * sofa->R * sofa->N ||
      !has_rows (&sofa->SourcePosition, 3, sofa->M) ||
      !has_rows (&sofa->DataSamplingRate, 1, sofa->M))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is damaged: its responses, directions and rate do not fit its sizes"),
                    path);
  const double rate_hz = sofa->DataSamplingRate.values[0];
  return (rate_hz >= LOWEST_RATE_HZ && rate_hz <= EG_MAX_RATE_HZ) ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is sampled at %s Hz, and --hrtf needs %s to %d Hz"),
                  path, eg_number (rate_hz).text, eg_number (LOWEST_RATE_HZ).text, EG_MAX_RATE_HZ);
}

/* A variable has one row for all measurements, or one for each. */
static EgVector
point_of (const Sofa *sofa, const struct MYSOFA_ARRAY *array, unsigned measurement)
{
  if (!has_rows (array, 3, sofa->M))
    return (EgVector){ 0, 0, 0 };
  const float *row = array->values + 3 * measurement % array->elements;
  return (EgVector){ row[0], row[1], row[2] };
}

static int
farthest_first (gconstpointer a, gconstpointer b)
{
  const double first_m = eg_round_to (((const Source *) a)->distance_m, 2);
  const double second_m = eg_round_to (((const Source *) b)->distance_m, 2);
  return (first_m < second_m) - (first_m > second_m);
}

/* As the listener has them, who in some sets turns before a fixed loudspeaker. */
static GArray *
list_sources (const Sofa *sofa)
{
  GArray *sources = g_array_new (FALSE, FALSE, sizeof (Source));
  for (unsigned i = 0; i < sofa->M; i++) {
    const EgVector view = eg_vector_unit (point_of (sofa, &sofa->ListenerView, i));
    const EgRotation listener = eg_rotation (eg_azimuth_deg (view), eg_elevation_deg (view), 0);
    const EgVector place_m =
        eg_unrotate (&listener, eg_vector_add (point_of (sofa, &sofa->SourcePosition, i), -1,
                                               point_of (sofa, &sofa->ListenerPosition, i)));
    const Source source = { i, eg_vector_length (place_m), eg_vector_unit (place_m) };
    if (isnormal (source.distance_m))
      g_array_append_val (sources, source);
  }
  g_array_sort (sources, farthest_first);
  return sources;
}

static EgResponseSet *
copy_responses (const Sofa *sofa, const GArray *sources)
{
  const size_t pair = (size_t) EG_EARS * sofa->N;
  const bool has_delays = has_rows (&sofa->DataDelay, EG_EARS, sofa->M);
  EgResponseSet *set =
      eg_response_set_new (sources->len, EG_EARS, sofa->N, sofa->DataSamplingRate.values[0]);
  for (guint i = 0; i < sources->len; i++) {
    const Source *source = &g_array_index (sources, Source, i);
    set->directions[i] = source->direction;
    memcpy (EG_FILTER (set->filters, i, 0), sofa->DataIR.values + source->measurement * pair,
            pair * sizeof (float));
    for (int ear = 0; has_delays && ear < EG_EARS; ear++)
      set->delays_s[i * EG_EARS + ear] =
          sofa->DataDelay.values[(source->measurement * EG_EARS + ear) % sofa->DataDelay.elements] /
          set->rate_hz;
  }
  return set;
}

static bool
check_values (const char *path, const EgResponseSet *set, GError **error)
{
  const EgFilters *filters = set->filters;
  for (int ear = 0; ear < EG_EARS; ear++) {
    double power = 0, delays_s = 0;
    for (int i = 0; i < filters->outputs; i++) {
      delays_s += set->delays_s[i * EG_EARS + ear];
      for (int tap = 0; tap < filters->taps; tap++)
        power += EG_FILTER (filters, i, ear)[tap] * EG_FILTER (filters, i, ear)[tap];
    }
    if (!isnormal (power) || !isfinite (delays_s) || filters->outputs < FEWEST_DIRECTIONS)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s is damaged: an ear is silent, or its responses or directions are no "
                         "numbers"),
                      path);
  }
  return true;
}

EgResponseSet *
eg_sofa_read_head (const char *path, GError **error)
{
  g_autoptr (EgInputFile) file = eg_input_file_open (path, error);
  if (!file)
    return NULL;
  int status = MYSOFA_OK;
  /* The libraries would take "-" for standard input, and fetch a name that looks like a URL. */
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autoptr (Sofa) sofa = mysofa_load (absolute, &status);
  if (!sofa || status != MYSOFA_OK) {
    g_clear_pointer (&sofa, mysofa_free);
    sofa = eg_sofa_load_by_netcdf (absolute);
  }
  char key[] = "SOFAConventions";
  if (!check_convention (path, sofa ? mysofa_getAttribute (sofa->attributes, key) : NULL, error) ||
      !check_sizes (path, sofa, error))
    return NULL;
  mysofa_tocartesian (sofa);
  g_autoptr (GArray) sources = list_sources (sofa);
  g_autoptr (EgResponseSet) set = copy_responses (sofa, sources);
  return check_values (path, set, error) ? g_steal_pointer (&set) : NULL;
}

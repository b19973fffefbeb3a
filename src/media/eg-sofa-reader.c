#include "eg-limits.h"
#include "eg-number.h"
#include "eg-sofa-sources.h"
#include "eg-sofa.h"

enum {
  FEWEST_DIRECTIONS = 4,
  MOST_TAPS = 16384,
};

static const double LOWEST_RATE_HZ = 8000;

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
check_sizes (const char *path, const EgSofa *sofa, GError **error)
{
  if (sofa->R != EG_EARS)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has %u receivers, and --hrtf needs two ears"),
                    path, sofa->R);
  if (sofa->M < FEWEST_DIRECTIONS || sofa->N < 1 || sofa->N > MOST_TAPS)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s has %u directions of %u samples, and --hrtf needs %d or more of at most %d"), path,
        sofa->M, sofa->N, FEWEST_DIRECTIONS, MOST_TAPS);
  if (!eg_sofa_has_impulses (sofa))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is damaged: its responses, directions and rate do not fit its sizes"),
                    path);
  const double rate_hz = sofa->DataSamplingRate.values[0];
  return (rate_hz >= LOWEST_RATE_HZ && rate_hz <= EG_MAX_RATE_HZ) ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is sampled at %s Hz, and --hrtf needs %s to %d Hz"),
                  path, eg_number (rate_hz).text, eg_number (LOWEST_RATE_HZ).text, EG_MAX_RATE_HZ);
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
  g_autoptr (GBytes) bytes = eg_sofa_map_file (path, error);
  if (!bytes)
    return NULL;
  int status = MYSOFA_OK;
  /* The library would take "-" for standard input. */
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autoptr (EgSofa) sofa = mysofa_load (absolute, &status);
  if (!sofa || status != MYSOFA_OK) {
    g_clear_pointer (&sofa, mysofa_free);
    sofa = eg_sofa_load_by_netcdf (bytes);
  }
  if (!check_convention (path, sofa ? eg_sofa_attribute (sofa, "SOFAConventions") : NULL, error) ||
      !check_sizes (path, sofa, error))
    return NULL;
  g_autoptr (GArray) sources = eg_sofa_list_sources (sofa);
  g_autoptr (EgResponseSet) set = eg_sofa_copy_impulses (sofa, sources);
  return check_values (path, set, error) ? g_steal_pointer (&set) : NULL;
}

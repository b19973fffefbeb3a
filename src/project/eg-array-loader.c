#include "eg-array-loader.h"

#include "eg-file-stamp.h"
#include "eg-fluid.h"
#include "eg-geometry.h"
#include "eg-impulse-file.h"
#include "eg-number.h"
#include "eg-on-axis.h"
#include "eg-sampled-array.h"
#include "eg-sofa.h"
#include "eg-table.h"
#include "eg-text.h"

static const double NEAREST_FOCUS = 1.5; /* radii */
static const double NOTABLE_SPEED = 2;   /* times that of the responses */

/* Fitting takes seconds, and a job or a window loads its array many times. */
static struct {
  GMutex lock;
  char *key;
  EgArray *array;
  GPtrArray *warnings;
} last;

static EgResponseTable *
read_responses (const char *name, GPtrArray *warnings, GError **error)
{
  const EgPreset *preset = eg_preset_find (name);
  if (preset) {
    g_autoptr (GBytes) bytes = eg_builtin_bytes (preset->table);
    return eg_sofa_parse_table (bytes, preset->name, warnings, error);
  }
  return g_file_test (name, G_FILE_TEST_IS_DIR) ? eg_impulse_folder_read (name, warnings, error)
                                                : eg_sofa_read_table (name, warnings, error);
}

static EgArray *
fit_responses (const char *name, double sound_speed_m_s, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgResponseTable) table = read_responses (name, warnings, error);
  if (table && fabs (log (table->sound_speed_m_s / sound_speed_m_s)) > log (NOTABLE_SPEED))
    eg_warn (warnings,
             _ ("%s was made for sound at %s m/s and is scaled to %s m/s, as for a rigid body; "
                "check --medium"),
             name, eg_number_fixed (table->sound_speed_m_s, 0).text,
             eg_number_fixed (sound_speed_m_s, 0).text);
  return table ? eg_sampled_array_new (table, name, sound_speed_m_s, warnings, error) : NULL;
}

static EgArray *
load_sampled (const EgSettings *settings, const char *name, double sound_speed_m_s,
              GPtrArray *warnings, GError **error)
{
  for (EgSettingId id = EG_SET_BAFFLE; id <= EG_SET_SOURCE_DISTANCE; id++)
    if (eg_settings_has (settings, id)) {
      eg_set_error (error, EG_ERROR_USAGE,
                    _ ("--%s changes a geometry, and %s is a set of responses; leave it out"),
                    eg_setting (id)->name, name);
      return NULL;
    }
  g_autoptr (GString) key = g_string_new (NULL);
  g_string_printf (key, "%s %a ", name, sound_speed_m_s);
  eg_file_stamp (key, name);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&last.lock);
  if (g_strcmp0 (last.key, key->str) != 0) {
    g_autoptr (GPtrArray) own = eg_warnings_new ();
    EgArray *array = fit_responses (name, sound_speed_m_s, own, error);
    if (!array)
      return NULL;
    g_free (last.key);
    eg_array_free (last.array);
    g_clear_pointer (&last.warnings, g_ptr_array_unref);
    last.key = g_strdup (key->str);
    last.array = array;
    last.warnings = g_steal_pointer (&own);
  }
  eg_warn_all (warnings, last.warnings);
  return eg_array_copy (last.array);
}

static EgArray *
load_geometry (const EgSettings *settings, const char *name, double sound_speed_m_s,
               GPtrArray *warnings, GError **error)
{
  static const double units_m[] = { NAN, 1, 0.01, 0.001 };
  const EgGeometryOptions options = {
    .has_baffle = eg_settings_has (settings, EG_SET_BAFFLE),
    .baffle = MAX (0, eg_settings_choice (settings, EG_SET_BAFFLE)),
    .pressure_share = eg_settings_number (settings, EG_SET_PATTERN),
    .radius_m = eg_settings_number (settings, EG_SET_RADIUS),
    .unit_m = units_m[1 + eg_settings_choice (settings, EG_SET_GEOMETRY_UNIT)],
    .sound_speed_m_s = sound_speed_m_s,
  };
  g_autoptr (EgArray) array = eg_geometry_load (name, &options, warnings, error);
  if (!array || !eg_settings_has (settings, EG_SET_SOURCE_DISTANCE))
    return g_steal_pointer (&array);
  array->focus_m = eg_settings_number (settings, EG_SET_SOURCE_DISTANCE);
  const double radius_m = eg_array_radius_m (array);
  if (array->focus_m >= NEAREST_FOCUS * radius_m)
    return g_steal_pointer (&array);
  eg_set_error (error, EG_ERROR_INPUT,
                _ ("--source-distance %s is too near: %s reaches %s m from its centre, and the "
                   "distance must be at least %s m"),
                eg_number (array->focus_m).text, name, eg_number_fixed (radius_m, 3).text,
                eg_number_fixed (NEAREST_FOCUS * radius_m + 5e-4, 3).text);
  return NULL;
}

static bool
correct_on_axis (const EgSettings *settings, EgArray *array, GPtrArray *warnings, GError **error)
{
  const char *path = eg_settings_text (settings, EG_SET_ON_AXIS);
  g_auto (EgImpulseFile) file = { 0 };
  return !path || (eg_impulse_file_read (path, EG_MOST_IMPULSE_FRAMES, &file, warnings, error) &&
                   eg_on_axis_correct (
                       array,
                       &(EgOnAxis){ file.filters, file.rate_hz,
                                    eg_settings_number (settings, EG_SET_ON_AXIS_LIMIT), path },
                       error));
}

EgArray *
eg_input_load_array (const EgSettings *settings, const char *name, GPtrArray *warnings,
                     GError **error)
{
  const EgPreset *preset = eg_preset_find (name);
  const bool is_sampled =
      preset ? preset->baffle == EG_BAFFLE_SAMPLED
             : eg_has_extension (name, ".sofa") || g_file_test (name, G_FILE_TEST_IS_DIR);
  g_autoptr (EgArray) array = (is_sampled ? load_sampled : load_geometry) (
      settings, name, eg_settings_fluid (settings, NULL).sound_speed_m_s, warnings, error);
  return array && correct_on_axis (settings, array, warnings, error) ? g_steal_pointer (&array)
                                                                     : NULL;
}

char *
eg_array_label (const char *name)
{
  const EgPreset *preset = eg_preset_find (name);
  return preset ? g_strdup (_ (preset->label)) : g_filename_display_basename (name);
}

const char *
eg_baffle_label (EgBaffle baffle)
{
  static const char *const labels[] = { [EG_BAFFLE_OPEN] = N_ ("in free field"),
                                        [EG_BAFFLE_RIGID] = N_ ("on a rigid sphere"),
                                        [EG_BAFFLE_SAMPLED] = N_ ("measured or simulated") };
  return _ (labels[baffle]);
}

bool
eg_array_check_inversion (const EgArray *array, const char *label, EgInversion inversion,
                          GError **error)
{
  return eg_inversion_suits (inversion, array) ||
         EG_FAIL (
             error, EG_ERROR_INPUT,
             _ ("The method %s is for spheres, and %s is flat or has capsules from %s to %s mm "
                "from its centre; use kirkeby or least-squares"),
             eg_setting (EG_SET_ENCODER)->words[inversion], label,
             eg_number_fixed (1000 * eg_array_least_radius_m (array), 0).text,
             eg_number_fixed (1000 * eg_array_radius_m (array), 0).text);
}

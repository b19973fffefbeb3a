/* Projects, calibrations and the logs of takes. */
#include <glib/gstdio.h>

#include "eg-calibration.h"
#include "eg-fuzz.h"
#include "eg-project.h"
#include "eg-take-log.h"
#include "eg-test.h"

/* What opens can be saved, and opens again. */
static bool
read_project (const char *path)
{
  GError *error = NULL;
  g_autoptr (EgSettings) settings = eg_project_open ((const char *const[]){ path, NULL }, &error);
  if (!eg_fuzz_outcome (settings, &error))
    return false;
  g_free (eg_settings_to_options (settings));
  g_remove (path);
  if (!eg_fuzz_outcome (eg_project_save (settings, path, &error), &error))
    return true;
  g_autoptr (EgSettings) again = eg_project_open ((const char *const[]){ path, NULL }, &error);
  g_assert_no_error (error);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    g_assert_cmpint (eg_settings_has (again, id), ==, eg_settings_has (settings, id));
  return true;
}

static bool
read_calibration (const char *path)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  g_assert_true (eg_settings_set (settings, EG_SET_CALIBRATION, path, NULL));
  g_assert_true (eg_settings_set (settings, EG_SET_ARRAY, "ambeo", NULL));
  GError *error = NULL;
  EgLevels levels;
  g_autoptr (EgInput) input =
      eg_input_open_live_calibrated (settings, "device", 4, 48000, &levels, NULL, &error);
  if (!eg_fuzz_outcome (input, &error))
    return false;
  g_assert_true (isfinite (levels.full_scale_db));
  g_autofree char *words = eg_calibration_describe (settings, &levels);
  g_assert_true (g_utf8_validate (words, -1, NULL));
  return true;
}

static bool
read_take_log (const char *sound_path)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgTakeLog) log = eg_take_log_read (sound_path, warnings);
  g_assert_cmpint (warnings->len, ==, !log);
  if (!log)
    return false;
  eg_take_log_warn (log, 0, INFINITY, warnings);
  g_autofree char *ending = eg_take_log_explain_ending (log);
  g_assert_true (!ending || g_utf8_validate (ending, -1, NULL));
  g_autoptr (JsonObject) description = json_object_new ();
  eg_take_log_describe (log, description);
  g_free (eg_json_to_text (description));
  return true;
}

bool
eg_fuzz_projects (const char *bytes, size_t size)
{
  const char *log = eg_test_write ("take" EG_TAKE_LOG_ENDING, bytes, (gssize) size);
  return read_project (eg_test_write ("project.earglobe", bytes, (gssize) size)) ||
         read_calibration (log) || read_take_log ("take.wav");
}

/* Geometries, loudspeaker layouts, sensitivities, headings and Raven tables. */
#include "eg-annotate-job.h"
#include "eg-fuzz.h"
#include "eg-geometry.h"
#include "eg-heading.h"
#include "eg-readings.h"
#include "eg-sensitivity.h"
#include "eg-speaker-layout.h"
#include "eg-test.h"

static bool
read_geometry (const char *path, double radius_m)
{
  const EgGeometryOptions options = {
    .pressure_share = NAN, .radius_m = radius_m, .unit_m = NAN, .sound_speed_m_s = 343
  };
  GError *error = NULL;
  g_autoptr (EgArray) array = eg_geometry_load (path, &options, NULL, &error);
  for (int i = 0; array && i < array->count; i++)
    g_assert_true (isfinite (eg_vector_length (array->capsules[i].position_m)));
  return eg_fuzz_outcome (array, &error);
}

static bool
read_layout (const char *path)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  g_assert_true (eg_settings_set (settings, EG_SET_SPEAKERS, path, NULL));
  GError *error = NULL;
  EgSpeakerLayout layout;
  if (!eg_fuzz_outcome (eg_speaker_layout_load (settings, &layout, &error), &error))
    return false;
  for (int i = 0; i < layout.speakers.count; i++)
    assert_near (eg_vector_length (layout.speakers.directions[i]), 1, 1e-6);
  g_autoptr (EgPanner) panner = eg_speaker_layout_panner (&layout, NULL, &error);
  return eg_fuzz_outcome (panner, &error);
}

static bool
read_sensitivities (const char *path)
{
  GError *error = NULL;
  g_autofree EgCurve *curve = eg_sensitivity_table_read (path, &error);
  for (int frequency_hz = 1; curve && frequency_hz <= 100000; frequency_hz *= 10)
    g_assert_true (isfinite (eg_curve_db (curve, frequency_hz)));
  return eg_fuzz_outcome (curve, &error);
}

static bool
read_headings (const char *path)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  g_assert_true (eg_settings_set (settings, EG_SET_HEADING_TABLE, path, NULL));
  GError *error = NULL;
  g_autoptr (EgHeading) heading = eg_heading_load (settings, eg_dated_recording (), NULL, &error);
  for (int time_s = 0; heading && time_s < 8; time_s++) {
    const double utc_s = eg_frame_utc_s (eg_dated_recording (), settings, 0) + time_s;
    const double bearing_deg =
        eg_heading_bearing_deg (heading, (EgMomentSpan){ time_s, utc_s, time_s % 3 }, 30);
    g_assert_false (bearing_deg < 0 || bearing_deg > 360);
  }
  return eg_fuzz_outcome (heading, &error);
}

/* What was read can be stored in a project, and comes back from there. */
static bool
read_annotations (const char *path)
{
  GError *error = NULL;
  g_autoptr (EgAnnotations) read = eg_annotations_read (path, NULL, &error);
  if (!eg_fuzz_outcome (read, &error))
    return false;
  g_autofree char *text = eg_annotations_to_csv (read);
  g_autoptr (EgAnnotations) again = eg_annotations_parse (text, "stored", NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpint (eg_annotations_count (again), ==, eg_annotations_count (read));
  for (int i = 0; i < eg_annotations_count (read); i++) {
    const EgAnnotation *item = &eg_annotations_items (read)[i];
    g_assert_true (*item->text && g_utf8_validate (item->text, -1, NULL));
    g_assert_cmpfloat (eg_annotations_items (again)[i].begin_s, ==, item->begin_s);
  }
  return true;
}

bool
eg_fuzz_tables (const char *bytes, size_t size)
{
  const char *path = eg_test_write ("table.csv", bytes, (gssize) size);
  bool is_taken = read_geometry (path, NAN) || read_geometry (path, 0.05);
  is_taken |= read_layout (path);
  is_taken |= read_sensitivities (path);
  is_taken |= read_headings (path);
  is_taken |= read_annotations (path);
  return is_taken;
}

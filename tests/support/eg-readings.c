#include "eg-readings.h"

#include "eg-annotate-job.h"
#include "eg-calibration.h"
#include "eg-geometry.h"
#include "eg-heading.h"
#include "eg-impulse-file.h"
#include "eg-mesh-file.h"
#include "eg-mesh-mend.h"
#include "eg-project.h"
#include "eg-rig.h"
#include "eg-sensitivity.h"
#include "eg-speaker-layout.h"
#include "eg-test.h"
#include "eg-text.h"

static void
add (GString *text, double value)
{
  g_string_append_printf (text, "%s ", eg_number (eg_round_to (value, 7)).text);
}

static void
add_vector (GString *text, EgVector vector)
{
  add (text, vector.x);
  add (text, vector.y);
  add (text, vector.z);
}

static void
add_direction (GString *text, EgVector direction)
{
  add (text, eg_azimuth_deg (direction));
  add (text, eg_elevation_deg (direction));
}

static EgSettings *
settings_with (EgSettingId id, const char *value)
{
  EgSettings *settings = eg_settings_new ();
  g_assert_true (eg_settings_set (settings, id, value, NULL));
  return settings;
}

void
eg_reading_of_geometry (const char *path, GString *text, GError **error)
{
  const EgGeometryOptions options = {
    .pressure_share = NAN, .radius_m = NAN, .unit_m = NAN, .sound_speed_m_s = 343
  };
  g_autoptr (EgArray) array = eg_geometry_load (path, &options, NULL, error);
  for (int i = 0; array && i < array->count; i++) {
    add_vector (text, array->capsules[i].position_m);
    add (text, array->capsules[i].gain_db);
    add (text, array->capsules[i].delay_s);
  }
}

void
eg_reading_of_layout (const char *path, GString *text, GError **error)
{
  g_autoptr (EgSettings) settings = settings_with (EG_SET_SPEAKERS, path);
  EgSpeakerLayout layout;
  if (!eg_speaker_layout_load (settings, &layout, error))
    return;
  for (int i = 0; i < layout.speakers.count; i++) {
    add_direction (text, layout.speakers.directions[i]);
    add (text, layout.distances_m[i]);
  }
  g_autoptr (EgPanner) panner = eg_speaker_layout_panner (&layout, NULL, error);
  for (int elevation_deg = 0; panner && elevation_deg <= 80; elevation_deg += 80) {
    double gains[EG_MAX_CHANNELS];
    eg_panner_gains (panner, eg_direction (10, elevation_deg), gains);
    for (int i = 0; i < layout.speakers.count; i++)
      add (text, gains[i]);
  }
}

void
eg_reading_of_sensitivities (const char *path, GString *text, GError **error)
{
  g_autofree EgCurve *curve = eg_sensitivity_table_read (path, error);
  for (int i = 0; curve && i < curve->count; i++) {
    add (text, curve->points[i].frequency_hz);
    add (text, curve->points[i].gain_db);
  }
}

void
eg_reading_of_annotations (const char *path, GString *text, GError **error)
{
  g_autoptr (EgAnnotations) table = eg_annotations_read (path, NULL, error);
  for (int i = 0; table && i < eg_annotations_count (table); i++) {
    const EgAnnotation *item = &eg_annotations_items (table)[i];
    add (text, item->begin_s);
    add (text, item->end_s);
    add (text, item->band.low_hz);
    add (text, item->band.high_hz);
    g_string_append_printf (text, "%s ", item->text);
    for (int point = 0; point < item->waypoint_count; point++) {
      add (text, item->waypoints[point].time_s);
      add_direction (text, item->waypoints[point].direction);
    }
  }
}

void
eg_reading_of_rig (const char *path, GString *text, GError **error)
{
  g_autoptr (EgRig) rig = eg_rig_load (path, error);
  for (int i = 0; rig && i < rig->lens_count; i++) {
    const EgRigLens *lens = &rig->lenses[i];
    add (text, lens->model);
    add (text, lens->source);
    add (text, lens->fov_deg);
    add (text, lens->crop.width);
    add (text, lens->distortion[1]);
    add_direction (text, lens->rotation.forward);
    add_vector (text, lens->position_m);
  }
}

void
eg_reading_of_mesh (const char *path, GString *text, GError **error)
{
  g_autoptr (GString) bytes = eg_bytes_read (path, error);
  g_autoptr (EgMesh) mesh = bytes ? eg_mesh_parse (bytes->str, bytes->len, path, error) : NULL;
  if (mesh && eg_mesh_mend (mesh, path, false, NULL, error))
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
      add_vector (text, mesh->vertices[eg_side_start (mesh, side)]);
}

void
eg_reading_of_project (const char *path, GString *text, GError **error)
{
  g_autoptr (EgSettings) settings = eg_project_open ((const char *const[]){ path, NULL }, error);
  g_autofree char *options = settings ? eg_settings_to_options (settings) : NULL;
  if (options)
    g_string_append (text, options);
}

void
eg_reading_of_calibration (const char *path, GString *text, GError **error)
{
  g_autoptr (EgSettings) settings = settings_with (EG_SET_CALIBRATION, path);
  g_assert_true (eg_settings_set (settings, EG_SET_ARRAY, "ambeo", NULL));
  EgLevels levels;
  g_autoptr (EgInput) input =
      eg_input_open_live_calibrated (settings, "device", 4, 48000, &levels, NULL, error);
  if (!input)
    return;
  add (text, levels.full_scale_db);
  add (text, levels.medium);
  for (int i = 0; i < input->count; i++)
    add (text, input->array->capsules[i].gain_db);
}

const EgRecording *
eg_dated_recording (void)
{
  static const char WAV[] = "RIFF\x26\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x40\x1f\0\0\x80\x3e\0\0\2\0"
                            "\x10\0data\2\0\0\0\1\0";
  static EgRecording *recording;
  if (!recording) {
    const char *const paths[] = { eg_test_write ("20260101_120000.wav", WAV, sizeof WAV - 1),
                                  NULL };
    recording = eg_recording_open (paths, EG_JOIN_AUTO, 0, NULL, NULL);
  }
  g_assert_nonnull (recording);
  return recording;
}

void
eg_reading_of_headings (const char *path, GString *text, GError **error)
{
  g_autoptr (EgSettings) settings = settings_with (EG_SET_HEADING_TABLE, path);
  g_autoptr (EgHeading) heading = eg_heading_load (settings, eg_dated_recording (), NULL, error);
  const double first_utc_s = eg_frame_utc_s (eg_dated_recording (), settings, 0);
  for (int time_s = 0; heading && time_s < 8; time_s++)
    add (text,
         eg_heading_bearing_deg (heading, (EgMomentSpan){ time_s, first_utc_s + time_s, 0 }, 0));
}

void
eg_reading_of_impulses (const char *path, GString *text, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (EgResponseTable) table = eg_impulse_folder_read (folder, NULL, error);
  for (int i = 0; table && i < table->direction_count; i++)
    add_direction (text, table->directions[i]);
}

/* A take's parts that need no device, and the live view, which gets real ones. */
#include <glib/gstdio.h>

#include "eg-background.h"
#include "eg-camera-feed.h"
#include "eg-disk-time.h"
#include "eg-live-view.h"
#include "eg-project.h"
#include "eg-record-job.h"
#include "eg-studio.h"
#include "eg-take-folder.h"
#include "eg-text.h"

static const EgWave WAVE = { 40, -20, 80, { 720, 1400 }, 1 };

static void
test_log_of_version_1 (void)
{
  g_autofree char *stored =
      eg_text_read (g_test_get_filename (G_TEST_DIST, "samples", "take-1.take.json", NULL), NULL);
  eg_test_write ("take-1.take.json", stored, -1);
  g_autoptr (EgTakeLog) log = eg_take_log_read ("take-1.wav", NULL);
  g_assert_true (eg_take_log_save (log, "again.wav", NULL));
  g_autofree char *again = eg_text_read ("again.take.json", NULL);
  g_assert_cmpstr (again, ==, stored);

  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  g_autoptr (EgMapResult) whole = eg_take_map (eg_take_save (take, "take-1.wav"), "octave=1000");
  assert_warning (whole->warnings, "ended early", "No space left");
  assert_warning (whole->warnings, "0.064 s of sound were lost in 2 overruns, the first at 0.50 s");
  assert_warning (whole->warnings, "exactly zero from 1.90 s");
  assert_warning (whole->warnings, "Camera 1 was lost at 1.70 s");
  assert_warning (whole->warnings, "Camera 1 lacks 0.20 s");
  g_autoptr (EgMapResult) start = eg_take_map ("take-1.wav", "octave=1000 trim=0:0.25");
  g_assert_cmpint (start->warnings->len, ==, 1);

  eg_test_write ("take-1.take.json", stored, 200);
  g_autoptr (EgMapResult) unknown = eg_take_map ("take-1.wav", "octave=1000");
  assert_warning (unknown->warnings, "not known whether", "take-1.take.json");
}

static void
test_lines (void)
{
  g_autoptr (EgSettings) settings =
      eg_take_settings (NULL, "array=em32 channels=3-34 references=1,36 reference-names=engine "
                              "reference-sensitivities=10.2mV/(m/s²),50µV/Pa input-range=5.1");
  g_autoptr (GArray) all = eg_input_lines (settings, "card", 36, TAKE_RATE_HZ, NULL, NULL);
  const EgInputLine *lines = &g_array_index (all, EgInputLine, 0);
  g_assert_cmpstr (lines[0].name, ==, "engine");
  g_autofree char *level = eg_input_line_level (&lines[0], 1e-4);
  g_assert_cmpstr (level, ==, "5.00 m/s² RMS");
  g_assert_cmpstr (lines[1].name, ==, "Input 2");
  g_assert_cmpstr (lines[2].name, ==, "Capsule 1");
  g_assert_cmpstr (lines[2].place, ==, "front, azimuth 0°, elevation 21°");
  g_assert_cmpstr (lines[35].name, ==, "Reference 2");
  assert_near (lines[35].full_scale, 102000, 1e-6);
}

static void
test_folders (void)
{
  g_mkdir_with_parents ("takes/run-007", 0777);
  g_mkdir ("takes/run-on-020", 0777);
  g_autofree char *next = eg_take_folder_next ("takes", "run");
  g_assert_cmpstr (next, ==, "takes/run-008");
  g_assert_true (eg_take_folder_check ("takes/run-007", NULL));

  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "array=mine.csv trim=1:2 weighting=A");
  eg_test_write ("mine.csv", "x,y,z\n", -1);
  g_autoptr (EgSettings) own = eg_take_folder_furnish ("takes/run-007", settings, NULL);
  g_assert_true (eg_project_save (own, "takes/run-007/run-007.earglobe", NULL));
  eg_test_write ("takes/run-007/run-007.take.json", "{}", -1);
  g_assert_cmpint (g_rename ("takes/run-007", "renamed"), ==, 0);
  g_autoptr (EgSettings) opened = eg_project_open ((const char *const[]){ "renamed", NULL }, NULL);
  g_assert_cmpstr (eg_settings_text (opened, EG_SET_ARRAY), ==, "renamed/mine.csv");
  g_assert_true (g_file_test ("renamed/mine.csv", G_FILE_TEST_EXISTS));
  g_assert_false (eg_settings_has (opened, EG_SET_TRIM));
  g_assert_cmpstr (eg_settings_text (opened, EG_SET_WEIGHTING), ==, "A");
}

static void
test_disk_time (void)
{
  g_autoptr (GFile) here = g_file_new_for_path (".");
  g_autoptr (GFileInfo) disk =
      g_file_query_filesystem_info (here, G_FILE_ATTRIBUTE_FILESYSTEM_FREE, NULL, NULL);
  const double free_bytes =
      (double) g_file_info_get_attribute_uint64 (disk, G_FILE_ATTRIBUTE_FILESYSTEM_FREE);
  g_autoptr (GPtrArray) cameras = eg_camera_feeds_new ();
  assert_near (eg_disk_time_left_s (
                   "not/yet", &(EgSoundInputInfo){ .inputs = 40, .rate_hz = 48000 }, cameras, 0) *
                   7.68e6 / free_bytes,
               1, 0.2);
  g_autofree char *text = eg_disk_time_text (3 * 3600 + 20 * 60 + 59);
  g_assert_cmpstr (text, ==, "3 h 20 min");
  g_assert_cmpstr (eg_clock_text (3727.9).text, ==, "1:02:07");
}

/* Of the picture, on the horizon: 'R' or 'B' for red or blue, and else 'K'. */
static char
colour_at (cairo_surface_t *panorama, double azimuth_deg)
{
  const guint32 *row = (const guint32 *) (cairo_image_surface_get_data (panorama) +
                                          (gssize) cairo_image_surface_get_height (panorama) / 2 *
                                              cairo_image_surface_get_stride (panorama));
  const guint32 pixel =
      row[(int) ((0.5 - azimuth_deg / 360) * cairo_image_surface_get_width (panorama))];
  const int excess = (int) (pixel >> 16 & 255) - (int) (pixel & 255);
  return "BKR"[(excess >= -40) + (excess > 40)];
}

/* Waits for a map of the wave over a picture with these colours ahead and behind. */
static void
await_view (EgLiveView *view, const char *method, const char *colours)
{
  for (int wait = 0;; wait++, g_usleep (20000)) {
    g_assert_cmpint (wait, <, 3000);
    g_autoptr (EgFigureContent) content = eg_live_view_take (view);
    if (content && content->panorama && content->marker_count > 0 &&
        strcasestr (content->subtitle, method) && colour_at (content->panorama, 0) == colours[0] &&
        colour_at (content->panorama, 170) == colours[1] &&
        eg_angle_between_deg (content->markers->direction, eg_direction (40, -20)) < 2 &&
        fabs (content->markers->level_db - WAVE.level_db) < 1)
      return;
  }
}

static GPtrArray *
open_cameras (const char *const *patterns, const char *size)
{
  GPtrArray *cameras = eg_camera_feeds_new ();
  for (; *patterns; patterns++) {
    g_autofree char *source =
        g_strdup_printf ("videotestsrc is-live=true pattern=%s ! video/x-raw,%s", *patterns, size);
    g_ptr_array_add (cameras, eg_camera_feed_open (source, NULL, NULL));
  }
  return cameras;
}

static void
test_live_view_and_rig (void)
{
  g_autofree EgTake *scene = eg_take_ambix (1, &WAVE, 1);
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = eg_studio_sound (eg_take_save (scene, "scene.wav"));
  g_autoptr (GError) error = NULL;
  g_autoptr (EgRecorder) recorder =
      eg_recorder_open (&(EgSoundInputParams){ "scene", 4, 0 }, NULL, &error);
  g_assert_no_error (error);
  g_autoptr (EgLiveView) view = eg_live_view_new ();
  eg_live_view_set_width (view, 256);
  g_autoptr (GPtrArray) one =
      open_cameras ((const char *const[]){ "blue", NULL }, "width=512,height=256 ! jpegenc");
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "input=ambix octave=1000");
  for (const char *const *method = eg_setting (EG_SET_METHOD)->words; *method; method++) {
    eg_settings_set (settings, EG_SET_METHOD, *method, NULL);
    eg_live_view_set (view, &(EgLiveScene){ settings, recorder, one });
    await_view (view, *method, "BB");
  }

  g_autoptr (GPtrArray) pair =
      open_cameras ((const char *const[]){ "red", "blue", NULL }, "width=128,height=128");
  eg_settings_set (settings, EG_SET_METHOD, NULL, NULL);
  eg_settings_set (settings, EG_SET_RIG, "ring-8", NULL);
  EgTakePlan plan = {
    .folder = "pair", .settings = settings, .recorder = recorder, .cameras = pair, .duration_s = 0.5
  };
  g_assert_null (eg_record_job (&plan, NULL, NULL, &error));
  assert_refusal (error, "it takes 8 and has 2");
  eg_settings_set (settings, EG_SET_RIG, "dual-fisheye", NULL);
  eg_live_view_set (view, &(EgLiveScene){ settings, recorder, pair });
  await_view (view, "pwd", "RB");

  g_autoptr (EgTakeResult) take = eg_record_job (&plan, NULL, NULL, NULL);
  g_autoptr (EgSettings) project =
      eg_project_open ((const char *const[]){ take->project, NULL }, NULL);
  cairo_surface_t *panorama = NULL;
  g_assert_true (eg_background_read (project, &panorama, NULL, NULL, NULL));
  g_assert_cmpint (colour_at (panorama, 0), ==, 'R');
  g_assert_cmpint (colour_at (panorama, 170), ==, 'B');
  cairo_surface_destroy (panorama);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/take/log-of-version-1", test_log_of_version_1);
  g_test_add_func ("/take/lines", test_lines);
  g_test_add_func ("/take/folders", test_folders);
  g_test_add_func ("/take/disk-time", test_disk_time);
  g_test_add_func ("/take/live-view-and-rig", test_live_view_and_rig);
  return g_test_run ();
}

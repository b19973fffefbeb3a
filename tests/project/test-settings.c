#include <glib/gstdio.h>

#include "eg-annotate-job.h"
#include "eg-moved-files.h"
#include "eg-output.h"
#include "eg-project.h"
#include "eg-takes.h"

static EgSettings *
open_project (const char *path, GError **error)
{
  return eg_project_open ((const char *const[]){ path, NULL }, error);
}

static void
test_table (void)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    g_assert_cmpint (eg_setting_find (eg_setting_key (id)), ==, id);
    g_assert_nonnull (eg_setting (id)->help);
    g_assert_true (eg_settings_set (settings, id, eg_setting (id)->fallback, NULL));
  }
}

static void
test_refused_values (void)
{
  static const char *const cases[][3] = {
    { "method", "beam", "pwd, iv" },     { "band", "500", "LO:HI" },
    { "band", "900:100", "smaller" },    { "scale", ":80", "LO:HI" },
    { "opacity", "0,5", "point" },       { "opacity", "2", "0 to 1" },
    { "full-scale", "nan", "DB" },       { "order", "1.5", "whole" },
    { "channels", "0-3", "from 1" },     { "channels", "1-4,2", "2 twice" },
    { "camera-offset", "1,2", "X,Y,Z" }, { "title", "", "needs" },
  };
  g_autoptr (EgSettings) settings = eg_settings_new ();
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    GError *error = NULL;
    const EgSettingId id = eg_setting_find (cases[i][0]);
    eg_settings_set (settings, id, cases[i][1], &error);
    assert_refusal (error, cases[i][0], cases[i][2]);
    g_assert_false (eg_settings_has (settings, id));
  }
}

static void
test_override (void)
{
  g_autoptr (EgSettings) project =
      eg_take_settings ("a b.wav", "array=hydrophone-tetra radius=0.3 band=50:500 method=IV");
  g_autoptr (EgSettings) options = eg_take_settings ("", "array=ambeo octave=1000 full-scale");
  eg_settings_override (project, options);
  g_autofree char *line = eg_settings_to_options (project);
  g_assert_cmpstr (line, ==, "'a b.wav' --array ambeo --full-scale 120 --method iv --octave 1000");
}

/* Every later release must read all of this file. */
static void
test_version_1 (void)
{
  const char *path = g_test_get_filename (G_TEST_DIST, "samples", "project-1.earglobe", NULL);
  g_autoptr (EgSettings) settings = open_project (path, NULL);
  g_autofree char *line = eg_settings_to_options (settings);
  g_assert_cmpstr (
      line, ==,
      "part-1.wav part-2.wav --array frame.csv --baffle open --pattern cardioid "
      "--radius 0.02 --geometry-unit mm --channels 3,1,2,4 --references 5-6 --join time "
      "--array-rotation end-fire --medium water --sound-speed 1484 --trim 1.5: "
      "--encoder least-squares --max-gain 15 --order 1 --calibration calibration-1.json "
      "--method music --band 100:2000 --weighting A --music-sources 2 --sps 32 "
      "--sps-scaling sum --background reef.jpg --stretched --title 'Prüfstand 2' "
      "--scale -60:-40 --opacity 0.5 --colours viridis --isolines 3 --grey --bare "
      "--camera-rotation -10,5,0 --camera-offset 0,0,0.2 --distance 1.5");
  g_assert_true (g_file_test (eg_settings_text (settings, EG_SET_CALIBRATION), G_FILE_TEST_EXISTS));
}

/* And all of this one. */
static void
test_version_1_annotated (void)
{
  g_autoptr (EgSettings) settings = open_project (
      g_test_get_filename (G_TEST_DIST, "samples", "project-1-annotated.earglobe", NULL), NULL);
  g_assert_true (g_str_has_suffix (eg_settings_text (settings, EG_SET_SECOND_RECORDING),
                                   "samples/sound/on.wav"));
  g_autoptr (EgAnnotations) annotations = eg_annotations_of_settings (settings, NULL, NULL);
  g_assert_cmpint (eg_annotations_count (annotations), ==, 1);
  g_assert_cmpstr (eg_annotations_selection (annotations, 0), ==, "3");
  g_assert_cmpstr (eg_annotations_items (annotations)->text, ==, "Dämpfer, links");
  assert_direction (eg_annotation_direction (eg_annotations_items (annotations), 2),
                    eg_direction (120, 0), 0.01);
}

static void
test_project_moves_with_its_files (void)
{
  g_assert_cmpint (g_mkdir_with_parents ("here/projects", 0777), ==, 0);
  eg_test_write ("here/take.wav", "", 0);
  eg_test_write ("here/projects/room.png", "", 0);
  g_autoptr (EgSettings) saved =
      eg_take_settings ("here/take.wav", "array=em32 background=here/projects/room.png");
  g_assert_true (eg_project_save (saved, "here/projects/a.earglobe", NULL));
  g_assert_cmpint (g_rename ("here", "there"), ==, 0);
  g_autoptr (EgSettings) opened = open_project ("there/projects/a.earglobe", NULL);
  g_assert_cmpstr (eg_settings_text (opened, EG_SET_ARRAY), ==, "em32");

  static const char *const inputs[] = { "there/take.wav", "there/projects/room.png",
                                        "there/projects/a.earglobe" };
  for (size_t i = 0; i < G_N_ELEMENTS (inputs); i++) {
    GError *error = NULL;
    eg_settings_check_output (opened, inputs[i], &error);
    assert_refusal (error, "one of the inputs");
  }
}

static void
test_damaged_projects (void)
{
  static const char *const cases[][2] = {
    { "\"version\": 2", "update" },
    { "\"version\": 1, \"recording\": [[]], \"settings\": {}", "recording" },
    { "\"version\": 1, \"recording\": [\"a.wav\"]", "settings" },
    { "\"version\": 1, \"recording\": [\"a.wav\"], \"settings\": {\"metod\": \"iv\"}", "metod" },
    { "\"version\": 1, \"recording\": [\"a.wav\"], \"settings\": {\"opacity\": 7}", "opacity" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *json = g_strdup_printf ("{\"format\": \"Earglobe project\", %s}", cases[i][0]);
    GError *error = NULL;
    g_assert_null (open_project (eg_test_write ("a.earglobe", json, -1), &error));
    assert_refusal (error, "a.earglobe", cases[i][1]);
  }
}

static void
test_unreadable_project_is_not_replaced (void)
{
  static const char *const texts[][2] = {
    { "{ \"format\": \"Earglobe project\", \"version\": 99 }", "version 99" },
    { "{ \"format\": \"Earglobe pro", "damaged" },
  };
  g_autoptr (EgSettings) settings = eg_settings_new ();
  eg_settings_set_recording (settings, (const char *const[]){ "take.wav", NULL });
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++) {
    GError *error = NULL;
    g_assert_false (
        eg_project_save (settings, eg_test_write ("theirs.earglobe", texts[i][0], -1), &error));
    assert_refusal (error, "theirs.earglobe", texts[i][1], "another name");
    g_autofree char *kept = NULL;
    g_assert_true (g_file_get_contents ("theirs.earglobe", &kept, NULL, NULL));
    g_assert_cmpstr (kept, ==, texts[i][0]);
  }
}

static void
test_moved_files_follow_the_first (void)
{
  g_assert_true (g_mkdir_with_parents ("new/sound", 0777) == 0 &&
                 g_mkdir_with_parents ("new/clips", 0777) == 0);
  static const char *const files[] = { "new/sound/a.wav", "new/sound/b.wav", "new/clips/c.mp4",
                                       "new/sound/notes.txt", "stays.json" };
  for (size_t i = 0; i < G_N_ELEMENTS (files); i++)
    eg_test_write (files[i], "", 0);
  g_autoptr (EgSettings) settings = eg_settings_new ();
  eg_settings_set_recording (settings,
                             (const char *const[]){ "old/sound/a.wav", "old/sound/b.wav", NULL });
  eg_settings_set (settings, EG_SET_BACKGROUND, "old/clips/c.mp4", NULL);
  eg_settings_set (settings, EG_SET_ANNOTATIONS, "desk/notes.txt", NULL);
  eg_settings_set (settings, EG_SET_CALIBRATION, "stays.json", NULL);
  eg_settings_set (settings, EG_SET_HRTF, "old/gone.sofa", NULL);
  g_assert_cmpstr (eg_settings_missing_file (settings), ==, "old/sound/a.wav");
  eg_settings_relocate (settings, files[0]);
  const char *const now[] = { eg_settings_recording (settings)[0],
                              eg_settings_recording (settings)[1],
                              eg_settings_text (settings, EG_SET_BACKGROUND),
                              eg_settings_text (settings, EG_SET_ANNOTATIONS),
                              eg_settings_text (settings, EG_SET_CALIBRATION) };
  for (size_t i = 0; i < G_N_ELEMENTS (files); i++)
    g_assert_true (g_str_has_suffix (now[i], files[i]));
  g_assert_cmpstr (eg_settings_missing_file (settings), ==, "old/gone.sofa");
}

/* A shell completes a folder's name with a slash. */
static void
test_folder_named_as_a_preset (void)
{
  g_assert_cmpint (g_mkdir ("em32", 0777), ==, 0);
  g_autoptr (EgSettings) saved = eg_take_settings ("take.wav", "array=em32/");
  g_assert_true (eg_project_save (saved, "own.earglobe", NULL));
  g_autoptr (EgSettings) opened = open_project ("own.earglobe", NULL);
  g_assert_true (eg_settings_is_path (opened, EG_SET_ARRAY));
  g_assert_true (eg_same_file (eg_settings_text (opened, EG_SET_ARRAY), "em32"));
  eg_settings_resolve_paths (saved);
  g_assert_true (eg_same_file (eg_settings_text (saved, EG_SET_ARRAY), "em32"));
}

static void
test_other_clips (void)
{
  g_autoptr (EgSettings) project = eg_take_settings ("take.wav", "background=old/front.mkv");
  g_autoptr (EgSettings) moved = eg_take_settings ("", "background=new/front.mkv");
  g_autoptr (EgSettings) other = eg_take_settings ("", "background=sphere.mp4");
  g_autoptr (EgSettings) none = eg_take_settings ("", "");
  g_assert_false (eg_settings_name_other_clips (project, moved));
  g_assert_false (eg_settings_name_other_clips (project, none));
  g_assert_true (eg_settings_name_other_clips (project, other));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/settings/table", test_table);
  g_test_add_func ("/settings/refused-values", test_refused_values);
  g_test_add_func ("/settings/override", test_override);
  g_test_add_func ("/project/version-1", test_version_1);
  g_test_add_func ("/project/version-1-annotated", test_version_1_annotated);
  g_test_add_func ("/project/moves-with-its-files", test_project_moves_with_its_files);
  g_test_add_func ("/project/damaged", test_damaged_projects);
  g_test_add_func ("/settings/unreadable-project-is-not-replaced",
                   test_unreadable_project_is_not_replaced);
  g_test_add_func ("/settings/moved-files-follow-the-first", test_moved_files_follow_the_first);
  g_test_add_func ("/project/folder-named-as-a-preset", test_folder_named_as_a_preset);
  g_test_add_func ("/settings/other-clips", test_other_clips);
  return g_test_run ();
}

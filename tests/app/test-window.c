/* Settings, files and exports in the window. */
#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-export-dialog.h"
#include "eg-image.h"
#include "eg-rig.h"
#include "window-fixtures.h"

static void
assert_export_is_the_jobs (EgWindow *window, const char *pairs)
{
  const char *path = "window.png";
  write_file (window, EG_EXPORT_MAP, NULL, path);
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", pairs);
  g_autoptr (EgMapResult) result = eg_map_job (settings, NULL, NULL);
  g_autoptr (cairo_surface_t) panorama = NULL;
  g_assert_true (eg_background_read (settings, &panorama, NULL, NULL, NULL));
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAnnotations) annotations = eg_annotate_job_in_trim (settings, NULL, warnings, NULL);
  g_autoptr (EgFigure) figure =
      eg_map_figure_new (result, settings, panorama, annotations, warnings);
  g_autoptr (GBytes) expected = eg_figure_export (figure, EG_FIGURE_PNG, false, NULL);
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GBytes) exported = g_file_load_bytes (file, NULL, NULL, NULL);
  g_assert_true (g_bytes_equal (exported, expected));
}

static void
test_from_opening_to_export (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", WAVES, 2);
  g_autoptr (cairo_surface_t) room = cairo_image_surface_create (CAIRO_FORMAT_RGB24, 400, 200);
  cairo_surface_write_to_png (room, "room.png");
  EgWindow *window = window_with ("room.png");
  open_file (window, eg_take_save (take, "take.wav"));
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_ASKING);
  g_assert_true (says (window, "19 channels"));

  gtk_widget_activate (row (window, "Zylia"));
  g_assert_cmpint (eg_document_state (eg_window_document (window)), ==, EG_DOCUMENT_BUSY);
  type_in (window, "Level at full scale", "120");
  assert_source (shown (window), 0, WAVES[0], 1, 0.3);
  assert_source (shown (window), 1, WAVES[1], 1, 0.3);
  g_assert_true (says (window, "80.0 dB re 20 µPa"));

  adw_combo_row_set_selected (ADW_COMBO_ROW (row (window, "Method")), EG_METHOD_MUSIC);
  adw_combo_row_set_selected (ADW_COMBO_ROW (row (window, "Band")), 8);
  const EgMapResult *octave = shown (window);
  assert_source (octave, 0, WAVES[1], 1, 0.3);
  type_in (window, "Range below", "20");
  g_assert_true (shown (window) == octave);
  assert_export_is_the_jobs (
      window, "array=zylia-zm1 method=music octave=4000 background=room.png range=20");
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_annotations (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  EgWindow *window = window_with (eg_take_save (take, "take.wav"));
  const char *table = eg_test_write ("notes.txt", "Begin Time (s)\tEnd Time (s)\n0\t1\n7\t8\n", -1);
  g_assert_true (eg_document_set (eg_window_document (window), EG_SET_ANNOTATIONS, table, NULL));
  type_in (window, "Level at full scale", "120");
  const EgMapResult *first = shown (window);
  type_in (window, "Range below", "20");
  g_assert_true (shown (window) == first);
  g_assert_true (says (window, "no direction for 1 of 2"));
  assert_export_is_the_jobs (window, "annotations=notes.txt range=20");
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
assert_opened (EgWindow *window, const char *recording, const char *background)
{
  assert_direction (shown (window)->map->sources[0].direction, eg_direction (78, -14), 1);
  const EgSettings *settings = eg_document_settings (eg_window_document (window));
  g_assert_true (g_str_has_suffix (eg_settings_recording (settings)[0], recording));
  g_assert_true (g_str_has_suffix (eg_background_path (settings, NULL), background));
}

static void
test_clips (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  run_ffmpeg (
      "-f lavfi -i color=s=64x32:d=2 -i %s -c:a pcm_s24le nine.mov -af pan=mono|c0=c0 mono.mp4",
      eg_take_save (take, "take.wav"));
  EgWindow *window = window_with ("take.wav");
  open_file (window, "mono.mp4");
  assert_opened (window, "take.wav", "mono.mp4");
  open_file (window, "nine.mov");
  assert_opened (window, "nine.mov", "nine.mov");
  g_assert_true (
      eg_document_open (eg_window_document (window), PATHS ("nine.mov", "take.wav"), NULL));
  assert_opened (window, "take.wav", "nine.mov");
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_mistakes (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  EgWindow *window = window_with (eg_take_save (take, "a<b>&.wav"));
  EgDocument *document = eg_window_document (window);
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_READY);

  type_in (window, "Custom band", "900:100");
  g_assert_true (says (window, "smaller number"));
  g_assert_false (eg_settings_has (eg_document_settings (document), EG_SET_BAND));
  type_in (window, "Seconds", "7:8");
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  g_assert_true (says (window, "lasts 2 s"));
  g_assert_null (eg_document_view (document));
  g_assert_true (says (window, "“Seconds”") && !says (window, "--trim"));
  type_in (window, "Seconds", "1:8");
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_READY);
  g_assert_true (says (window, "a<b>&.wav ends at 2 s"));

  type_in (window, "Level at full scale", "100");
  gtk_widget_activate_action (GTK_WIDGET (window), "view.cancel", NULL);
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  open_file (window, "a<b>&.wav");
  g_assert_false (shown (window)->levels.is_calibrated);
  g_assert_cmpstr (gtk_editable_get_text (GTK_EDITABLE (row (window, "Level at full"))), ==, "");
  gtk_window_destroy (GTK_WINDOW (window));
}

static GtkWidget *
control_of (GtkWidget *widget, EgSettingId id)
{
  GtkWidget *found =
      g_str_equal (gtk_widget_get_name (widget), eg_setting_key (id)) ? widget : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child && !found;
       child = gtk_widget_get_next_sibling (child))
    found = control_of (child, id);
  return found;
}

/* Some have controls of a kind of their own. */
static void
test_every_setting_has_its_control (void)
{
  EgWindow *window = window_with ("missing.wav");
  EgDocument *document = eg_window_document (window);
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  GtkWindow *dialog = eg_export_dialog_new (GTK_WINDOW (window), document, EG_EXPORT_MAP);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    if (!(eg_setting (id)->groups &
          (EG_TAKEN_BY_VIDEO | EG_TAKEN_BY_COMPARE | EG_TAKEN_BY_RENDER)) ||
        id == EG_SET_ARRAY || id == EG_SET_INPUT || id == EG_SET_OCTAVE || id == EG_SET_BINAURAL ||
        id == EG_SET_ANNOTATION_TEXT)
      continue;
    g_test_message ("%s", eg_setting_key (id));
    GtkWidget *control = control_of (GTK_WIDGET (window), id);
    control = control ? control : control_of (GTK_WIDGET (dialog), id);
    g_assert_nonnull (control);
    g_assert_cmpint (ADW_IS_COMBO_ROW (control), ==, eg_setting (id)->type == EG_VALUE_CHOICE);
    if (!ADW_IS_COMBO_ROW (control))
      continue;
    const guint items =
        g_list_model_get_n_items (adw_combo_row_get_model (ADW_COMBO_ROW (control)));
    const guint words = g_strv_length ((char **) eg_setting (id)->words);
    g_assert_cmpuint (items, ==, words + !eg_setting (id)->fallback);
    adw_combo_row_set_selected (ADW_COMBO_ROW (control), items - 1);
    g_assert_cmpint (eg_settings_choice (eg_document_settings (document), id), ==, words - 1);
  }
  settle (window);
  gtk_window_destroy (dialog);
  gtk_window_destroy (GTK_WINDOW (window));
}

static GBytes *
take_away (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  GBytes *bytes = g_file_load_bytes (file, NULL, NULL, NULL);
  g_assert_true (g_file_delete (file, NULL, NULL));
  return bytes;
}

static void
assert_command_writes_the_same (EgWindow *window, EgExportKind kind, const char *path)
{
  EgDocument *document = eg_window_document (window);
  const char *second = kind == EG_EXPORT_COMPARISON ? "other.wav" : NULL;
  write_file (window, kind, second, path);
  g_autoptr (GBytes) own = take_away (path);
  g_autoptr (EgExport) copied = eg_export_new (kind, eg_document_settings (document), second, path);
  g_autofree char *command = eg_export_command (copied);
  g_autofree char *program = g_shell_quote (g_getenv ("EARGLOBE_CLI"));
  g_autofree char *line = g_strconcat (program, command + strlen ("earglobe-cli"), " --json", NULL);
  g_autofree char *reply = NULL;
  g_test_message ("%s", line);
  g_assert_true (g_spawn_command_line_sync (line, &reply, NULL, NULL, NULL));
  g_assert_null (strstr (reply, "no effect"));
  g_autoptr (GBytes) written = take_away (path);
  /* A float CAF holds the time of its writing, so only its sound can be the same. */
  const gsize head = kind == EG_EXPORT_SOUND ? 4096 : 0;
  g_assert_cmpmem (
      (const char *) g_bytes_get_data (own, NULL) + head, g_bytes_get_size (own) - head,
      (const char *) g_bytes_get_data (written, NULL) + head, g_bytes_get_size (written) - head);
}

/* The document also holds settings that only other exports take. */
static void
test_copied_commands_write_the_same (void)
{
  static const char *const paths[] = { "a map.png", "a.mp4", "a.caf", "a.png",
                                       "b.csv",     "c.csv", "d.txt" };
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 2);
  g_autofree EgTake *other = eg_take_ambix (2, WAVES, 1);
  eg_take_save (other, "other.wav");
  EgWindow *window = window_with (eg_take_save (take, "it's.wav"));
  EgDocument *document = eg_window_document (window);
  g_autoptr (EgSettings) edits =
      eg_take_settings ("", "method=mvdr octave=1000 grey=true fps=1 trim=0:1 speakers=0,120,-120 "
                            "speaker-method=dirac blend=0.5 bands=octave");
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_has (edits, id))
      eg_document_set (document, id, eg_settings_text (edits, id), NULL);
  set (window, EG_SET_ANNOTATION_TEXT,
       "Begin Time (s),End Time (s),Annotation\n0,1,\"it's, \"\"so\"\"\"\n");
  shown (window);
  for (EgExportKind kind = 0; kind <= EG_EXPORT_ANNOTATIONS; kind++)
    assert_command_writes_the_same (window, kind, paths[kind]);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
assert_red_ahead_of_blue (cairo_surface_t *panorama)
{
  const int width = cairo_image_surface_get_width (panorama);
  const guint32 *horizon = eg_image_row (panorama, width / 4);
  g_assert_cmpuint (horizon[width / 2] >> 16 & 0xff, >, horizon[width / 2] & 0xff);
  g_assert_cmpuint (horizon[0] >> 16 & 0xff, <, horizon[0] & 0xff);
}

/* The second clip starts 0.4 s after the first. */
static void
test_stitching (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  for (int i = 0; i < 2; i++)
    run_ffmpeg ("-f lavfi -i color=%s:s=64x64:r=5:d=2 -f lavfi -i anoisesrc=seed=1 -af "
                "atrim=%s,asetpts=PTS-STARTPTS -t 2 -c:a pcm_s16le %s",
                i ? "blue" : "red", i ? "0.4" : "0", i ? "cam10.mov" : "cam9.mov");
  EgWindow *window = window_with (eg_take_save (take, "take.wav"));
  EgDocument *document = eg_window_document (window);
  set (window, EG_SET_OFFSET, "0");
  g_assert_true (eg_document_open (document, PATHS ("cam10.mov", "cam9.mov"), NULL));
  shown (window);
  g_assert_true (says (window, "cam9.mov and 1 more"));

  GtkWidget *rig = find (GTK_WIDGET (window), ADW_TYPE_COMBO_ROW, "title", "Rig");
  adw_combo_row_set_selected (ADW_COMBO_ROW (rig), 2);
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  g_assert_true (says (window, "takes 8 and has 2"));
  adw_combo_row_set_selected (ADW_COMBO_ROW (rig), 1);
  assert_red_ahead_of_blue (staged (window)->panorama);
  EgPlayer *player = eg_window_player (window);
  eg_player_seek (player, 1);
  wait_until (eg_player_shot (player));
  assert_red_ahead_of_blue (eg_player_shot (player)->content->panorama);

  g_assert_true (eg_document_save (document, "rig.earglobe", NULL));
  open_file (window, "rig.earglobe");
  double starts_s[EG_MAX_LENSES];
  g_assert_cmpint (eg_settings_list (eg_document_settings (document), EG_SET_CLIP_STARTS, starts_s),
                   ==, 2);
  assert_near (starts_s[1], 0.4, 1e-3);
  assert_command_writes_the_same (window, EG_EXPORT_PANORAMA, "plain.mp4");

  open_file (window, "cam9.mov");
  g_assert_false (eg_settings_has (eg_document_settings (document), EG_SET_CLIP_STARTS));
  g_assert_true (eg_settings_has (eg_document_settings (document), EG_SET_OFFSET));
  g_assert_true (eg_document_open (document, PATHS ("cam10.mov"), NULL));
  g_assert_false (eg_settings_has (eg_document_settings (document), EG_SET_OFFSET));
  settle (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_stopped_export (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  EgWindow *window = window_with (eg_take_save (take, "take.wav"));
  EgDocument *document = eg_window_document (window);
  const EgMapResult *map = shown (window);
  eg_document_set (document, EG_SET_SLOW, "1000", NULL);
  g_assert_true (eg_document_state (document) == EG_DOCUMENT_READY && shown (window) == map);
  eg_document_export (
      document, eg_export_new (EG_EXPORT_VIDEO, eg_document_settings (document), NULL, "slow.mp4"));
  while (!says (window, "Writing slow.mp4"))
    g_main_context_iteration (NULL, TRUE);
  g_signal_emit_by_name (find (GTK_WIDGET (window), GTK_TYPE_BUTTON, "label", "_Stop"), "clicked");
  while (eg_document_running_export (document))
    g_main_context_iteration (NULL, TRUE);
  g_assert_false (g_file_test ("slow.mp4", G_FILE_TEST_EXISTS));
  gtk_window_destroy (GTK_WINDOW (window));
}

/* The volume changes when the demo is written, and the window does not have it yet. */
static void
test_demo (void)
{
  EgWindow *window = eg_window_new (GTK_APPLICATION (g_application_get_default ()));
  gtk_widget_activate_action (GTK_WIDGET (window), "file.demo", "s", "dive");
  for (int waits = 0; eg_document_progress (eg_window_document (window)) <= 0.4; waits++) {
    g_assert_cmpint (waits, <, 120000);
    g_usleep (1000);
  }
  set (window, EG_SET_VOLUME, "-6");
  g_assert_true (shown (window)->is_simulated);
  g_assert_true (says (window, "118.0 dB re 1 µPa"));
  g_assert_cmpint (adw_combo_row_get_selected (ADW_COMBO_ROW (row (window, "Method"))), ==,
                   EG_METHOD_IV);
  gtk_window_destroy (GTK_WINDOW (window));
}

int
main (int argc, char **argv)
{
  start_application (&argc, &argv);
  g_test_add_func ("/window/from-opening-to-export", test_from_opening_to_export);
  g_test_add_func ("/window/annotations", test_annotations);
  g_test_add_func ("/window/clips", test_clips);
  g_test_add_func ("/window/mistakes", test_mistakes);
  g_test_add_func ("/window/every-setting-has-its-control", test_every_setting_has_its_control);
  g_test_add_func ("/window/copied-commands-write-the-same", test_copied_commands_write_the_same);
  g_test_add_func ("/window/stitching", test_stitching);
  g_test_add_func ("/window/stopped-export", test_stopped_export);
  g_test_add_func ("/window/demo", test_demo);
  return g_test_run ();
}

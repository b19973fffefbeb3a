/* The real window on an X server, worked through its widgets. GTK's warnings are fatal. */
#include "../media/box-fixtures.h"
#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-takes.h"
#include "eg-window.h"

static const EgWave WAVES[] = { { 78, -14, 80, { 800, 1250 }, 1 },
                                { -100, 30, 74, { 3200, 5000 }, 2 } };

static GtkWidget *
find (GtkWidget *widget, GType type, const char *property, const char *value)
{
  if (G_TYPE_CHECK_INSTANCE_TYPE (widget, type)) {
    g_autofree char *own = NULL;
    g_object_get (widget, property, &own, NULL);
    if (own && g_strrstr (own, value))
      return widget;
  }
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child && !found;
       child = gtk_widget_get_next_sibling (child))
    found = find (child, type, property, value);
  return found;
}

static GtkWidget *
row (EgWindow *window, const char *title)
{
  GtkWidget *found = find (GTK_WIDGET (window), ADW_TYPE_PREFERENCES_ROW, "title", title);
  g_assert_nonnull (found);
  return found;
}

static bool
says (EgWindow *window, const char *text)
{
  return find (GTK_WIDGET (window), GTK_TYPE_LABEL, "label", text) != NULL;
}

static void
type_in (EgWindow *window, const char *title, const char *text)
{
  gtk_editable_set_text (GTK_EDITABLE (row (window, title)), text);
  g_signal_emit_by_name (row (window, title), "apply");
}

static EgDocumentState
settle (EgWindow *window)
{
  while (eg_document_state (eg_window_document (window)) == EG_DOCUMENT_BUSY)
    g_main_context_iteration (NULL, TRUE);
  for (int i = 0; i < 20; i++)
    g_main_context_iteration (NULL, FALSE);
  return eg_document_state (eg_window_document (window));
}

static const EgMapResult *
shown (EgWindow *window)
{
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_READY);
  return eg_document_result (eg_window_document (window));
}

static void
open_file (EgWindow *window, const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  eg_window_open (window, &file, 1);
}

static EgWindow *
window_with (const char *path)
{
  EgWindow *window = eg_window_new (GTK_APPLICATION (g_application_get_default ()));
  gtk_window_present (GTK_WINDOW (window));
  open_file (window, path);
  return window;
}

static void
on_exported (G_GNUC_UNUSED GObject *document, GAsyncResult *result, gpointer path)
{
  *(char **) path = eg_document_export_finish (result, NULL);
  g_assert_nonnull (*(char **) path);
}

static void
assert_export_is_the_jobs (EgWindow *window, const char *pairs)
{
  g_autofree char *path = NULL;
  eg_document_export_async (eg_window_document (window), "window.png", on_exported, &path);
  while (!path)
    g_main_context_iteration (NULL, TRUE);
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
  g_assert_null (eg_document_figure (document));
  type_in (window, "Seconds", "1:8");
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_READY);
  g_assert_true (says (window, "a<b>&.wav ends at 2 s"));

  type_in (window, "Level at full scale", "100");
  gtk_widget_activate_action (GTK_WIDGET (window), "win.cancel", NULL);
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  open_file (window, "a<b>&.wav");
  g_assert_false (shown (window)->levels.is_calibrated);
  g_assert_cmpstr (gtk_editable_get_text (GTK_EDITABLE (row (window, "Level at full"))), ==, "");
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_every_control_has_its_setting (void)
{
  EgWindow *window = window_with ("missing.wav");
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  int lists = 0;
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    GtkWidget *list = find (GTK_WIDGET (window), ADW_TYPE_COMBO_ROW, "name", eg_setting_key (id));
    if (!list)
      continue;
    const guint items = g_list_model_get_n_items (adw_combo_row_get_model (ADW_COMBO_ROW (list)));
    const guint words = g_strv_length ((char **) eg_setting (id)->words);
    g_assert_cmpuint (items, ==, words + !eg_setting (id)->fallback);
    adw_combo_row_set_selected (ADW_COMBO_ROW (list), items - 1);
    g_assert_cmpint (eg_settings_choice (eg_document_settings (eg_window_document (window)), id),
                     ==, words - 1);
    lists++;
  }
  g_assert_cmpint (lists, ==, 6);
  settle (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_demo (void)
{
  EgWindow *window = eg_window_new (GTK_APPLICATION (g_application_get_default ()));
  gtk_widget_activate_action (GTK_WIDGET (window), "win.demo", "s", "dive");
  g_assert_true (shown (window)->is_simulated);
  g_assert_true (says (window, "118.0 dB re 1 µPa"));
  g_assert_cmpint (adw_combo_row_get_selected (ADW_COMBO_ROW (row (window, "Method"))), ==,
                   EG_METHOD_IV);
  gtk_window_destroy (GTK_WINDOW (window));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_autofree char *folder = g_get_current_dir ();
  g_setenv ("XDG_CACHE_HOME", folder, TRUE);
  g_autoptr (AdwApplication) application = adw_application_new (NULL, G_APPLICATION_NON_UNIQUE);
  g_assert_true (g_application_register (G_APPLICATION (application), NULL, NULL));
  g_test_add_func ("/window/from-opening-to-export", test_from_opening_to_export);
  g_test_add_func ("/window/annotations", test_annotations);
  g_test_add_func ("/window/clips", test_clips);
  g_test_add_func ("/window/mistakes", test_mistakes);
  g_test_add_func ("/window/every-control-has-its-setting", test_every_control_has_its_setting);
  g_test_add_func ("/window/demo", test_demo);
  return g_test_run ();
}

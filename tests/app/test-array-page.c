#include "eg-array-watch.h"
#include "eg-filter-dialog.h"
#include "window-fixtures.h"

static void
record (void)
{
  static const EgWave waves[] = { { 78, -14, 80, { 100, 9000 }, 1 },
                                  { -100, 30, 77, { 100, 9000 }, 2 } };
  g_autofree EgTake *take = eg_take_capsules ("array=circular-8", waves, 2);
  eg_take_save (take, "ring.wav");
}

static GtkWidget *
button (EgWindow *window, const char *label)
{
  return find (GTK_WIDGET (window), GTK_TYPE_BUTTON, "label", label);
}

static void
test_from_no_array_to_a_fit (void)
{
  record ();
  EgWindow *window = window_with ("ring.wav");
  EgDocument *document = eg_window_document (window);
  act (window, "view.mode", "'array'");
  wait_until (says (window, "No array is chosen"));
  act (window, "win.array", "'zylia-zm1'");
  g_assert_cmpint (settle (window), ==, EG_DOCUMENT_FAILED);
  wait_until (says (window, "Capsules in the array: 19. Channels for them in the recording: 8."));
  g_assert_true (says (window, "19 omnis on a rigid sphere, radius 49 mm"));

  act (window, "view.mode", "'panorama'");
  act (window, "win.array", "'circular-8'");
  set (window, EG_SET_CHANNELS, "1,5,3,4,2,6-8");
  wait_until (says (window, "circular-8 does not fit the recording. Channels 5 and 2"));
  g_signal_emit_by_name (button (window, "Show the Array"), "clicked");
  wait_until (gtk_widget_get_mapped (button (window, "Mend It")));
  g_signal_emit_by_name (button (window, "Mend It"), "clicked");
  g_assert_cmpstr (eg_settings_text (eg_document_settings (document), EG_SET_CHANNELS), ==, "1-8");
  wait_until (says (window, "The geometry fits the recording"));
  g_assert_false (says (window, "does not fit"));

  set (window, EG_SET_CHANNELS, "1-4");
  act (window, "win.input", "'ambix'");
  wait_until (says (window, "read as Ambisonics"));
  g_assert_false (gtk_widget_get_sensitive (button (window, "Export _Filters")));
  settle (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_a_calibration_says_the_medium (void)
{
  record ();
  EgWindow *window = window_with ("ring.wav");
  g_autoptr (EgArrayWatch) watch = eg_array_watch_new (eg_window_document (window));
  set (window, EG_SET_TRIM, "0:0.3");
  set (window, EG_SET_ARRAY, "circular-8");
  wait_until (eg_array_watch_check (watch));
  g_assert_cmpfloat (eg_array_watch_check (watch)->array->sound_speed_m_s, <, 400);

  set (window, EG_SET_CALIBRATION,
       eg_test_write ("sea.json",
                      "{\"format\": \"Earglobe calibration\", \"version\": 1, "
                      "\"full_scale_db\": 170, \"medium\": \"water\"}",
                      -1));
  wait_until (eg_array_watch_check (watch));
  g_assert_cmpfloat (eg_array_watch_check (watch)->array->sound_speed_m_s, >, 1400);
  g_autoptr (EgSettings) design = eg_array_watch_design (watch);
  g_assert_cmpint (eg_settings_medium (design), ==, EG_MEDIUM_WATER);
  eg_array_watch_close (watch);
  settle (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

/* What describes the array comes from the sidebar, and the rest leaves the map alone. */
static void
test_every_design_setting_has_its_control (void)
{
  EgWindow *window = window_with ("missing.wav");
  EgDocument *document = eg_window_document (window);
  settle (window);
  GtkWindow *dialog =
      eg_filter_dialog_new (GTK_WINDOW (window), document, eg_document_settings (document));
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    if (!(eg_setting (id)->groups & (EG_GROUP_ENCODER | EG_GROUP_FILTERS | EG_GROUP_DESIGNING)) ||
        id == EG_SET_DESIGN_METHOD)
      continue;
    g_test_message ("%s", eg_setting_key (id));
    GtkWidget *control =
        find (GTK_WIDGET (dialog), ADW_TYPE_PREFERENCES_ROW, "name", eg_setting_key (id));
    g_assert_nonnull (control);
    if (!ADW_IS_COMBO_ROW (control))
      continue;
    const guint items =
        g_list_model_get_n_items (adw_combo_row_get_model (ADW_COMBO_ROW (control)));
    g_assert_cmpuint (
        items, ==, g_strv_length ((char **) eg_setting (id)->words) + !eg_setting (id)->fallback);
    adw_combo_row_set_selected (ADW_COMBO_ROW (control), items - 1);
  }
  g_assert_false (eg_document_is_modified (document));
  gtk_window_destroy (dialog);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_what_is_typed_reaches_the_filters (void)
{
  static const char *const typed[][2] = { { "lambda", "0.5,0.25,2" },
                                          { "lambda-band", "200:3000" },
                                          { "transition", "0.75" },
                                          { "taps", "512" } };
  EgWindow *window = window_with ("missing.wav");
  settle (window);
  g_autoptr (EgSettings) design = eg_take_settings ("missing.wav", "array=ambeo");
  GtkWidget *dialog =
      GTK_WIDGET (eg_filter_dialog_new (GTK_WINDOW (window), eg_window_document (window), design));
  for (size_t i = 0; i < G_N_ELEMENTS (typed); i++) {
    GtkWidget *entry = find (dialog, ADW_TYPE_ENTRY_ROW, "name", typed[i][0]);
    gtk_editable_set_text (GTK_EDITABLE (entry), typed[i][1]);
    g_signal_emit_by_name (entry, "apply");
    g_signal_emit_by_name (find (dialog, GTK_TYPE_BUTTON, "label", "Copy Co_mmand"), "clicked");
    g_auto (GValue) command = G_VALUE_INIT;
    g_assert_true (gdk_content_provider_get_value (
        gdk_clipboard_get_content (gtk_widget_get_clipboard (dialog)),
        g_value_init (&command, G_TYPE_STRING), NULL));
    g_assert_nonnull (strstr (g_value_get_string (&command), typed[i][1]));
  }
  gtk_window_destroy (GTK_WINDOW (dialog));
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_copied_commands_write_the_files (void)
{
  g_autoptr (EgSettings) settings =
      eg_take_settings ("ring.wav", "array=ambeo taps=256 rate=16000 encoder=least-squares");
  for (EgExportKind kind = EG_EXPORT_FILTERS; kind <= EG_EXPORT_FILTER_REPORT; kind++) {
    const char *path = kind == EG_EXPORT_FILTERS ? "filters.wav" : "report.pdf";
    g_autoptr (EgExport) export = eg_export_new (kind, settings, NULL, path);
    g_autoptr (GFile) file = g_file_new_for_path (path);
    g_assert_true (eg_export_run (export, NULL, NULL));
    g_autoptr (GBytes) own = g_file_load_bytes (file, NULL, NULL, NULL);
    g_assert_true (g_file_delete (file, NULL, NULL));
    g_autofree char *command = eg_export_command (export);
    g_autofree char *line = g_strconcat (g_getenv ("EARGLOBE_CLI"), strchr (command, ' '), NULL);
    g_autofree char *printed = NULL;
    g_assert_true (g_spawn_command_line_sync (line, &printed, NULL, NULL, NULL));
    g_autoptr (GBytes) copied = g_file_load_bytes (file, NULL, NULL, NULL);
    g_assert_nonnull (copied);
    g_assert_true (kind == EG_EXPORT_FILTER_REPORT ||
                   g_bytes_equal (own, copied)); /* a PDF is dated */
  }
}

int
main (int argc, char **argv)
{
  start_application (&argc, &argv);
  g_test_add_func ("/array-page/from-no-array-to-a-fit", test_from_no_array_to_a_fit);
  g_test_add_func ("/array-page/a-calibration-says-the-medium", test_a_calibration_says_the_medium);
  g_test_add_func ("/array-page/every-design-setting-has-its-control",
                   test_every_design_setting_has_its_control);
  g_test_add_func ("/array-page/what-is-typed-reaches-the-filters",
                   test_what_is_typed_reaches_the_filters);
  g_test_add_func ("/array-page/copied-commands-write-the-files",
                   test_copied_commands_write_the_files);
  return g_test_run ();
}

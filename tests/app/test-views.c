/* What the window shows: panorama, perspective, spectrum and comparison, and its annotations. */
#include "eg-annotate-job.h"
#include "eg-annotation-edits.h"
#include "eg-chart-view.h"
#include "eg-image.h"
#include "eg-project.h"
#include "window-fixtures.h"

static EgWindow *
window_with_one_source (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, WAVES, 1);
  EgWindow *window = window_with (eg_take_save (take, "take.wav"));
  set (window, EG_SET_FULL_SCALE, "120");
  return window;
}

/* As the window's own renderer draws it, with its style. */
static cairo_surface_t *
photograph (GtkWidget *widget)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (widget);
  for (int frames = 0; frames < 2; frames++) {
    const gint64 frame = gdk_frame_clock_get_frame_counter (clock);
    gtk_widget_queue_draw (widget);
    wait_until (gdk_frame_clock_get_frame_counter (clock) > frame);
  }
  graphene_rect_t bounds;
  g_assert_true (gtk_widget_compute_bounds (widget, gtk_widget_get_parent (widget), &bounds));
  GtkSnapshot *snapshot = gtk_snapshot_new ();
  gtk_widget_snapshot_child (gtk_widget_get_parent (widget), widget, snapshot);
  g_autoptr (GskRenderNode) node = gtk_snapshot_free_to_node (snapshot);
  g_autoptr (GdkTexture) texture = gsk_renderer_render_texture (
      gtk_native_get_renderer (gtk_widget_get_native (widget)), node, &bounds);
  cairo_surface_t *image =
      eg_image_new (gdk_texture_get_width (texture), gdk_texture_get_height (texture));
  gdk_texture_download (texture, cairo_image_surface_get_data (image),
                        cairo_image_surface_get_stride (image));
  return image;
}

/* The pixels with the colour of the scale's top read from there up to the source's level. */
static void
assert_top_colour_reads (EgWindow *window, double top_db)
{
  EgStage *stage = eg_window_stage (window);
  g_autoptr (cairo_surface_t) image = photograph (GTK_WIDGET (stage));
  const guint32 top = eg_colour_at (EG_COLOURS_VIRIDIS, 1);
  EgMarker lowest = { .level_db = INFINITY }, highest = { .level_db = -INFINITY };
  EgVector ray;
  for (int y = 0; y < cairo_image_surface_get_height (image); y++)
    for (int x = 0; x < cairo_image_surface_get_width (image); x++) {
      if ((eg_image_row (image, y)[x] & 0xffffff) != top ||
          !eg_stage_ray_at (stage, (EgSpot){ x + 0.5, y + 0.5 }, &ray))
        continue;
      const EgMarker at = eg_content_probe (eg_stage_content (stage), ray);
      lowest = at.level_db < lowest.level_db ? at : lowest;
      highest = at.level_db > highest.level_db ? at : highest;
    }
  assert_near (lowest.level_db, top_db, 0.1);
  assert_near (highest.level_db, 80, 0.1);
  assert_direction (highest.direction, eg_direction (78, -14), 3);
}

static bool
has_shader (EgWindow *window)
{
  return GTK_IS_GL_AREA (gtk_widget_get_first_child (GTK_WIDGET (eg_window_stage (window))));
}

/* Under a turned camera, in either view. */
static void
test_colours_lie_where_they_read (gconstpointer renderer)
{
  EgWindow *window = window_with_one_source ();
  const char *const looks[][2] = { { "camera-rotation", "50,-10,10" },
                                   { "colours", "viridis" },
                                   { "opacity", "1" },
                                   { "isolines", "0" },
                                   { "scale", "60:78" } };
  for (size_t i = 0; i < G_N_ELEMENTS (looks); i++)
    set (window, eg_setting_find (looks[i][0]), looks[i][1]);
  staged (window);
  assert_top_colour_reads (window, 78);

  act (window, "view.mode", "'perspective'");
  eg_stage_set_outlook (eg_window_stage (window), (EgOutlook){ true, 20, -8, 130 });
  assert_top_colour_reads (window, 78);
  g_assert_cmpint (has_shader (window), ==, g_str_equal (renderer, "gl"));
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_spectrum_of_a_source (void)
{
  EgWindow *window = window_with_one_source ();
  staged (window);
  act (window, "view.examine", "0");
  g_assert_true (says (window, "Towards +78°, −14°"));
  g_assert_true (says (window, "Azimuth 78°, elevation −14°: 80.0 dB re 20 µPa"));
  wait_until (
      find (GTK_WIDGET (window), GTK_TYPE_LABEL, "tooltip-text", "Beam towards azimuth +78°"));
  g_assert_false (
      eg_settings_has (eg_document_settings (eg_window_document (window)), EG_SET_TOWARD));
  open_file (window, "take.wav");
  g_assert_null (eg_document_picked (eg_window_document (window)));
  settle (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_chart_follows_the_theme (void)
{
  EgWindow *window = window_with_one_source ();
  staged (window);
  act (window, "view.examine", "0");
  wait_until (find (GTK_WIDGET (window), GTK_TYPE_LABEL, "tooltip-text", "Beam towards"));
  GtkWidget *chart = find (GTK_WIDGET (window), EG_TYPE_CHART_VIEW, "name", "");
  for (int is_dark = 1; is_dark >= 0; is_dark--) {
    adw_style_manager_set_color_scheme (adw_style_manager_get_default (),
                                        is_dark ? ADW_COLOR_SCHEME_FORCE_DARK
                                                : ADW_COLOR_SCHEME_FORCE_LIGHT);
    g_autoptr (cairo_surface_t) image = photograph (chart);
    assert_near (eg_image_row (image, 1)[1] & 0xff, is_dark ? 31 : 255, 2);
  }
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_water (void)
{
  EgWindow *window = window_with_one_source ();
  shown (window);
  g_assert_false (gtk_widget_get_visible (row (window, "Temperature")));
  adw_combo_row_set_selected (ADW_COMBO_ROW (row (window, "Medium")), 1 + EG_MEDIUM_WATER);
  g_assert_true (gtk_widget_get_visible (row (window, "Temperature")));
  g_assert_true (adw_expander_row_get_expanded (ADW_EXPANDER_ROW (row (window, "Speed of Sound"))));
  g_assert_false (gtk_widget_get_visible (row (window, "Weighting")));
  g_assert_true (says (window, "Decidecade around"));
  type_in (window, "Temperature", "10");
  g_assert_true (says (window, "1489.8 m/s, 1025 kg/m³"));
  type_in (window, "Peak volts", "1");
  type_in (window, "Sensitivity, dB", "-170");
  staged (window);
  act (window, "view.examine", "0");
  g_assert_true (says (window, "130.0 dB re 1 µPa"));
  g_assert_true (
      gtk_widget_activate_action (find (GTK_WIDGET (window), GTK_TYPE_BUTTON, "label", "Narrow"),
                                  "spectrum.quantity", "s", "velocity"));
  wait_until (find (GTK_WIDGET (window), GTK_TYPE_LABEL, "tooltip-text",
                    "Particle velocity along azimuth +78°"));
  set (window, EG_SET_WEIGHTING, "A");
  g_assert_true (gtk_widget_get_visible (row (window, "Weighting")));
  settle (window);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_comparison (void)
{
  EgWave quieter = WAVES[0];
  quieter.level_db -= 6;
  g_autofree EgTake *take = eg_take_ambix (2, &quieter, 1);
  EgWindow *window = window_with_one_source ();
  shown (window);
  act (window, "view.mode", "'compare'");
  set (window, EG_SET_SECOND_RECORDING, "missing.wav");
  wait_until (says (window, "No Comparison"));
  set (window, EG_SET_SECOND_RECORDING, eg_take_save (take, "on.wav"));
  wait_until (says (window, "dB quieter"));
  g_assert_true (says (window, "6.0 ±"));
  const EgFigureContent *maps[2];
  const char *const titles[] = { "Before: take.wav", "After: on.wav" };
  for (int i = 0; i < 2; i++) {
    EgStage *stage = EG_STAGE (gtk_widget_get_next_sibling (
        find (GTK_WIDGET (window), GTK_TYPE_LABEL, "label", titles[i])));
    wait_until ((maps[i] = eg_stage_content (stage)));
    assert_near (maps[i]->style.high_db, 80, 0.1);
    assert_near (maps[i]->markers[0].level_db, 80 - 6 * i, 0.1);
  }
  gtk_window_destroy (GTK_WINDOW (window));
}

static const EgAnnotation *
annotation (EgWindow *window, int index)
{
  shown (window);
  return &eg_annotations_items (eg_shown_annotations (eg_window_document (window)))[index];
}

/* The user's file stays as it is, and none of its cells is lost. */
static void
test_editing_a_table (void)
{
  static const char table[] = "Selection\tBegin Time (s)\tEnd Time (s)\tSpecies\tNote\n"
                              "4\t0.10\t1\tcod\tfaint, \"far\"\n7\t1\t2\tseal\t\n";
  EgWindow *window = window_with_one_source ();
  EgDocument *document = eg_window_document (window);
  set (window, EG_SET_ANNOTATIONS, eg_test_write ("calls.txt", table, -1));
  const EgMapResult *map = shown (window);
  g_assert_true (eg_move_annotation (document, 1, 1.5, eg_direction (10, 20), NULL));
  g_autoptr (GError) error = NULL;
  g_assert_false (eg_delete_annotation (document, 0, &error));
  assert_refusal (error, "changed meanwhile");
  g_assert_cmpint (annotation (window, 1)->waypoint_count, ==, 2);
  assert_direction (eg_annotation_direction (annotation (window, 1), 1), eg_direction (78, -14), 1);
  assert_direction (eg_annotation_direction (annotation (window, 1), 1.5), eg_direction (10, 20),
                    0.1);
  g_assert_true (shown (window) == map);

  EgAnnotation changed = *annotation (window, 0);
  changed.text = (char *) "Gadus, ♂";
  changed.end_s = 0.75;
  g_assert_true (eg_put_annotation (document, 0, &changed, false, NULL));
  shown (window);
  g_assert_true (eg_delete_annotation (document, 1, NULL));
  g_assert_true (eg_document_save (document, "work.earglobe", NULL));
  g_autoptr (EgSettings) saved = eg_project_open (PATHS ("work.earglobe"), NULL);
  g_assert_cmpstr (eg_settings_text (saved, EG_SET_ANNOTATION_TEXT), ==,
                   "Selection,Begin Time (s),End Time (s),Species,Note,Azimuth (deg),Elevation "
                   "(deg),Waypoints,Annotation\n"
                   "4,0.1,0.75,cod,\"faint, \"\"far\"\"\",,,,\"Gadus, ♂\"\n");
  g_autofree char *file = NULL;
  g_assert_true (g_file_get_contents ("calls.txt", &file, NULL, NULL));
  g_assert_cmpstr (file, ==, table);

  eg_document_step (document, -3);
  g_assert_cmpstr (annotation (window, 1)->text, ==, "seal");
  g_assert_true (eg_settings_has (eg_document_settings (document), EG_SET_ANNOTATIONS));
  gtk_window_destroy (GTK_WINDOW (window));
}

/* Decimal commas, a text in the first column that looks like a note, and a path that must stay. */
static void
test_editing_an_odd_table (void)
{
  EgWindow *window = window_with_one_source ();
  EgDocument *document = eg_window_document (window);
  set (window, EG_SET_ANNOTATIONS,
       eg_test_write ("odd.txt",
                      "Annotation\tBegin Time (s)\tEnd Time (s)\tWaypoints\n"
                      "#hum\t0,5\t1,5\t0,5 s 10 0 | 1 s 30 0\n",
                      -1));
  EgAnnotation changed = *annotation (window, 0);
  changed.end_s = 1.234;
  changed.waypoints = &(EgWaypoint){ 0.5, eg_direction (15, 0) };
  changed.waypoint_count = 1;
  g_assert_true (eg_put_annotation (document, 0, &changed, true, NULL));
  g_assert_cmpstr (annotation (window, 0)->text, ==, "#hum");
  g_assert_cmpfloat (annotation (window, 0)->end_s, ==, 1.234);
  assert_direction (eg_annotation_direction (annotation (window, 0), 0.75), eg_direction (22.5, 0),
                    0.01);
  gtk_window_destroy (GTK_WINDOW (window));
}

static void
test_warning_leads_to_its_control (void)
{
  EgWindow *window = window_with_one_source ();
  set (window, EG_SET_BAND, "1000:1000.01");
  shown (window);
  g_assert_true (says (window, "widen it with “Band”"));
  act (window, "view.sidebar", NULL);
  g_signal_emit_by_name (
      find (GTK_WIDGET (window), GTK_TYPE_BUTTON, "tooltip-text", "Change “Band”"), "clicked");
  wait_until (gtk_widget_get_state_flags (row (window, "Band")) & GTK_STATE_FLAG_FOCUS_WITHIN ||
              gtk_window_get_focus (GTK_WINDOW (window)) == row (window, "Band"));
  gtk_window_destroy (GTK_WINDOW (window));
}

int
main (int argc, char **argv)
{
  start_application (&argc, &argv);
  g_test_add_data_func ("/views/colours-lie-where-they-read", g_getenv ("GSK_RENDERER"),
                        test_colours_lie_where_they_read);
  if (g_str_equal (g_getenv ("GSK_RENDERER"), "gl"))
    return g_test_run ();
  g_test_add_func ("/views/spectrum-of-a-source", test_spectrum_of_a_source);
  g_test_add_func ("/views/chart-follows-the-theme", test_chart_follows_the_theme);
  g_test_add_func ("/views/water", test_water);
  g_test_add_func ("/views/comparison", test_comparison);
  g_test_add_func ("/views/editing-a-table", test_editing_a_table);
  g_test_add_func ("/views/editing-an-odd-table", test_editing_an_odd_table);
  g_test_add_func ("/views/warning-leads-to-its-control", test_warning_leads_to_its_control);
  return g_test_run ();
}

#include "eg-axes.h"
#include "eg-chart.h"
#include "eg-isoline-labels.h"
#include "scenes.h"

static EgIsolines *
isolines_of (const EgSphereMap *map, double step_db)
{
  EgFigureContent content = plain_content (map);
  content.style.isoline_db = step_db;
  g_autoptr (EgProjection) projection = eg_projection_new (&content.camera);
  g_autoptr (EgView) view = eg_projection_view (projection, map);
  return eg_isolines_new (view, &content.style);
}

static void
assert_on_cone (const EgIsoline *line, EgVector peak, double db_per_deg)
{
  g_assert_cmpint (line->count, >, 10);
  for (int i = 0; i < line->count; i++) {
    const EgVector direction =
        eg_direction (180 - line->points[i].right_deg, 90 - line->points[i].down_deg);
    assert_near (eg_angle_between_deg (direction, peak), (80 - line->level_db) / db_per_deg, 0.05);
  }
}

static void
test_isolines_are_rings (void)
{
  const EgVector peak = eg_direction (70, 25);
  g_autoptr (EgSphereMap) map = cone_map (peak, 0.25);
  g_autoptr (EgIsolines) isolines = isolines_of (map, 3);
  g_assert_cmpint (isolines->count, ==, 3);
  for (int i = 0; i < 3; i++) {
    const EgIsoline *line = &isolines->lines[i];
    assert_near (line->level_db, 72 + 3 * i, 1e-9);
    assert_on_cone (line, peak, 0.25);
    assert_near (line->points[0].right_deg, line->points[line->count - 1].right_deg, 1e-6);
    assert_near (line->points[0].down_deg, line->points[line->count - 1].down_deg, 1e-6);
  }
}

static void
test_isolines_end_at_the_seam (void)
{
  const EgVector peak = eg_direction (178, 0);
  g_autoptr (EgSphereMap) map = cone_map (peak, 0.25);
  g_autoptr (EgIsolines) isolines = isolines_of (map, 25);
  g_assert_cmpint (isolines->count, ==, 2);
  for (int i = 0; i < 2; i++) {
    const EgIsoline *line = &isolines->lines[i];
    assert_on_cone (line, peak, 0.25);
    assert_near (fabs (line->points[0].right_deg - 180), 180, 1e-9);
    assert_near (line->points[line->count - 1].right_deg, line->points[0].right_deg, 1e-9);
  }
}

static void
test_isolines_are_bounded (void)
{
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (0, 0), 0.25);
  g_autoptr (EgIsolines) none = isolines_of (map, 0);
  g_assert_cmpint (none->count, ==, 0);
  g_autoptr (EgIsolines) tiny = isolines_of (map, 1e-300);
  assert_near (tiny->step_db, 0.5, 1e-9);
  g_assert_cmpint (tiny->count, ==, 20);

  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    map->values[cell] = g_rand_double_range (random, 70, 80);
  g_autoptr (EgIsolines) noise = isolines_of (map, 1);
  g_assert_cmpint (noise->count, ==, 0);
}

static void
test_isoline_labels (void)
{
  const EgMarker marker = { eg_direction (0, 0), 80 };
  g_autoptr (EgSphereMap) map = cone_map (marker.direction, 0.2);
  EgFigureContent content = plain_content (map);
  content.markers = &marker;
  content.marker_count = 1;
  g_autoptr (EgCallouts) callouts = eg_callouts_new (&content);
  g_autoptr (EgIsolines) isolines = isolines_of (map, 2);
  EgIsolineLabels labels;
  eg_isoline_labels_place (&labels, isolines, callouts);

  g_assert_cmpint (labels.count, ==, 5);
  for (int i = 0; i < labels.count; i++) {
    const EgBox box = labels.items[i].bounds;
    const EgVector direction = eg_direction (180 - box.centre.x / EG_UNITS_PER_DEGREE,
                                             90 - box.centre.y / EG_UNITS_PER_DEGREE);
    assert_near (eg_sphere_map_at (map, direction), isolines->lines[labels.items[i].line].level_db,
                 0.05);
    g_assert_false (eg_boxes_within (box, callouts->items[0].tag, 0));
    for (int k = 0; k < i; k++)
      g_assert_false (eg_boxes_within (box, labels.items[k].bounds, 0));
  }
}

static void
test_callout_follows_the_camera (void)
{
  const EgMarker marker = { eg_direction (120, 30), -12.34 };
  EgFigureContent content = plain_content (NULL);
  content.camera.rotation = eg_rotation (30, 0, 0);
  content.markers = &marker;
  content.marker_count = 1;
  g_autoptr (EgCallouts) callouts = eg_callouts_new (&content);
  assert_near (callouts->items[0].spot.x, EG_FRAME_WIDTH / 4.0, 1e-6);
  assert_near (callouts->items[0].spot.y, EG_FRAME_HEIGHT / 3.0, 1e-6);
  g_assert_cmpstr (callouts->items[0].number, ==, "1");
  g_assert_cmpstr (callouts->items[0].level, ==, "−12.3 dB");
}

static void
assert_tags_clear (const EgCallouts *callouts)
{
  for (int i = 0; i < callouts->count; i++) {
    const EgBox tag = callouts->items[i].tag;
    g_assert_true (eg_box_in_frame (tag, 0));
    for (int k = 0; k < callouts->count; k++) {
      g_assert_false (eg_boxes_within (tag, (EgBox){ callouts->items[k].spot, 12, 12 }, 0));
      g_assert_false (k != i && eg_boxes_within (tag, callouts->items[k].tag, 0));
    }
  }
}

static void
test_crowded_callouts (void)
{
  const double centres_deg[][2] = { { 0, 0 }, { 180, 0 }, { 0, 90 }, { -176, -86 }, { 176, 86 } };
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  for (int trial = 0; trial < 20; trial++) {
    const double *centre_deg = centres_deg[trial % G_N_ELEMENTS (centres_deg)];
    EgMarker markers[12];
    for (int i = 0; i < 12; i++)
      markers[i] = (EgMarker){ eg_direction (centre_deg[0] + g_rand_double_range (random, -4, 4),
                                             centre_deg[1] + g_rand_double_range (random, -4, 4)),
                               -100 - i };
    EgFigureContent content = plain_content (NULL);
    content.unit = "dBFS";
    content.markers = markers;
    content.marker_count = 12;
    g_autoptr (EgCallouts) callouts = eg_callouts_new (&content);
    assert_tags_clear (callouts);
  }
}

static void
test_camera_note (void)
{
  EgCamera camera = plain_content (NULL).camera;
  g_autofree char *aligned = eg_axes_note (&camera);
  g_assert_null (aligned);
  camera.rotation = eg_rotation (-120, 10.5, 170);
  g_autofree char *turned = eg_axes_note (&camera);
  g_assert_nonnull (strstr (turned, "yaw −120°, pitch 10.5°, roll 170°"));
  g_assert_null (strstr (turned, "offset"));
  camera = (EgCamera){ eg_rotation (0, 0, 0), { 0, -0.1, 0.25 }, 2 };
  g_autofree char *offset = eg_axes_note (&camera);
  g_assert_nonnull (strstr (offset, "x 0, y −0.1, z 0.25"));
  g_assert_null (strstr (offset, "turned"));
}

static void
test_lettering (void)
{
  g_assert_cmpstr (eg_lettering_number (-0.04, 1).text, ==, "0.0");
  g_assert_cmpstr (eg_lettering_number (-INFINITY, 1).text, ==, "–");
  EgFont font = { .size = 10 };
  g_assert_cmpfloat (eg_lettering_measure (&font, "<i>a</i>").width, >,
                     3 * eg_lettering_measure (&font, "a").width);

  const char *text = "one two three four five six\nseven eight nine ten eleven twelve";
  const double line_height = eg_lettering_measure (&font, "one").height;
  font.max_width = 80;
  g_assert_cmpfloat (eg_lettering_measure (&font, text).width, <=, 80);
  assert_near (eg_lettering_measure (&font, text).height, line_height, 0.5);
  font.extra_lines = 2;
  assert_near (eg_lettering_measure (&font, text).height, 3 * line_height, 4);
}

/* A level of 0 dB up to 1 kHz, and above that one far under the axis. */
static void
test_line_leaves_the_chart (void)
{
  g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (EgChartPoint));
  for (int hz = 100; hz <= 10000; hz += 100)
    g_array_append_vals (points, &(EgChartPoint){ { hz, hz }, hz <= 1000 ? 0 : -30, 0 }, 1);
  const EgChart chart = {
    EG_CHART_LINES, "", { 100, 10000 }, 1, { { NULL, 0xff0000, points } }, .axis = { -10, 1, NAN }
  };
  g_autoptr (cairo_surface_t) image = eg_image_new (1600, 800);
  g_autoptr (cairo_t) cr = cairo_create (image);
  cairo_scale (cr, 4, 4);
  eg_chart_draw (&chart, cr, 400, 200);
  cairo_surface_flush (image);
  int reds[2] = { 0 };
  for (int y = 0; y < 800; y++)
    for (int side = 0; side < 2; side++) {
      const guint32 rgb = rgb_at (image, side ? 1300 : 500, y);
      reds[side] += rgb >> 16 > (rgb & 0xff) + 20;
    }
  g_assert_cmpint (reds[0], >=, 4);
  g_assert_cmpint (reds[1], ==, 0);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/isolines/rings", test_isolines_are_rings);
  g_test_add_func ("/isolines/seam", test_isolines_end_at_the_seam);
  g_test_add_func ("/isolines/bounded", test_isolines_are_bounded);
  g_test_add_func ("/isolines/labels", test_isoline_labels);
  g_test_add_func ("/callouts/camera", test_callout_follows_the_camera);
  g_test_add_func ("/callouts/crowded", test_crowded_callouts);
  g_test_add_func ("/axes/camera-note", test_camera_note);
  g_test_add_func ("/lettering/text", test_lettering);
  g_test_add_func ("/chart/line-leaves-it", test_line_leaves_the_chart);
  return g_test_run ();
}

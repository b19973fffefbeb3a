#include "eg-film-layout.h"
#include "film-scenes.h"

/* The luma that a headset shows at x to the right of `centre` and y below it, in its radii. */
static int
headset_luma (const EgYuv *frame, EgVector centre, double x, double y)
{
  const EgRotation head = eg_rotation (eg_azimuth_deg (centre), eg_elevation_deg (centre), 0);
  const EgVector ray = eg_vector_unit (eg_rotate (&head, (EgVector){ 1, -x, -y }));
  const int column = (int) ((180 - eg_azimuth_deg (ray)) / 360 * frame->format.width);
  const int row = (int) ((90 - eg_elevation_deg (ray)) / 180 * frame->format.height);
  return sample_at (frame, 0, column % frame->format.width, MIN (row, frame->format.height - 1));
}

/* From a spot that is not painted, how far it is in one direction to the first that is. */
static double
distance_to_paint (const EgYuv *frame, EgVector centre, EgSpot from, EgSpot heading)
{
  for (int step = 0; step < 4000; step++) {
    const double way = step / 4000.0;
    if (ABS (headset_luma (frame, centre, from.x + way * heading.x, from.y + way * heading.y) -
             128) > 10)
      return way;
  }
  g_error ("Nothing is painted");
}

static EgFilmParams
annotated_params (int width, const EgAnnotation *annotations, int count)
{
  EgFilmParams params = bare_params (width, width / 2);
  params.annotations = annotations;
  params.annotation_count = count;
  return params;
}

static void
test_edges_are_straight (void)
{
  const EgVector directions[] = { eg_direction (20, 0),    eg_direction (179, -30),
                                  eg_direction (-175, 70), eg_direction (60, 84),
                                  eg_direction (0, -90),   eg_direction (0, 90) };
  const double pixel = 2 * G_PI / 1920;
  EgWaypoint waypoints[G_N_ELEMENTS (directions)];
  EgAnnotation annotations[G_N_ELEMENTS (directions)];
  for (guint i = 0; i < G_N_ELEMENTS (directions); i++) {
    waypoints[i] = (EgWaypoint){ 0, directions[i] };
    annotations[i] = (EgAnnotation){
      i, i + 1,         { 0, 0 },    "A label that is long enough to take more than one line",
      1, &waypoints[i], EG_UNDECIDED
    };
  }
  const EgFilmParams params = annotated_params (1920, annotations, G_N_ELEMENTS (directions));
  g_autoptr (EgFilm) film = eg_film_new (&params);
  g_autoptr (EgFilmLayout) layout = eg_film_layout_new (&params, NULL);
  g_autoptr (EgYuv) panorama = grey_picture (params.panorama);

  for (guint i = 0; i < G_N_ELEMENTS (directions); i++) {
    g_autoptr (EgYuv) frame = frame_over (film, panorama, (EgFilmMoment){ .time_s = i + 0.5 });
    g_autoptr (GPtrArray) labels = eg_film_layout_at (layout, i + 0.5);
    const EgBox tag = ((const EgFilmLabel *) labels->pdata[0])->tag;
    const double unit = eg_plane (&params.panorama, directions[i]).unit;
    g_assert_cmpfloat (tag.width * unit, >, eg_radians (20));
    /* Each side is approached from 10 units outside it, at places that miss the leader. */
    for (int side = 0; side < 4; side++)
      for (int k = 0; k < 4; k++) {
        const EgSpot a = eg_box_corner (tag, side), b = eg_box_corner (tag, (side + 1) % 4);
        const EgSpot inward = { (side == 3) - (side == 1), (side == 0) - (side == 2) };
        const double share = 0.11 + 0.26 * k;
        const EgSpot from = { (a.x + share * (b.x - a.x) - 10 * inward.x) * unit,
                              (a.y + share * (b.y - a.y) - 10 * inward.y) * unit };
        assert_near (distance_to_paint (frame, directions[i], from, inward), 10 * unit,
                     1.5 * pixel);
      }
  }
}

/* Capitals fill the left of the tag, and full stops lie low on its right. */
static void
test_text_is_upright (void)
{
  EgWaypoint waypoint = { 0, eg_direction (180, 40) };
  const EgAnnotation annotation = {
    0, 1, { 0, 0 }, "MMMM ............", 1, &waypoint, EG_UNDECIDED
  };
  const EgFilmParams params = annotated_params (1920, &annotation, 1);
  g_autoptr (EgYuv) frame = frame_on_grey (&params, (EgFilmMoment){ 0 });
  g_autoptr (EgFilmLayout) layout = eg_film_layout_new (&params, NULL);
  g_autoptr (GPtrArray) labels = eg_film_layout_at (layout, 0.0);
  const EgBox tag = ((const EgFilmLabel *) labels->pdata[0])->tag;
  const double unit = eg_plane (&params.panorama, waypoint.direction).unit;

  int dark[2][2] = { { 0 } }; /* [is low][is right] */
  for (int y = -5; y <= 5; y++)
    for (int x = 15; x < 36; x++)
      for (int side = 0; side < 2; side++)
        dark[y > 0][side] += headset_luma (frame, waypoint.direction, (side ? x : -x) * unit,
                                           (tag.centre.y + y) * unit) < 150;
  g_assert_cmpint (dark[0][0], >, 20);
  g_assert_cmpint (dark[0][1], ==, 0);
  g_assert_cmpint (dark[1][1], >, 0);
}

static void
test_time_and_place (void)
{
  EgWaypoint still = { 0, eg_direction (100, 20) };
  EgWaypoint way[] = { { 4, eg_direction (-40, 0) }, { 6, eg_direction (-120, 0) } };
  const EgAnnotation annotations[] = {
    { 4,
      6,
      { 0, 0 },
      "A remark so long that it must be wrapped, and in the end also be cut short",
      2,
      way,
      EG_UNDECIDED },
    { 1, 2, { 0, 0 }, "cod <b> & 5%", 1, &still, EG_UNDECIDED },
    { 8, 8.001, { 0, 0 }, "Click", 1, &still, EG_UNDECIDED },
    { 10, 11, { 0, 0 }, "No direction", 0, NULL, EG_UNDECIDED },
  };
  EgFilmParams params = annotated_params (640, annotations, G_N_ELEMENTS (annotations));
  params.camera.rotation = eg_rotation (30, 0, 0);
  g_autoptr (EgFilm) film = eg_film_new (&params);
  g_autoptr (EgYuv) panorama = grey_picture (params.panorama);

  const struct {
    double time_s;
    double azimuth_deg; /* NAN for nothing */
    double elevation_deg;
  } cases[] = { { 0.99, NAN, 0 }, { 1, 70, 20 },    { 1.99, 70, 20 }, { 2.01, NAN, 0 },
                { 4, -70, 0 },    { 5.5, -130, 0 }, { 7.99, NAN, 0 }, { 8.29, 70, 20 },
                { 8.31, NAN, 0 }, { 10.5, 0, -35 }, { 1.5, 70, 20 } };
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (EgYuv) frame =
        frame_over (film, panorama, (EgFilmMoment){ .time_s = cases[i].time_s });
    if (isnan (cases[i].azimuth_deg))
      g_assert_true (frames_equal (frame, panorama));
    else
      assert_direction (painted_direction (frame),
                        eg_direction (cases[i].azimuth_deg, cases[i].elevation_deg), 10.5);
  }

  params.label_hold_s = 0.03;
  g_autoptr (EgYuv) held = frame_on_grey (&params, (EgFilmMoment){ .time_s = 8.02 });
  g_autoptr (EgYuv) gone = frame_on_grey (&params, (EgFilmMoment){ .time_s = 8.04 });
  g_assert_false (frames_equal (held, panorama));
  g_assert_true (frames_equal (gone, panorama));
}

static void
assert_apart (const EgFilmLayout *layout, const EgYuvFormat *format, const EgFilmLabel *one,
              const EgFilmLabel *other, double time_s)
{
  if (one == other || one->tag_from_s > time_s || other->tag_from_s > time_s)
    return;
  const EgPlane own = eg_plane (format, eg_film_layout_direction (layout, one, time_s));
  const EgPlane theirs = eg_plane (format, eg_film_layout_direction (layout, other, time_s));
  for (int i = 0; i < 15; i++) {
    const int column = i % 5 - 2, row = i / 5 - 1;
    const EgSpot spot = { one->tag.centre.x + column * one->tag.width / 4,
                          one->tag.centre.y + row * one->tag.height / 2 };
    const EgBox point = { eg_plane_spot (&theirs, eg_plane_direction (&own, spot)), 0, 0 };
    g_assert_false (eg_boxes_within (point, other->tag, 0));
  }
}

/* Some lie around a pole, some move and some are captions. */
static void
test_tags_keep_apart (void)
{
  enum {
    COUNT = 2000
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  g_autofree EgAnnotation *annotations = g_new (EgAnnotation, COUNT);
  g_autofree EgWaypoint *waypoints = g_new (EgWaypoint, 2 * COUNT);
  for (int i = 0; i < COUNT; i++) {
    const double begin_s = g_rand_double_range (random, 0, 500);
    for (int k = 0; k < 2; k++)
      waypoints[2 * i + k] =
          (EgWaypoint){ begin_s + 2 * k,
                        eg_direction (g_rand_double_range (random, 150, 210),
                                      g_rand_double_range (random, -10, 10) + (i % 3 ? 0 : 78)) };
    annotations[i] = (EgAnnotation){ begin_s,
                                     begin_s + g_rand_double_range (random, 0, 3),
                                     { 0, 0 },
                                     i % 4 ? "Snap" : "A longer remark that takes two lines",
                                     i % 7 == 0   ? 0
                                     : i % 7 == 1 ? 2
                                                  : 1,
                                     &waypoints[2 * i],
                                     EG_UNDECIDED };
  }
  EgFilmParams params = annotated_params (1920, annotations, COUNT);
  params.label_hold_s = EG_FILM_LABEL_HOLD_S;
  g_autoptr (EgFilmLayout) layout = eg_film_layout_new (&params, NULL);

  g_autoptr (GHashTable) tagged = g_hash_table_new (NULL, NULL);
  for (int step = 0; step < 2000; step++) {
    const double time_s = step * 0.252;
    g_autoptr (GPtrArray) labels = eg_film_layout_at (layout, time_s);
    for (guint i = 0; i < labels->len; i++) {
      if (((const EgFilmLabel *) labels->pdata[i])->tag_from_s <= time_s)
        g_hash_table_add (tagged, labels->pdata[i]);
      for (guint k = 0; k < labels->len; k++)
        assert_apart (layout, &params.panorama, labels->pdata[i], labels->pdata[k], time_s);
    }
  }
  g_assert_cmpuint (g_hash_table_size (tagged), >=, COUNT * 99 / 100);
}

static void
test_a_tag_waits_for_room (void)
{
  EgWaypoint waypoint = { 0, eg_direction (0, 0) };
  EgAnnotation annotations[60];
  for (int i = 0; i < 60; i++)
    annotations[i] =
        (EgAnnotation){ 0, i < 59 ? 1 : 5, { 0, 0 }, "Crowd", 1, &waypoint, EG_UNDECIDED };
  EgFilmParams params = annotated_params (1920, annotations, 60);
  g_autoptr (EgFilmLayout) layout = eg_film_layout_new (&params, NULL);
  g_autoptr (GPtrArray) labels = eg_film_layout_at (layout, 2);
  g_assert_cmpuint (labels->len, ==, 1);
  g_assert_cmpfloat (((const EgFilmLabel *) labels->pdata[0])->tag_from_s, ==, 1);
}

/* So a tag cannot jump when the one that pushed it aside has gone. */
static void
test_frames_do_not_depend_on_others (void)
{
  EgWaypoint waypoint = { 0, eg_direction (90, 0) };
  const EgAnnotation annotations[] = { { 0, 2, { 0, 0 }, "First", 1, &waypoint, EG_UNDECIDED },
                                       { 1, 4, { 0, 0 }, "Second", 1, &waypoint, EG_UNDECIDED } };
  EgFilmParams params = annotated_params (640, annotations, 2);
  params.is_bare = false;
  params.style.isoline_db = 2;
  g_autoptr (EgFilm) film = eg_film_new (&params);
  g_autoptr (EgYuv) panorama = grey_picture (params.panorama);
  for (int i = 0; i < 4; i++) {
    const EgMarker source = { eg_direction (-60 - 25 * i, 10), 80 - i };
    g_autoptr (EgSphereMap) map = cone_map (source.direction, 0.3);
    const EgFilmMoment moment = { i + 0.5, map, i == 2 ? NULL : &source };
    g_autoptr (EgYuv) in_turn = frame_over (film, panorama, moment);
    g_autoptr (EgYuv) alone = frame_on_grey (&params, moment);
    g_assert_true (frames_equal (in_turn, alone));
  }
}

static void
test_legend_hangs_in_its_place (void)
{
  const EgVector directions[] = { eg_direction (0, -35), eg_direction (-178, 10),
                                  eg_direction (40, -90), eg_direction (90, 75) };
  for (guint i = 0; i < G_N_ELEMENTS (directions); i++) {
    EgFilmParams params = bare_params (i % 2 ? 1280 : 640, i % 2 ? 720 : 320);
    params.is_bare = false;
    params.title = "Title";
    params.legend_direction = directions[i];
    params.camera.rotation = eg_rotation (70, 0, 0);
    g_autoptr (EgYuv) frame = frame_on_grey (&params, (EgFilmMoment){ 0 });
    assert_direction (painted_direction (frame), directions[i], 0.5);
  }
}

static void
test_ring_and_live_line (void)
{
  EgFilmParams params = bare_params (1920, 960);
  params.is_bare = false;
  params.camera.rotation = eg_rotation (30, 0, 0);
  g_autoptr (EgFilm) film = eg_film_new (&params);
  g_autoptr (EgYuv) panorama = grey_picture (params.panorama);
  const EgMarker source = { eg_direction (150, 50), 80 };
  g_autoptr (EgYuv) first = frame_over (film, panorama, (EgFilmMoment){ 1, NULL, &source });
  g_autoptr (EgYuv) later = frame_over (film, panorama, (EgFilmMoment){ 1.03, NULL, &source });
  assert_direction (changed_direction (first, later), params.legend_direction, 30);

  const EgVector seen = eg_direction (120, 50);
  const EgSpot headings[] = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } };
  const double unit = eg_plane (&params.panorama, seen).unit;
  for (guint i = 0; i < G_N_ELEMENTS (headings); i++)
    assert_near (distance_to_paint (first, seen, (EgSpot){ 0, 0 }, headings[i]), 3.7 * unit, unit);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/film-labels/edges-are-straight", test_edges_are_straight);
  g_test_add_func ("/film-labels/text-is-upright", test_text_is_upright);
  g_test_add_func ("/film-labels/time-and-place", test_time_and_place);
  g_test_add_func ("/film-labels/tags-keep-apart", test_tags_keep_apart);
  g_test_add_func ("/film-labels/a-tag-waits-for-room", test_a_tag_waits_for_room);
  g_test_add_func ("/film-labels/frames-do-not-depend-on-others",
                   test_frames_do_not_depend_on_others);
  g_test_add_func ("/film-labels/legend-hangs-in-its-place", test_legend_hangs_in_its_place);
  g_test_add_func ("/film-labels/ring-and-live-line", test_ring_and_live_line);
  return g_test_run ();
}

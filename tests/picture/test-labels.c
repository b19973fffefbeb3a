#include "eg-callouts.h"
#include "scenes.h"

/* With the default picture's 2048 pixels, the mark lies on the border of two bands of rows. */
static void
test_bare_mark (void)
{
  const EgFigureLabel label = { eg_direction (120, 45), "cod", 0 };
  const EgMarker marker = { eg_direction (-60, -20), 80 };
  EgFigureContent content = plain_content (NULL);
  content.camera.rotation = eg_rotation (30, 0, 0);
  g_autoptr (cairo_surface_t) plain = exported_image (&content, true);
  content.labels = &label;
  content.label_count = 1;
  content.markers = &marker;
  content.marker_count = 1;
  g_autoptr (cairo_surface_t) image = exported_image (&content, true);
  g_assert_cmphex (rgb_at (image, 509, 254), ==, 0xfff3c4);
  g_assert_cmphex (rgb_at (image, 513, 258), ==, 0xfff3c4);
  for (int y = 0; y < 1024; y++)
    for (int x = 0; x < 2048; x++)
      if (abs (x - 512) > 150 || abs (y - 256) > 100)
        g_assert_cmphex (rgb_at (image, x, y), ==, rgb_at (plain, x, y));
}

static void
test_repeats_share_a_tag (void)
{
  const EgFigureLabel labels[] = { { eg_direction (179.5, 0), "<b>cod</b>", 0 },
                                   { eg_direction (-179.5, 1), "<b>cod</b>", 0 },
                                   { eg_direction (179.5, 0), "cod", 0 },
                                   { eg_direction (170, 0), "cod", 0 } };
  EgFigureContent content = plain_content (NULL);
  content.labels = labels;
  content.label_count = G_N_ELEMENTS (labels);
  g_autoptr (EgCallouts) callouts = eg_callouts_new (&content);
  g_assert_cmpint (callouts->count, ==, 3);
  g_assert_cmpstr (callouts->items[0].text, ==, "2× <b>cod</b>");
  g_assert_cmpfloat (callouts->items[0].tag.width, >, 2 * callouts->items[1].tag.width);
}

static void
assert_crowd_is_clear (EgVector centre, int count, const char *words, int least_shown)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (count);
  g_autofree EgFigureLabel *labels = g_new (EgFigureLabel, count);
  g_auto (GStrv) texts = g_new0 (char *, count + 1);
  for (int i = 0; i < count; i++) {
    texts[i] = g_strdup_printf ("%d %s", i, words);
    labels[i] = (EgFigureLabel){ eg_direction_moved (centre, g_rand_double_range (random, 0, 360),
                                                     g_rand_double_range (random, 0, 6)),
                                 texts[i], i };
  }
  EgFigureContent content = plain_content (NULL);
  content.markers = &(EgMarker){ centre, 80 };
  content.marker_count = 1;
  content.labels = labels;
  content.label_count = count;
  g_autoptr (EgCallouts) callouts = eg_callouts_new (&content);
  g_assert_cmpint (callouts->count - 1, >=, least_shown);
  g_assert_cmpint (callouts->count - 1 + callouts->labels_left_out, ==, count);
  for (int i = 0; i < callouts->count; i++) {
    const EgBox tag = callouts->items[i].tag;
    g_assert_true (eg_box_in_frame (tag, 0));
    for (const EgCallout *other = callouts->items; other < callouts->items + callouts->count;
         other++)
      g_assert_false (eg_boxes_within (tag, (EgBox){ other->spot, 12, 12 }, 0) ||
                      (other != &callouts->items[i] && eg_boxes_within (tag, other->tag, 0)));
  }
  g_autoptr (EgFigure) figure = eg_figure_new (&content);
  g_assert_cmpint (eg_figure_crowding_note (figure) != NULL, ==, least_shown < count);
}

static void
test_crowds (void)
{
  g_autofree char *endless = g_strnfill (500, 'm');
  assert_crowd_is_clear (eg_direction (0, 0), 12, "snapping shrimp", 12);
  assert_crowd_is_clear (eg_direction (180, 88), 8, endless, 8);
  assert_crowd_is_clear (eg_direction (175, -70), 100, endless, 10);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/labels/bare-mark", test_bare_mark);
  g_test_add_func ("/labels/repeats", test_repeats_share_a_tag);
  g_test_add_func ("/labels/crowds", test_crowds);
  return g_test_run ();
}

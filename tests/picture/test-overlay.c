#include "scenes.h"

static EgVector
pixel_direction (cairo_surface_t *image, int x, int y)
{
  return eg_direction (180 - (x + 0.5) * 360 / cairo_image_surface_get_width (image),
                       90 - (y + 0.5) * 180 / cairo_image_surface_get_height (image));
}

/* The centre on the sphere of what a bare export changes in the panorama. */
static EgVector
painted_direction (EgVector source, EgCamera camera)
{
  g_autoptr (EgSphereMap) map = cone_map (source, 1);
  g_autoptr (cairo_surface_t) panorama = eg_image_new (720, 360);
  EgFigureContent content = plain_content (map);
  content.panorama = panorama;
  content.camera = camera;
  g_autoptr (cairo_surface_t) image = exported_image (&content, true);

  EgVector sum = { 0 };
  for (int y = 0; y < 360; y++)
    for (int x = 0; x < 720; x++)
      if (rgb_at (image, x, y) != 0) {
        const EgVector direction = pixel_direction (image, x, y);
        sum = eg_vector_add (sum, hypot (direction.x, direction.y), direction);
      }
  g_assert_cmpfloat (eg_vector_length (sum), >, 100);
  return eg_vector_unit (sum);
}

static void
test_centred (void)
{
  const EgVector sources[] = { eg_direction (63.4, 21.7), eg_direction (-179.6, -40),
                               eg_direction (20, 88), eg_direction (0, -90) };
  for (guint i = 0; i < G_N_ELEMENTS (sources); i++)
    assert_direction (painted_direction (sources[i], plain_content (NULL).camera), sources[i], 0.1);
}

static void
test_camera_moves_the_map (void)
{
  const struct {
    EgCamera camera;
    EgVector source;
    EgVector seen;
  } cases[] = {
    { { .rotation = eg_rotation (45, 0, 0) }, eg_direction (10, 20), eg_direction (-35, 20) },
    { { .rotation = eg_rotation (0, 20, 0) }, eg_direction (0, 30), eg_direction (0, 10) },
    { { .rotation = eg_rotation (0, 0, 25) }, eg_direction (90, 0), eg_direction (90, -25) },
    { { eg_rotation (0, 0, 0), { 0, 0, 0.28 }, 1 }, { 0.96, 0, 0.28 }, { 1, 0, 0 } },
  };
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_direction (painted_direction (cases[i].source, cases[i].camera), cases[i].seen, 0.3);
}

static void
test_left_is_left (void)
{
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (90, 45), 1);
  EgFigureContent content = plain_content (map);
  content.style.high_db = 78;
  g_autoptr (cairo_surface_t) image = exported_image (&content, true);
  g_assert_cmpint (cairo_image_surface_get_width (image), ==, 2048);
  g_assert_cmpint (cairo_image_surface_get_height (image), ==, 1024);
  g_assert_cmphex (rgb_at (image, 512, 256), ==, 0x7a0403);
  g_assert_cmphex (rgb_at (image, 1536, 256), ==, 0xeeeeee);
  g_assert_cmphex (rgb_at (image, 512, 768), ==, 0xeeeeee);
}

static void
test_transparent_below_the_scale (void)
{
  const EgVector seen = eg_direction (-60, 0);
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (-30, 0), 0.25);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    if (map->values[cell] < 65)
      map->values[cell] = cell % 2 ? -INFINITY : NAN;
  g_autoptr (cairo_surface_t) panorama = speckled_image (1002, 501);
  EgFigureContent content = plain_content (map);
  content.panorama = panorama;
  content.camera.rotation = eg_rotation (30, 0, 0);
  g_autoptr (cairo_surface_t) image = exported_image (&content, true);

  g_assert_cmpint (cairo_image_surface_get_height (image), ==, 501);
  for (int y = 0; y < 501; y++)
    for (int x = 0; x < 1002; x++) {
      const double angle_deg = eg_angle_between_deg (pixel_direction (image, x, y), seen);
      const guint32 before = rgb_at (panorama, x, y), after = rgb_at (image, x, y);
      if (angle_deg > 40.01)
        g_assert_cmphex (after, ==, before);
      else if (angle_deg > 39.5)
        assert_near (after >> 16, before >> 16, 6);
      else if (angle_deg < 33)
        assert_near (after >> 16, eg_colour_at (EG_COLOURS_TURBO, 1 - angle_deg / 40) >> 16, 12);
    }
}

static void
test_opacity_and_grey (void)
{
  g_autoptr (EgSphereMap) map = cone_map (eg_direction (0, 0), 0.2);
  g_autoptr (cairo_surface_t) panorama = eg_image_new (8, 4);
  for (int i = 0; i < 32; i++)
    eg_image_row (panorama, i / 8)[i % 8] = 0x00ff00;
  EgFigureContent content = plain_content (map);
  content.panorama = panorama;
  content.style = (EgMapStyle){ 60, 65, 0.5, EG_COLOURS_VIRIDIS, 0, true, false };
  g_autoptr (cairo_surface_t) image = exported_image (&content, true);
  g_assert_cmphex (rgb_at (image, 0, 2), ==, 0xb6b6b6); /* green has 71.5 % of white's luma */
  g_assert_cmphex (rgb_at (image, 4, 2), ==, 0xdacf6e); /* halfway from that to 0xfde725 */
  g_assert_cmphex (rgb_at (panorama, 4, 2), ==, 0x00ff00);

  content.style.opacity = 0.75;
  g_autoptr (cairo_surface_t) on_grey = exported_image (&content, true);
  content.style.grey = false;
  g_autoptr (cairo_surface_t) on_green = exported_image (&content, true);
  g_assert_cmphex (rgb_at (on_green, 4, 2), ==, rgb_at (on_grey, 4, 2));
}

static void
test_scale_ends (void)
{
  g_assert_cmphex (eg_colour_at (EG_COLOURS_TURBO, 0), ==, 0x30123b);
  g_assert_cmphex (eg_colour_at (EG_COLOURS_TURBO, 1), ==, 0x7a0403);
  g_assert_cmphex (eg_colour_at (EG_COLOURS_VIRIDIS, -3), ==, 0x440154);
  g_assert_cmphex (eg_colour_at (EG_COLOURS_VIRIDIS, 128 / 255.0), ==, 0x21918c);
  g_assert_cmphex (eg_colour_at (EG_COLOURS_VIRIDIS, INFINITY), ==, 0xfde725);
}

static void
test_shrinking_averages (void)
{
  g_autoptr (cairo_surface_t) stripes = eg_image_new (64, 32);
  for (int y = 0; y < 32; y++)
    for (int x = 0; x < 32; x += 4)
      eg_image_row (stripes, y)[x] = 0xc80028;
  g_autoptr (cairo_surface_t) small = eg_image_scaled (stripes, 8, 4);
  g_assert_cmphex (rgb_at (small, 3, 3), ==, 0x32000a);
  g_assert_cmphex (rgb_at (small, 4, 0), ==, 0);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/overlay/centred", test_centred);
  g_test_add_func ("/overlay/camera-moves-the-map", test_camera_moves_the_map);
  g_test_add_func ("/overlay/left-is-left", test_left_is_left);
  g_test_add_func ("/overlay/transparent-below-the-scale", test_transparent_below_the_scale);
  g_test_add_func ("/overlay/opacity-and-grey", test_opacity_and_grey);
  g_test_add_func ("/overlay/scale-ends", test_scale_ends);
  g_test_add_func ("/overlay/shrinking-averages", test_shrinking_averages);
  return g_test_run ();
}

/* Left stays left from the capsules to the exported pixel. */
#include "eg-geometry.h"
#include "eg-image.h"
#include "eg-takes.h"

/* A capsule on each preset's left side, so that a table cannot be mirrored unseen. */
static const struct {
  const char *preset;
  int channel;
  double azimuth_deg;
} LEFT_CAPSULES[] = {
  { "em32", 2, 32 },           { "em64", 2, 115.73 },         { "zylia-zm1", 3, 120.06 },
  { "head-shaped", 2, 11.25 }, { "head-sphere", 2, 11.25 },   { "ambeo", 1, 45 },
  { "h3-vr", 1, 45 },          { "hydrophone-tetra", 1, 45 }, { "tetramic", 1, 45 },
  { "circular-8", 2, 45 },
};

/* The centre of the painted pixels in the upper half of the file, by the panorama's own rule. */
static EgVector
painted_direction (const char *path)
{
  g_autoptr (cairo_surface_t) image = cairo_image_surface_create_from_png (path);
  const int width = cairo_image_surface_get_width (image), height = width / 2;
  g_assert_cmpint (width, >, 0);
  const guint32 plain = eg_image_row (image, 0)[0];
  EgVector sum = { 0, 0, 0 };
  for (int row = 0; row < height / 2; row++)
    for (int column = 0; column < width; column++) {
      const double elevation_deg = 90 - (row + 0.5) * 180 / height;
      if (eg_image_row (image, row)[column] != plain)
        sum = eg_vector_add (sum, cos (eg_radians (elevation_deg)),
                             eg_direction (180 - (column + 0.5) * 360 / width, elevation_deg));
    }
  g_assert_cmpfloat (eg_vector_length (sum), >, 0);
  return eg_vector_unit (sum);
}

static EgVector
map_to_pixel (const char *pairs)
{
  g_autofree char *all = g_strconcat (pairs, " method=music band=900:3300 bare=true range=2", NULL);
  g_autoptr (EgMapResult) result = eg_take_map ("take.wav", all);
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", all);
  g_autoptr (EgFigure) figure = eg_map_figure_new (result, settings, NULL, NULL, NULL);
  g_assert_true (eg_map_save_figure (figure, settings, "map.png", NULL));
  return painted_direction ("map.png");
}

static const EgWave UPPER_LEFT = { 65, 35, 80, { 1000, 3000 }, 1 };

static void
test_preset (gconstpointer data)
{
  const EgPreset *preset = data;
  g_autofree char *pairs =
      g_strconcat ("array=", preset->name, isnan (preset->radius_m) ? " radius=0.04" : "", NULL);
  g_autoptr (EgSettings) settings = eg_take_settings ("", pairs);
  g_autoptr (EgArray) array = eg_input_load_array (settings, preset->name, NULL, NULL);
  size_t known = 0;
  while (known < G_N_ELEMENTS (LEFT_CAPSULES) - 1 &&
         !g_str_equal (LEFT_CAPSULES[known].preset, preset->name))
    known++;
  g_assert_cmpstr (LEFT_CAPSULES[known].preset, ==, preset->name);
  assert_near (eg_azimuth_deg (array->capsules[LEFT_CAPSULES[known].channel - 1].position_m),
               LEFT_CAPSULES[known].azimuth_deg, 0.5);

  g_autofree EgTake *take = eg_take_capsules (pairs, &UPPER_LEFT, 1);
  eg_take_save (take, "take.wav");
  assert_direction (map_to_pixel (pairs), eg_direction (65, 35), 1.5);
}

static void
test_camera (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, &UPPER_LEFT, 1);
  eg_take_save (take, "take.wav");
  assert_direction (map_to_pixel (""), eg_direction (65, 35), 0.3);
  assert_direction (map_to_pixel ("camera-rotation=100,0,0"), eg_direction (-35, 35), 0.3);
  const EgVector seen =
      eg_vector_add (eg_vector_scaled (eg_direction (65, 35), 1.5), -1, (EgVector){ 0, 0.4, 0.2 });
  assert_direction (map_to_pixel ("camera-offset=0,0.4,0.2 distance=1.5"), seen, 0.4);
}

/* In the array's own frame the wave comes from 65° left and 35° up. */
static void
test_array_rotation (void)
{
  const EgVector own = eg_direction (65, 35);
  const struct {
    const char *rotation;
    EgVector expected;
  } mounts[] = {
    { "30,0,0", eg_direction (95, 35) },
    { "upside-down", eg_direction (-65, -35) },
    { "end-fire", { own.z, own.y, -own.x } },
  };
  g_autofree EgTake *ambix = eg_take_ambix (2, &UPPER_LEFT, 1);
  g_autofree EgTake *capsules = eg_take_capsules ("array=ambeo", &UPPER_LEFT, 1);
  eg_take_save (ambix, "ambix.wav");
  eg_take_save (capsules, "capsules.wav");
  for (size_t i = 0; i < 2 * G_N_ELEMENTS (mounts); i++) {
    g_autofree char *pairs =
        g_strconcat ("array-rotation=", mounts[i / 2].rotation, i % 2 ? " array=ambeo" : "", NULL);
    g_autoptr (EgMapResult) result = eg_take_map (i % 2 ? "capsules.wav" : "ambix.wav", pairs);
    assert_direction (result->map->sources[0].direction, mounts[i / 2].expected, 0.7);
  }
}

static void
test_grid (void)
{
  g_autofree EgTake *take = eg_take_ambix (3, &UPPER_LEFT, 1);
  g_autoptr (EgMapResult) result = eg_take_map (eg_take_save (take, "take.wav"), "");
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", "");
  g_assert_true (eg_map_save_grid (result, settings, "grid.csv", NULL));
  g_autofree char *csv = NULL;
  g_assert_true (g_file_get_contents ("grid.csv", &csv, NULL, NULL));
  g_assert_true (g_str_has_prefix (csv, "azimuth_deg,elevation_deg,level_db\n180,90,"));
  g_assert_nonnull (g_strrstr (csv, "\n65,35,80.00\n"));
  g_assert_nonnull (g_strrstr (csv, "\n-179,-90,"));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  for (const EgPreset *preset = eg_presets (); preset->name; preset++) {
    g_autofree char *path = g_strconcat ("/orientation/preset/", preset->name, NULL);
    g_test_add_data_func (path, preset, test_preset);
  }
  g_test_add_func ("/orientation/camera", test_camera);
  g_test_add_func ("/orientation/array-rotation", test_array_rotation);
  g_test_add_func ("/orientation/grid", test_grid);
  return g_test_run ();
}

/* Views in perspective, and the camera's rotation from clicks in them. */
#include "eg-camera-fit.h"
#include "eg-image.h"
#include "eg-lens.h"
#include "eg-test.h"

static void
test_known_places (void)
{
  const EgLens lens = eg_lens_perspective (400, 200, eg_rotation (170, 0, 0), 90);
  assert_direction (eg_lens_ray (&lens, (EgSpot){ 0, 100 }), eg_direction (-145, 0), 1e-4);
  assert_direction (eg_lens_ray (&lens, (EgSpot){ 200, 0 }), eg_direction (170, 26.56505), 1e-4);
  assert_near (eg_lens_spot (&lens, eg_direction (125, 0)).x, 400, 1e-6);
  g_assert_false (eg_lens_holds (&lens, eg_lens_spot (&lens, eg_direction (-10, 0))));
}

/* Each pixel of the panorama has its own direction as its colour, so seam and poles must not show.
 */
static void
test_projection (void)
{
  const EgLens whole = eg_lens_panorama (512);
  g_autoptr (cairo_surface_t) panorama = eg_image_new (512, 256);
  for (int y = 0; y < 256; y++)
    for (int x = 0; x < 512; x++) {
      const EgVector ray = eg_lens_ray (&whole, (EgSpot){ x + 0.5, y + 0.5 });
      eg_image_row (panorama, y)[x] = lround (128 + 127 * ray.x) << 16 |
                                      lround (128 + 127 * ray.y) << 8 | lround (128 + 127 * ray.z);
    }
  const EgRotation facings[] = { eg_rotation (180, 0, 0), eg_rotation (30, 90, 0),
                                 eg_rotation (-75, -60, 0) };
  for (size_t i = 0; i < G_N_ELEMENTS (facings); i++) {
    const EgLens lens = eg_lens_perspective (301, 157, facings[i], 120);
    g_autoptr (cairo_surface_t) image = eg_lens_project (&lens, panorama);
    for (int y = 0; y < 157; y++)
      for (int x = 0; x < 301; x++) {
        const guint32 pixel = eg_image_row (image, y)[x];
        const EgVector colour = { (pixel >> 16 & 0xff) - 128.0, (pixel >> 8 & 0xff) - 128.0,
                                  (pixel & 0xff) - 128.0 };
        assert_direction (eg_vector_unit (colour),
                          eg_lens_ray (&lens, (EgSpot){ x + 0.5, y + 0.5 }), 0.8);
      }
  }
}

static EgSighting
sighting_of (const EgCamera *camera, double azimuth_deg, double elevation_deg)
{
  const EgVector heard = eg_direction (azimuth_deg, elevation_deg);
  return (EgSighting){ heard, eg_camera_from_array (camera, heard) };
}

static void
test_two_clicks_give_any_rotation (void)
{
  for (int i = 0; i < 50; i++) {
    const EgVector truth_deg = { g_test_rand_double_range (-179, 179),
                                 g_test_rand_double_range (-85, 85),
                                 g_test_rand_double_range (-179, 179) };
    EgCamera camera = { eg_rotation (truth_deg.x, truth_deg.y, truth_deg.z), { 0.1, 0, 0.3 }, 1.5 };
    const EgSighting sightings[] = { sighting_of (&camera, 20, 5),
                                     sighting_of (&camera, -70, -30) };
    camera.rotation = eg_rotation (0, 0, 0);
    const EgCameraFit fit = eg_camera_fit (&camera, sightings, 2);
    g_assert_true (fit.is_whole);
    assert_near (
        eg_vector_length (eg_vector_add (eg_rotation_angles_deg (&fit.rotation), -1, truth_deg)), 0,
        1e-4);
    assert_near (fit.error_deg, 0, 1e-4);
  }
}

static void
test_one_axis_gives_the_yaw (void)
{
  EgCamera camera = { eg_rotation (-130, 10, 5), .distance_m = 2 };
  const EgSighting sightings[] = { sighting_of (&camera, 40, 0), sighting_of (&camera, -145, 3) };
  camera.rotation = eg_rotation (15, 10, 5);
  for (int count = 1; count <= 2; count++) {
    const EgCameraFit fit = eg_camera_fit (&camera, sightings, count);
    g_assert_false (fit.is_whole);
    assert_near (eg_vector_length (eg_vector_add (eg_rotation_angles_deg (&fit.rotation), -1,
                                                  (EgVector){ -130, 10, 5 })),
                 0, 1e-4);
  }
}

static void
test_remaining_error (void)
{
  const EgCamera camera = { eg_rotation (0, 0, 0), .distance_m = 2 };
  const EgSighting too_high = { eg_direction (40, 0), eg_direction (10, 7) };
  assert_near (eg_camera_fit (&camera, &too_high, 1).error_deg, 7, 1e-6);
  const EgSighting too_far[] = { { eg_direction (0, 0), eg_direction (0, 0) },
                                 { eg_direction (80, 0), eg_direction (90, 0) } };
  assert_near (eg_camera_fit (&camera, too_far, 2).error_deg, 5, 1e-6);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/lens/known-places", test_known_places);
  g_test_add_func ("/lens/projection", test_projection);
  g_test_add_func ("/lens/two-clicks-give-any-rotation", test_two_clicks_give_any_rotation);
  g_test_add_func ("/lens/one-axis-gives-the-yaw", test_one_axis_gives_the_yaw);
  g_test_add_func ("/lens/remaining-error", test_remaining_error);
  return g_test_run ();
}

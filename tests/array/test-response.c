#include "eg-response.h"

#include "eg-grids.h"
#include "eg-scene.h"
#include "presets.h"

/* A capsule at the front of a sphere whose kr is the frequency in Hz. */
static double complex
on_sphere (double size, double angle_deg)
{
  const EgArray array = { EG_BAFFLE_RIGID, 1, 2 * G_PI, 1,
                          .capsules = { { .position_m.x = 1, .facing.x = 1 } } };
  g_autoptr (EgResponse) response = eg_response_new (&array, size);
  double complex signal;
  eg_response_at (response, eg_direction (angle_deg, 0), &signal);
  return signal;
}

/* Incident plus scattered wave, Σ (2n+1) iⁿ (jₙ − jₙ′ hₙ / hₙ′) Pₙ with h = j − iy, summed to
 * n = kr + 39 with SciPy's spherical_jn, spherical_yn and eval_legendre. */
static void
test_rigid_sphere (void)
{
  static const double values[][4] = {
    { 0.5, 0, 0.7720521, 0.7622964 },    { 0.5, 90, 0.9627793, 0.0324772 },
    { 0.5, 180, 0.7435565, -0.6971607 }, { 2, 0, -1.0889213, 1.2542125 },
    { 2, 90, 1.1767228, 0.2001943 },     { 2, 180, -1.1274361, 0.0327696 },
    { 10, 0, -1.5400382, -1.2076187 },   { 10, 90, 1.3195315, 0.0992226 },
    { 10, 180, -0.9173520, 0.5010831 },  { 40, 0, -1.3685185, 1.4545638 },
    { 40, 90, 1.3671710, 0.0473154 },    { 40, 180, 0.1475752, -0.5488740 },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (values); i++) {
    const double *row = values[i];
    assert_near (cabs (on_sphere (row[0], row[1]) - (row[2] + I * row[3])), 0,
                 row[0] > 10 ? 2e-4 : 1e-6);
  }
}

static void
test_rigid_limits (void)
{
  assert_near (cabs (on_sphere (0, 70) - 1), 0, 1e-6);
  /* Rayleigh: a small sphere makes the phase 3/2 of that in free field. */
  assert_near (carg (on_sphere (0.01, 0)), 0.015, 1e-5);
  assert_near (carg (on_sphere (0.01, 180)), -0.015, 1e-5);
  /* A large one is a wall, which doubles the pressure. */
  assert_near (cabs (on_sphere (100, 0) - 2 * cexp (100 * I)), 0, 0.03);
}

static void
test_open (void)
{
  g_autoptr (EgArray) array = load_preset ("tetramic");
  const EgGrid *grid = eg_grid_t_design ();
  for (int hz = 1; hz < 1000000; hz *= 13) {
    g_autoptr (EgResponse) response = eg_response_new (array, hz);
    g_autoptr (EgMatrix) matrix = eg_response_matrix (response, grid->directions, grid->count);
    for (int c = 0; c < 4; c++)
      for (int q = 0; q < grid->count; q++) {
        const double cosine = eg_vector_dot (array->capsules[c].facing, grid->directions[q]);
        const double complex ideal =
            (1 + cosine) / 2 * cexp (2 * G_PI * I * hz / 343 * 0.02 * cosine);
        assert_near (cabs (EG_AT (matrix, c, q) - ideal), 0, 1e-9);
      }
  }
}

static void
test_diffuse (void)
{
  static const char *const names[] = { "em32", "circular-8", "tetramic" };
  const EgGrid *grid = eg_grid_t_design ();
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++)
    for (int hz = 5; hz <= 5000; hz *= 10) {
      g_autoptr (EgArray) array = load_preset (names[i]);
      if (array->pressure_share < 1) /* unequal radii make the coherence complex */
        array->capsules[0].position_m = eg_vector_scaled (array->capsules[0].facing, 0.04);
      g_autoptr (EgResponse) response = eg_response_new (array, hz);
      g_autoptr (EgMatrix) d = eg_response_matrix (response, grid->directions, grid->count);
      g_autoptr (EgMatrix) sum = eg_matrix_product (d, EG_AS_IS, d, EG_ADJOINT);
      g_autoptr (EgMatrix) diffuse = eg_response_diffuse (response);
      for (int pair = 0; pair < array->count * array->count; pair++)
        assert_near (cabs (diffuse->values[pair] - sum->values[pair] / grid->count), 0, 2e-5);
    }
}

/* Sound takes 5 samples over the ring's radius. Its capsules 1, 3 and 5 are front, left and back.
 */
static void
test_scene_delays (void)
{
  enum {
    FRAMES = 128,
    CHANNELS = 9
  };
  g_autoptr (EgArray) array = load_preset ("circular-8");
  float pressure[FRAMES] = { [20] = 1, [22] = -1 }, samples[FRAMES * CHANNELS] = { 0 };
  g_autoptr (EgScene) scene = eg_scene_new (array, FRAMES, 34300);
  eg_scene_add (scene, pressure, eg_direction (0, 0));
  eg_scene_add (scene, pressure, (EgVector){ 0, 0.6, 0.8 });
  eg_scene_mix (scene, samples, CHANNELS);
  for (int i = 5; i < FRAMES - 5; i++) {
    assert_near (samples[i * CHANNELS], pressure[i + 5] + pressure[i], 1e-6);
    assert_near (samples[i * CHANNELS + 2], pressure[i] + pressure[i + 3], 1e-6);
    assert_near (samples[i * CHANNELS + 4], pressure[i - 5] + pressure[i], 1e-6);
    assert_near (samples[i * CHANNELS + 8], 0, 0);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/response/rigid-sphere", test_rigid_sphere);
  g_test_add_func ("/response/rigid-limits", test_rigid_limits);
  g_test_add_func ("/response/open", test_open);
  g_test_add_func ("/response/diffuse", test_diffuse);
  g_test_add_func ("/response/scene-delays", test_scene_delays);
  return g_test_run ();
}

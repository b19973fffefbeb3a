#include "eg-relief.h"
#include "eg-spreading.h"
#include "eg-test.h"

/* Azimuth and elevation: in the open, at the seam, and at and beside the poles. */
static const double PLACES[][2] = { { 40, 20 }, { 180, -30 }, { -179, 0 }, { 0, 90 },
                                    { 0, -90 }, { 100, 89 },  { -60, -88 } };

static EgVector
place (size_t index)
{
  return eg_direction (PLACES[index][0], PLACES[index][1]);
}

static double
bell (EgVector direction, gconstpointer centre)
{
  return exp (-0.5 * pow (eg_angle_between_deg (direction, *(const EgVector *) centre) / 5, 2));
}

static void
add_bell (EgSphereMap *map, EgVector centre, double height)
{
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    map->values[cell] += height * bell (eg_sphere_map_direction (cell), &centre);
}

static void
test_layout (void)
{
  assert_direction (eg_sphere_map_direction (60 * 360 + 90), eg_direction (90, 30), 1e-12);
  g_assert_cmpint (eg_sphere_map_nearest_cell (eg_direction (-179.7, 0.4)), ==, 90 * 360);

  g_autoptr (EgSphereMap) map = eg_sphere_map_new ();
  eg_sphere_map_deposit (map, eg_direction (-179.25, -0.5), 8);
  assert_near (map->values[90 * 360 + 359], 3, 1e-9);
  assert_near (map->values[91 * 360], 1, 1e-9);
  assert_near (eg_sphere_map_at (map, eg_direction (-179.5, -0.3)), 2, 1e-9);
}

/* Chebyshev's polynomial of a cosine is of exactly this degree, and strong in its highest term. */
static double
ripple (EgVector direction, int degree)
{
  return cos (degree * eg_radians (eg_angle_between_deg (direction, eg_direction (33.3, 11.1))));
}

static EgSamples *
sample_ripple (const EgSampling *grid, int degree)
{
  EgSamples *samples = eg_samples_new (grid);
  samples->scale = 0.5;
  for (int i = 0; i < grid->count; i++)
    samples->values[i] = 2 * ripple (grid->directions[i], degree);
  return samples;
}

/* Rows past a pole are directions too. */
static void
assert_ripple (float value, int row, int column, int degree)
{
  assert_near (value, 2 * ripple (eg_direction (180 - column, 90 - row), degree), 5e-6);
}

static void
test_relief (void)
{
  for (int degree = 3; eg_lattice_for (eg_sampling_for_degree (degree)); degree += 14) {
    const EgSampling *grid = eg_sampling_for_degree (degree);
    const EgLattice *lattice = eg_lattice_for (grid);
    g_autofree EgSamples *samples = sample_ripple (grid, degree);
    g_autoptr (EgRelief) relief = eg_relief_new (samples);
    g_autofree float *values = g_new (float, lattice->count);
    eg_relief_on_lattice (relief, lattice, values);
    for (int i = 0; i < lattice->count; i++) {
      assert_ripple (values[i], (i / lattice->columns - 1) * lattice->step_deg,
                     (i % lattice->columns - 1) * lattice->step_deg, degree);
      values[i] = 1;
    }

    /* The patches of the points on the map cover every cell. */
    g_autoptr (EgSphereMap) covered = eg_sphere_map_new ();
    eg_lattice_clear_rim (lattice, values);
    for (int point = 0; point < lattice->count; point++) {
      if (values[point] == 0)
        continue;
      const EgReliefPatch patch = eg_lattice_patch (lattice, point);
      eg_lattice_clear_patch (lattice, patch, values);
      g_assert_cmpfloat (values[point], ==, 0);
      float cells[EG_PATCH_ROWS][EG_PATCH_COLUMNS];
      eg_relief_in_patch (relief, patch, (float *) cells);
      for (int row = 1; row < EG_PATCH_ROWS - 1; row++)
        for (int column = 1; column < EG_PATCH_COLUMNS - 1; column++) {
          assert_ripple (cells[row][column], patch.row + row, patch.column + column, degree);
          covered->values[eg_sphere_map_neighbour (0, patch.row + row, patch.column + column)] = 1;
        }
    }
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      g_assert_cmpfloat (covered->values[cell], ==, 1);
  }
}

static void
test_restore (void)
{
  for (int index = 0, degree = 3; index < EG_SAMPLINGS; index++) {
    const EgSampling *sampling = eg_sampling_for_degree (degree);
    g_assert_cmpint (sampling->index, ==, index);
    degree = sampling->steps - 1;
    g_assert_true (eg_sampling_for_degree (degree) == sampling);
    g_autofree EgSamples *samples = sample_ripple (sampling, degree);
    g_autoptr (EgSphereMap) map = eg_sphere_map_new ();
    map->values[0] = 5;
    eg_samples_restore (samples, map);
    for (int cell = 0; cell < EG_MAP_CELLS; cell += 7)
      assert_near (map->values[cell],
                   ripple (eg_sphere_map_direction (cell), degree) + (cell ? 0 : 5), 2e-6);
    degree++;
  }
}

static void
test_restore_constant (void)
{
  const EgSampling *sampling = eg_sampling_for_degree (3);
  g_autofree EgSamples *samples = eg_samples_new (sampling);
  samples->scale = 1;
  for (int i = 0; i < sampling->count; i++)
    samples->values[i] = 3;
  g_autoptr (EgSphereMap) map = eg_sphere_map_new ();
  eg_samples_restore (samples, map);
  eg_samples_restore (samples, map);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    assert_near (map->values[cell], 6, 1e-9);

  /* The last sample, at column 315 of the lower pole, is enough to make it no constant. */
  samples->values[sampling->count - 1] = 4;
  eg_samples_restore (samples, map);
  assert_near (map->values[eg_sphere_map_nearest_cell (eg_direction (0, 0))], 9, 2e-6);
  assert_near (map->values[(EG_MAP_ROWS - 1) * EG_MAP_COLUMNS + 315], 10, 2e-6);
}

static void
test_each_peak_once (void)
{
  for (size_t i = 0; i < G_N_ELEMENTS (PLACES); i++) {
    g_autoptr (EgSphereMap) map = eg_sphere_map_new ();
    add_bell (map, place (i), 2);
    add_bell (map, eg_direction (-90, 10), 1);
    EgPeak peaks[4];
    g_assert_cmpint (eg_sphere_map_peaks (map, peaks, 4), ==, 2);
    assert_direction (peaks[0].direction, place (i), 1e-9);
    assert_direction (peaks[1].direction, eg_direction (-90, 10), 1e-9);
    g_assert_cmpint (eg_sphere_map_peaks (map, peaks, 1), ==, 1);
    assert_near (peaks[0].value, 2, 1e-9);
    assert_direction (eg_sphere_map_top (map).direction, place (i), 1e-9);
  }
}

static void
test_ties (void)
{
  g_autoptr (EgSphereMap) map = eg_sphere_map_new ();
  EgPeak peaks[4];
  g_assert_cmpint (eg_sphere_map_peaks (map, peaks, 4), ==, 0);
  map->values[90 * 360] = map->values[90 * 360 + 359] = 1;
  g_assert_cmpint (eg_sphere_map_peaks (map, peaks, 4), ==, 1);
  eg_sphere_map_hold_peak (map, (EgPeak){ eg_direction (50, -89.8), 3 });
  g_assert_cmpint (eg_sphere_map_peaks (map, peaks, 4), ==, 2);
  assert_near (eg_elevation_deg (peaks[0].direction), -90, 1e-9);
}

static void
test_climb (void)
{
  for (size_t i = 0; i < G_N_ELEMENTS (PLACES); i++) {
    const EgVector top = place (i), start = eg_direction_moved (top, 50.0 * i, 8.3);
    const EgPeak peak = eg_climb (bell, &top, start, 20);
    assert_direction (peak.direction, top, 0.02);
    assert_near (peak.value, 1, 1e-5);
    assert_near (eg_angle_between_deg (eg_climb (bell, &top, start, 3).direction, start), 2.9,
                 0.1 + 1e-9);
  }
}

static void
test_spread (void)
{
  g_autofree EgSpreading *spreading = eg_spreading_new (5);
  for (size_t i = 0; i < G_N_ELEMENTS (PLACES); i++) {
    const EgVector centre = place (i);
    g_autoptr (EgSphereMap) map = eg_sphere_map_new ();
    eg_sphere_map_deposit (map, centre, 1);
    g_autoptr (EgSphereMap) spread = eg_spreading_apply (spreading, map);
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      assert_near (spread->values[cell], bell (eg_sphere_map_direction (cell), &centre), 1e-5);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/sphere-map/layout", test_layout);
  g_test_add_func ("/sphere-map/restore", test_restore);
  g_test_add_func ("/sphere-map/relief", test_relief);
  g_test_add_func ("/sphere-map/restore-constant", test_restore_constant);
  g_test_add_func ("/sphere-map/each-peak-once", test_each_peak_once);
  g_test_add_func ("/sphere-map/ties", test_ties);
  g_test_add_func ("/sphere-map/climb", test_climb);
  g_test_add_func ("/sphere-map/spread", test_spread);
  return g_test_run ();
}

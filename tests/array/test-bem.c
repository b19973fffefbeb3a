#include <lapacke.h>

#include "bodies.h"
#include "eg-bem.h"
#include "eg-grids.h"
#include "eg-mesh-measures.h"
#include "eg-remesh.h"
#include "eg-response.h"
#include "presets.h"

enum {
  SOURCES = 50,
  CAPSULES = 32,
  INNER_SOURCES = 300,
  WALL_POINTS = 900,
};

static const double RADIUS_M = 0.093;
static const double RING_M = 0.06, TUBE_M = 0.03;

static double
wavenumber_at (double frequency_hz)
{
  return 2 * G_PI * frequency_hz / 343;
}

static EgBemSources
sources_at (double distance_m)
{
  static EgVector directions[SOURCES];
  eg_spread_lattice (directions, SOURCES);
  return (EgBemSources){ directions, SOURCES, distance_m };
}

typedef struct {
  double level_db;
  double phase_deg;
} Miss;

/* The worst over all capsules and sources. */
static Miss
miss_of (const EgMatrix *found, const EgMatrix *expected)
{
  Miss miss = { 0, 0 };
  g_assert_nonnull (found);
  for (int i = 0; i < found->rows * found->columns; i++) {
    const double complex ratio = found->values[i] / expected->values[i];
    g_assert_true (isfinite (cabs (ratio)));
    miss.level_db = fmax (miss.level_db, fabs (20 * log10 (cabs (ratio))));
    miss.phase_deg = fmax (miss.phase_deg, fabs (eg_degrees (carg (ratio))));
  }
  return miss;
}

static void
assert_matches (const EgBem *bem, double frequency_hz, double distance_m, const EgMatrix *expected)
{
  const EgBemSources sources = sources_at (distance_m);
  g_autoptr (EgMatrix) found = eg_bem_solve (bem, wavenumber_at (frequency_hz), &sources);
  const Miss miss = miss_of (found, expected);
  g_test_message ("%g Hz: %.2f dB, %.1f degrees", frequency_hz, miss.level_db, miss.phase_deg);
  assert_near (miss.level_db, 0, 0.5);
  assert_near (miss.phase_deg, 0, 5);
}

static EgBem *
bem_on (const EgMesh *mesh, const EgVector *near_m)
{
  EgVector capsules_m[CAPSULES];
  for (int i = 0; i < CAPSULES; i++)
    capsules_m[i] = eg_mesh_nearest (mesh, near_m[i]);
  return eg_bem_new (mesh, capsules_m, CAPSULES, NULL, NULL);
}

static void
check_sphere (const EgMesh *mesh, const double *frequencies_hz, int count)
{
  g_autoptr (EgArray) array = load_preset ("head-sphere");
  EgVector capsules_m[CAPSULES];
  for (int i = 0; i < CAPSULES; i++)
    capsules_m[i] = array->capsules[i].position_m;
  g_autoptr (EgBem) bem = bem_on (mesh, capsules_m);
  g_test_message ("%d triangles", mesh->triangle_count);
  for (int i = 0; i < count; i++) {
    g_autoptr (EgResponse) response = eg_response_new (array, frequencies_hz[i]);
    g_autoptr (EgMatrix) expected =
        eg_response_matrix (response, sources_at (INFINITY).directions, SOURCES);
    assert_matches (bem, frequencies_hz[i], INFINITY, expected);
  }
}

/* The mesh is a little smaller than the sphere, so its own resonances lie up to 0.5% higher. */
static void
test_sphere_at_and_beside_its_resonances (void)
{
  static const double frequencies_hz[] = { 0,    20,   300,  1000, 1835, 1844, 1847, 1850,
                                           1853, 1860, 2630, 2638, 2643, 2648, 2655, 2950 };
  g_autoptr (EgMesh) mesh = ball_new (RADIUS_M, 10);
  check_sphere (mesh, frequencies_hz, G_N_ELEMENTS (frequencies_hz));
}

/* The zeros of j₂, j₀, j₃ and j₁, and 0.15% above. */
static void
test_finer_sphere_at_higher_resonances (void)
{
  static const double frequencies_hz[] = { 3383, 3388, 3688, 3694, 4102, 4108, 4535, 4542 };
  g_autoptr (EgMesh) mesh = ball_new (RADIUS_M, 16);
  check_sphere (mesh, frequencies_hz, G_N_ELEMENTS (frequencies_hz));
}

static void
test_coarsened_sphere (void)
{
  g_autoptr (EgMesh) mesh = ball_new (RADIUS_M, 30);
  g_assert_true (eg_remesh (mesh, 0.02, NULL, NULL));
  g_assert_cmpint (mesh->triangle_count, <, 2500);
  check_sphere (mesh, (const double[]){ 500, 2645 }, 2);
}

/* hₙ of the second kind. values: [count], written */
static void
hankels (double x, int count, double complex *values)
{
  values[0] = I * cexp (-I * x) / x;
  values[1] = values[0] * (1 / x + I);
  for (int n = 2; n < count; n++)
    values[n] = (2 * n - 1) / x * values[n - 1] - values[n - 2];
}

/* −(kd e^{ikd} / x²) Σ (2n+1) hₙ(kd) / hₙ′(x) · Pₙ(cos γ), with x = kr. */
static double complex
sphere_near (double wavenumber, double distance_m, double cosine)
{
  double complex own[41], far[41], sum = 0;
  const double x = wavenumber * RADIUS_M, kd = wavenumber * distance_m;
  hankels (x, G_N_ELEMENTS (own), own);
  hankels (kd, G_N_ELEMENTS (far), far);
  double before = 0, legendre = 1;
  for (int n = 0; n + 1 < (int) G_N_ELEMENTS (own); n++) {
    sum += (2 * n + 1) * far[n] / (n / x * own[n] - own[n + 1]) * legendre;
    const double next = ((2 * n + 1) * cosine * legendre - n * before) / (n + 1);
    before = legendre;
    legendre = next;
  }
  return -kd * cexp (I * kd) / (x * x) * sum;
}

static void
test_near_source (void)
{
  static const double frequencies_hz[] = { 50, 800, 1844, 1850, 2645 }, distance_m = 0.25;
  g_autoptr (EgMesh) mesh = ball_new (RADIUS_M, 10);
  EgVector facings[CAPSULES], capsules_m[CAPSULES];
  eg_spread_mirrored (facings, CAPSULES);
  for (int i = 0; i < CAPSULES; i++)
    capsules_m[i] = eg_vector_scaled (facings[i], RADIUS_M);
  g_autoptr (EgBem) bem = bem_on (mesh, capsules_m);
  const EgVector *directions = sources_at (distance_m).directions;
  for (size_t f = 0; f < G_N_ELEMENTS (frequencies_hz); f++) {
    g_autoptr (EgMatrix) expected = eg_matrix_new (CAPSULES, SOURCES);
    for (int i = 0; i < CAPSULES; i++)
      for (int j = 0; j < SOURCES; j++)
        EG_AT (expected, i, j) = sphere_near (wavenumber_at (frequencies_hz[f]), distance_m,
                                              eg_vector_dot (facings[i], directions[j]));
    assert_matches (bem, frequencies_hz[f], distance_m, expected);
  }
}

/* `round` and `over` are in turns, about the axis and about the tube. */
static EgVector
on_torus (double round, double over, double tube_m)
{
  const EgVector ring_m = eg_vector_scaled (eg_direction (360 * round, 0), RING_M);
  return eg_vector_add (ring_m, tube_m, eg_direction (360 * round, 360 * over));
}

static EgVector
spread_on_torus (int index, int count, double tube_m)
{
  return on_torus (index * (sqrt (5) - 1) / 2, (double) index / count, tube_m);
}

static EgMesh *
torus_new (int round, int over)
{
  EgMesh *mesh = eg_mesh_new ();
  for (int i = 0; i < round; i++)
    for (int j = 0; j < over; j++)
      eg_mesh_add_vertex (mesh, on_torus ((double) i / round, (double) j / over, TUBE_M));
  for (int i = 0; i < round; i++)
    for (int j = 0; j < over; j++) {
      const int next = (i + 1) % round * over, up = (j + 1) % over;
      eg_mesh_add_polygon (mesh, (const int[]){ i * over + j, next + j, next + up, i * over + up },
                           4);
    }
  mend (mesh);
  return mesh;
}

/* Another method: point sources inside the tube, fitted so that nothing flows through its wall. */
static EgMatrix *
torus_by_inner_sources (double k, const EgVector *capsules_m)
{
  const EgVector *directions = sources_at (INFINITY).directions;
  EgVector inner_m[INNER_SOURCES];
  for (int i = 0; i < INNER_SOURCES; i++)
    inner_m[i] = spread_on_torus (i, INNER_SOURCES, 0.4 * TUBE_M);
  g_autoptr (EgMatrix) flows = eg_matrix_new (WALL_POINTS, INNER_SOURCES);
  g_autoptr (EgMatrix) strengths = eg_matrix_new (WALL_POINTS, SOURCES);
  for (int row = 0; row < WALL_POINTS; row++) {
    const EgVector wall_m = spread_on_torus (row, WALL_POINTS, TUBE_M);
    const EgVector normal =
        eg_vector_unit (eg_vector_add (wall_m, -1, spread_on_torus (row, WALL_POINTS, 0)));
    for (int i = 0; i < INNER_SOURCES; i++) {
      const EgVector way_m = eg_vector_add (wall_m, -1, inner_m[i]);
      const double r = eg_vector_length (way_m);
      EG_AT (flows, row, i) =
          (1 + I * k * r) * cexp (-I * k * r) * eg_vector_dot (way_m, normal) / (r * r * r);
    }
    for (int j = 0; j < SOURCES; j++)
      EG_AT (strengths, row, j) = I * k * eg_vector_dot (directions[j], normal) *
                                  cexp (I * k * eg_vector_dot (directions[j], wall_m));
  }
  g_assert_cmpint (LAPACKE_zgels (LAPACK_ROW_MAJOR, 'N', WALL_POINTS, INNER_SOURCES, SOURCES,
                                  flows->values, INNER_SOURCES, strengths->values, SOURCES),
                   ==, 0);

  EgMatrix *pressures = eg_matrix_new (CAPSULES, SOURCES);
  for (int row = 0; row < CAPSULES; row++) {
    for (int j = 0; j < SOURCES; j++)
      EG_AT (pressures, row, j) = cexp (I * k * eg_vector_dot (directions[j], capsules_m[row]));
    for (int i = 0; i < INNER_SOURCES; i++) {
      const double r = eg_distance (capsules_m[row], inner_m[i]);
      const double complex field = cexp (-I * k * r) / r;
      for (int j = 0; j < SOURCES; j++)
        EG_AT (pressures, row, j) += EG_AT (strengths, i, j) * field;
    }
  }
  return pressures;
}

/* A torus has nulls on its surface, where decibels say nothing, so the miss is held against the
 * incident wave: 0.06 of it is 0.5 dB or 3.4°. The tube's first resonance is near 4360 Hz. */
static void
test_torus_with_capsules_on_and_off_it (void)
{
  static const double frequencies_hz[] = { 500, 2000, 4360, 4380 };
  g_autoptr (EgMesh) mesh = torus_new (56, 28);
  EgVector capsules_m[CAPSULES] = { { 0, 0, 0 }, { 0.03, 0, 0.03 }, { 0, 0.12, 0 } };
  for (int i = 3; i < CAPSULES; i++)
    capsules_m[i] = eg_mesh_nearest (mesh, spread_on_torus (i, CAPSULES - 3, TUBE_M));
  g_autoptr (EgBem) bem = eg_bem_new (mesh, capsules_m, CAPSULES, NULL, NULL);
  const EgBemSources sources = sources_at (INFINITY);
  for (size_t f = 0; f < G_N_ELEMENTS (frequencies_hz); f++) {
    const double wavenumber = wavenumber_at (frequencies_hz[f]);
    g_autoptr (EgMatrix) expected = torus_by_inner_sources (wavenumber, capsules_m);
    g_autoptr (EgMatrix) found = eg_bem_solve (bem, wavenumber, &sources);
    double worst = 0;
    for (int i = 0; i < CAPSULES * SOURCES; i++)
      worst = fmax (worst, cabs (found->values[i] - expected->values[i]));
    g_test_message ("%g Hz: %.4f", frequencies_hz[f], worst);
    assert_near (worst, 0, 0.06);
  }
}

/* Needles and triangles without area, as CAD programs leave them, change nothing. */
static void
test_slivers (void)
{
  g_autoptr (EgMesh) mesh = ball_new (RADIUS_M, 10);
  for (int t = 0; t < 1200; t += 40) {
    const EgTriangle old = mesh->triangles[t];
    const EgVector start = eg_mesh_corner (mesh, t, 0), end = eg_mesh_corner (mesh, t, 1);
    const EgVector on_edge = eg_vector_scaled (eg_vector_add (start, 1, end), 0.5);
    const EgVector inward = eg_vector_add (eg_mesh_corner (mesh, t, 2), -1, on_edge);
    const double offset = t == 0 ? 0 : pow (10, -2 - t / 120.0);
    const int added = eg_mesh_add_vertex (mesh, eg_vector_add (on_edge, offset, inward));
    mesh->triangles[t].corners[2] = added;
    eg_mesh_add_triangle (mesh, old.corners[1], old.corners[2], added);
    eg_mesh_add_triangle (mesh, old.corners[2], old.corners[0], added);
  }
  mend (mesh);
  check_sphere (mesh, (const double[]){ 200, 2645 }, 2);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/bem/sphere-at-and-beside-its-resonances",
                   test_sphere_at_and_beside_its_resonances);
  eg_test_add_long ("/bem/finer-sphere-at-higher-resonances",
                    test_finer_sphere_at_higher_resonances);
  eg_test_add_long ("/bem/coarsened-sphere", test_coarsened_sphere);
  g_test_add_func ("/bem/near-source", test_near_source);
  eg_test_add_long ("/bem/torus-with-capsules-on-and-off-it",
                    test_torus_with_capsules_on_and_off_it);
  g_test_add_func ("/bem/slivers", test_slivers);
  return g_test_run ();
}

#include <stdio.h>

#include "../array/bodies.h"
#include "../array/presets.h"
#include "eg-response.h"
#include "eg-simulate-job.h"
#include "eg-sofa.h"

typedef struct {
  EgSimulateResult result;
  GPtrArray *warnings;
  GError *error;
  EgResponseTable *table;
} Outcome;

static void
outcome_clear (Outcome *outcome)
{
  g_ptr_array_unref (outcome->warnings);
  g_clear_error (&outcome->error);
  g_clear_pointer (&outcome->table, eg_response_table_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Outcome, outcome_clear)

/* `options` are pairs of a key and its value, and replace the usual capsules and band. */
static Outcome
simulate_with (const char *mesh, const char *options, const EgProgress *progress)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  g_autofree char *all = g_strconcat ("capsules head-sphere simulated-band :500 ", options, NULL);
  g_auto (GStrv) words = g_strsplit (g_strstrip (all), " ", -1);
  for (char **word = words; *word; word += 2)
    g_assert_true (eg_settings_set (settings, eg_setting_find (word[0]),
                                    g_str_equal (word[1], "unset") ? NULL : word[1], NULL));
  Outcome outcome = { .warnings = eg_warnings_new () };
  (void) remove ("out.sofa");
  if (eg_simulate_job (settings, mesh, (EgShare){ 0 }, "out.sofa", &outcome.result, progress,
                       outcome.warnings, &outcome.error))
    outcome.table = eg_sofa_read_table ("out.sofa", outcome.warnings, &outcome.error);
  else
    g_assert_false (g_file_test ("out.sofa", G_FILE_TEST_EXISTS));
  return outcome;
}

static Outcome
simulate (const char *mesh, const char *options)
{
  Outcome outcome = simulate_with (mesh, options, NULL);
  g_assert_no_error (outcome.error);
  return outcome;
}

#define assert_refused(mesh, options, ...)                                                         \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_auto (Outcome) refused = simulate_with (mesh, options, NULL);                                \
    assert_refusal (refused.error, __VA_ARGS__);                                                   \
  }                                                                                                \
  G_STMT_END

static const char *
write_ball (double radius, int cuts, EgVector centre)
{
  g_autoptr (EgMesh) mesh = ball_new (radius, cuts);
  for (int i = 0; i < mesh->vertex_count; i++)
    mesh->vertices[i] = eg_vector_add (mesh->vertices[i], 1, centre);
  return write_obj ("ball.obj", mesh);
}

static void
assert_is_head_sphere (const EgResponseTable *table, double sound_speed_m_s)
{
  g_autoptr (EgArray) array = load_preset ("head-sphere");
  array->sound_speed_m_s = sound_speed_m_s;
  assert_near (table->sound_speed_m_s, sound_speed_m_s, 1e-9);
  g_assert_cmpint (table->capsule_count, ==, array->count);
  for (int c = 0; c < array->count; c++)
    assert_near (eg_distance (table->positions_m[c], array->capsules[c].position_m), 0, 0.002);
  for (int f = 0; f < table->frequency_count; f++) {
    g_autoptr (EgResponse) response = eg_response_new (array, table->frequencies_hz[f]);
    g_autoptr (EgMatrix) expected =
        eg_response_matrix (response, table->directions, table->direction_count);
    for (int d = 0; d < table->direction_count; d++)
      for (int c = 0; c < array->count; c++) {
        const double complex ratio = EG_TABLE_RESPONSE (table, d, c)[f] / EG_AT (expected, c, d);
        assert_near (20 * log10 (cabs (ratio)), 0, 0.5);
        assert_near (eg_degrees (carg (ratio)), 0, 5);
      }
  }
}

static void
test_table_can_be_interpolated (void)
{
  g_auto (Outcome) air = simulate (write_ball (0.093, 8, (EgVector){ 0 }), "simulated-band unset");
  assert_no_warning (air.warnings);
  assert_is_head_sphere (air.table, 343);
  const double *frequencies_hz = air.table->frequencies_hz;
  const int last = air.table->frequency_count - 1;
  assert_near (frequencies_hz[0], 0, 0);
  assert_near (frequencies_hz[last], air.result.resolved_hz, 1);
  const double size_per_hz = 2 * G_PI * 0.093 / 343, size = size_per_hz * frequencies_hz[last];
  g_assert_cmpfloat (size, >, G_PI);
  g_assert_cmpfloat (size / last, <=, 0.3);
  for (int f = 0; f <= last; f++)
    assert_near (frequencies_hz[f], f * frequencies_hz[last] / last, 1e-3);
  g_assert_cmpfloat (air.table->direction_count, >=, 1.3 * pow (size + 2 * cbrt (size) + 3, 2));
  g_assert_true (isinf (air.table->distance_m));
}

static void
test_water (void)
{
  g_auto (Outcome) water =
      simulate (write_ball (0.093, 6, (EgVector){ 0 }), "medium water simulated-band 100:4000");
  assert_near (water.table->frequencies_hz[0], 100, 0);
  assert_is_head_sphere (water.table, 1500);
}

static void
test_units_and_centre (void)
{
  const char *mesh = write_ball (93, 6, (EgVector){ 93, 93, 93 });
  assert_refused (mesh, "", "ball.obj", "186 m", "--mesh-unit");
  assert_refused (mesh, "mesh-unit mm", "186 × 186 × 186 mm", "--mesh-centre");
  g_auto (Outcome) centred = simulate (mesh, "mesh-unit mm mesh-centre 93,93,93");
  assert_no_warning (centred.warnings);
  assert_is_head_sphere (centred.table, 343);

  eg_test_write ("top.csv", "x,y,z,gain_db\n93,93,186,1\n", -1);
  assert_refused (mesh, "mesh-unit mm capsules top.csv", "top.csv", "--geometry-unit");
  g_auto (Outcome) aside = simulate (mesh, "mesh-unit mm capsules top.csv geometry-unit mm");
  assert_near (eg_distance (aside.table->positions_m[0], (EgVector){ 0.093, 0.093, 0.186 }), 0,
               1e-6);
  assert_warning (aside.warnings, "--mesh-centre 93,93,93");
  assert_warning (aside.warnings, "gains", "top.csv");
  eg_test_write ("down.csv", "azimuth,elevation\n0,-90\n", -1);
  assert_refused (mesh, "mesh-unit mm capsules down.csv", "capsule 1 does not meet");
}

static void
test_placement (void)
{
  const char *mesh = write_ball (0.08, 6, (EgVector){ 0 });
  assert_refused (mesh, "", "mm outside", "32 of 32", "--placement projected or free");
  assert_refused (mesh, "capsules em32 placement free", "mm inside", "--placement projected");
  assert_refused (mesh, "capsules ambeo placement free", "directions only");
  assert_refused (mesh, "capsules nothing", "--capsules nothing");
  assert_refused (mesh, "capsules unset", "--capsules");
  eg_test_write ("ways.csv", "azimuth,elevation\n0,0\n11.25,30\n", -1);
  g_auto (Outcome) projected = simulate (mesh, "placement projected");
  g_auto (Outcome) ways = simulate (mesh, "capsules ways.csv");
  g_auto (Outcome) standing = simulate (mesh, "placement free");
  for (int c = 0; c < 2; c++) {
    assert_near (eg_vector_length (projected.table->positions_m[c]), 0.0795, 0.001);
    assert_near (eg_distance (projected.table->positions_m[c], ways.table->positions_m[c]), 0,
                 1e-6);
    assert_near (eg_vector_length (standing.table->positions_m[c]), 0.093, 1e-6);
  }
  assert_direction (eg_vector_unit (ways.table->positions_m[1]), eg_direction (11.25, 30), 1e-3);
}

/* At 0 Hz a rigid sphere has 2/s − ln((ρ − cos γ + s) / (1 − cos γ)) / ρ, where ρ is the radius
 * and s the way from the source, both over the source's distance. */
static void
test_near_source (void)
{
  const char *mesh = write_ball (0.093, 6, (EgVector){ 0 });
  assert_refused (mesh, "source-distance 0.1", "0.093 m", "--source-distance must be 0.103");
  g_auto (Outcome) near = simulate (mesh, "source-distance 0.3");
  assert_near (near.table->distance_m, 0.3, 1e-6);
  for (int d = 0; d < near.table->direction_count; d++) {
    const double rho = 0.093 / 0.3, cosine = near.table->directions[d].x;
    const double way = sqrt (1 - 2 * rho * cosine + rho * rho);
    const double expected = 2 / way - log ((rho - cosine + way) / (1 - cosine)) / rho;
    assert_near (cabs (EG_TABLE_RESPONSE (near.table, d, 0)[0] / expected - 1), 0, 0.02);
  }
}

static void
test_coarse_and_fine_meshes (void)
{
  const char *mesh = write_ball (0.093, 6, (EgVector){ 0 });
  g_auto (Outcome) coarse = simulate (mesh, "simulated-band 2400:2500");
  assert_warning (coarse.warnings, "elements a wavelength at 2500 Hz", "--mesh-edge 0.022");
  g_auto (Outcome) refined = simulate (mesh, "simulated-band 2400:2500 mesh-edge 0.022");
  assert_no_warning (refined.warnings);
  assert_refused (mesh, "simulated-band :9000", "9000 Hz", "--mesh-edge 0.0063");
  assert_refused (mesh, "simulated-band :90000", "lower --band");
  assert_refused (mesh, "simulated-band 9000:", "both its ends");
  assert_refused (mesh, "mesh-edge 0.001", "20000", "try 0.00");

  mesh = write_ball (0.093, 41, (EgVector){ 0 });
  assert_refused (mesh, "", "20172 triangles", "20000", "--mesh-edge");
  g_auto (Outcome) coarsened = simulate (mesh, "mesh-edge 0.03");
  g_assert_cmpint (coarsened.result.triangles, <, 2000);
  assert_is_head_sphere (coarsened.table, 343);
}

static void
test_open_mesh (void)
{
  g_autoptr (EgMesh) mesh = ball_new (0.093, 6);
  mesh->triangle_count--;
  assert_refused (write_obj ("open.obj", mesh), "", "3 edges", "--close-holes");
  g_auto (Outcome) closed = simulate ("open.obj", "close-holes true");
  assert_is_head_sphere (closed.table, 343);
}

static void
test_memory (void)
{
  const char *mesh = write_ball (0.093, 6, (EgVector){ 0 });
  assert_refused (mesh, "memory 5", "there are 5 MB", "--mesh-edge");
  g_auto (Outcome) tight = simulate (mesh, "memory 50");
  g_auto (Outcome) ample = simulate (mesh, "");
  g_assert_cmpint (tight.result.at_once, ==, 1);
  g_assert_cmpfloat (tight.result.memory_bytes, <=, 50e6);
  g_assert_cmpint (ample.result.at_once, ==,
                   MIN (ample.result.frequencies, (int) g_get_num_processors ()));
  const size_t size = sizeof (float complex) * ample.result.directions * ample.result.capsules *
                      ample.result.frequencies;
  g_assert_cmpmem (tight.table->values, size, ample.table->values, size);
}

typedef struct {
  GCancellable *cancellable;
  double cancel_at;
  double latest;
} Watch;

static void
watch (double fraction, gpointer user_data)
{
  Watch *self = user_data;
  g_assert_cmpfloat (fraction, >=, self->latest - 1e-12);
  self->latest = fraction;
  if (fraction >= self->cancel_at)
    g_cancellable_cancel (self->cancellable);
}

static void
test_progress_and_cancelling (void)
{
  static const double stops[] = { 0, 0.3, 2 };
  const char *mesh = write_ball (0.093, 6, (EgVector){ 0 });
  for (size_t i = 0; i < G_N_ELEMENTS (stops); i++) {
    g_autoptr (GCancellable) cancellable = g_cancellable_new ();
    Watch seen = { cancellable, stops[i], 0 };
    const EgProgress progress = { .cancellable = cancellable, .report = watch, .user_data = &seen };
    g_auto (Outcome) outcome = simulate_with (mesh, "memory 50", &progress);
    if (stops[i] < 1)
      g_assert_error (outcome.error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    assert_near (seen.latest, fmin (stops[i], 1), stops[i] < 1 ? 0.15 : 1e-9);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/simulate/table-can-be-interpolated", test_table_can_be_interpolated);
  g_test_add_func ("/simulate/water", test_water);
  g_test_add_func ("/simulate/units-and-centre", test_units_and_centre);
  g_test_add_func ("/simulate/placement", test_placement);
  g_test_add_func ("/simulate/near-source", test_near_source);
  eg_test_add_long ("/simulate/coarse-and-fine-meshes", test_coarse_and_fine_meshes);
  g_test_add_func ("/simulate/open-mesh", test_open_mesh);
  g_test_add_func ("/simulate/memory", test_memory);
  g_test_add_func ("/simulate/progress-and-cancelling", test_progress_and_cancelling);
  return g_test_run ();
}

/* The promise: a single plane wave reads its own level at the top of the map. */
#include "eg-grids.h"
#include "eg-parallel.h"
#include "eg-takes.h"

typedef struct {
  const char *name;
  const char *array; /* NULL for AmbiX */
  int order;
  EgWave wave;
} Case;

/* The tones lie between two bins, and below, within and above the sphere's harmonics. */
static const Case CASES[] = {
  { "first-order", NULL, 1, { 57, 23, 80, { 200, 6000 }, 1 } },
  { "third-order-seam", NULL, 3, { -179.6, -12, 71, { 200, 6000 }, 1 } },
  { "third-order-pole", NULL, 3, { 20, 89.4, 85, { 200, 6000 }, 1 } },
  { "sphere", "array=em32 band=400:11000", 0, { -112, 31, 77, { 500, 10000 }, 1 } },
  { "sphere-low-tone", "array=em32 third=63", 0, { 33, -21, 90, { 61.5, 0 }, 0 } },
  { "sphere-tone", "array=em32 third=2500", 0, { 141, 48, 74, { 2443.5, 0 }, 0 } },
  { "sphere-high-tone", "array=em32 third=12500", 0, { -68, -40, 66, { 12345, 0 }, 0 } },
  { "cardioids", "array=ambeo", 0, { 100, -15, 82, { 100, 16000 }, 1 } },
  { "water",
    "array=hydrophone-tetra radius=0.5 medium=water band=50:5000",
    0,
    { -30, -44, 100, { 100, 4000 }, 1 } },
  { "wide-tone",
    "array=zylia-zm1 baffle=open radius=1 third=800",
    0,
    { 12, 9, 80, { 803.5, 0 }, 0 } },
};

static void
test_plane_wave (gconstpointer data)
{
  const Case *one = data;
  g_autofree EgTake *take = one->array ? eg_take_capsules (one->array, &one->wave, 1)
                                       : eg_take_ambix (one->order, &one->wave, 1);
  eg_take_add_hiss (take, 25);
  eg_take_save (take, "take.wav");
  for (EgMethodId id = 0; id < EG_METHODS; id++) {
    g_autofree char *pairs =
        g_strdup_printf ("method=%s %s", eg_method (id)->name, one->array ? one->array : "");
    g_autoptr (EgMapResult) result = eg_take_map ("take.wav", pairs);
    g_assert_cmpint (result->method.method, ==, id);
    g_assert_cmpint (result->map->source_count, ==, 1);
    assert_source (result, 0, one->wave, 1, 0.3);
    assert_near (eg_level_db (&result->levels, result->map->total_power), one->wave.level_db, 0.3);
    assert_near (eg_map_result_top_db (result), one->wave.level_db, 0.3);
    assert_direction (eg_sphere_map_top (result->map->power).direction,
                      eg_direction (one->wave.azimuth_deg, one->wave.elevation_deg), 1.5);
    assert_no_warning (result->warnings);
  }
}

static const EgWave AHEAD = { 0, 0, 80, { 300, 5000 }, 1 };

static double
level_towards (const EgMapResult *result, double azimuth_deg)
{
  return eg_level_db (&result->levels,
                      eg_sphere_map_at (result->map->power, eg_direction (azimuth_deg, 0)));
}

/* The first-order beam is (1 + 3 cos θ) / 4. */
static void
test_regular_beam (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &AHEAD, 1);
  g_autoptr (EgMapResult) result = eg_take_map (eg_take_save (take, "take.wav"), "");
  assert_near (level_towards (result, 90), 80 + 20 * log10 (0.25), 0.05);
  assert_near (level_towards (result, 180), 80 + 20 * log10 (0.5), 0.05);
  assert_near (result->map->beam_width_deg, 2 * eg_degrees (acos ((sqrt (8) - 1) / 3)), 0.5);
}

/* The map falls by 3 dB at half the stated width, and the sharp methods are sharper. */
static void
test_beam_widths (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, &AHEAD, 1);
  eg_take_save (take, "take.wav");
  double widths_deg[EG_METHODS];
  for (EgMethodId id = 0; id < EG_METHODS; id++) {
    g_autofree char *pairs = g_strconcat ("method=", eg_method (id)->name, NULL);
    g_autoptr (EgMapResult) result = eg_take_map ("take.wav", pairs);
    widths_deg[id] = result->map->beam_width_deg;
    assert_near (level_towards (result, widths_deg[id] / 2), 77, 0.2);
  }
  g_assert_cmpfloat (widths_deg[EG_METHOD_MVDR], <, widths_deg[EG_METHOD_PWD] / 3);
  g_assert_cmpfloat (widths_deg[EG_METHOD_MUSIC], <, widths_deg[EG_METHOD_PWD] / 3);
}

/* The pattern's Legendre series cut at degree 7 and scaled to 1 on axis, by NumPy. */
static void
test_sps_pattern (void)
{
  g_autofree EgTake *take = eg_take_ambix (7, &AHEAD, 1);
  g_autoptr (EgMapResult) result =
      eg_take_map (eg_take_save (take, "take.wav"), "method=sps band=250:6000");
  assert_near (level_towards (result, 20), 80 - 5.029, 0.02);
  assert_near (level_towards (result, 40), 80 - 24.467, 0.02);
}

static void
test_sps_sum (void)
{
  g_autofree EgTake *take = eg_take_ambix (3, &AHEAD, 1);
  g_autoptr (EgMapResult) result =
      eg_take_map (eg_take_save (take, "take.wav"), "method=sps sps=32 sps-scaling=sum");
  double sum = 0;
  for (int i = 0; i < 32; i++)
    sum += eg_sphere_map_at (result->map->power, eg_grid_sps (32)->directions[i]);
  assert_near (eg_level_db (&result->levels, sum), 80, 0.05);
}

static void
test_music_source_count (void)
{
  const EgWave waves[] = { AHEAD, { 100, 0, 74, { 300, 5000 }, 2 } };
  g_autofree EgTake *take = eg_take_ambix (3, waves, 2);
  g_autoptr (EgMapResult) both = eg_take_map (eg_take_save (take, "take.wav"), "method=music");
  g_autoptr (EgMapResult) one = eg_take_map ("take.wav", "method=music music-sources=1");
  assert_near (level_towards (both, 100), 74, 0.5);
  assert_near (level_towards (one, 100), 54, 1);
}

static void
test_intensity_keeps_turns_apart (void)
{
  const EgWave second = { 40, 0, 80, { 300, 5000 }, 2 };
  g_autofree EgTake *take = eg_take_ambix (1, &AHEAD, 1);
  g_autofree EgTake *later = eg_take_ambix (1, &second, 1);
  for (int i = 4 * TAKE_FRAMES / 2; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] = later->samples[i];
  g_autoptr (EgMapResult) result =
      eg_take_map (eg_take_save (take, "take.wav"), "method=iv band=250:6000");
  assert_near (level_towards (result, 0), 77, 0.4);
  assert_near (level_towards (result, 40), 77, 0.4);
  g_assert_cmpfloat (level_towards (result, 20), <, 70);
  g_assert_cmpint (result->map->source_count, ==, 2);
  for (int i = 0; i < 2; i++)
    assert_near (fabs (eg_azimuth_deg (result->map->sources[i].direction) - 20), 20, 1);
}

static void
test_threads_change_nothing (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &AHEAD, 1);
  eg_take_add_hiss (take, 50);
  eg_parallel_set_threads (1);
  g_autoptr (EgMapResult) one =
      eg_take_map (eg_take_save (take, "take.wav"), "array=zylia-zm1 method=mvdr band=300:6000");
  eg_parallel_set_threads (3);
  g_autoptr (EgMapResult) three =
      eg_take_map ("take.wav", "array=zylia-zm1 method=mvdr band=300:6000");
  eg_parallel_set_threads (0);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    assert_near (three->map->power->values[cell] / one->map->power->values[cell], 1, 1e-5);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  for (size_t i = 0; i < G_N_ELEMENTS (CASES); i++) {
    g_autofree char *path = g_strconcat ("/methods/plane-wave/", CASES[i].name, NULL);
    g_test_add_data_func (path, &CASES[i], test_plane_wave);
  }
  g_test_add_func ("/methods/regular-beam", test_regular_beam);
  g_test_add_func ("/methods/beam-widths", test_beam_widths);
  g_test_add_func ("/methods/sps-pattern", test_sps_pattern);
  g_test_add_func ("/methods/sps-sum", test_sps_sum);
  g_test_add_func ("/methods/music-source-count", test_music_source_count);
  g_test_add_func ("/methods/intensity-keeps-turns-apart", test_intensity_keeps_turns_apart);
  g_test_add_func ("/methods/threads-change-nothing", test_threads_change_nothing);
  return g_test_run ();
}

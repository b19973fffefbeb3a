/* Noise control off and on. */
#include <string.h>

#include "cabin.h"
#include "eg-compare-export.h"
#include "eg-compare-summary.h"

enum {
  TRIALS = 200,
  TRIAL_RATE = 2000,
  TRIAL_SECONDS = 10,
  TRIAL_FRAMES = TRIAL_SECONDS * TRIAL_RATE,
};

static const EgWave ENGINE = { 0, -20, .level_db = 0 }, ROAD = { 109.5, 0, .level_db = 0 };

static EgComparison *
compare (const char *before, const char *after, const char *pairs, const char *after_pairs)
{
  g_autofree char *both = g_strconcat (pairs, " ", after_pairs, NULL);
  g_autoptr (EgSettings) first = eg_take_settings (before, pairs);
  g_autoptr (EgSettings) second = eg_take_settings (after, both);
  g_autoptr (GError) error = NULL;
  EgComparison *comparison = eg_compare_job (first, second, NULL, &error);
  g_assert_no_error (error);
  return comparison;
}

static EgChange
band_at (const EgComparison *comparison, double centre_hz)
{
  g_autoptr (GArray) bands = eg_comparison_bands (comparison, EG_BANDS_THIRD);
  for (guint i = 0; i < bands->len; i++)
    if (g_array_index (bands, EgChange, i).frequencies_hz[EG_BEFORE] == centre_hz)
      return g_array_index (bands, EgChange, i);
  g_error ("No band at %g Hz", centre_hz);
}

/* Orders 2, 4, 6 and 8 of an engine whose speed wanders by 1%, a fan at 410 Hz, and road noise. */
static const char *
save_drive (double shaft_hz, const double *levels_db, double road_db, int seed, const char *path)
{
  g_autofree float *engine = tone_of (65, 410);
  g_autofree float *road = noise_of (road_db, seed);
  for (int order = 2; order <= 8; order += 2)
    for (int i = 0; i < FRAMES; i++) {
      const double time_s = (double) i / RATE;
      const double turns = shaft_hz * (time_s + 0.01 * sin (1.1 * time_s + seed) / 1.1);
      engine[i] += sqrt (2 * power_of (levels_db[order / 2 - 1])) * sin (2 * G_PI * order * turns);
    }
  g_autofree Cabin *cabin = cabin_new (0, seed);
  cabin_hear (cabin, engine, ENGINE);
  cabin_hear (cabin, road, ROAD);
  return cabin_save (cabin, path);
}

static void
test_tones_are_followed (void)
{
  g_autoptr (EgComparison) comparison = compare ("off.wav", "on.wav", "", "");
  g_assert_cmpint (comparison->tone_count, ==, 5);
  const EgChange *tones = comparison->tones;
  assert_near (tones[0].frequencies_hz[EG_BEFORE], 60, 0.1);
  assert_near (tones[0].frequencies_hz[EG_AFTER], 61.5, 0.1);
  assert_near (tones[0].levels_db[EG_BEFORE], 85, 0.1);
  assert_near (tones[0].reduction_db, 13, 0.2);
  assert_near (tones[1].reduction_db, 20, 0.3);
  g_assert_true (tones[2].is_at_least);
  g_assert_cmpfloat (tones[2].reduction_db, >, 25);
  assert_near (tones[3].reduction_db, -4, 0.2);
  g_assert_true (tones[3].is_louder);
  assert_near (tones[4].frequencies_hz[EG_AFTER], 410, 0.1);
  assert_near (tones[4].reduction_db, 0, 0.2);
  g_assert_true (band_at (comparison, 250).is_louder);
  g_assert_false (band_at (comparison, 800).is_louder);
  assert_no_warning (comparison->warnings);
}

/* The same levels at other speeds are no reduction. */
static void
test_other_speeds (void)
{
  const double levels_db[] = { 85, 85, 82, 74 };
  g_autoptr (EgComparison) faster =
      compare ("off.wav", save_drive (33, levels_db, 60, 2, "faster.wav"), "", "");
  assert_warning (faster->warnings, "speeds differ", "60.0 Hz moved to 66.0 Hz");
  for (int i = 0; i < faster->tone_count; i++)
    assert_near (faster->tones[i].reduction_db, 0, 0.2);

  g_autofree float *steady = tone_of (80, 300);
  g_autofree float *howl = tone_of (66, 1000);
  g_autofree Cabin *cabin = cabin_new (0, 1);
  cabin_hear (cabin, steady, ENGINE);
  cabin_save (cabin, "steady.wav");
  for (int i = 0; i < FRAMES; i++)
    howl[i] += sqrt (2 * power_of (80)) * sin (2 * G_PI * (270 + 30.0 * i / FRAMES) * i / RATE) -
               steady[i];
  cabin_hear (cabin, howl, ENGINE);
  g_autoptr (EgComparison) swept = compare ("steady.wav", cabin_save (cabin, "swept.wav"), "", "");
  assert_near (swept->tones[0].reduction_db, 0, 0.3);
  assert_warning (swept->warnings, "only swept.wav", "1000.0 Hz (66.0 dB)");
}

static void
test_maps_and_direction (void)
{
  g_autoptr (EgComparison) comparison =
      compare ("off.wav", "on.wav", "band=50:70 toward=0,-20", "band=100:200");
  assert_near (comparison->total.reduction_db, 13, 0.1);
  assert_near (eg_db_from_power (comparison->reduction->map->sources[0].power), 13, 0.1);
  g_autofree char *headline = eg_comparison_headline (comparison);
  g_assert_cmpstr (headline, ==, "13.0 ± 0.1 dB quieter");
}

/* Where the sound is, the map of reductions is blue; it is blank behind. */
static void
test_picture (void)
{
  g_autoptr (EgComparison) comparison =
      compare ("off.wav", "on.wav", "band=50:70 range=3 bare=true opacity=1", "");
  g_assert_true (eg_comparison_save (comparison, "map.png", NULL, NULL));
  g_autoptr (cairo_surface_t) picture = cairo_image_surface_create_from_png ("map.png");
  const int width = cairo_image_surface_get_width (picture);
  const guint32 *row =
      (const guint32 *) cairo_image_surface_get_data (picture) + width * 110 / 360 * width;
  g_assert_cmpuint (row[width / 2] & 0xff, >, 2 * (row[width / 2] >> 16 & 0xff));
  g_assert_cmphex (row[0] & 0xffffff, ==, 0xeeeeee);
}

static char *
text_of_report (const EgComparison *comparison)
{
  char *text = NULL;
  g_assert_true (eg_comparison_save (comparison, "report.pdf", NULL, NULL));
  g_assert_true (
      g_spawn_command_line_sync ("pdftotext -layout report.pdf -", &text, NULL, NULL, NULL));
  g_autoptr (GRegex) spaces = g_regex_new ("\\s+", 0, 0, NULL);
  char *plain = g_regex_replace_literal (spaces, text, -1, 0, " ", 0, NULL);
  g_free (text);
  return plain;
}

static void
test_report (void)
{
  g_autoptr (EgComparison) comparison = compare ("off.wav", "on.wav", "", "full-scale=121");
  assert_warning (comparison->warnings, "calibrations differ", "120.00", "121.00");
  assert_near (comparison->tones[0].reduction_db, 12, 0.2);
  g_autofree char *text = text_of_report (comparison);
  static const char *const wanted[] = {
    "From off.wav to on.wav",
    "dB quieter",
    "got louder: 250 Hz",
    "60.0 85.0 73.0 12.0",
    "not found",
    "Full scale 121.00 dB re 20 µPa",
    "--full-scale 120",
    "Read the 1 warning",
    "calibrations differ",
    "page 4 of 4",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (wanted); i++)
    if (!strstr (text, wanted[i]))
      g_error ("The report lacks “%s”: %s", wanted[i], text);
}

static void
test_unlike_recordings (void)
{
  g_autoptr (EgComparison) turned =
      compare ("off.wav", "on.wav", "third=63", "array-rotation=10,0,0");
  assert_warning (turned->warnings, "arrays differ");
  g_autoptr (EgComparison) other = compare ("off.wav", "on.wav", "third=63", "array=ambeo");
  assert_warning (other->warnings, "arrays differ", "AmbiX", "Ambeo");
  g_autoptr (EgComparison) bare = compare ("off.wav", "on.wav", "third=63", "full-scale");
  assert_warning (bare->warnings, "calibrations differ", "no calibration");
  g_autoptr (EgComparison) same = compare ("off.wav", "off.wav", "third=63", "");
  assert_warning (same->warnings, "same seconds");
  g_autoptr (EgComparison) halves =
      compare ("off.wav", "off.wav", "third=63 trim=0:8", "trim-on=8:");
  assert_no_warning (halves->warnings);
  assert_near (halves->spectra[EG_AFTER]->from_s, 8, 0);

  g_autofree EgTake *fast = eg_take_ambix (1, &(EgWave){ 0, 0, 90, { 5000, 10000 }, 1 }, 1);
  eg_take_add_hiss (fast, 20);
  g_autoptr (EgComparison) rates = compare (eg_take_save (fast, "fast.wav"), "on.wav", "", "");
  assert_warning (rates->warnings, "rates differ", "4000 Hz");
  g_assert_cmpfloat (rates->total.levels_db[EG_BEFORE], <, 50);
}

/* Gaussian noise and a tone. An uneven road changes the noise's level every half second. */
static void
save_trial (double level_db, double unevenness_db, GRand *random, const char *path)
{
  static float samples[TRIAL_FRAMES * 4];
  double gain = 1;
  for (int i = 0; i < TRIAL_FRAMES; i++) {
    if (i % (TRIAL_RATE / 2) == 0)
      gain = eg_gain_from_db (g_rand_double_range (random, -unevenness_db, unevenness_db));
    const double normal =
        sqrt (-2 * log (1 - g_rand_double (random))) * cos (2 * G_PI * g_rand_double (random));
    samples[4 * i] = samples[4 * i + 3] =
        sqrt (power_of (level_db)) * (gain * normal + sin (2 * G_PI * 200.3 * i / TRIAL_RATE));
  }
  save_sound (samples, 4, TRIAL_FRAMES, TRIAL_RATE, path);
}

static bool
covers (EgChange change, double truth_db)
{
  return fabs (change.reduction_db - truth_db) <= change.uncertainty_db;
}

/* Returns the mean uncertainty at 500 Hz. */
static double
assert_coverage (double unevenness_db)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  int covered[4] = { 0 };
  double uncertainty_db = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    save_trial (80, unevenness_db, random, "before.wav");
    save_trial (75, unevenness_db, random, "after.wav");
    g_autoptr (EgComparison) comparison = compare ("before.wav", "after.wav", "method=iv", "");
    g_assert_cmpint (comparison->tone_count, ==, 1);
    covered[0] += covers (band_at (comparison, 31.5), 5);
    covered[1] += covers (band_at (comparison, 500), 5);
    covered[2] += covers (comparison->total, 5);
    covered[3] += covers (comparison->tones[0], 5);
    uncertainty_db += band_at (comparison, 500).uncertainty_db / TRIALS;
  }
  g_test_message ("Of %d: 31.5 Hz %d, 500 Hz %d, total %d, tone %d; ± %.3f dB at 500 Hz", TRIALS,
                  covered[0], covered[1], covered[2], covered[3], uncertainty_db);
  for (size_t i = 0; i < G_N_ELEMENTS (covered); i++) {
    g_assert_cmpint (covered[i], >=, 0.90 * TRIALS);
    g_assert_cmpint (covered[i], <=, 0.99 * TRIALS);
  }
  return uncertainty_db;
}

static void
test_intervals_on_steady_noise (void)
{
  const double theory_db = 1.96 * 4.34 * sqrt (2 / (115.6 * TRIAL_SECONDS));
  assert_near (assert_coverage (0), theory_db, 0.15 * theory_db);
}

static void
test_intervals_on_an_uneven_road (void)
{
  g_assert_cmpfloat (assert_coverage (4), >, 1);
}

/* As with two projects, which may each have their own. */
static void
test_first_says_where_to_listen (void)
{
  g_autoptr (EgComparison) comparison =
      compare ("off.wav", "off.wav", "third=63 trim=0:4 toward=0,-20",
               "toward=180,20 bands=narrow resolution=5");
  assert_near (comparison->total.reduction_db, 0, 0.01);
  g_assert_cmpint (comparison->spectra[EG_AFTER]->kind, ==, EG_BANDS_THIRD);
  assert_near (comparison->spectra[EG_AFTER]->resolution_hz, 1, 0);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  save_drive (30, (const double[]){ 85, 85, 82, 74 }, 60, 1, "off.wav");
  save_drive (30.75, (const double[]){ 72, 65, 0, 78 }, 60, 2, "on.wav");
  g_test_add_func ("/compare/tones-are-followed", test_tones_are_followed);
  g_test_add_func ("/compare/other-speeds", test_other_speeds);
  g_test_add_func ("/compare/maps-and-direction", test_maps_and_direction);
  g_test_add_func ("/compare/picture", test_picture);
  g_test_add_func ("/compare/report", test_report);
  g_test_add_func ("/compare/unlike-recordings", test_unlike_recordings);
  eg_test_add_long ("/compare/intervals-on-steady-noise", test_intervals_on_steady_noise);
  eg_test_add_long ("/compare/intervals-on-an-uneven-road", test_intervals_on_an_uneven_road);
  g_test_add_func ("/compare/first-says-where-to-listen", test_first_says_where_to_listen);
  return g_test_run ();
}

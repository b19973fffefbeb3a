/* Spectra, overall and towards a direction. */
#include "cabin.h"
#include "eg-spectrum-export.h"

static const EgWave AHEAD = { 0 }, BEHIND = { .azimuth_deg = 180 };

static EgSpectrumResult *
spectrum_of (const char *path, const char *pairs)
{
  g_test_message ("%s %s", path, pairs);
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (GError) error = NULL;
  EgSpectrumResult *result = eg_spectrum_job (settings, NULL, &error);
  g_assert_no_error (error);
  return result;
}

static double
level_at (const EgSpectrumResult *result, double centre_hz)
{
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, result->kind);
  for (guint i = 0; i < bands->len; i++)
    if (g_array_index (bands, EgBandLevel, i).centre_hz == centre_hz)
      return eg_level_db (&result->levels, g_array_index (bands, EgBandLevel, i).level.power);
  return NAN;
}

static void
add_tone (Cabin *cabin, double level_db, double frequency_hz, EgWave from)
{
  g_autofree float *tone = tone_of (level_db, frequency_hz);
  cabin_hear (cabin, tone, from);
}

/* Tones lie off the middle of their bands, and 10 dB from their neighbours. */
static void
test_thirds_from_20_hz (void)
{
  g_autofree Cabin *cabin = cabin_new (0, 1);
  for (int i = 0; i < 23; i++)
    add_tone (cabin, i % 2 ? 80 : 70, pow (10, 1.3 + 0.1 * i + (i % 3 - 1) * 0.025), AHEAD);
  g_autoptr (EgSpectrumResult) result = spectrum_of (cabin_save (cabin, "thirds.wav"), "");
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, EG_BANDS_THIRD);
  g_assert_cmpuint (bands->len, ==, 23);
  for (guint i = 0; i < bands->len; i++)
    assert_near (eg_level_db (&result->levels, g_array_index (bands, EgBandLevel, i).level.power),
                 i % 2 ? 80 : 70, 0.15);
  assert_near (g_array_index (bands, EgBandLevel, 2).centre_hz, 31.5, 0);
  assert_no_warning (result->warnings);

  g_autoptr (EgSpectrumResult) octaves = spectrum_of ("thirds.wav", "bands=octave weighting=C");
  assert_near (level_at (octaves, 500), 10 * log10 (2e8 + 1e7), 0.1);
  g_assert_true (isnan (level_at (octaves, 4000)));
  g_autoptr (EgSpectrumResult) brief = spectrum_of ("thirds.wav", "trim=0:0.5");
  assert_warning (brief->warnings, "0.50 s", "31.5 Hz");
}

/* The cuts through a loud tone spill into the bands beside it, unlike a bang that is really there.
 */
static void
test_beside_a_loud_tone (void)
{
  g_autofree float *noise = noise_of (60, 1);
  g_autofree Cabin *cabin = cabin_new (0, 1);
  cabin_hear (cabin, noise, AHEAD);
  g_autoptr (EgSpectrumResult) alone = spectrum_of (cabin_save (cabin, "noise.wav"), "");
  add_tone (cabin, 95, 100.3, AHEAD);
  g_autoptr (EgSpectrumResult) beside = spectrum_of (cabin_save (cabin, "loud.wav"), "");
  assert_near (level_at (beside, 100), 95, 0.05);
  assert_near (level_at (beside, 80), level_at (alone, 80), 0.3);
  assert_near (level_at (beside, 125), level_at (alone, 125), 0.3);

  g_autofree float *bang = tone_of (90, 200);
  for (int i = 0; i < SIGNAL_FRAMES; i++)
    bang[i] *= i < RATE / 4 ? pow (sin (G_PI * i * 4 / RATE), 2) : 0;
  cabin_hear (cabin, bang, AHEAD);
  g_autoptr (EgSpectrumResult) banged = spectrum_of (cabin_save (cabin, "bang.wav"), "");
  assert_near (level_at (banged, 200), 90 + 10 * log10 (0.375 / 64), 0.3);
}

static void
test_narrow (void)
{
  g_autofree Cabin *cabin = cabin_new (0, 1);
  add_tone (cabin, 75, 123.4, AHEAD);
  add_tone (cabin, 60, 1000, AHEAD);
  g_autoptr (EgSpectrumResult) result =
      spectrum_of (cabin_save (cabin, "tones.wav"), "bands=narrow resolution=5 weighting=A");
  assert_near (level_at (result, 125), 75 - 16.35, 0.1);
  assert_near (level_at (result, 1000), 60, 0.05);
  assert_near (level_at (result, 1500), 20 + 0.9 + 10 * log10 (5.0 / 4000), 1.5);
  EgTone tones[EG_MAX_TONES];
  g_assert_cmpint (eg_tones_find (result->spectrum, result->band, tones), ==, 2);
  assert_near (tones[0].frequency_hz, 123.4, 0.02);
  assert_near (eg_level_db (&result->levels, tones[1].level.power), 60, 0.05);
}

static void
test_toward (void)
{
  g_autofree Cabin *cabin = cabin_new (0, 1);
  add_tone (cabin, 80, 250, AHEAD);
  add_tone (cabin, 80, 1000, BEHIND);
  g_autoptr (EgSpectrumResult) result = spectrum_of (cabin_save (cabin, "two.wav"), "toward=180,0");
  assert_near (level_at (result, 1000), 80, 0.05);
  assert_near (level_at (result, 250), 80 - 6.02, 0.05);
}

/* Below, within and above the range of the array's harmonics. */
static void
test_capsules_agree_with_the_map (void)
{
  const EgWave wave = { 70, 20, 80, { 71, 14000 }, 1 };
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", &wave, 1);
  eg_take_save (take, "sphere.wav");
  for (int is_aimed = 0; is_aimed <= 1; is_aimed++) {
    g_autoptr (EgSpectrumResult) result =
        spectrum_of ("sphere.wav", is_aimed ? "array=zylia-zm1 toward=70,20" : "array=zylia-zm1");
    assert_near (eg_spectrum_result_total_db (result), 80, 0.15);
    static const double centres_hz[] = { 100, 1000, 4000, 10000 };
    for (size_t i = 0; i < G_N_ELEMENTS (centres_hz); i++)
      assert_near (level_at (result, centres_hz[i]), 80 + 10 * log10 (0.1 / log10 (14000 / 71.0)),
                   0.3);
  }
}

static void
test_part (void)
{
  g_autofree float *noise = noise_of (80, 1);
  g_autofree Cabin *cabin = cabin_new (1, 1);
  cabin_hear (cabin, noise, AHEAD);
  cabin_sense (cabin, 5, noise, 1, 80);
  add_tone (cabin, 55, 400, BEHIND);
  g_autoptr (EgSpectrumResult) rest = spectrum_of (cabin_save (cabin, "part.wav"), "without=5");
  assert_near (level_at (rest, 400), 55, 0.3);
  g_assert_cmpfloat (level_at (rest, 800), <, 40);
}

static void
test_files (void)
{
  g_autofree Cabin *cabin = cabin_new (0, 1);
  add_tone (cabin, 80, 1000, AHEAD);
  g_autoptr (EgSettings) settings =
      eg_take_settings (cabin_save (cabin, "one.wav"), "octave=1000 bands=octave");
  g_autoptr (EgSpectrumResult) result = eg_spectrum_job (settings, NULL, NULL);
  g_assert_true (eg_spectrum_save_table (result, "bands.csv", NULL));
  g_autofree char *csv = NULL;
  g_assert_true (g_file_get_contents ("bands.csv", &csv, NULL, NULL));
  g_assert_cmpstr (csv, ==, "centre_hz,low_hz,high_hz,level_db\n1000,707.946,1412.538,80.00\n");

  /* The one bar fills the middle of the chart. */
  g_assert_true (eg_spectrum_save_chart (result, settings, "chart.png", NULL));
  g_autoptr (cairo_surface_t) chart = cairo_image_surface_create_from_png ("chart.png");
  const guint32 *pixels = (const guint32 *) cairo_image_surface_get_data (chart);
  const int width = cairo_image_surface_get_width (chart);
  g_assert_cmphex (pixels[cairo_image_surface_get_height (chart) / 2 * width + width / 2] &
                       0xffffff,
                   ==, EG_SECOND_INK);

  GError *error = NULL;
  eg_settings_set (settings, EG_SET_BAND, "1100:1200", NULL);
  g_assert_null (eg_spectrum_job (settings, NULL, &error));
  assert_refusal (error, "--bands octave", "--band");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/spectrum/thirds-from-20-hz", test_thirds_from_20_hz);
  g_test_add_func ("/spectrum/beside-a-loud-tone", test_beside_a_loud_tone);
  g_test_add_func ("/spectrum/narrow", test_narrow);
  g_test_add_func ("/spectrum/toward", test_toward);
  eg_test_add_long ("/spectrum/capsules-agree-with-the-map", test_capsules_agree_with_the_map);
  g_test_add_func ("/spectrum/part", test_part);
  g_test_add_func ("/spectrum/files", test_files);
  return g_test_run ();
}

#include "eg-spectrogram-job.h"
#include "eg-takes.h"

enum {
  COLUMNS = 100,
  ROWS = 120,
};

static EgSpectrogram *
spectrogram_of (const EgTake *take, const char *pairs, double from_s, double to_s, int columns)
{
  g_autoptr (EgSettings) settings = eg_take_settings (eg_take_save (take, "take.wav"), pairs);
  g_autoptr (GError) error = NULL;
  EgSpectrogram *spectrogram = eg_spectrogram_job (
      settings, (EgSpectrogramParams){ from_s, to_s, columns, ROWS }, NULL, &error);
  g_assert_no_error (error);
  return spectrogram;
}

static int
loudest (const float *levels_db, int count, int stride)
{
  int best = 0;
  for (int i = 1; i < count; i++)
    best = levels_db[i * stride] > levels_db[best * stride] ? i : best;
  return best;
}

/* The first capsule is dead, all have an offset, and the chosen seconds play no part. */
static void
test_tones (void)
{
  g_autofree EgTake *take =
      eg_take_capsules ("array=ambeo", &(EgWave){ 0, 0, 80, { 300, 0 }, 1 }, 1);
  g_autofree EgTake *later =
      eg_take_capsules ("array=ambeo", &(EgWave){ 0, 0, 80, { 9000, 0 }, 1 }, 1);
  eg_take_splice (take, later, 1.5);
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] = i % 4 ? take->samples[i] + 0.1F : NAN;
  g_autofree EgSpectrogram *whole =
      spectrogram_of (take, "array=ambeo trim=0:0.1", 0, INFINITY, COLUMNS);
  assert_near (whole->view.to_s, 2, 0);
  g_assert_false (whole->is_sampled);
  for (int column = 3; column < COLUMNS - 3; column++) {
    const double frequency_hz = column < 75 ? 300 : 9000;
    if (ABS (column - 75) > 2)
      assert_near (loudest (whole->levels_db + column, ROWS, COLUMNS) + 0.5,
                   ROWS * eg_spectrogram_share (whole, frequency_hz), 1.5);
  }
  assert_near (eg_spectrogram_frequency_hz (whole, eg_spectrogram_share (whole, 300)), 300, 1e-9);
}

static void
test_click_at_every_zoom (void)
{
  g_autofree EgTake *take = eg_take_new (4);
  take->samples[4 * 60120] = 1;
  const double click_s = 60120.0 / TAKE_RATE_HZ;
  static const double spans_s[] = { 1, 0.05, 0.005 };
  for (size_t i = 0; i < G_N_ELEMENTS (spans_s); i++) {
    g_autofree EgSpectrogram *near = spectrogram_of (take, "", click_s - 0.305 * spans_s[i],
                                                     click_s + 0.695 * spans_s[i], COLUMNS);
    g_assert_cmpint (loudest (near->levels_db + 10 * COLUMNS, COLUMNS, 1), ==, 30);
    g_assert_true (near->levels_db[10 * COLUMNS + 80] == -INFINITY);
  }
  g_autofree EgSpectrogram *far = spectrogram_of (take, "", 0, 2, 2);
  g_assert_true (far->is_sampled);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/spectrogram/tones", test_tones);
  g_test_add_func ("/spectrogram/click-at-every-zoom", test_click_at_every_zoom);
  return g_test_run ();
}

#include "eg-cross-spectra.h"
#include "eg-frame-spectra.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-signals.h"
#include "eg-test.h"

enum {
  RATE_HZ = 8000,
  FRAMES = 40001, /* no whole number of hops */
};

static EgLines *
lines_for (double low_hz, double high_hz, EgWeighting weighting)
{
  return eg_lines_new (&(EgLinesParams){ RATE_HZ, { low_hz, high_hz }, weighting, 0, 2, 0, NULL });
}

static void
feed (EgCrossSpectra *cross, const float *samples, int channels, int frames, int block)
{
  for (int done = 0; done < frames; done += block)
    eg_cross_spectra_add (cross, samples + done * channels, MIN (block, frames - done));
  eg_cross_spectra_finish (cross);
}

static double complex
total (const EgCrossSpectra *cross, int row, int column)
{
  double complex sum = 0;
  for (int line = 0; line < eg_cross_spectra_lines (cross)->count; line++) {
    g_autoptr (EgMatrix) matrix = eg_cross_spectra_matrix (cross, line);
    sum += EG_AT (matrix, row, column);
  }
  return sum;
}

static double
power_in (const float *samples, int frames, double low_hz, double high_hz, EgWeighting weighting)
{
  g_autoptr (EgLines) lines = lines_for (low_hz, high_hz, weighting);
  g_autoptr (EgCrossSpectra) cross = eg_cross_spectra_new (lines, 1);
  feed (cross, samples, 1, frames, 1000);
  return creal (total (cross, 0, 0));
}

static float *
noise (int count)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  float *samples = g_new0 (float, count);
  eg_add_white_noise (samples, count, 0.01, random);
  return samples;
}

static float *
tone (double frequency_hz)
{
  float *samples = g_new0 (float, FRAMES);
  eg_add_tone (samples, FRAMES, RATE_HZ, frequency_hz, 1);
  return samples;
}

static void
test_noise (void)
{
  g_autofree float *samples = noise (FRAMES);
  double mean_square = 0;
  for (int i = 0; i < FRAMES; i++)
    mean_square += samples[i] * samples[i] / FRAMES;
  assert_near (mean_square, 0.01, 2e-4);
  assert_near (power_in (samples, FRAMES, 0, 4000, EG_WEIGHTING_Z) / mean_square, 1, 5e-4);

  g_autoptr (EgLines) lines = lines_for (500, 1000, EG_WEIGHTING_A);
  g_autoptr (EgCrossSpectra) cross = eg_cross_spectra_new (lines, 1);
  feed (cross, samples, 1, FRAMES, FRAMES);
  double all_bins = 0;
  for (int bin = 0; bin <= lines->frame_size / 2; bin++)
    all_bins += eg_cross_spectra_power (cross, 0)[bin];
  assert_near (all_bins / mean_square, 1, 2e-3);
}

static void
test_pink_noise (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autofree float *samples = g_new0 (float, FRAMES);
  eg_add_pink_noise (samples, 40000, RATE_HZ, (EgBand){ 200, 3200 }, 4, random);
  for (int low_hz = 200; low_hz < 3200; low_hz *= 2)
    assert_near (power_in (samples, 40000, low_hz, 2 * low_hz, EG_WEIGHTING_Z), 1, 0.03);
}

static void
test_tone (void)
{
  g_autofree float *samples = tone (100);
  assert_near (power_in (samples, FRAMES, 89.1, 112.2, EG_WEIGHTING_Z), 1, 0.005);
  assert_near (power_in (samples, FRAMES, 112.2, 141.3, EG_WEIGHTING_Z), 0, 0.002);
  assert_near (eg_db_from_power (power_in (samples, FRAMES, 89.1, 112.2, EG_WEIGHTING_A)), -19.1,
               0.1);
}

/* An impulse is white, so a quarter of the spectrum holds a quarter of its energy. */
static void
test_impulse_anywhere (void)
{
  static const int lengths[] = { 300, 1024, 2048, 2049, FRAMES };
  for (size_t i = 0; i < G_N_ELEMENTS (lengths); i++)
    for (int half = 0; half <= 2; half++) {
      g_autofree float *samples = g_new0 (float, lengths[i]);
      samples[(lengths[i] - 1) * half / 2] = 1;
      assert_near (power_in (samples, lengths[i], 1000, 2000, EG_WEIGHTING_Z) * lengths[i], 0.25,
                   0.002);
    }
}

/* Hard cuts would put far more into the upper band than the tone there has. */
static void
test_cuts_spread_nothing (void)
{
  g_autofree float *samples = tone (61.3);
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  eg_add_pink_noise (samples, 40000, RATE_HZ, (EgBand){ 20, 100 }, 1, random);
  eg_add_tone (samples, FRAMES, RATE_HZ, 1500, 1e-7);
  for (int length = 500; length < 30000; length *= 3)
    for (int start = 0; start < 1000; start += 333)
      assert_near (
          eg_db_from_power (power_in (samples + start, length, 1000, 2000, EG_WEIGHTING_Z)), -70,
          0.3);
}

/* One of a few periods that touches the cut is partly taken for sound that goes on. */
static void
test_burst_at_an_end (void)
{
  for (int length = 16; length <= 1024; length *= 4)
    for (int is_last = 0; is_last < 2; is_last++) {
      g_autofree float *samples = g_new0 (float, FRAMES);
      eg_add_tone (samples + is_last * (FRAMES - length), length, RATE_HZ, 1500, 1);
      const double energy = power_in (samples, FRAMES, 100, 4000, EG_WEIGHTING_Z) * FRAMES;
      assert_near (eg_db_from_power (energy / length), 0, length < 100 ? 0.7 : 0.05);
    }
}

static void
test_dc_is_ignored (void)
{
  g_autofree float *samples = noise (FRAMES);
  const double without = power_in (samples, FRAMES, 20, 100, EG_WEIGHTING_Z);
  for (int i = 0; i < FRAMES; i++)
    samples[i] += 10;
  assert_near (power_in (samples, FRAMES, 20, 100, EG_WEIGHTING_Z) / without, 1, 1e-4);
}

/* Against the defining sum. The rumble is 80 dB over the hiss, and leaks into every bin before the
 * window is applied. */
static void
check_frames (EgBand band, bool is_whole)
{
  enum {
    SIZE = 512,
    HOP = SIZE / EG_HOPS_PER_FRAME,
    COUNT = 3,
  };
  g_autofree float *samples = noise (2 * SIZE);
  eg_add_tone (samples, 2 * SIZE, RATE_HZ, 37, 1e6);
  g_autoptr (EgLines) lines =
      eg_lines_of_frame (&(EgLinesParams){ .rate_hz = RATE_HZ, .band = band }, SIZE);
  g_autoptr (EgSharedFft) fft = eg_shared_fft_new (SIZE, 1, false);
  float complex factors[SIZE], values[COUNT * SIZE];
  for (int i = 0; i < SIZE; i++)
    factors[i] = cexp (I * i);
  double power[SIZE / 2 + 1] = { 0 }, exact_power[SIZE / 2 + 1] = { 0 };
  const EgFrameSpectra spectra = eg_frame_spectra (lines, fft, samples, HOP, COUNT, is_whole);
  if (is_whole)
    eg_frame_spectra_add_power (&spectra, power);
  eg_frame_spectra_weigh (&spectra, factors, values);

  double complex exact[COUNT][SIZE / 2 + 1] = { 0 };
  for (int frame = 0; frame < COUNT; frame++)
    for (int bin = 0; bin <= SIZE / 2; bin++) {
      for (int i = 0; i < SIZE; i++)
        exact[frame][bin] += samples[frame * HOP + i] * pow (sin (G_PI * i / SIZE), 2) *
                             cexp (-2 * G_PI * I * bin * i / SIZE);
      exact_power[bin] += eg_norm (exact[frame][bin]);
    }
  for (int bin = 0; is_whole && bin <= SIZE / 2; bin++)
    assert_near (sqrt (power[bin]), sqrt (exact_power[bin]), 0.02 + 1e-6 * sqrt (exact_power[bin]));
  const float complex *value = values;
  for (const EgLine *line = lines->lines; line < lines->lines + lines->count; line++)
    for (int frame = 0; frame < COUNT; frame++)
      for (int bin = line->first_bin; bin < line->first_bin + line->bins; bin++)
        assert_near (cabs (*value++ - exact[frame][bin] * factors[bin - lines->first_bin]), 0,
                     0.02 + 1e-6 * cabs (exact[frame][bin]));
}

static void
test_frames (void)
{
  check_frames ((EgBand){ 0, RATE_HZ / 2.0 }, true);
  check_frames ((EgBand){ 300, 1100 }, false);
  check_frames ((EgBand){ 1500, 3000 }, false);
}

static void
test_empty_stream (void)
{
  g_assert_cmpfloat (power_in (NULL, 0, 20, 4000, EG_WEIGHTING_Z), ==, 0);
}

static void
test_blocks_and_threads (void)
{
  g_autofree float *samples = noise (3 * FRAMES);
  g_autoptr (EgLines) lines = lines_for (100, 3000, EG_WEIGHTING_Z);
  g_autoptr (EgCrossSpectra) whole = eg_cross_spectra_new (lines, 3);
  eg_parallel_set_threads (1);
  feed (whole, samples, 3, FRAMES, FRAMES);
  eg_parallel_set_threads (4);
  for (int block = 1; block < FRAMES; block *= 23) {
    g_autoptr (EgCrossSpectra) cut = eg_cross_spectra_new (lines, 3);
    feed (cut, samples, 3, FRAMES, block);
    for (int pair = 0; pair < 9; pair++)
      g_assert_true (total (cut, pair / 3, pair % 3) == total (whole, pair / 3, pair % 3));
  }
}

/* The second channel is twice as loud and an eighth of a period late. */
static void
test_delay_and_correction (void)
{
  g_autofree float *samples = g_new (float, 2 * FRAMES);
  for (int i = 0; i < FRAMES; i++) {
    samples[2 * i] = G_SQRT2 * sin (2 * G_PI * 500 * i / RATE_HZ);
    samples[2 * i + 1] = 2 * G_SQRT2 * sin (2 * G_PI * 500 * (i - 2) / RATE_HZ);
  }
  g_autoptr (EgLines) lines = lines_for (250, 1000, EG_WEIGHTING_Z);
  g_autoptr (EgCrossSpectra) plain = eg_cross_spectra_new (lines, 2);
  feed (plain, samples, 2, FRAMES, FRAMES);
  assert_near (cabs (total (plain, 1, 0) - 2 * cexp (-I * G_PI / 4)), 0, 0.002);
  assert_near (cabs (total (plain, 0, 1) - 2 * cexp (I * G_PI / 4)), 0, 0.002);

  g_autoptr (EgCrossSpectra) corrected = eg_cross_spectra_new (lines, 2);
  eg_cross_spectra_correct (corrected, 1, 6.0206, 2.0 / RATE_HZ);
  feed (corrected, samples, 2, FRAMES, FRAMES);
  assert_near (cabs (total (corrected, 1, 0) - 1), 0, 0.002);
}

static void
test_centroid (void)
{
  g_autoptr (EgLines) lines = lines_for (20, 4000, EG_WEIGHTING_Z);
  const int line = lines->count - 5;
  const double frequency_hz = eg_lines_centre_hz (lines, line) + 10.3;
  g_autofree float *samples = tone (frequency_hz);
  g_autoptr (EgCrossSpectra) cross = eg_cross_spectra_new (lines, 1);
  feed (cross, samples, 1, FRAMES, FRAMES);
  assert_near (eg_cross_spectra_frequency_hz (cross, line), frequency_hz, 0.05);
}

static void
add_energy (const EgSpectra *spectra, gpointer energy)
{
  for (int line = 0; line < spectra->lines->count; line++)
    for (int i = 0; i < spectra->lines->lines[line].bins * spectra->frames; i++)
      *(double *) energy += eg_norm (eg_spectra_of_line (spectra, line)[i]);
}

static void
test_observer (void)
{
  g_autofree float *samples = tone (777);
  g_autoptr (EgLines) lines = lines_for (100, 3000, EG_WEIGHTING_Z);
  g_autoptr (EgCrossSpectra) cross = eg_cross_spectra_new (lines, 1);
  double energy = 0;
  eg_cross_spectra_observe (cross, add_energy, &energy);
  feed (cross, samples, 1, FRAMES, 999);
  assert_near (energy / FRAMES, 1, 1e-3);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/cross-spectra/noise", test_noise);
  g_test_add_func ("/cross-spectra/pink-noise", test_pink_noise);
  g_test_add_func ("/cross-spectra/tone", test_tone);
  g_test_add_func ("/cross-spectra/impulse-anywhere", test_impulse_anywhere);
  g_test_add_func ("/cross-spectra/cuts-spread-nothing", test_cuts_spread_nothing);
  g_test_add_func ("/cross-spectra/burst-at-an-end", test_burst_at_an_end);
  g_test_add_func ("/cross-spectra/dc-is-ignored", test_dc_is_ignored);
  g_test_add_func ("/cross-spectra/frames", test_frames);
  g_test_add_func ("/cross-spectra/empty-stream", test_empty_stream);
  g_test_add_func ("/cross-spectra/blocks-and-threads", test_blocks_and_threads);
  g_test_add_func ("/cross-spectra/delay-and-correction", test_delay_and_correction);
  g_test_add_func ("/cross-spectra/centroid", test_centroid);
  g_test_add_func ("/cross-spectra/observer", test_observer);
  return g_test_run ();
}

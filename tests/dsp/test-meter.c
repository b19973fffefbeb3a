#include "eg-level-meters.h"
#include "eg-meter.h"
#include "eg-signals.h"
#include "eg-tap-finder.h"
#include "eg-test.h"

static void
test_level_without_dc (void)
{
  g_autoptr (EgMeter) meter = eg_meter_new (2);
  float samples[2 * 1000];
  for (int i = 0; i < 1000; i++) {
    samples[2 * i] = 0.5 + 1e-3 * sin (G_PI * i / 10);
    samples[2 * i + 1] = 4 * cos (G_PI * i / 10);
  }
  eg_meter_add (meter, samples, 301);
  eg_meter_add (meter, samples + 2 * 301, 699);
  g_assert_cmpint (eg_meter_frames (meter), ==, 1000);
  assert_near (eg_meter_mean_square (meter, 0), 5e-7, 1e-10);
  assert_near (eg_meter_mean_square (meter, 1), 8, 1e-5);
}

/* The channels: clipped in 16 bits, normalised, float beyond 1, and loud. */
static void
test_clipping (void)
{
  float samples[4][4] = {
    { 32767.0F / 32768, 1, 1, 0.999F },
    { -1, -1, 1, 0.999F },
    { -1, 0, 1, -0.999F },
    { 0, 0, -1.5F, 0.999F },
  };
  g_autoptr (EgMeter) meter = eg_meter_new (4);
  eg_meter_add (meter, (float *) samples, 4);
  for (int channel = 0; channel < 4; channel++)
    g_assert_cmpint (eg_meter_clipped_samples (meter, channel), ==, channel == 0 ? 3 : 0);
  g_assert_cmpfloat (samples[3][2], ==, -1.5F);
}

static void
test_invalid_samples (void)
{
  float samples[] = { NAN, 0.5F, -INFINITY, 0.5F, 1e30F, 0.5F, 0.5F, 0.5F };
  const float mended[] = { 0, 0.5F, 0, 0.5F, 0, 0.5F, 0.5F, 0.5F };
  g_autoptr (EgMeter) meter = eg_meter_new (2);
  eg_meter_add (meter, samples, 4);
  for (size_t i = 0; i < G_N_ELEMENTS (samples); i++)
    g_assert_cmpfloat (samples[i], ==, mended[i]);
  g_assert_cmpint (eg_meter_invalid_samples (meter, 0), ==, 3);
  g_assert_cmpint (eg_meter_invalid_samples (meter, 1), ==, 0);
  g_assert_cmpint (eg_meter_clipped_samples (meter, 0), ==, 0);
  assert_near (eg_meter_mean_square (meter, 0), 3.0 / 64, 1e-9);
}

static void
test_level_meters (void)
{
  EgLevelMeter meters[2] = { 0 };
  float samples[480][2];
  for (int block = 0; block < 200; block++) {
    for (int i = 0; i < 480; i++) {
      samples[i][0] = 0.1F * sinf ((float) G_PI * (float) i / 24);
      samples[i][1] = block == 99 && i == 7 ? -1 : 0;
    }
    eg_level_meters_add (meters, 2, samples[0], 480, 48000);
  }
  assert_near (meters[0].mean_square, 0.005, 1e-6);
  assert_near (meters[0].peak, 0.1, 1e-6);
  g_assert_false (meters[0].has_clipped);
  assert_near (meters[1].peak, 0.1, 1e-4);
  g_assert_true (meters[1].has_clipped);
}

/* A second of noise, which is 30 dB louder on the last channel, with a thump at its end. */
static EgTap
thump (EgTapFinder *finder, GRand *random, const float *gains)
{
  g_autofree float *samples = g_new0 (float, 4 * 48000);
  eg_add_white_noise (samples, 4 * 48000, 1e-7, random);
  for (int i = 0; i < 48000; i++) {
    const double time_s = (i - 43000) / 48000.0;
    samples[4 * i + 3] *= 30;
    for (int channel = 0; channel < 4; channel++)
      samples[4 * i + channel] +=
          0.01F + (time_s < 0 ? 0
                              : gains[channel] *
                                    (float) (exp (-time_s / 0.01) * sin (2 * G_PI * 150 * time_s)));
  }
  eg_tap_finder_add (finder, samples, 43100);
  return eg_tap_finder_add (finder, samples + 4 * 43100, 4900);
}

static void
test_taps (void)
{
  static const struct {
    float gains[4];
    EgTap tap;
  } cases[] = {
    { { 0, 0, 0, 0 }, { 0, 0 } },
    { { 0.02F, 0.1F, 0.03F, 0 }, { 1, 1 } },
    { { 0.03F, 0.02F, 0.1F, 0 }, { 2, 2 } },
    { { 0.3F, 0.25F, 0.3F, 0 }, { 3, -1 } },
    { { 0, 0, 0, 0 }, { 3, -1 } },
    { { 0.01F, 0, 0, 0.5F }, { 4, 3 } },
  };
  g_autoptr (EgTapFinder) finder = eg_tap_finder_new (4, 48000);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    const EgTap tap = thump (finder, random, cases[i].gains);
    g_assert_cmpint (tap.number, ==, cases[i].tap.number);
    g_assert_cmpint (tap.channel, ==, cases[i].tap.channel);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/meter/level-without-dc", test_level_without_dc);
  g_test_add_func ("/meter/clipping", test_clipping);
  g_test_add_func ("/meter/invalid-samples", test_invalid_samples);
  g_test_add_func ("/meter/level-meters", test_level_meters);
  g_test_add_func ("/meter/taps", test_taps);
  return g_test_run ();
}

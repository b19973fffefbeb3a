#include "eg-convolver.h"
#include "eg-test.h"

enum {
  INPUTS = 3,
  OUTPUTS = 2,
  FRAMES = 480,
};

static void
assert_convolves (int taps, int block_frames, int blocks)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (EgFilters) filters = eg_filters_new (OUTPUTS, INPUTS, taps);
  for (int i = 0; i < OUTPUTS * INPUTS * taps; i++)
    filters->coefficients[i] = g_rand_double_range (random, -1, 1);
  float input[FRAMES * INPUTS], output[FRAMES * OUTPUTS] = { 0 };
  for (int i = 0; i < FRAMES * INPUTS; i++)
    input[i] = g_rand_double_range (random, -1, 1);

  g_autoptr (EgConvolver) convolver = eg_convolver_new (filters, block_frames, blocks);
  for (int done = 0; done < FRAMES; done += block_frames * blocks)
    eg_convolver_process (convolver, input + done * INPUTS, output + done * OUTPUTS);
  for (int frame = 0; frame < FRAMES; frame++)
    for (int out = 0; out < OUTPUTS; out++) {
      double sum = 0;
      for (int in = 0; in < INPUTS; in++)
        for (int tap = 0; tap < taps && tap <= frame; tap++)
          sum += EG_FILTER (filters, out, in)[tap] * input[(frame - tap) * INPUTS + in];
      assert_near (output[frame * OUTPUTS + out], sum, 1e-4);
    }
}

static void
test_direct_convolution (void)
{
  assert_convolves (1, 16, 1);
  assert_convolves (32, 32, 3);
  assert_convolves (33, 32, 5);
  assert_convolves (150, 16, 2);
  assert_convolves (100, 15, 1);
}

/* A gain of 2, and a delay of 1 ms. */
static EgMatrix *
gain_and_delay (double frequency_hz, G_GNUC_UNUSED gconstpointer unused)
{
  EgMatrix *response = eg_matrix_new (1, 2);
  response->values[0] = 2;
  response->values[1] = cexp (-2 * G_PI * I * frequency_hz * 0.001);
  return response;
}

static void
test_latency_is_half_the_length (void)
{
  for (int taps = 64; taps <= 66; taps += 2) {
    g_autoptr (EgFilters) filters =
        eg_filters_from_response (1, 2, taps, 8000, gain_and_delay, NULL);
    for (int tap = 0; tap < taps; tap++) {
      assert_near (EG_FILTER (filters, 0, 0)[tap], tap == taps / 2 ? 2 : 0, 1e-6);
      assert_near (EG_FILTER (filters, 0, 1)[tap], tap == taps / 2 + 8 ? 1 : 0, 1e-6);
    }
  }
}

static void
test_spectra_without_latency (void)
{
  g_autoptr (EgFilters) filters = eg_filters_new (2, 1, 64);
  EG_FILTER (filters, 1, 0)[32 + 3] = 1;
  g_autoptr (EgFilterSpectra) spectra = eg_filter_spectra_new (filters, 64, 32, 48000);
  for (int bin = 0; bin <= 32; bin++)
    assert_near (cabs (spectra->values[2 * bin + 1] - cexp (-2 * G_PI * I * bin * 3 / 64)), 0,
                 1e-6);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/filters/direct-convolution", test_direct_convolution);
  g_test_add_func ("/filters/latency-is-half-the-length", test_latency_is_half_the_length);
  g_test_add_func ("/filters/spectra-without-latency", test_spectra_without_latency);
  return g_test_run ();
}

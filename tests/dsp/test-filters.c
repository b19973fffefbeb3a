#include "eg-convolver.h"
#include "eg-test.h"

static void
assert_convolves (int outputs, int inputs, int taps)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (EgFilters) filters = eg_filters_new (outputs, inputs, taps);
  for (int i = 0; i < outputs * inputs * taps; i++)
    filters->coefficients[i] = g_rand_double_range (random, -1, 1);
  g_autoptr (EgConvolver) convolver = eg_convolver_new (filters);
  const int frames = eg_convolver_frames (convolver);
  g_autofree float *input = g_new (float, (size_t) 2 * frames * inputs);
  g_autofree float *output = g_new0 (float, (size_t) 2 * frames * outputs);
  for (int i = 0; i < 2 * frames * inputs; i++)
    input[i] = g_rand_double_range (random, -1, 1);
  for (int done = 0; done < 2 * frames; done += frames)
    eg_convolver_process (convolver, input + done * inputs, output + done * outputs);
  for (int frame = 0; frame < 2 * frames; frame += frame % 1024 == 1023 ? 1 : 93)
    for (int out = 0; out < outputs; out++) {
      double sum = 0;
      for (int in = 0; in < inputs; in++)
        for (int tap = 0; tap < taps && tap <= frame; tap++)
          sum += EG_FILTER (filters, out, in)[tap] * input[(frame - tap) * inputs + in];
      assert_near (output[frame * outputs + out], sum, 2e-4);
    }
}

static void
test_direct_convolution (void)
{
  assert_convolves (2, 3, 1);
  assert_convolves (9, 19, 33);
  assert_convolves (17, 4, 150);
  assert_convolves (1, 2, 1024);
  assert_convolves (3, 1, 1025);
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

/* The unavoidable work of a still map on one thread: Hann frames of 4096 at 75% overlap through
 * FFTW, and their cross-spectra from 20 Hz up through cherk. Reads no file.
 *
 *     bench-floor [SECONDS [HIGHEST_HZ]]
 */
#include <cblas.h>
#include <complex.h>
#include <fftw3.h>
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  RATE_HZ = 48000,
  CHANNELS = 32,
  FRAME = 4096,
  BINS = FRAME / 2 + 1,
  FIRST_BIN = 2,
  BATCH = 64,
};

int
main (int argc, char **argv)
{
  const long frames = (argc > 1 ? strtol (argv[1], NULL, 10) : 60) * RATE_HZ / (FRAME / 4);
  const long end_bin =
      MIN (BINS, (argc > 2 ? strtol (argv[2], NULL, 10) : 20000) * FRAME / RATE_HZ + 1);
  openblas_set_num_threads (1);
  float *samples = fftwf_alloc_real (FRAME);
  float complex *spectrum = fftwf_alloc_complex (BINS);
  float complex *batch = g_new (float complex, (size_t) CHANNELS *BATCH);
  float complex *sums = g_new0 (float complex, (size_t) BINS *CHANNELS *CHANNELS);
  fftwf_plan plan = fftwf_plan_dft_r2c_1d (FRAME, samples, spectrum, FFTW_ESTIMATE);
  for (int i = 0; i < FRAME; i++)
    samples[i] = (float) g_random_double ();
  for (int i = 0; i < CHANNELS * BATCH; i++)
    batch[i] = (float) g_random_double ();

  for (long done = 0; done < frames; done += BATCH) {
    const int count = (int) MIN (BATCH, frames - done);
    for (int i = 0; i < count * CHANNELS; i++)
      fftwf_execute (plan);
    for (int bin = FIRST_BIN; bin < end_bin; bin++)
      cblas_cherk (CblasRowMajor, CblasUpper, CblasNoTrans, CHANNELS, count, 1, batch, BATCH, 1,
                   sums + (size_t) bin * CHANNELS * CHANNELS, CHANNELS);
  }
  printf ("%g\n", crealf (spectrum[0] + sums[FIRST_BIN * CHANNELS * CHANNELS]));
  fftwf_destroy_plan (plan);
  fftwf_free (samples);
  fftwf_free (spectrum);
  g_free (batch);
  g_free (sums);
  return 0;
}

#include "eg-fft.h"

#include <fftw3.h>
#include <math.h>

/* FFTW's planner is not thread-safe. Its plans are estimated, because measuring one takes longer
 * than it saves on a minute of sound, and would let the rounding differ from run to run. */
static GMutex planner;

EgFft *
eg_fft_new (int size)
{
  EgFft *fft = g_new0 (EgFft, 1);
  fft->size = size;
  fft->samples = g_aligned_alloc0 (size, sizeof (float), 64);
  fft->spectrum = g_aligned_alloc0 (size / 2 + 1, sizeof (float complex), 64);
  return fft;
}

EgFft *
eg_fft_new_planned (int size)
{
  EgFft *fft = eg_fft_new (size);
  eg_fft_forward (fft);
  eg_fft_inverse (fft);
  return fft;
}

void
eg_fft_free (EgFft *fft)
{
  g_mutex_lock (&planner);
  g_clear_pointer (&fft->forward, fftwf_destroy_plan);
  g_clear_pointer (&fft->inverse, fftwf_destroy_plan);
  g_mutex_unlock (&planner);
  g_aligned_free (fft->samples);
  g_aligned_free (fft->spectrum);
  g_free (fft);
}

void
eg_fft_forward (EgFft *fft)
{
  if (!fft->forward) {
    g_mutex_lock (&planner);
    fft->forward = fftwf_plan_dft_r2c_1d (fft->size, fft->samples, fft->spectrum, FFTW_ESTIMATE);
    g_mutex_unlock (&planner);
  }
  fftwf_execute (fft->forward);
}

void
eg_fft_inverse (EgFft *fft)
{
  if (!fft->inverse) {
    g_mutex_lock (&planner);
    fft->inverse = fftwf_plan_dft_c2r_1d (fft->size, fft->spectrum, fft->samples, FFTW_ESTIMATE);
    g_mutex_unlock (&planner);
  }
  fftwf_execute (fft->inverse);
}

EgComplexFft *
eg_complex_fft_new (int size, EgFftDirection direction)
{
  EgComplexFft *fft = g_new0 (EgComplexFft, 1);
  fft->size = size;
  fft->input = g_aligned_alloc0 (size, sizeof (float complex), 64);
  fft->output = g_aligned_alloc0 (size, sizeof (float complex), 64);
  g_mutex_lock (&planner);
  fft->plan =
      fftwf_plan_dft_1d (size, fft->input, fft->output,
                         direction == EG_FFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE);
  g_mutex_unlock (&planner);
  return fft;
}

void
eg_complex_fft_free (EgComplexFft *fft)
{
  g_mutex_lock (&planner);
  fftwf_destroy_plan (fft->plan);
  g_mutex_unlock (&planner);
  g_aligned_free (fft->input);
  g_aligned_free (fft->output);
  g_free (fft);
}

void
eg_complex_fft_run (EgComplexFft *fft)
{
  fftwf_execute (fft->plan);
}

int
eg_power_of_two_above (double value)
{
  int power = 1;
  while (power < value && power < 1 << 30)
    power *= 2;
  return power;
}

float *
eg_hann_window (int size)
{
  float *window = g_new (float, size);
  for (int i = 0; i < size; i++)
    window[i] = 0.5 - 0.5 * cos (2 * G_PI * i / size);
  return window;
}

double
eg_rise (double share)
{
  return 0.5 - 0.5 * cos (G_PI * CLAMP (share, 0, 1));
}

#include "eg-fft.h"

#include <fftw3.h>
#include <math.h>
#include <string.h>

#include "eg-cache.h"

enum {
  FEWEST_SIGNALS_TO_MEASURE = 16,
  SHORTEST_TO_MEASURE = 8192, /* shorter ones are estimated as well */
  LONGEST_TO_MEASURE = 32768, /* longer ones would take seconds */
};

/* FFTW's planner is not thread-safe. */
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

struct EgSharedFft {
  fftwf_plan forward;
  fftwf_plan inverse;
};

static void
plan_shared (EgSharedFft *shared, int size, bool has_inverse, unsigned flags)
{
  EgFft *fft = eg_fft_new (size);
  shared->forward = fftwf_plan_dft_r2c_1d (size, fft->samples, fft->spectrum, flags);
  if (has_inverse)
    shared->inverse = fftwf_plan_dft_c2r_1d (size, fft->spectrum, fft->samples, flags);
  g_aligned_free (fft->samples);
  g_aligned_free (fft->spectrum);
  g_free (fft);
}

/* The wisdom is forgotten again, or it would change the estimated plans too. */
static void
measure_shared (EgSharedFft *shared, int size, bool has_inverse)
{
  g_autofree char *kind =
      g_strdup_printf ("%s %s %d %d", fftwf_version, g_get_host_name (), size, has_inverse);
  g_autoptr (GChecksum) key = eg_cache_key_new (kind);
  g_autoptr (GBytes) kept = eg_cache_load (key);
  g_autofree char *wisdom =
      kept ? g_strndup (g_bytes_get_data (kept, NULL), g_bytes_get_size (kept)) : NULL;
  fftwf_forget_wisdom ();
  const bool is_wise = wisdom && fftwf_import_wisdom_from_string (wisdom);
  plan_shared (shared, size, has_inverse, FFTW_MEASURE);
  char *learnt = is_wise ? NULL : fftwf_export_wisdom_to_string ();
  g_autoptr (GBytes) bytes = learnt ? g_bytes_new_take (learnt, strlen (learnt)) : NULL;
  if (bytes)
    eg_cache_store (key, bytes);
  fftwf_forget_wisdom ();
}

EgSharedFft *
eg_shared_fft_new (int size, int signals, bool has_inverse)
{
  EgSharedFft *shared = g_new0 (EgSharedFft, 1);
  g_mutex_lock (&planner);
  if (signals >= FEWEST_SIGNALS_TO_MEASURE && size >= SHORTEST_TO_MEASURE &&
      size <= LONGEST_TO_MEASURE)
    measure_shared (shared, size, has_inverse);
  else
    plan_shared (shared, size, has_inverse, FFTW_ESTIMATE);
  g_mutex_unlock (&planner);
  return shared;
}

void
eg_shared_fft_free (EgSharedFft *fft)
{
  g_mutex_lock (&planner);
  g_clear_pointer (&fft->forward, fftwf_destroy_plan);
  g_clear_pointer (&fft->inverse, fftwf_destroy_plan);
  g_mutex_unlock (&planner);
  g_free (fft);
}

void
eg_shared_fft_forward (const EgSharedFft *fft, const float *samples, float *spectrum)
{
  fftwf_execute_dft_r2c (fft->forward, (float *) samples, (fftwf_complex *) spectrum);
}

void
eg_shared_fft_inverse (const EgSharedFft *fft, float *spectrum, float *samples)
{
  fftwf_execute_dft_c2r (fft->inverse, (fftwf_complex *) spectrum, samples);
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

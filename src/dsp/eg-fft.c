#include "eg-fft.h"

#include <fftw3.h>
#include <math.h>
#include <string.h>

#include "eg-cache.h"
#include "eg-product.h"
#include "eg-vector.h"

enum {
  FEWEST_SIGNALS_TO_MEASURE = 16,
  SHORTEST_TO_MEASURE = 8192, /* shorter ones are estimated as well */
  LONGEST_TO_MEASURE = 32768, /* longer ones would take seconds */
};

/* FFTW's planner is not thread-safe. */
static GMutex planner;

/* FFTW's complex transforms have better vector code than its real ones. So an even number of
 * samples goes through a complex one of half the size, in pairs, which takes 40% less time. */
struct EgSharedFft {
  int size;
  fftwf_plan forward;
  fftwf_plan inverse;
  float complex *factors; /* [size / 4 + 1], (1 − i e^(−2πik / size)) / 2; NULL for an odd size */
};

static EgSharedFft *
new_unplanned (int size)
{
  EgSharedFft *fft = g_new0 (EgSharedFft, 1);
  fft->size = size;
  fft->factors = size % 2 == 0 ? g_new (float complex, size / 4 + 1) : NULL;
  for (int k = 0; fft->factors && k <= size / 4; k++)
    fft->factors[k] = (1 - I * cexp (-2 * G_PI * I * k / size)) / 2;
  return fft;
}

static void
plan (EgSharedFft *fft, EgFftDirection direction, const EgFft *buffers, unsigned flags)
{
  float complex *pairs = (float complex *) buffers->samples, *spectrum = buffers->spectrum;
  if (direction == EG_FFT_FORWARD)
    fft->forward = fft->factors
                       ? fftwf_plan_dft_1d (fft->size / 2, pairs, spectrum, FFTW_FORWARD, flags)
                       : fftwf_plan_dft_r2c_1d (fft->size, buffers->samples, spectrum, flags);
  else
    fft->inverse = fft->factors
                       ? fftwf_plan_dft_1d (fft->size / 2, spectrum, pairs, FFTW_BACKWARD, flags)
                       : fftwf_plan_dft_c2r_1d (fft->size, spectrum, buffers->samples, flags);
}

/* The places of the real and the imaginary parts, in a vector of n bins. */
#define FOUR_BINS(parts) parts (0, 4), parts (1, 4), parts (2, 4), parts (3, 4)
#define EIGHT_BINS(parts)                                                                          \
  parts (0, 8), parts (1, 8), parts (2, 8), parts (3, 8), parts (4, 8), parts (5, 8),              \
      parts (6, 8), parts (7, 8)
#define REVERSED(i, n) 2 * ((n) - (i)) - 2, 2 * ((n) - (i)) - 1
#define SWAPPED(i, n) 2 * (i) + 1, 2 * (i)
#define REAL(i, n) 2 * (i), 2 * (i)
#define IMAGINARY(i, n) 2 * (i) + 1, 2 * (i) + 1
#define CONJUGATE(i, n) 1, -1

/* The loop of `untangle` in whole vectors. Each width needs its own copy, as in eg-product.c. */
#define UNTANGLE_IN(Vector, BINS)                                                                  \
  do {                                                                                             \
    typedef Vector Lanes;                                                                          \
    const int count = sizeof (Lanes) / sizeof *bins;                                               \
    const Lanes conjugate = { BINS (CONJUGATE) };                                                  \
    const Lanes turn = direction == EG_FFT_FORWARD ? -conjugate : conjugate;                       \
    for (; k + count <= end; k += count) {                                                         \
      Lanes *low = (Lanes *) (bins + k), *high = (Lanes *) (bins + half - k - count + 1);          \
      const Lanes f = *(const Lanes *) (factors + k), a = gain * *low;                             \
      const Lanes b = gain * conjugate * __builtin_shufflevector (*high, *high, BINS (REVERSED));  \
      const Lanes d = a - b;                                                                       \
      const Lanes moved = d * __builtin_shufflevector (f, f, BINS (REAL)) +                        \
                          __builtin_shufflevector (d, d, BINS (SWAPPED)) *                         \
                              (turn * __builtin_shufflevector (f, f, BINS (IMAGINARY)));           \
      const Lanes mirrored = conjugate * (a - moved);                                              \
      *low = b + moved;                                                                            \
      *high = __builtin_shufflevector (mirrored, mirrored, BINS (REVERSED));                       \
    }                                                                                              \
  } while (0)

/* Between the pairs' spectrum and the samples', in place. Bin k and its mirror image meet, for
 * each k from 1 to below `end`. */
static inline __attribute__ ((always_inline)) void
untangle (const EgSharedFft *fft, EgFftDirection direction, int end, float complex *bins)
{
  const int half = fft->size / 2;
  const float complex *factors = fft->factors;
  const float gain = direction == EG_FFT_FORWARD ? 1 : 2;
  int k = 1;
  if (eg_product_most_lanes () == 2 * EG_LANES)
    UNTANGLE_IN (EgWideLanes, EIGHT_BINS);
  UNTANGLE_IN (EgLanes, FOUR_BINS);
  for (; k < end; k++) {
    const float complex a = gain * bins[k], b = gain * conjf (bins[half - k]);
    const float complex moved =
        (a - b) * (direction == EG_FFT_FORWARD ? factors[k] : conjf (factors[k]));
    bins[k] = b + moved;
    bins[half - k] = conjf (a - moved);
  }
}

EG_WIDELY_VECTORISED void
eg_shared_fft_lowest (const EgSharedFft *fft, const float *samples, int count, float *spectrum)
{
  float complex *bins = (float complex *) spectrum;
  if (!fft->factors) {
    fftwf_execute_dft_r2c (fft->forward, (float *) samples, bins);
    return;
  }
  fftwf_execute_dft (fft->forward, (float complex *) samples, bins);
  bins[fft->size / 2] = crealf (bins[0]) - cimagf (bins[0]);
  bins[0] = crealf (bins[0]) + cimagf (bins[0]);
  untangle (fft, EG_FFT_FORWARD, MIN (count, fft->size / 4 + 1), bins);
}

void
eg_shared_fft_forward (const EgSharedFft *fft, const float *samples, float *spectrum)
{
  eg_shared_fft_lowest (fft, samples, fft->size / 2 + 1, spectrum);
}

EG_WIDELY_VECTORISED void
eg_shared_fft_inverse (const EgSharedFft *fft, float *spectrum, float *samples)
{
  float complex *bins = (float complex *) spectrum;
  if (!fft->factors) {
    fftwf_execute_dft_c2r (fft->inverse, bins, samples);
    return;
  }
  const float first = crealf (bins[0]), last = crealf (bins[fft->size / 2]);
  bins[0] = first + last + I * (first - last);
  untangle (fft, EG_FFT_INVERSE, fft->size / 4 + 1, bins);
  fftwf_execute_dft (fft->inverse, bins, (float complex *) samples);
}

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
  g_clear_pointer (&fft->plans, eg_shared_fft_free);
  g_aligned_free (fft->samples);
  g_aligned_free (fft->spectrum);
  g_free (fft);
}

static const EgSharedFft *
plans_for (EgFft *fft, EgFftDirection direction)
{
  if (!fft->plans)
    fft->plans = new_unplanned (fft->size);
  if (!(direction == EG_FFT_FORWARD ? fft->plans->forward : fft->plans->inverse)) {
    g_mutex_lock (&planner);
    plan (fft->plans, direction, fft, FFTW_ESTIMATE);
    g_mutex_unlock (&planner);
  }
  return fft->plans;
}

void
eg_fft_forward (EgFft *fft)
{
  eg_shared_fft_forward (plans_for (fft, EG_FFT_FORWARD), fft->samples, (float *) fft->spectrum);
}

void
eg_fft_inverse (EgFft *fft)
{
  eg_shared_fft_inverse (plans_for (fft, EG_FFT_INVERSE), (float *) fft->spectrum, fft->samples);
}

static void
plan_shared (EgSharedFft *shared, bool has_inverse, unsigned flags)
{
  g_autoptr (EgFft) buffers = eg_fft_new (shared->size);
  plan (shared, EG_FFT_FORWARD, buffers, flags);
  if (has_inverse)
    plan (shared, EG_FFT_INVERSE, buffers, flags);
}

/* The wisdom is forgotten again, or it would change the estimated plans too. */
static void
measure_shared (EgSharedFft *shared, bool has_inverse)
{
  g_autofree char *kind =
      g_strdup_printf ("%s %s %d %d", fftwf_version, g_get_host_name (), shared->size, has_inverse);
  g_autoptr (GChecksum) key = eg_cache_key_new (kind);
  g_autoptr (GBytes) kept = eg_cache_load (key);
  g_autofree char *wisdom =
      kept ? g_strndup (g_bytes_get_data (kept, NULL), g_bytes_get_size (kept)) : NULL;
  fftwf_forget_wisdom ();
  const bool is_wise = wisdom && fftwf_import_wisdom_from_string (wisdom);
  plan_shared (shared, has_inverse, FFTW_MEASURE);
  char *learnt = is_wise ? NULL : fftwf_export_wisdom_to_string ();
  g_autoptr (GBytes) bytes = learnt ? g_bytes_new_take (learnt, strlen (learnt)) : NULL;
  if (bytes)
    eg_cache_store (key, bytes);
  fftwf_forget_wisdom ();
}

EgSharedFft *
eg_shared_fft_new (int size, int signals, bool has_inverse)
{
  EgSharedFft *shared = new_unplanned (size);
  g_mutex_lock (&planner);
  if (signals >= FEWEST_SIGNALS_TO_MEASURE && size >= SHORTEST_TO_MEASURE &&
      size <= LONGEST_TO_MEASURE)
    measure_shared (shared, has_inverse);
  else
    plan_shared (shared, has_inverse, FFTW_ESTIMATE);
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
  g_free (fft->factors);
  g_free (fft);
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

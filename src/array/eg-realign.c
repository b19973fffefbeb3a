#include "eg-realign.h"

#include <cblas.h>
#include <string.h>

#include "eg-fft.h"
#include "eg-response.h"

enum {
  UPSAMPLING = 32,
  RINGING_TAPS = 8, /* of a delay by part of a sample */
};

static const double TOP_HZ = 8000; /* above it, real capsules and loudspeakers are least alike */

/* [directions][bins]: the capsules summed in the model's phase, which leaves each loudspeaker. */
static EgMatrix *
steer (const EgFilters *measured, const EgVector *directions, const EgArray *array, int size,
       double rate_hz)
{
  g_autoptr (EgFilterSpectra) spectra = eg_filter_spectra_new (measured, size, 0, rate_hz);
  const double top_hz = fmin (TOP_HZ, eg_array_band (array).high_hz);
  const int bins = (int) fmin (spectra->bins - 1, 1 + top_hz / spectra->bin_hz);
  EgMatrix *beams = eg_matrix_new (measured->outputs, bins);
  for (int bin = 1; bin < bins; bin++) {
    const double frequency_hz = bin * spectra->bin_hz;
    g_autoptr (EgResponse) response = eg_response_new (array, frequency_hz);
    g_autoptr (EgMatrix) model = eg_response_matrix (response, directions, measured->outputs);
    g_autoptr (EgMatrix) heard = eg_filter_spectra_at (spectra, frequency_hz);
    for (int c = 0; c < array->count; c++) {
      const double complex error = eg_capsule_error (&array->capsules[c], frequency_hz);
      for (int d = 0; d < measured->outputs; d++)
        EG_AT (beams, d, bin) += EG_AT (heard, d, c) * conj (error * EG_AT (model, c, d));
    }
  }
  return beams;
}

/* The samples by which a direction follows the first, at the peak of their correlation. */
static double
find_lag (const EgMatrix *beams, int direction, EgFft *fine)
{
  memset (fine->spectrum, 0, (fine->size / 2 + 1) * sizeof (float complex));
  for (int bin = 0; bin < beams->columns; bin++)
    fine->spectrum[bin] = EG_AT (beams, direction, bin) * conj (EG_AT (beams, 0, bin));
  eg_fft_inverse (fine);
  return remainder ((double) cblas_isamax (fine->size, fine->samples, 1), fine->size) / UPSAMPLING;
}

static void
delay (const float *samples, int taps, double delay_samples, EgFft *fft)
{
  memset (fft->samples, 0, fft->size * sizeof (float));
  memcpy (fft->samples, samples, taps * sizeof (float));
  eg_fft_forward (fft);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    fft->spectrum[bin] *= cexp (-2 * G_PI * I * bin * delay_samples / fft->size) / fft->size;
  eg_fft_inverse (fft);
}

EgFilters *
eg_realign (const EgFilters *measured, const EgVector *directions, const EgArray *array,
            double rate_hz)
{
  const int crossing = (int) ceil (eg_array_crossing_s (array) * rate_hz);
  const int size = eg_power_of_two_above (2.0 * (measured->taps + crossing));
  g_autoptr (EgMatrix) beams = steer (measured, directions, array, size, rate_hz);
  g_autoptr (EgFft) fine = eg_fft_new (UPSAMPLING * size);
  g_autofree double *lags = g_new (double, measured->outputs);
  double earliest = 0, latest = 0;
  for (int d = 0; d < measured->outputs; d++) {
    lags[d] = find_lag (beams, d, fine);
    earliest = fmin (earliest, lags[d]);
    latest = fmax (latest, lags[d]);
  }

  const int taps = measured->taps + (int) ceil (latest - earliest) + RINGING_TAPS;
  EgFilters *aligned = eg_filters_new (measured->outputs, measured->inputs, taps);
  g_autoptr (EgFft) fft = eg_fft_new (eg_power_of_two_above (2.0 * taps));
  for (int d = 0; d < measured->outputs; d++)
    for (int c = 0; c < measured->inputs; c++) {
      delay (EG_FILTER (measured, d, c), measured->taps, latest - lags[d], fft);
      memcpy (EG_FILTER (aligned, d, c), fft->samples, taps * sizeof (float));
    }
  return aligned;
}

#include "eg-filters.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#include "eg-fft.h"
#include "eg-parallel.h"

/* The share of the length that fades at each end. More would ripple the lowest frequencies, where
 * an encoder's response is long, and lift them above its gain limit. */
static const double FADE = 1.0 / 32;

typedef struct {
  double bin_hz;
  int pairs;
  EgResponseFunc response;
  gconstpointer user_data;
  float complex *spectra; /* [bins][pairs] */
} Sampling;

EgFilters *
eg_filters_new (int outputs, int inputs, int taps)
{
  const size_t count = (size_t) outputs * inputs * taps;
  EgFilters *filters = g_malloc0 (sizeof (EgFilters) + count * sizeof (float));
  filters->outputs = outputs;
  filters->inputs = inputs;
  filters->taps = taps;
  return filters;
}

void
eg_filters_free (EgFilters *filters)
{
  g_free (filters);
}

EgFilters *
eg_filters_from_gains (const EgMatrix *gains)
{
  EgFilters *filters = eg_filters_new (gains->rows, gains->columns, 1);
  for (int i = 0; i < gains->rows * gains->columns; i++)
    filters->coefficients[i] = creal (gains->values[i]);
  return filters;
}

EgFilters *
eg_filters_mix (const EgMatrix *gains, const EgFilters *filters)
{
  EgFilters *mixed = eg_filters_new (gains->rows, filters->inputs, filters->taps);
  for (int row = 0; row < gains->rows; row++)
    for (int column = 0; column < gains->columns; column++)
      cblas_saxpy (filters->inputs * filters->taps, creal (EG_AT (gains, row, column)),
                   EG_FILTER (filters, column, 0), 1, EG_FILTER (mixed, row, 0), 1);
  return mixed;
}

/* A delay of half the length turns every second bin's sign. */
static float
half_length_delay (int bin)
{
  return bin % 2 ? -1.0F : 1.0F;
}

static void
sample_bin (int bin, gpointer user_data)
{
  const Sampling *sampling = user_data;
  g_autoptr (EgMatrix) response = sampling->response (bin * sampling->bin_hz, sampling->user_data);
  for (int pair = 0; pair < sampling->pairs; pair++)
    sampling->spectra[(size_t) bin * sampling->pairs + pair] =
        response->values[pair] * half_length_delay (bin);
}

EgFilters *
eg_filters_from_response (int outputs, int inputs, int taps, double rate_hz,
                          EgResponseFunc response, gconstpointer user_data)
{
  const int bins = taps / 2 + 1, pairs = outputs * inputs;
  g_autofree float complex *spectra = g_new (float complex, (size_t) bins *pairs);
  Sampling sampling = { rate_hz / taps, pairs, response, user_data, spectra };
  eg_parallel_for (bins, sample_bin, &sampling);

  g_autofree float *window = g_new (float, taps);
  for (int i = 0; i < taps; i++)
    window[i] = eg_rise (MIN (i, taps - i) / (FADE * taps)) / taps;

  EgFilters *filters = eg_filters_new (outputs, inputs, taps);
  g_autoptr (EgFft) fft = eg_fft_new (taps);
  for (int pair = 0; pair < pairs; pair++) {
    for (int bin = 0; bin < bins; bin++)
      fft->spectrum[bin] = spectra[(size_t) bin * pairs + pair];
    eg_fft_inverse (fft);
    for (int i = 0; i < taps; i++)
      filters->coefficients[(size_t) pair * taps + i] = fft->samples[i] * window[i];
  }
  return filters;
}

int
eg_filters_peak (const EgFilters *filters)
{
  int peak = 0;
  double most = 0;
  for (int tap = 0; tap < filters->taps; tap++) {
    const float *first = filters->coefficients + tap;
    const double energy = cblas_dsdot (filters->inputs, first, filters->taps, first, filters->taps);
    peak = energy > most ? tap : peak;
    most = fmax (most, energy);
  }
  return peak;
}

EgFilterSpectra *
eg_filter_spectra_blank (int outputs, int inputs, int bins, double bin_hz)
{
  EgFilterSpectra *spectra =
      g_malloc0 (sizeof (EgFilterSpectra) + sizeof (float complex) * bins * outputs * inputs);
  spectra->outputs = outputs;
  spectra->inputs = inputs;
  spectra->bins = bins;
  spectra->bin_hz = bin_hz;
  return spectra;
}

EgFilterSpectra *
eg_filter_spectra_new (const EgFilters *filters, int size, int delay, double rate_hz)
{
  const int pairs = filters->outputs * filters->inputs;
  EgFilterSpectra *spectra =
      eg_filter_spectra_blank (filters->outputs, filters->inputs, size / 2 + 1, rate_hz / size);
  g_autoptr (EgFft) fft = eg_fft_new (size);
  for (int pair = 0; pair < pairs; pair++) {
    memset (fft->samples, 0, size * sizeof (float));
    for (int tap = 0, place = size - delay % size; tap < filters->taps; tap++, place++) {
      place = place == size ? 0 : place;
      fft->samples[place] += filters->coefficients[(size_t) pair * filters->taps + tap];
    }
    eg_fft_forward (fft);
    cblas_ccopy (spectra->bins, fft->spectrum, 1, spectra->values + pair, pairs);
  }
  return spectra;
}

void
eg_filter_spectra_free (EgFilterSpectra *spectra)
{
  g_free (spectra);
}

EgMatrix *
eg_filter_spectra_at (const EgFilterSpectra *spectra, double frequency_hz)
{
  const size_t bin = (size_t) fmin (round (frequency_hz / spectra->bin_hz), spectra->bins - 1);
  const size_t pairs = (size_t) spectra->outputs * spectra->inputs;
  EgMatrix *matrix = eg_matrix_new (spectra->outputs, spectra->inputs);
  for (size_t pair = 0; pair < pairs; pair++)
    matrix->values[pair] = spectra->values[bin * pairs + pair];
  return matrix;
}

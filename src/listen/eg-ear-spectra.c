#include "eg-ear-spectra.h"

#include <cblas.h>
#include <string.h>

#include "eg-bands.h"
#include "eg-inversions.h"
#include "eg-number.h"

static const double HIGHEST_HZ = 19000, HIGHEST_SHARE = 0.45; /* of the set's rate */
static const double BASS_HZ = 250;
static const EgBand MIDDLE = { 200, 1000 };
static const double MOST_HEAD_BOOST_DB = 25, MOST_HEADPHONE_BOOST_DB = 12;

static double
mean_peak_s (const EgResponseSet *set, const int *measurements, int count)
{
  double sum_s = 0;
  for (int i = 0; i < count; i++)
    for (int ear = 0; ear < EG_EARS; ear++)
      sum_s +=
          set->delays_s[measurements[i] * EG_EARS + ear] +
          cblas_isamax (set->filters->taps, EG_FILTER (set->filters, measurements[i], ear), 1) /
              set->rate_hz;
  return sum_s / (EG_EARS * count);
}

/* [EG_EARS][count][bins] */
static float complex *
transform (const EgResponseSet *set, const int *measurements, int count, int bins, double bin_hz)
{
  const size_t taps = set->filters->taps, rows = (size_t) EG_EARS * count;
  g_autofree float *responses = g_malloc_n (rows * taps, sizeof (float));
  for (size_t row = 0; row < rows; row++)
    memcpy (responses + row * taps,
            EG_FILTER (set->filters, measurements[row % count], row / count),
            taps * sizeof (float));
  g_autofree float complex *waves = g_malloc_n (taps * bins, sizeof (float complex));
  for (size_t tap = 0; tap < taps; tap++) {
    const double complex turn = cexp (-2 * G_PI * I * bin_hz * tap / set->rate_hz);
    double complex wave = 1;
    for (int bin = 0; bin < bins; bin++, wave *= turn)
      waves[tap * bins + bin] = wave;
  }
  float complex *spectra = g_malloc0_n (rows * bins, sizeof (float complex));
  cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, 2 * bins, taps, 1, responses, taps,
               (const float *) waves, 2 * bins, 0, (float *) spectra, 2 * bins);
  return spectra;
}

EgEarSpectra *
eg_ear_spectra_new (const EgResponseSet *set, const int *measurements, int count, double bin_hz,
                    double rate_hz)
{
  const double top_hz = fmin (fmin (HIGHEST_HZ, HIGHEST_SHARE * set->rate_hz), rate_hz / 2);
  const int bins = (int) (top_hz / bin_hz) + 1;
  EgEarSpectra *spectra = g_malloc (sizeof (EgEarSpectra) + bins * sizeof (EgMatrix *));
  *spectra = (EgEarSpectra){ bins, bin_hz };
  for (int bin = 0; bin < bins; bin++)
    spectra->responses[bin] = eg_matrix_new (EG_EARS, count);

  g_autofree float complex *values = transform (set, measurements, count, bins, bin_hz);
  const double common_s = mean_peak_s (set, measurements, count);
  for (int row = 0; row < EG_EARS * count; row++) {
    const double delay_s = set->delays_s[measurements[row % count] * EG_EARS + row / count];
    const double complex turn = cexp (2 * G_PI * I * bin_hz * (common_s - delay_s));
    double complex phase = 1;
    for (int bin = 0; bin < bins; bin++, phase *= turn)
      spectra->responses[bin]->values[row] = phase * values[row * bins + bin];
  }
  return spectra;
}

void
eg_ear_spectra_free (EgEarSpectra *spectra)
{
  for (int bin = 0; bin < spectra->bins; bin++)
    eg_matrix_free (spectra->responses[bin]);
  g_free (spectra);
}

/* Over both ears and all directions. Free with g_free. */
static double *
find_powers (const EgEarSpectra *spectra)
{
  double *powers = g_new0 (double, spectra->bins);
  for (int bin = 0; bin < spectra->bins; bin++) {
    const EgMatrix *responses = spectra->responses[bin];
    powers[bin] = eg_matrix_inner (responses, responses) / (EG_EARS * responses->columns);
  }
  return powers;
}

static double
mean_power (const EgEarSpectra *spectra, const double *powers, EgBand band)
{
  const int last = MIN ((int) lround (band.high_hz / spectra->bin_hz), spectra->bins - 1);
  const int first = MIN ((int) lround (band.low_hz / spectra->bin_hz), last);
  double sum = 1e-60;
  for (int bin = first; bin <= last; bin++)
    sum += powers[bin];
  return sum / (last - first + 1);
}

static void
turn_to_mean_phase (EgMatrix *responses)
{
  double complex mean = 1e-60;
  for (int i = 0; i < EG_EARS * responses->columns; i++)
    mean += responses->values[i];
  const double complex turn = conj (mean) / cabs (mean);
  for (int i = 0; i < EG_EARS * responses->columns; i++)
    responses->values[i] *= turn;
}

void
eg_ear_spectra_normalise_head (EgEarSpectra *spectra, bool equalises)
{
  g_autofree double *powers = find_powers (spectra);
  const int bass = MIN ((int) lround (BASS_HZ / spectra->bin_hz), spectra->bins - 1);
  const double least = mean_power (spectra, powers, MIDDLE) / eg_power_from_db (MOST_HEAD_BOOST_DB);
  for (int bin = bass; bin < spectra->bins; bin++) {
    const double centre_hz = (equalises ? bin : bass) * spectra->bin_hz;
    const EgBand third = { centre_hz / exp2 (1.0 / 6), centre_hz * exp2 (1.0 / 6) };
    turn_to_mean_phase (spectra->responses[bin]);
    eg_matrix_scale (spectra->responses[bin],
                     1 / sqrt (fmax (mean_power (spectra, powers, third), least)));
  }
  /* Each response keeps its delay, and its decibels shrink with the frequency. */
  for (int i = 0; i < EG_EARS * spectra->responses[bass]->columns; i++) {
    const double complex logarithm = clog (spectra->responses[bass]->values[i] + 1e-30);
    for (int bin = 0; bin < bass; bin++)
      spectra->responses[bin]->values[i] = cexp (logarithm * bin / bass);
  }
}

void
eg_ear_spectra_invert (EgEarSpectra *spectra)
{
  g_autofree double *powers = find_powers (spectra);
  const double middle = sqrt (mean_power (spectra, powers, MIDDLE));
  const double epsilon = eg_bounding_lambda (eg_gain_from_db (MOST_HEADPHONE_BOOST_DB));
  for (int bin = 0; bin < spectra->bins; bin++)
    for (int ear = 0; ear < EG_EARS; ear++) {
      double complex *value = &spectra->responses[bin]->values[ear];
      *value = conj (*value / middle) / (eg_norm (*value / middle) + epsilon);
    }
}

#include "eg-on-axis.h"

#include <cblas.h>

#include "eg-fft.h"
#include "eg-number.h"
#include "eg-response.h"

enum {
  UPSAMPLING = 32,
  ALIGNED_SAMPLES = 256,
};

static const double BEFORE_PEAK_S = 0.005, AFTER_PEAK_S = 0.1, FRAME_S = 0.5;
static const double LEAST_DIRECT_SHARE = 0.5; /* of an impulse response's energy, within those */
static const double SMOOTHING_OCTAVES = 1.0 / 3;
static const double WEAKEST_DB = -40; /* of the loudspeaker's strongest band; below it is noise */
static const double LARGEST_DEVIATION_DB = 12;

/* The samples by which the top of the envelope follows the sample `peak`. */
static double
envelope_peak (const float *samples, int taps, int peak)
{
  const int half = ALIGNED_SAMPLES / 2;
  g_autoptr (EgFft) fft = eg_fft_new (ALIGNED_SAMPLES);
  for (int i = 0, tap = peak - half; i < ALIGNED_SAMPLES; i++, tap++)
    fft->samples[i] =
        tap >= 0 && tap < taps ? samples[tap] * eg_rise (2 - abs (i - half) * 2.0 / half) : 0;
  eg_fft_forward (fft);
  g_autoptr (EgComplexFft) analytic =
      eg_complex_fft_new (UPSAMPLING * ALIGNED_SAMPLES, EG_FFT_INVERSE);
  cblas_ccopy (half, fft->spectrum, 1, analytic->input, 1);
  eg_complex_fft_run (analytic);
  int top = 1;
  for (int i = 1; i + 1 < analytic->size; i++)
    top = eg_norm (analytic->output[i]) > eg_norm (analytic->output[top]) ? i : top;
  const double before = cabsf (analytic->output[top - 1]),
               after = cabsf (analytic->output[top + 1]);
  const double bend = fmax (2 * cabsf (analytic->output[top]) - before - after, DBL_MIN);
  return (top + (after - before) / (2 * bend)) / UPSAMPLING - half;
}

/* Leaves the spectrum in `fft`, with the top of the envelope at time 0. */
static bool
transform_aligned (const EgOnAxis *measured, int capsule, EgFft *fft, GError **error)
{
  const int taps = measured->impulses->taps;
  const float *samples = EG_FILTER (measured->impulses, 0, capsule);
  const int peak = (int) cblas_isamax (taps, samples, 1);
  const double before = BEFORE_PEAK_S * measured->rate_hz, after = AFTER_PEAK_S * measured->rate_hz;
  for (int i = 0; i < fft->size; i++) {
    const int lag = i < fft->size / 2 ? i : i - fft->size;
    const double weight = eg_rise (2 - 2 * (lag < 0 ? -lag / before : lag / after));
    fft->samples[i] = peak + lag >= 0 && peak + lag < taps ? samples[peak + lag] * weight : 0;
  }
  if (!(pow (cblas_snrm2 (fft->size, fft->samples, 1), 2) >
        LEAST_DIRECT_SHARE * pow (cblas_snrm2 (taps, samples, 1), 2)))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("Channel %d of %s is silent or no impulse response, which --on-axis needs"),
                    capsule + 1, measured->name);
  eg_fft_forward (fft);
  const double late = envelope_peak (samples, taps, peak);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    fft->spectrum[bin] *= cexp (2 * G_PI * I * bin * late / fft->size);
  return true;
}

/* What the model says of each capsule on its axis, without the delay. */
static void
model_on_axis (const EgArray *array, double frequency_hz, double complex *values)
{
  g_autoptr (EgResponse) response = eg_response_new (array, frequency_hz);
  const double wavenumber = 2 * G_PI * frequency_hz / array->sound_speed_m_s;
  for (int c = 0; c < array->count; c++) {
    double complex signals[EG_MAX_CHANNELS];
    const EgCapsule *capsule = &array->capsules[c];
    eg_response_at (response, capsule->facing, signals);
    values[c] = signals[c] *
                cexp (-I * wavenumber * eg_vector_dot (capsule->position_m, capsule->facing)) *
                eg_gain_from_db (capsule->gain_db);
  }
}

/* Against the capsules' mean, so that the loudspeaker cancels before the band is summed. Returns
 * that mean's power.
 *
 * spectra: [capsules][bins]
 */
static double
compare_band (const EgMatrix *spectra, int first, int last, double complex *ratios)
{
  double power = DBL_MIN;
  for (int c = 0; c < spectra->rows; c++)
    ratios[c] = 0;
  for (int bin = first; bin <= last; bin++) {
    double complex mean = 0;
    for (int c = 0; c < spectra->rows; c++)
      mean += EG_AT (spectra, c, bin) / spectra->rows;
    power += eg_norm (mean);
    for (int c = 0; c < spectra->rows; c++)
      ratios[c] += EG_AT (spectra, c, bin) * conj (mean);
  }
  for (int c = 0; c < spectra->rows; c++)
    ratios[c] /= power;
  return power / (last - first + 1);
}

/* Returns the power that the step rests on. */
static double
find_step (const EgArray *array, const EgMatrix *spectra, double bin_hz, int step,
           EgDeviations *deviations)
{
  const double frequency_hz = eg_deviation_step_hz (step), reach = exp2 (SMOOTHING_OCTAVES / 2);
  const int first = (int) lround (frequency_hz / reach / bin_hz);
  const int last = (int) fmin (spectra->columns - 1, round (frequency_hz * reach / bin_hz));
  if (last < first)
    return 0;
  double complex ratios[EG_MAX_CHANNELS], model[EG_MAX_CHANNELS], mean = 0;
  const double power = compare_band (spectra, first, last, ratios);
  model_on_axis (array, frequency_hz, model);
  for (int c = 0; c < array->count; c++) {
    deviations->logarithms[c][step] = clog (ratios[c] / model[c] * model[0] / cabs (model[0]));
    mean += deviations->logarithms[c][step] / array->count;
  }
  for (int c = 0; c < array->count; c++)
    deviations->logarithms[c][step] -= mean;
  return power;
}

static bool
settle (EgDeviations *deviations, const double *powers, const EgOnAxis *measured, GError **error)
{
  const int strongest = (int) cblas_idamax (EG_DEVIATION_STEPS, powers, 1);
  const double least = powers[strongest] * eg_power_from_db (WEAKEST_DB);
  int first = strongest, last = strongest;
  while (first > 0 && powers[first - 1] > least)
    first--;
  while (last + 1 < EG_DEVIATION_STEPS && powers[last + 1] > least)
    last++;
  for (int c = 0; c < deviations->capsules; c++) {
    double complex *own = deviations->logarithms[c];
    const double complex lowest = own[first], highest = own[last];
    for (int step = 0; step < EG_DEVIATION_STEPS; step++) {
      const double frequency_hz = eg_deviation_step_hz (step);
      own[step] = step < first ? lowest : (step > last ? highest : own[step]);
      own[step] *= eg_rise (1 - log2 (frequency_hz / measured->limit_hz));
      if (!(cabs (own[step]) < log (eg_gain_from_db (LARGEST_DEVIATION_DB))))
        return EG_FAIL (error, EG_ERROR_INPUT,
                        _ ("Channel %d of %s is %s dB and %s° from the other capsules at %s Hz, "
                           "too far for --on-axis to correct"),
                        c + 1, measured->name,
                        eg_number_fixed (creal (own[step]) * 20 / G_LN10, 1).text,
                        eg_number_fixed (eg_degrees (cimag (own[step])), 0).text,
                        eg_number_fixed (frequency_hz, 0).text);
    }
  }
  return true;
}

bool
eg_on_axis_correct (EgArray *array, const EgOnAxis *measured, GError **error)
{
  if (measured->impulses->inputs != array->count)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %d channels, and --on-axis needs one for each of the %d capsules"),
                    measured->name, measured->impulses->inputs, array->count);
  g_autoptr (EgFft) fft = eg_fft_new (eg_power_of_two_above (FRAME_S * measured->rate_hz));
  g_autoptr (EgMatrix) spectra = eg_matrix_new (array->count, fft->size / 2);
  for (int c = 0; c < array->count; c++) {
    if (!transform_aligned (measured, c, fft, error))
      return false;
    for (int bin = 0; bin < spectra->columns; bin++)
      EG_AT (spectra, c, bin) = fft->spectrum[bin];
  }
  EgDeviations *deviations = g_atomic_rc_box_alloc0 (
      sizeof (EgDeviations) + array->count * sizeof (double complex[EG_DEVIATION_STEPS]));
  deviations->capsules = array->count;
  double powers[EG_DEVIATION_STEPS];
  for (int step = 0; step < EG_DEVIATION_STEPS; step++)
    powers[step] = find_step (array, spectra, measured->rate_hz / fft->size, step, deviations);
  array->deviations = deviations;
  return settle (deviations, powers, measured, error);
}

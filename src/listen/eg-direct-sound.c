#include "eg-direct-sound.h"

#include <cblas.h>
#include <string.h>

#include "eg-fft.h"

static const double LEAD_S = 0.001;
static const double ONSET_SHARE = 0.2; /* of the peak */
static const double FADED_SHARE = 0.25;
static const double REGULARISATION = 1e-4; /* of the centre's mean power */

typedef struct {
  int first;
  double mean;
} Onsets;

/* A receiver that is all but silent has no say. */
static Onsets
find_onsets (const EgFilters *filters, int direction)
{
  const float *all = EG_FILTER (filters, direction, 0);
  const float loudest = fabsf (all[cblas_isamax (filters->inputs * filters->taps, all, 1)]);
  Onsets onsets = { filters->taps, 0 };
  int heard = 0;
  for (int receiver = 0; receiver < filters->inputs; receiver++) {
    const float *response = EG_FILTER (filters, direction, receiver);
    const float peak = fabsf (response[cblas_isamax (filters->taps, response, 1)]);
    if (peak < 0.02F * loudest)
      continue;
    int onset = 0;
    while (fabsf (response[onset]) < ONSET_SHARE * peak)
      onset++;
    onsets.first = MIN (onsets.first, onset);
    onsets.mean += (onset - onsets.mean) / ++heard;
  }
  return onsets;
}

/* Into the FFT's samples from `offset` on, and zeros elsewhere. */
static void
cut (const float *response, int taps, int onset, int lead, int length, int offset, EgFft *fft)
{
  memset (fft->samples, 0, fft->size * sizeof (float));
  for (int i = MAX (-lead, -onset); i < MIN (length, taps - onset); i++) {
    const double share =
        fmin (1, fmin (2.0 * (i + lead) / lead, (length - i) / (FADED_SHARE * length)));
    fft->samples[offset + lead + i] = response[onset + i] * (0.5 - 0.5 * cos (G_PI * share));
  }
}

/* Kirkeby's inverse of the samples, with a delay of `lead`. Free with g_free. */
static float complex *
invert (EgFft *fft, int lead)
{
  const double power = pow (cblas_snrm2 (fft->size, fft->samples, 1), 2);
  eg_fft_forward (fft);
  float complex *inverse = g_new (float complex, fft->size / 2 + 1);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    inverse[bin] = cexp (-2 * G_PI * I * bin * lead / fft->size) * conj (fft->spectrum[bin]) /
                   (eg_norm (fft->spectrum[bin]) + REGULARISATION * power) / fft->size;
  return inverse;
}

static void
divide (EgFft *fft, const float complex *inverse)
{
  eg_fft_forward (fft);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    fft->spectrum[bin] *= inverse[bin];
  eg_fft_inverse (fft);
}

EgResponseSet *
eg_direct_sound (const EgResponseSet *raw, const EgDirectSoundParams *params)
{
  const EgFilters *heard = raw->filters, *centre = params->centre ? params->centre->filters : NULL;
  const int lead = (int) ceil (LEAD_S * raw->rate_hz);
  const int length = (int) ceil (params->length_s * raw->rate_hz);
  g_autofree int *lags = g_new (int, heard->outputs);
  int earliest = G_MAXINT, latest = G_MININT;
  for (int i = 0; i < heard->outputs; i++) {
    const Onsets onsets = find_onsets (heard, i);
    const int origin = params->aligns ? (int) lround (onsets.mean) : 0;
    lags[i] = onsets.first - (centre ? find_onsets (centre, i).first : origin);
    earliest = MIN (earliest, lags[i]);
    latest = MAX (latest, lags[i]);
  }

  const int taps = lead + length + latest - earliest;
  EgResponseSet *set = eg_response_set_new (heard->outputs, heard->inputs, taps, raw->rate_hz);
  g_autoptr (EgFft) fft = eg_fft_new (eg_power_of_two_above (8.0 * taps));
  for (int i = 0; i < heard->outputs; i++) {
    set->directions[i] = raw->directions[i];
    if (centre)
      cut (EG_FILTER (centre, i, 0), centre->taps, find_onsets (centre, i).first, lead, length, 0,
           fft);
    g_autofree float complex *inverse = centre ? invert (fft, lead) : NULL;
    const int onset = find_onsets (heard, i).first;
    for (int receiver = 0; receiver < heard->inputs; receiver++) {
      cut (EG_FILTER (heard, i, receiver), heard->taps, onset, lead, length, lags[i] - earliest,
           fft);
      if (inverse)
        divide (fft, inverse);
      memcpy (EG_FILTER (set->filters, i, receiver), fft->samples, taps * sizeof (float));
    }
  }
  return set;
}

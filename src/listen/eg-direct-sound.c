#include "eg-direct-sound.h"

#include <cblas.h>
#include <string.h>

#include "eg-fft.h"
#include "eg-limits.h"

static const double LEAD_S = 0.001;
static const double ONSET_SHARE = 0.2, SILENT_SHARE = 0.02; /* of the peak */
static const double FADED_SHARE = 0.25, FADED_BAND_SHARE = 0.12;
static const double REGULARISATION = 1e-4; /* of the centre's mean power */

typedef struct {
  int frames[EG_MAX_CHANNELS];
  double mean;
} Onsets;

/* A receiver that is all but silent takes the loudest one's. */
static Onsets
find_onsets (const EgFilters *filters, int direction)
{
  const float *all = EG_FILTER (filters, direction, 0);
  const int loudest = (int) cblas_isamax (filters->inputs * filters->taps, all, 1);
  Onsets onsets = { .mean = 0 };
  for (int receiver = 0; receiver < filters->inputs; receiver++) {
    const float *response = EG_FILTER (filters, direction, receiver);
    const float peak = fabsf (response[cblas_isamax (filters->taps, response, 1)]);
    int onset = 0;
    while (fabsf (response[onset]) < ONSET_SHARE * peak)
      onset++;
    onsets.frames[receiver] =
        peak < SILENT_SHARE * fabsf (all[loudest]) ? loudest % filters->taps : onset;
    onsets.mean += (double) onsets.frames[receiver] / filters->inputs;
  }
  return onsets;
}

/* Into the FFT's samples from `offset` on, and zeros elsewhere. Each response has its own window,
 * so that all lose the same share of the loudspeaker's long bass. */
static void
cut (const float *response, int taps, int onset, int lead, int length, int offset, EgFft *fft)
{
  memset (fft->samples, 0, fft->size * sizeof (float));
  for (int i = MAX (-lead, -onset); i < MIN (length, taps - onset); i++) {
    const double share = fmin (2.0 * (i + lead) / lead, (length - i) / (FADED_SHARE * length));
    fft->samples[offset + lead + i] = response[onset + i] * eg_rise (share);
  }
}

/* Kirkeby's inverse of the samples, with a delay of `lead`. It fades out towards `top_bin`, where
 * the quotient of next to nothing would ring far beyond the taps. Free with g_free. */
static float complex *
invert (EgFft *fft, int lead, double top_bin)
{
  const double power = pow (cblas_snrm2 (fft->size, fft->samples, 1), 2);
  eg_fft_forward (fft);
  float complex *inverse = g_new (float complex, fft->size / 2 + 1);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    inverse[bin] = eg_rise ((1 - bin / top_bin) / FADED_BAND_SHARE) *
                   cexp (-2 * G_PI * I * bin * lead / fft->size) * conj (fft->spectrum[bin]) /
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
  g_autofree int *origins = g_new (int, heard->outputs);
  int earliest = G_MAXINT, latest = G_MININT;
  for (int i = 0; i < heard->outputs; i++) {
    const Onsets onsets = find_onsets (heard, i);
    origins[i] = centre ? find_onsets (centre, i).frames[0] : (int) lround (onsets.mean);
    for (int receiver = 0; receiver < heard->inputs; receiver++) {
      earliest = MIN (earliest, onsets.frames[receiver] - origins[i]);
      latest = MAX (latest, onsets.frames[receiver] - origins[i]);
    }
  }

  const int taps = lead + length + latest - earliest;
  EgResponseSet *set = eg_response_set_new (heard->outputs, heard->inputs, taps, raw->rate_hz);
  g_autoptr (EgFft) fft = eg_fft_new (eg_power_of_two_above (8.0 * taps));
  for (int i = 0; i < heard->outputs; i++) {
    set->directions[i] = raw->directions[i];
    if (centre)
      cut (EG_FILTER (centre, i, 0), centre->taps, origins[i], lead, length, 0, fft);
    g_autofree float complex *inverse =
        centre ? invert (fft, lead, params->top_hz / raw->rate_hz * fft->size) : NULL;
    const Onsets onsets = find_onsets (heard, i);
    for (int receiver = 0; receiver < heard->inputs; receiver++) {
      const int onset = onsets.frames[receiver];
      cut (EG_FILTER (heard, i, receiver), heard->taps, onset, lead, length,
           onset - origins[i] - earliest, fft);
      if (inverse)
        divide (fft, inverse);
      memcpy (EG_FILTER (set->filters, i, receiver), fft->samples, taps * sizeof (float));
    }
  }
  return set;
}

#include "eg-sweep.h"

#include <math.h>
#include <string.h>

#include "eg-matrix.h"

static const double AMPLITUDE = 0.5;
static const double HIGHEST_SHARE = 0.49; /* of the rate */
static const double HIGHEST_HARMONIC = 5;
static const double FADE_IN_OCTAVES = 1.0 / 3, FADE_OUT_OCTAVES = 1.0 / 24;
static const double REGULARISATION = 0.01; /* of the sweep's power, were it to reach a frequency */
static const double MARGIN_S = 0.25;

/* In which the frequency grows by e. */
static double
growth_s (const EgSweep *sweep)
{
  return sweep->length_s / log (sweep->band.high_hz / sweep->band.low_hz);
}

double
eg_sweep_spacing_s (const EgSweep *sweep)
{
  const double harmonics_s = fmin (growth_s (sweep) * log (HIGHEST_HARMONIC), sweep->length_s);
  return ceil (100 * (harmonics_s + sweep->decay_s)) / 100;
}

double
eg_sweep_top_hz (const EgSweep *sweep)
{
  return fmin (sweep->band.high_hz, HIGHEST_SHARE * sweep->rate_hz);
}

float *
eg_sweep_signal (const EgSweep *sweep, int *frames)
{
  const double growth = growth_s (sweep), octave_s = growth * G_LN2;
  const double end_s = growth * log (eg_sweep_top_hz (sweep) / sweep->band.low_hz);
  *frames = MAX (1, (int) (end_s * sweep->rate_hz));
  float *samples = g_new (float, *frames);
  for (int i = 0; i < *frames; i++) {
    const double time_s = i / sweep->rate_hz;
    samples[i] = AMPLITUDE * eg_rise (time_s / (FADE_IN_OCTAVES * octave_s)) *
                 eg_rise ((end_s - time_s) / (FADE_OUT_OCTAVES * octave_s)) *
                 sin (2 * G_PI * sweep->band.low_hz * growth * expm1 (time_s / growth));
  }
  return samples;
}

EgDeconvolver *
eg_deconvolver_new (const EgSweep *sweep, int least_lags)
{
  int frames = 0;
  g_autofree float *signal = eg_sweep_signal (sweep, &frames);
  const int margin = (int) (MARGIN_S * sweep->rate_hz);
  EgFft *fft = eg_fft_new (eg_power_of_two_above (frames + 2.0 * margin + least_lags));
  const int bins = fft->size / 2 + 1;
  EgDeconvolver *deconvolver = g_new (EgDeconvolver, 1);
  *deconvolver =
      (EgDeconvolver){ fft, g_new (float complex, bins), margin, fft->size - frames - 2 * margin };
  memcpy (fft->samples + margin, signal, frames * sizeof (float));
  eg_fft_forward (fft);
  for (int bin = 0; bin < bins; bin++) {
    const double frequency_hz = fmax (bin * sweep->rate_hz / fft->size, sweep->band.low_hz);
    const double power = pow (AMPLITUDE * sweep->rate_hz / 2, 2) * growth_s (sweep) / frequency_hz;
    deconvolver->inverse[bin] = (1 + REGULARISATION) * conj (fft->spectrum[bin]) /
                                (eg_norm (fft->spectrum[bin]) + REGULARISATION * power) / fft->size;
  }
  return deconvolver;
}

void
eg_deconvolver_free (EgDeconvolver *deconvolver)
{
  eg_fft_free (deconvolver->fft);
  g_free (deconvolver->inverse);
  g_free (deconvolver);
}

/* The ends are faded, since they cut through other sweeps. */
const float *
eg_deconvolver_run (EgDeconvolver *deconvolver, const float *samples, int stride)
{
  EgFft *fft = deconvolver->fft;
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] = samples[(size_t) i * stride];
  for (int i = 0, fade = deconvolver->margin_frames / 2; i < fade; i++) {
    fft->samples[i] *= eg_rise ((double) i / fade);
    fft->samples[fft->size - 1 - i] *= eg_rise ((double) i / fade);
  }
  eg_fft_forward (fft);
  for (int bin = 0; bin <= fft->size / 2; bin++)
    fft->spectrum[bin] *= deconvolver->inverse[bin];
  eg_fft_inverse (fft);
  return fft->samples;
}

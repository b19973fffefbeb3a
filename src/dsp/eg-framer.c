#include "eg-framer.h"

#include <math.h>

#include "eg-fft.h"
#include "eg-vector.h"

struct EgFramer {
  EgSpectra spectra;
  EgFft *fft;
  int window_size;
  float *window;
  float complex *factors; /* [channels][bins] */
  float complex *values;
};

/* Its squares sum to that of a whole frame's, whatever its size. */
static void
shape_window (EgFramer *framer, int size)
{
  const double gain = sqrt ((double) framer->fft->size / size);
  for (int i = 0; i < size; i++)
    framer->window[i] = (float) (gain * sin (G_PI / 2 * pow (sin (G_PI * (i + 0.5) / size), 2)));
  framer->window_size = size;
}

EgFramer *
eg_framer_new (const EgLines *lines, int channels, const EgCrossSpectra *corrected)
{
  const size_t stride = lines->bins + EG_LANES;
  EgFramer *framer = g_new (EgFramer, 1);
  *framer = (EgFramer){ .fft = eg_fft_new (lines->frame_size),
                        .window = g_new (float, lines->frame_size),
                        .factors = g_new (float complex, (size_t) channels * lines->bins),
                        .values = g_new0 (float complex, channels *stride) };
  framer->spectra =
      (EgSpectra){ lines, channels, 1, .channel_stride = stride, .values = framer->values };
  for (int channel = 0; channel < channels; channel++)
    for (int i = 0; i < lines->bins; i++)
      framer->factors[(size_t) channel * lines->bins + i] =
          (float complex) (2 * sqrt (lines->weights[i]) / lines->frame_size /
                           eg_cross_spectra_deviation (corrected, channel, lines->first_bin + i));
  return framer;
}

void
eg_framer_free (EgFramer *framer)
{
  eg_fft_free (framer->fft);
  g_free (framer->window);
  g_free (framer->factors);
  g_free (framer->values);
  g_free (framer);
}

/* As the window weighs it, so that no tone leaves a remainder. */
EG_VECTORISED static float
mean_of (const float *samples, const float *window, int count)
{
  float sums[4 * EG_LANES] = { 0 }, weights[4 * EG_LANES] = { 0 };
  int i = 0;
  for (; i + 4 * EG_LANES <= count; i += 4 * EG_LANES)
    for (int lane = 0; lane < 4 * EG_LANES; lane++) {
      sums[lane] += window[i + lane] * (samples[i + lane] - samples[0]);
      weights[lane] += window[i + lane];
    }
  for (; i < count; i++) {
    sums[0] += window[i] * (samples[i] - samples[0]);
    weights[0] += window[i];
  }
  for (int lane = 1; lane < 4 * EG_LANES; lane++) {
    sums[0] += sums[lane];
    weights[0] += weights[lane];
  }
  return samples[0] + sums[0] / weights[0];
}

EG_VECTORISED static void
apply_window (const float *restrict samples, const float *restrict window, int count,
              float *restrict windowed)
{
  const float mean = mean_of (samples, window, count);
  for (int i = 0; i < count; i++)
    windowed[i] = window[i] * (samples[i] - mean);
}

EG_VECTORISED static void
apply_factors (const float complex *restrict spectrum, const float complex *restrict factors,
               int count, float complex *restrict values)
{
  for (int i = 0; i < count; i++)
    values[i] = spectrum[i] * factors[i];
}

void
eg_framer_transform (EgFramer *framer, int channel, const float *samples, int count)
{
  const EgLines *lines = framer->spectra.lines;
  EgFft *fft = framer->fft;
  if (count != framer->window_size)
    shape_window (framer, count);
  apply_window (samples, framer->window, count, fft->samples);
  memset (fft->samples + count, 0, (fft->size - count) * sizeof (float));
  eg_fft_forward (fft);
  apply_factors (fft->spectrum + lines->first_bin, framer->factors + (size_t) channel * lines->bins,
                 MIN (lines->bins, fft->size / 2 + 1 - lines->first_bin),
                 framer->values + channel * framer->spectra.channel_stride);
}

const EgSpectra *
eg_framer_spectra (const EgFramer *framer)
{
  return &framer->spectra;
}

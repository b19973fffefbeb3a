#include "eg-live-convolver.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-vector.h"

/* Uniformly partitioned overlap-save. A spectrum is its real parts, then its imaginary ones. */
typedef struct {
  int inputs;
  int outputs;
  int block_frames;
  int partitions;
  size_t spectrum_size;
} Sizes;

struct EgLiveFilters {
  Sizes sizes;
  float spectra[]; /* [outputs][partitions][inputs][spectrum_size] */
};

struct EgLiveConvolver {
  Sizes sizes;
  EgFft *fft;
  int newest;
  float *history;  /* [partitions][inputs][spectrum_size], a ring */
  float *previous; /* [inputs][block_frames] */
  float *sum;      /* [spectrum_size] */
};

static void
split_spectrum (const EgFft *fft, float factor, float *parts)
{
  const int bins = fft->size / 2 + 1;
  for (int bin = 0; bin < bins; bin++) {
    parts[bin] = factor * crealf (fft->spectrum[bin]);
    parts[bins + bin] = factor * cimagf (fft->spectrum[bin]);
  }
}

EgLiveFilters *
eg_live_filters_new (const EgFilters *filters, int block_frames)
{
  const Sizes sizes = { filters->inputs, filters->outputs, block_frames,
                        (filters->taps + block_frames - 1) / block_frames, 2 * (block_frames + 1) };
  const size_t count = sizes.spectrum_size * sizes.outputs * sizes.partitions * sizes.inputs;
  EgLiveFilters *live = g_malloc (sizeof (EgLiveFilters) + count * sizeof (float));
  live->sizes = sizes;
  g_autoptr (EgFft) fft = eg_fft_new (2 * block_frames);
  float *spectrum = live->spectra;
  for (int output = 0; output < sizes.outputs; output++)
    for (int first = 0; first < filters->taps; first += block_frames)
      for (int input = 0; input < sizes.inputs; input++, spectrum += sizes.spectrum_size) {
        memset (fft->samples, 0, fft->size * sizeof (float));
        memcpy (fft->samples, EG_FILTER (filters, output, input) + first,
                MIN (block_frames, filters->taps - first) * sizeof (float));
        eg_fft_forward (fft);
        split_spectrum (fft, 1.0F / fft->size, spectrum);
      }
  return live;
}

void
eg_live_filters_free (EgLiveFilters *filters)
{
  g_free (filters);
}

EgLiveConvolver *
eg_live_convolver_new (const EgLiveFilters *model)
{
  const Sizes sizes = model->sizes;
  const size_t spectra = (size_t) sizes.partitions * sizes.inputs;
  EgLiveConvolver *convolver = g_new (EgLiveConvolver, 1);
  *convolver = (EgLiveConvolver){
    .sizes = sizes,
    .fft = eg_fft_new_planned (2 * sizes.block_frames),
    .history = g_malloc0_n (spectra * sizes.spectrum_size, sizeof (float)),
    .previous = g_malloc0_n (sizes.inputs * sizes.block_frames, sizeof (float)),
    .sum = g_new (float, sizes.spectrum_size),
  };
  return convolver;
}

void
eg_live_convolver_free (EgLiveConvolver *convolver)
{
  eg_fft_free (convolver->fft);
  g_free (convolver->history);
  g_free (convolver->previous);
  g_free (convolver->sum);
  g_free (convolver);
}

void
eg_live_convolver_feed (EgLiveConvolver *convolver, const float *input)
{
  const Sizes *sizes = &convolver->sizes;
  const size_t frames = sizes->block_frames;
  convolver->newest = (convolver->newest + sizes->partitions - 1) % sizes->partitions;
  float *slot = convolver->history + sizes->spectrum_size * sizes->inputs * convolver->newest;
  for (int i = 0; i < sizes->inputs; i++) {
    memcpy (convolver->fft->samples, convolver->previous + i * frames, frames * sizeof (float));
    memcpy (convolver->fft->samples + frames, input + i * frames, frames * sizeof (float));
    eg_fft_forward (convolver->fft);
    split_spectrum (convolver->fft, 1, slot + i * sizes->spectrum_size);
  }
  memcpy (convolver->previous, input, frames * sizes->inputs * sizeof (float));
}

EG_VECTORISED static void
add_products (const float *a, const float *b, int count, int bins, float *restrict real,
              float *restrict imaginary)
{
  for (int i = 0; i < count; i++, a += 2 * bins, b += 2 * bins)
    for (int bin = 0; bin < bins; bin++) {
      real[bin] += a[bin] * b[bin] - a[bins + bin] * b[bins + bin];
      imaginary[bin] += a[bin] * b[bins + bin] + a[bins + bin] * b[bin];
    }
}

void
eg_live_convolver_filter (EgLiveConvolver *convolver, const EgLiveFilters *filters, float *output)
{
  const Sizes *sizes = &convolver->sizes;
  const int frames = sizes->block_frames, bins = frames + 1;
  const size_t slot_size = sizes->spectrum_size * sizes->inputs;
  const float *spectra = filters->spectra;
  for (int i = 0; i < sizes->outputs; i++) {
    memset (convolver->sum, 0, sizes->spectrum_size * sizeof (float));
    for (int age = 0; age < sizes->partitions; age++, spectra += slot_size)
      add_products (convolver->history + (convolver->newest + age) % sizes->partitions * slot_size,
                    spectra, sizes->inputs, bins, convolver->sum, convolver->sum + bins);
    for (int bin = 0; bin < bins; bin++)
      convolver->fft->spectrum[bin] = convolver->sum[bin] + I * convolver->sum[bins + bin];
    eg_fft_inverse (convolver->fft);
    memcpy (output + i * frames, convolver->fft->samples + frames, frames * sizeof (float));
  }
}

#include "eg-live-convolver.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-vector.h"

/* Uniformly partitioned overlap-save. A slot holds one partition of all inputs as [tiles][inputs],
 * so that the sum over the inputs stays in registers. */
typedef struct {
  EgLanes real;
  EgLanes imaginary;
} Tile;

typedef struct {
  int inputs;
  int outputs;
  int block_frames;
  int partitions;
  int tiles;
} Sizes;

struct EgLiveConvolver {
  Sizes sizes;
  EgFft *fft;
  int newest;
  Tile *filters;   /* [outputs][partitions] slots */
  Tile *history;   /* [partitions] slots, a ring */
  Tile *sums;      /* [tiles] */
  float *previous; /* [inputs][block_frames] */
};

static Tile *
tiles_new (size_t count)
{
  return g_aligned_alloc0 (count, sizeof (Tile), sizeof (Tile));
}

static size_t
slot_size (const Sizes *sizes)
{
  return (size_t) sizes->tiles * sizes->inputs;
}

static void
store_spectrum (const EgFft *fft, float factor, int inputs, Tile *tile)
{
  const int bins = fft->size / 2 + 1;
  for (int first = 0; first < bins; first += EG_LANES, tile += inputs)
    for (int lane = 0; lane < MIN (EG_LANES, bins - first); lane++) {
      tile->real[lane] = factor * crealf (fft->spectrum[first + lane]);
      tile->imaginary[lane] = factor * cimagf (fft->spectrum[first + lane]);
    }
}

static void
transform_filters (const EgFilters *filters, Sizes sizes, Tile *slot)
{
  const int block_frames = sizes.block_frames;
  g_autoptr (EgFft) fft = eg_fft_new (2 * block_frames);
  for (int output = 0; output < sizes.outputs; output++)
    for (int first = 0; first < filters->taps; first += block_frames, slot += slot_size (&sizes))
      for (int input = 0; input < sizes.inputs; input++) {
        memset (fft->samples, 0, fft->size * sizeof (float));
        memcpy (fft->samples, EG_FILTER (filters, output, input) + first,
                MIN (block_frames, filters->taps - first) * sizeof (float));
        eg_fft_forward (fft);
        store_spectrum (fft, 1.0F / fft->size, sizes.inputs, slot + input);
      }
}

EgLiveConvolver *
eg_live_convolver_new (const EgFilters *filters, int block_frames)
{
  const Sizes sizes = { filters->inputs, filters->outputs, block_frames,
                        (filters->taps + block_frames - 1) / block_frames,
                        block_frames / EG_LANES + 1 };
  EgLiveConvolver *convolver = g_new (EgLiveConvolver, 1);
  *convolver = (EgLiveConvolver){
    .sizes = sizes,
    .fft = eg_fft_new_planned (2 * sizes.block_frames),
    .filters = tiles_new (slot_size (&sizes) * sizes.outputs * sizes.partitions),
    .history = tiles_new (slot_size (&sizes) * sizes.partitions),
    .sums = tiles_new (sizes.tiles),
    .previous = g_malloc0_n (sizes.inputs * sizes.block_frames, sizeof (float)),
  };
  transform_filters (filters, sizes, convolver->filters);
  return convolver;
}

void
eg_live_convolver_free (EgLiveConvolver *convolver)
{
  eg_fft_free (convolver->fft);
  g_aligned_free (convolver->filters);
  g_aligned_free (convolver->history);
  g_aligned_free (convolver->sums);
  g_free (convolver->previous);
  g_free (convolver);
}

static void
feed (EgLiveConvolver *convolver, const float *input)
{
  const Sizes *sizes = &convolver->sizes;
  const size_t frames = sizes->block_frames;
  convolver->newest = (convolver->newest + sizes->partitions - 1) % sizes->partitions;
  Tile *slot = convolver->history + slot_size (sizes) * convolver->newest;
  for (int i = 0; i < sizes->inputs; i++) {
    memcpy (convolver->fft->samples, convolver->previous + i * frames, frames * sizeof (float));
    memcpy (convolver->fft->samples + frames, input + i * frames, frames * sizeof (float));
    eg_fft_forward (convolver->fft);
    store_spectrum (convolver->fft, 1, sizes->inputs, slot + i);
  }
  memcpy (convolver->previous, input, frames * sizes->inputs * sizeof (float));
}

EG_VECTORISED static void
add_products (const Tile *a, const Tile *b, const Sizes *sizes, Tile *sums)
{
  for (int tile = 0; tile < sizes->tiles; tile++) {
    EgLanes real = sums[tile].real, imaginary = sums[tile].imaginary;
    for (int input = 0; input < sizes->inputs; input++, a++, b++) {
      real += a->real * b->real - a->imaginary * b->imaginary;
      imaginary += a->real * b->imaginary + a->imaginary * b->real;
    }
    sums[tile].real = real;
    sums[tile].imaginary = imaginary;
  }
}

void
eg_live_convolver_process (EgLiveConvolver *convolver, const float *input, float *output)
{
  feed (convolver, input);
  const Sizes *sizes = &convolver->sizes;
  const unsigned frames = sizes->block_frames;
  const Tile *slot = convolver->filters;
  Tile *sums = convolver->sums;
  for (int i = 0; i < sizes->outputs; i++) {
    memset (sums, 0, sizes->tiles * sizeof *sums);
    for (int age = 0; age < sizes->partitions; age++, slot += slot_size (sizes))
      add_products (convolver->history +
                        (convolver->newest + age) % sizes->partitions * slot_size (sizes),
                    slot, sizes, sums);
    for (unsigned bin = 0; bin <= frames; bin++)
      convolver->fft->spectrum[bin] = sums[bin / EG_LANES].real[bin % EG_LANES] +
                                      I * sums[bin / EG_LANES].imaginary[bin % EG_LANES];
    eg_fft_inverse (convolver->fft);
    memcpy (output + i * frames, convolver->fft->samples + frames, frames * sizeof (float));
  }
}

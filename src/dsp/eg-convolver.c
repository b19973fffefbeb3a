#include "eg-convolver.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-parallel.h"
#include "eg-product.h"
#include "eg-transpose.h"

enum {
  BLOCKS = EG_TILE_COLUMNS / 2,
  SHORTEST_BLOCK = 1024,
  BINS_AT_ONCE = 64,
  PADDING = 16, /* between planes, which would otherwise all share the same cache sets */
};

/* One bin of all blocks, so that each filter's bin is fetched once for them. */
typedef struct {
  float real[BLOCKS];
  float imaginary[BLOCKS];
} Bin;

struct EgConvolver {
  int inputs;
  int outputs;
  int block_frames;
  int bins;
  int rows;          /* 2 · outputs, in whole tiles */
  size_t plane_step; /* 1 + BLOCKS blocks */
  EgSharedFft *fft;
  float *filters; /* [bins][inputs][real, then imaginary part of each output] */
  float *heard;   /* [inputs][plane_step], after the last block of the call before */
  float *made;    /* [outputs][plane_step] */
  Bin *spectra;   /* [inputs or outputs][bins]; each bin's outputs replace its inputs */
  const EgFilters *source;
  const float *input;
  float *output;
};

/* Room for the spectra of `count` frames, and then for one frame's samples. */
typedef struct {
  float *spectra;
  size_t step;
  float *samples;
} Room;

static Room
borrow_room (const EgConvolver *convolver, int count)
{
  const size_t step = 2 * convolver->block_frames + PADDING;
  float *spectra = eg_scratch_floats ((count + 1) * step);
  return (Room){ spectra, step, spectra + count * step };
}

static void
transform_filters (int input, gpointer user_data)
{
  const EgConvolver *convolver = user_data;
  const EgFilters *filters = convolver->source;
  const int size = 2 * convolver->block_frames;
  const Room room = borrow_room (convolver, filters->outputs);
  memset (room.samples, 0, size * sizeof (float));
  for (int output = 0; output < filters->outputs; output++) {
    for (int tap = 0; tap < filters->taps; tap++)
      room.samples[tap] = EG_FILTER (filters, output, input)[tap] / (float) size;
    eg_shared_fft_forward (convolver->fft, room.samples, room.spectra + output * room.step);
  }
  const size_t rows = convolver->rows;
  for (size_t bin = 0; bin < (size_t) convolver->bins; bin++)
    for (int output = 0; output < filters->outputs; output++) {
      float *own = convolver->filters + (bin * filters->inputs + input) * rows + output;
      own[0] = room.spectra[output * room.step + 2 * bin];
      own[rows / 2] = room.spectra[output * room.step + 2 * bin + 1];
    }
}

EgConvolver *
eg_convolver_new (const EgFilters *filters)
{
  const int block_frames = eg_power_of_two_above (MAX (filters->taps, SHORTEST_BLOCK));
  const size_t bins = block_frames + 1, plane_step = (size_t) (BLOCKS + 1) * block_frames + PADDING;
  const int rows = eg_tiled_rows (2 * filters->outputs);
  const size_t signals = MAX (filters->inputs, filters->outputs);
  EgConvolver *convolver = g_new (EgConvolver, 1);
  *convolver = (EgConvolver){
    .inputs = filters->inputs,
    .outputs = filters->outputs,
    .block_frames = block_frames,
    .bins = (int) bins,
    .rows = rows,
    .plane_step = plane_step,
    .fft = eg_shared_fft_new (2 * block_frames, filters->inputs + filters->outputs, true),
    .filters = eg_aligned_floats ((bins + 2) * rows * filters->inputs),
    .heard = eg_aligned_floats (plane_step * filters->inputs),
    .made = eg_aligned_floats (plane_step * filters->outputs),
    .spectra = (Bin *) eg_aligned_floats (signals * bins * EG_TILE_COLUMNS),
    .source = filters,
  };
  eg_parallel_for (filters->inputs, transform_filters, convolver);
  convolver->source = NULL;
  return convolver;
}

void
eg_convolver_free (EgConvolver *convolver)
{
  eg_shared_fft_free (convolver->fft);
  g_aligned_free (convolver->filters);
  g_aligned_free (convolver->heard);
  g_aligned_free (convolver->made);
  g_aligned_free (convolver->spectra);
  g_free (convolver);
}

int
eg_convolver_frames (const EgConvolver *convolver)
{
  return BLOCKS * convolver->block_frames;
}

static void
part_block (int block, gpointer user_data)
{
  const EgConvolver *convolver = user_data;
  const size_t frames = convolver->block_frames;
  eg_transpose (convolver->input + block * frames * convolver->inputs, convolver->inputs,
                (int) frames, convolver->inputs, convolver->heard + (block + 1) * frames,
                convolver->plane_step);
}

static void
analyse (int input, gpointer user_data)
{
  const EgConvolver *convolver = user_data;
  const size_t frames = convolver->block_frames;
  float *plane = convolver->heard + input * convolver->plane_step;
  const Room room = borrow_room (convolver, BLOCKS);
  for (int block = 0; block < BLOCKS; block++)
    eg_shared_fft_forward (convolver->fft, plane + block * frames,
                           room.spectra + block * room.step);
  eg_transpose (room.spectra, room.step, BLOCKS, 2 * convolver->bins,
                (float *) (convolver->spectra + (size_t) input * convolver->bins), BLOCKS);
  memcpy (plane, plane + BLOCKS * frames, frames * sizeof (float));
}

/* The real and the imaginary parts of the filters each meet both parts of the sound. */
EG_WIDELY_VECTORISED static void
multiply (int run, gpointer user_data)
{
  const EgConvolver *convolver = user_data;
  const size_t bins = convolver->bins, half = convolver->rows / 2;
  Bin *inputs = (Bin *) eg_scratch_floats ((convolver->inputs + 2 * half) * EG_TILE_COLUMNS);
  Bin *products = inputs + convolver->inputs;
  for (size_t bin = (size_t) run * BINS_AT_ONCE; bin < MIN (bins, (run + 1U) * BINS_AT_ONCE);
       bin++) {
    const float *filters = convolver->filters + bin * convolver->inputs * convolver->rows;
    for (int input = 0; input < convolver->inputs; input++) {
      const Bin *own = &convolver->spectra[input * bins + bin];
      __builtin_prefetch (own[2].real);
      __builtin_prefetch (own[2].imaginary);
      inputs[input] = *own;
    }
    eg_product (&(EgProduct){ .rows = convolver->rows,
                              .depth = convolver->inputs,
                              .columns = EG_TILE_COLUMNS,
                              .a = filters,
                              .a_row_step = 1,
                              .a_depth_step = convolver->rows,
                              .b = (const float *) inputs,
                              .c = (float *) products,
                              .next = filters + 2 * convolver->inputs * convolver->rows,
                              .next_count = (size_t) convolver->inputs * convolver->rows });
    for (int output = 0; output < convolver->outputs; output++) {
      const Bin *restrict of_real = &products[output], *restrict of_imaginary = of_real + half;
      Bin *restrict result = &convolver->spectra[output * bins + bin];
      for (int i = 0; i < BLOCKS; i++) {
        result->real[i] = of_real->real[i] - of_imaginary->imaginary[i];
        result->imaginary[i] = of_real->imaginary[i] + of_imaginary->real[i];
      }
    }
  }
}

static void
synthesise (int output, gpointer user_data)
{
  const EgConvolver *convolver = user_data;
  const size_t frames = convolver->block_frames;
  const Room room = borrow_room (convolver, BLOCKS);
  eg_transpose ((const float *) (convolver->spectra + (size_t) output * convolver->bins), BLOCKS,
                2 * convolver->bins, BLOCKS, room.spectra, room.step);
  for (int block = 0; block < BLOCKS; block++) {
    eg_shared_fft_inverse (convolver->fft, room.spectra + block * room.step, room.samples);
    memcpy (convolver->made + output * convolver->plane_step + block * frames,
            room.samples + frames, frames * sizeof (float));
  }
}

static void
join_block (int block, gpointer user_data)
{
  const EgConvolver *convolver = user_data;
  const size_t frames = convolver->block_frames;
  eg_transpose (convolver->made + block * frames, convolver->plane_step, convolver->outputs,
                (int) frames, convolver->output + block * frames * convolver->outputs,
                convolver->outputs);
}

void
eg_convolver_process (EgConvolver *convolver, const float *input, float *output)
{
  convolver->input = input;
  convolver->output = output;
  eg_parallel_for (BLOCKS, part_block, convolver);
  eg_parallel_for (convolver->inputs, analyse, convolver);
  eg_parallel_for ((convolver->bins + BINS_AT_ONCE - 1) / BINS_AT_ONCE, multiply, convolver);
  eg_parallel_for (convolver->outputs, synthesise, convolver);
  eg_parallel_for (BLOCKS, join_block, convolver);
}

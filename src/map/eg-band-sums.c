#include "eg-band-sums.h"

#include <string.h>

#include "eg-parallel.h"
#include "eg-product.h"
#include "eg-transpose.h"

struct EgBandSums {
  const EgPlan *plan;
  const EgField *field;
  size_t *offsets;  /* [bands + 1], of each band's [signals][signals] in whole tiles */
  float **encoders; /* [lines + 1][channels][real and imaginary][signals]; NULL for capsules */
};

static float *
split_encoder (const EgMatrix *encoder)
{
  const size_t width = eg_tiled_columns (2 * encoder->rows);
  float *split = eg_aligned_floats (encoder->columns * width);
  for (int channel = 0; channel < encoder->columns; channel++)
    for (int signal = 0; signal < encoder->rows; signal++) {
      split[channel * width + signal] = creal (EG_AT (encoder, signal, channel));
      split[channel * width + encoder->rows + signal] = cimag (EG_AT (encoder, signal, channel));
    }
  return split;
}

EgBandSums *
eg_band_sums_new (const EgPlan *plan, const EgField *field)
{
  EgBandSums *sums = g_new (EgBandSums, 1);
  *sums = (EgBandSums){ plan, field, g_new0 (size_t, field->count + 1),
                        g_new0 (float *, plan->grid->count + 1) };
  for (int i = 0; i < field->count; i++) {
    const int size = field->bands[i].cross->rows;
    sums->offsets[i + 1] = sums->offsets[i] + eg_tiled_rows (size) * eg_tiled_columns (size);
  }
  for (int line = 0; line < plan->grid->count; line++)
    if (plan->lines[line].encoder)
      sums->encoders[line] = split_encoder (plan->lines[line].encoder);
  return sums;
}

void
eg_band_sums_free (EgBandSums *sums)
{
  for (int line = 0; line < sums->plan->grid->count; line++)
    g_aligned_free (sums->encoders[line]);
  g_free (sums->encoders);
  g_free (sums->offsets);
  g_free (sums);
}

size_t
eg_band_sums_count (const EgBandSums *sums)
{
  return sums->offsets[sums->field->count];
}

enum {
  BINS_AT_ONCE = 16,
  MIX_AHEAD = 256, /* floats */
};

/* The signals x + iy of a few bins in each frame of a batch. */
typedef struct {
  const EgBandSums *sums;
  const EgSpectra *spectra;
  int signals;
  int width;
  int bins;
  float *parts; /* [frames][BINS_AT_ONCE][x and y][width] */
  float *spare; /* twice as large */
} Snapshots;

/* Of a bin that comes after those so far. */
static float *
place_of (const Snapshots *shots, int frame, int bin)
{
  return shots->parts + 2 * (frame * BINS_AT_ONCE + shots->bins + bin) * shots->width;
}

/* values: [channels][frames][bins], from this frame on */
static void
pick (const Snapshots *shots, const float *values, int frame, int frames, int bins)
{
  const int *capsules = shots->sums->plan->capsules, width = shots->width;
  const size_t channel_step = 2 * shots->spectra->channel_stride;
  for (int signal = 0; signal < shots->signals; signal++) {
    const float *own = values + capsules[signal] * channel_step;
    for (int f = frame; f < frame + frames; f++, own += 2 * bins) {
      float *parts = place_of (shots, f, 0) + signal;
      for (int part = 0; part < 2 * bins; part++)
        parts[part * width] = own[part];
    }
  }
}

/* Likewise. A whole tile may reach a bin further, for which the spectra have room. */
EG_VECTORISED static void
encode (const Snapshots *shots, int line, const float *values, int frame, int frames, int bins)
{
  const int signals = shots->signals, columns = eg_tiled_columns (2 * signals);
  const float *next = shots->sums->encoders[line + 1];
  eg_product (
      &(EgProduct){ .rows = eg_tiled_rows (2 * frames * bins),
                    .depth = shots->sums->plan->lines[line].encoder->columns,
                    .columns = columns,
                    .a = values,
                    .a_row_step = 1,
                    .a_depth_step = 2 * shots->spectra->channel_stride,
                    .b = shots->sums->encoders[line],
                    .c = shots->spare,
                    .next = next,
                    .next_count = next ? (size_t) shots->sums->plan->channels * columns : 0 });
  const float *of_real = shots->spare;
  for (int f = frame; f < frame + frames; f++)
    for (int bin = 0; bin < bins; bin++, of_real += 2 * columns) {
      const float *of_imaginary = of_real + columns;
      float *restrict x = place_of (shots, f, bin), *restrict y = x + shots->width;
      for (int i = 0; i < signals; i++) {
        x[i] = of_real[i] - of_imaginary[signals + i];
        y[i] = of_real[signals + i] + of_imaginary[i];
      }
    }
}

/* A + B = (x + y) xᵀ + (y − x) yᵀ */
EG_WIDELY_VECTORISED static void
flush (Snapshots *shots, float *const *targets, size_t offset)
{
  const int width = shots->width, bins = shots->bins;
  shots->bins = 0;
  for (int frame = 0; frame < shots->spectra->frames; frame++) {
    const float *parts = place_of (shots, frame, 0);
    for (int bin = 0; bin < bins; bin++) {
      const float *x = parts + 2 * bin * width, *y = x + width;
      float *restrict turned = shots->spare + 2 * bin * width;
      for (int i = 0; i < width; i++) {
        turned[i] = x[i] + y[i];
        turned[width + i] = y[i] - x[i];
      }
    }
    eg_product (&(EgProduct){ .rows = eg_tiled_rows (shots->signals),
                              .depth = 2 * bins,
                              .columns = width,
                              .a = shots->spare,
                              .a_row_step = 1,
                              .a_depth_step = width,
                              .b = parts,
                              .c = targets[frame] + offset,
                              .adds = true,
                              .next = targets[MIN (frame + 1, shots->spectra->frames - 1)] + offset,
                              .next_count = (size_t) shots->signals * width });
  }
}

/* A whole line's frames lie together, and go at once. */
static void
take_bins (Snapshots *shots, int line, int first, int count)
{
  const int bins = shots->spectra->lines->lines[line].bins;
  const int frames = count == bins ? shots->spectra->frames : 1;
  for (int frame = 0; frame < shots->spectra->frames; frame += frames) {
    const float complex *values = eg_spectra_of_line (shots->spectra, line) + frame * bins + first;
    if (shots->sums->encoders[line])
      encode (shots, line, (const float *) values, frame, frames, count);
    else
      pick (shots, (const float *) values, frame, frames, count);
  }
  shots->bins += count;
}

typedef struct {
  const EgBandSums *sums;
  const EgSpectra *spectra;
  float *const *targets;
} Batch;

/* The channels are too many streams for the processor to foresee. */
static void
fetch_after (const EgSpectra *spectra, int line)
{
  const int count = spectra->lines->lines[line].bins * spectra->frames;
  const float complex *values = eg_spectra_of_line (spectra, line) + count;
  for (int channel = 0; channel < spectra->channels; channel++, values += spectra->channel_stride)
    for (int i = 0; i < MIN (count, BINS_AT_ONCE * spectra->frames); i += EG_CACHE_LINE_FLOATS / 2)
      __builtin_prefetch (values + i + EG_CACHE_LINE_FLOATS / 2, 0, 2);
}

static void
add_band (int index, gpointer user_data)
{
  const Batch *batch = user_data;
  const EgFieldBand *band = &batch->sums->field->bands[index];
  const int signals = band->cross->rows, width = eg_tiled_columns (signals);
  const size_t count = (size_t) 2 * batch->spectra->frames * BINS_AT_ONCE * width;
  float *room = eg_scratch_floats (3 * count);
  /* What lies beyond the signals is multiplied too, and must not be slow or infinite. */
  if (signals < width)
    memset (room, 0, count * sizeof (float));
  Snapshots shots = { batch->sums, batch->spectra, signals, width, 0, room, room + count };
  for (int line = band->first_line; line < band->first_line + band->lines; line++) {
    const int bins = batch->spectra->lines->lines[line].bins;
    fetch_after (batch->spectra, line);
    for (int done = 0; done < bins; done += BINS_AT_ONCE) {
      const int run = MIN (bins - done, BINS_AT_ONCE);
      if (shots.bins + run > BINS_AT_ONCE)
        flush (&shots, batch->targets, batch->sums->offsets[index]);
      take_bins (&shots, line, done, run);
    }
  }
  flush (&shots, batch->targets, batch->sums->offsets[index]);
}

void
eg_band_sums_add (const EgBandSums *sums, const EgSpectra *spectra, float *const *targets)
{
  eg_parallel_for (sums->field->count, add_band, &(Batch){ sums, spectra, targets });
}

EG_WIDELY_VECTORISED void
eg_band_sums_mix (const EgBandSums *sums, int band, const EgBandSumsTerm *terms, int count,
                  double factor, EgMatrix *cross)
{
  const int size = cross->rows, width = eg_tiled_columns (size);
  const int whole = (size + EG_LANES - 1) / EG_LANES * EG_LANES;
  float *restrict mix = eg_scratch_floats ((size_t) 2 * whole * width);
  float *restrict mirrored = mix + whole * width;
  memset (mix + size * width, 0, (size_t) (whole - size) * width * sizeof (float));
  for (int first = 0; first < size * width; first += EG_TILE_COLUMNS) {
    float run[EG_TILE_COLUMNS] = { 0 };
    for (const EgBandSumsTerm *term = terms; term < terms + count; term++) {
      const float *values = term->values + sums->offsets[band] + first;
      __builtin_prefetch (values + MIX_AHEAD);
      __builtin_prefetch (values + MIX_AHEAD + EG_CACHE_LINE_FLOATS);
      for (int i = 0; i < EG_TILE_COLUMNS; i++)
        run[i] += term->weight * values[i];
    }
    memcpy (mix + first, run, sizeof run);
    for (int i = 0; i < size; i += 4)
      __builtin_prefetch (&EG_AT (cross, first / width, i));
  }
  eg_transpose (mix, width, whole, whole, mirrored, width);
  for (int row = 0; row < size; row++) {
    double *restrict parts = (double *) &EG_AT (cross, row, 0);
    for (int i = 0; i < size; i++) {
      const double own = mix[row * width + i], other = mirrored[row * width + i];
      parts[2 * i] = factor / 2 * (own + other);
      parts[2 * i + 1] = factor / 2 * (own - other);
    }
  }
}

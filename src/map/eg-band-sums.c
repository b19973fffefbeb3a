#include "eg-band-sums.h"

#include <string.h>

#include "eg-parallel.h"
#include "eg-product.h"
#include "eg-transpose.h"

struct EgBandSums {
  const EgPlan *plan;
  const EgField *field;
  size_t *offsets;  /* [bands + 1], of each band's [signals][signals] in whole tiles */
  float **encoders; /* [lines][channels][real and imaginary][signals]; NULL for capsules */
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
                        g_new0 (float *, plan->grid->count) };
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
  BINS_AT_ONCE = 16
};

/* The signals x + iy of a few bins of one frame, as [bins][x and y][width]. */
typedef struct {
  int signals;
  int width;
  int bins;
  float *parts;
  float *spare; /* twice as large */
} Snapshots;

static void
pick (Snapshots *shots, const int *capsules, const float *values, size_t channel_step, int bins)
{
  float *parts = shots->parts + 2 * shots->bins * shots->width;
  for (int signal = 0; signal < shots->signals; signal++)
    for (int part = 0; part < 2 * bins; part++)
      parts[part * shots->width + signal] = values[capsules[signal] * channel_step + part];
  shots->bins += bins;
}

/* A whole tile may reach a bin further, for which the spectra have room. */
EG_VECTORISED static void
encode (Snapshots *shots, const float *encoder, int channels, const float *values,
        size_t channel_step, int bins)
{
  const int signals = shots->signals, columns = eg_tiled_columns (2 * signals);
  eg_product (&(EgProduct){ .rows = eg_tiled_rows (2 * bins),
                            .depth = channels,
                            .columns = columns,
                            .a = values,
                            .a_row_step = 1,
                            .a_depth_step = channel_step,
                            .b = encoder,
                            .c = shots->spare });
  for (int bin = 0; bin < bins; bin++, shots->bins++) {
    const float *of_real = shots->spare + 2 * bin * columns, *of_imaginary = of_real + columns;
    float *restrict x = shots->parts + 2 * shots->bins * shots->width, *restrict y =
                                                                           x + shots->width;
    for (int i = 0; i < signals; i++) {
      x[i] = of_real[i] - of_imaginary[signals + i];
      y[i] = of_real[signals + i] + of_imaginary[i];
    }
  }
}

/* A + B = (x + y) xᵀ + (y − x) yᵀ */
EG_VECTORISED static void
flush (Snapshots *shots, float *target)
{
  const int width = shots->width;
  for (int bin = 0; bin < shots->bins; bin++) {
    const float *x = shots->parts + 2 * bin * width, *y = x + width;
    float *restrict turned = shots->spare + 2 * bin * width;
    for (int i = 0; i < width; i++) {
      turned[i] = x[i] + y[i];
      turned[width + i] = y[i] - x[i];
    }
  }
  eg_product (&(EgProduct){ .rows = eg_tiled_rows (shots->signals),
                            .depth = 2 * shots->bins,
                            .columns = width,
                            .a = shots->spare,
                            .a_row_step = 1,
                            .a_depth_step = width,
                            .b = shots->parts,
                            .c = target,
                            .adds = true });
  shots->bins = 0;
}

typedef struct {
  const EgBandSums *sums;
  const EgSpectra *spectra;
  float *const *targets;
} Batch;

static void
add_line (const Batch *batch, int line, int frame, Snapshots *shots, float *target)
{
  const EgPlan *plan = batch->sums->plan;
  const float *encoder = batch->sums->encoders[line];
  const int bins = plan->grid->lines[line].bins;
  const size_t channel_step = 2 * batch->spectra->channel_stride;
  const float complex *first = eg_spectra_of_line (batch->spectra, line) + frame * bins;
  for (int done = 0, run; done < bins; done += run) {
    if (shots->bins == BINS_AT_ONCE)
      flush (shots, target);
    run = MIN (bins - done, BINS_AT_ONCE - shots->bins);
    const float *values = (const float *) (first + done);
    if (encoder)
      encode (shots, encoder, plan->lines[line].encoder->columns, values, channel_step, run);
    else
      pick (shots, plan->capsules, values, channel_step, run);
  }
}

static void
add_band (int index, gpointer user_data)
{
  const Batch *batch = user_data;
  const EgFieldBand *band = &batch->sums->field->bands[index];
  const int width = eg_tiled_columns (band->cross->rows), count = 2 * BINS_AT_ONCE * width;
  g_autoptr (EgAlignedFloat) room = eg_aligned_floats ((size_t) 3 * count);
  Snapshots shots = { band->cross->rows, width, 0, room, room + count };
  for (int frame = 0; frame < batch->spectra->frames; frame++) {
    float *target = batch->targets[frame] + batch->sums->offsets[index];
    for (int line = band->first_line; line < band->first_line + band->lines; line++)
      add_line (batch, line, frame, &shots, target);
    flush (&shots, target);
  }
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
  memset (mix, 0, (size_t) whole * width * sizeof (float));
  for (const EgBandSumsTerm *term = terms; term < terms + count; term++) {
    const float *values = term->values + sums->offsets[band], weight = term->weight;
    for (int i = 0; i < size * width; i++)
      mix[i] += weight * values[i];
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

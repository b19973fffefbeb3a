#include "eg-sampling.h"

#include <string.h>

#include "eg-product.h"
#include "eg-vector.h"

/* A row is split into four parts, each even or odd under half a turn and under mirroring, which
 * are known from a quarter of it. Interpolating them apart takes a quarter of the work. */
enum {
  PARTS = 4,
  QUARTER_TURN = EG_MAP_COLUMNS / 4,
  TILED_QUARTER = 3 * EG_TILE_COLUMNS,
  TILED_ROWS = 6 * EG_TILE_COLUMNS,
};

G_STATIC_ASSERT (TILED_QUARTER > QUARTER_TURN && TILED_ROWS >= (int) EG_MAP_ROWS);

/* All even. */
static const int STEPS[EG_SAMPLINGS] = { 4,  6,  8,  10, 16, 20, 22,  26,
                                         30, 38, 48, 60, 76, 96, 124, 180 };

double
eg_periodic_sinc (double angle, int points)
{
  const double sine = sin (angle / 2);
  return fabs (sine) < 1e-12 ? 1 : sin (points * angle / 2) * cos (angle / 2) / (points * sine);
}

/* Past a pole the rows come again, half a turn away. */
static float *
weights_down (int steps)
{
  float *weights = eg_aligned_floats ((size_t) 2 * (steps + 1) * TILED_ROWS);
  for (int point = 0; point <= steps; point++)
    for (int row = 0; row < EG_MAP_ROWS; row++) {
      const double angle = eg_radians (row), own = G_PI * point / steps;
      const double near = eg_periodic_sinc (angle - own, 2 * steps);
      const double far = point > 0 && point < steps ? eg_periodic_sinc (angle + own, 2 * steps) : 0;
      weights[point * TILED_ROWS + row] = near + far;
      weights[(steps + 1 + point) * TILED_ROWS + row] = near - far;
    }
  return weights;
}

typedef struct {
  float values[PARTS];
} Four;

/* From the values at φ, −φ, π + φ and π − φ to four times the parts, or from the parts back. */
static inline Four
fold (float a, float b, float c, float d)
{
  return (Four){ { (a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d) } };
}

static float *
weights_across (int steps)
{
  const int depth = steps / 2 + 1, points = 2 * steps;
  float *weights = eg_aligned_floats ((size_t) PARTS * depth * TILED_QUARTER);
  for (int point = 0; point < depth; point++)
    for (int column = 0; column <= QUARTER_TURN; column++) {
      const double angle = eg_radians (column), own = G_PI * point / steps;
      const Four parts =
          fold (eg_periodic_sinc (angle - own, points), eg_periodic_sinc (angle + own, points),
                eg_periodic_sinc (angle - G_PI - own, points),
                eg_periodic_sinc (angle - G_PI + own, points));
      const int repeats = point == 0 || point == depth - 1 ? 2 : 1; /* the ends meet their images */
      for (int part = 0; part < PARTS; part++)
        weights[(part * depth + point) * TILED_QUARTER + column] =
            parts.values[part] / (PARTS * repeats);
    }
  return weights;
}

static gpointer
create (gpointer index)
{
  const int steps = STEPS[GPOINTER_TO_INT (index)], points = 2 * steps;
  const double step_deg = 180.0 / steps;
  EgVector *directions = g_new (EgVector, (steps + 1) * points);
  for (int row = 0; row <= steps; row++)
    for (int column = 0; column < points; column++)
      directions[row * points + column] =
          eg_direction (180 - column * step_deg, 90 - row * step_deg);

  EgSampling *sampling = g_new (EgSampling, 1);
  *sampling = (EgSampling){ GPOINTER_TO_INT (index), steps,
                            (steps + 1) * points,    directions,
                            weights_down (steps),    weights_across (steps) };
  return sampling;
}

const EgSampling *
eg_sampling_for_degree (double degree)
{
  static GOnce once[EG_SAMPLINGS];
  int index = 0;
  while (index < EG_SAMPLINGS - 1 && STEPS[index] <= degree)
    index++;
  return g_once (&once[index], create, GINT_TO_POINTER (index));
}

/* tall: [PARTS][depth in whole tiles][TILED_ROWS], written */
static void
interpolate_down (const EgSampling *sampling, const float *samples, float *tall)
{
  const int steps = sampling->steps, points = 2 * steps, depth = steps / 2 + 1;
  const int width = eg_tiled_rows (depth);
  g_autofree Four *folded = g_new0 (Four, (steps + 1) * width);
  for (int row = 0; row <= steps; row++) {
    const float *own = samples + row * points;
    for (int i = 0; i < depth; i++)
      folded[row * width + i] =
          fold (own[i], own[i > 0 ? points - i : 0], own[steps + i], own[steps - i]);
  }
  for (int part = 0; part < PARTS; part++)
    eg_product (&(EgProduct){ .rows = width,
                              .depth = steps + 1,
                              .columns = TILED_ROWS,
                              .a = (const float *) folded + part,
                              .a_row_step = PARTS,
                              .a_depth_step = (size_t) PARTS * width,
                              .b = sampling->down + part / 2 * (steps + 1) * TILED_ROWS,
                              .c = tall + part * width * TILED_ROWS });
}

/* The parts of a few rows. */
typedef struct {
  _Alignas(64) float parts[PARTS][EG_TILE_ROWS][TILED_QUARTER];
} Strip;

/* Writes `count` columns from `first` on, and their three images. */
static inline void
unfold_run (const Strip *restrict strip, int row, int first, int count, float *restrict values)
{
  for (int i = first; i < first + count; i++) {
    const Four four = fold (strip->parts[0][row][i], strip->parts[1][row][i],
                            strip->parts[2][row][i], strip->parts[3][row][i]);
    values[i] = four.values[0];
    values[4 * QUARTER_TURN - i] = four.values[1];
    values[2 * QUARTER_TURN + i] = four.values[2];
    values[2 * QUARTER_TURN - i] = four.values[3];
  }
}

/* The two runs overlap, so that both are whole vectors. */
EG_WIDELY_VECTORISED static void
unfold (const Strip *strip, int row, float *values)
{
  unfold_run (strip, row, 1, 80, values);
  unfold_run (strip, row, QUARTER_TURN - 16, 16, values);
  for (int i = 0; i <= QUARTER_TURN; i += QUARTER_TURN) {
    const Four four = fold (strip->parts[0][row][i], strip->parts[1][row][i],
                            strip->parts[2][row][i], strip->parts[3][row][i]);
    values[i] = four.values[0];
    values[2 * QUARTER_TURN + i] = four.values[2];
  }
}

static void
interpolate (const EgSampling *sampling, const float *samples, float *values)
{
  const int depth = sampling->steps / 2 + 1, width = eg_tiled_rows (depth);
  g_autoptr (EgAlignedFloat) tall = eg_aligned_floats ((size_t) PARTS * width * TILED_ROWS);
  interpolate_down (sampling, samples, tall);
  for (int top = 0; top < EG_MAP_ROWS; top += EG_TILE_ROWS) {
    Strip strip;
    for (int part = 0; part < PARTS; part++)
      eg_product (&(EgProduct){ .rows = EG_TILE_ROWS,
                                .depth = depth,
                                .columns = TILED_QUARTER,
                                .a = tall + part * width * TILED_ROWS + top,
                                .a_row_step = 1,
                                .a_depth_step = TILED_ROWS,
                                .b = sampling->across + part * depth * TILED_QUARTER,
                                .c = (float *) strip.parts[part] });
    for (int row = 0; row < MIN (EG_TILE_ROWS, EG_MAP_ROWS - top); row++)
      unfold (&strip, row, values + (top + row) * EG_MAP_COLUMNS);
  }
}

static size_t
bytes_on (const EgSampling *grid)
{
  return sizeof (EgSamples) + grid->count * sizeof (float);
}

EgSamples *
eg_samples_new (const EgSampling *grid)
{
  EgSamples *samples = g_malloc0 (bytes_on (grid));
  samples->grid = grid;
  return samples;
}

EgSamples *
eg_samples_copy (const EgSamples *samples)
{
  return g_memdup2 (samples, bytes_on (samples->grid));
}

EG_WIDELY_VECTORISED void
eg_samples_add (EgSamples *sum, double factor, const EgSamples *samples)
{
  const double scale = fmax (fabs (sum->scale), fabs (factor * samples->scale));
  if (scale == 0)
    return;
  const float kept = sum->scale / scale, added = factor * samples->scale / scale;
  for (int i = 0; i < sum->grid->count; i++)
    sum->values[i] = kept * sum->values[i] + added * samples->values[i];
  sum->scale = scale;
}

EG_WIDELY_VECTORISED double
eg_samples_least (const EgSamples *samples)
{
  EgSingle least = { INFINITY };
  for (int i = 0; i < samples->grid->count; i++)
    least.bits = MIN (least.bits, (EgSingle){ samples->values[i] }.bits);
  return samples->scale * fmaxf (0, least.value);
}

EG_WIDELY_VECTORISED void
eg_samples_normalise (EgSamples *samples)
{
  EgSingle largest = { 0 };
  for (int i = 0; i < samples->grid->count; i++)
    largest.bits = MAX (largest.bits, (EgSingle){ fabsf (samples->values[i]) }.bits);
  if (largest.bits == 0)
    return;
  for (int i = 0; i < samples->grid->count; i++)
    samples->values[i] /= largest.value;
  samples->scale *= largest.value;
}

EG_WIDELY_VECTORISED void
eg_samples_restore_scaled (const EgSamples *samples, float *values)
{
  const int count = samples->grid->count;
  const float first = samples->values[0];
  int others = 0;
  for (int i = 0; i < count; i++)
    others += samples->values[i] != first;
  if (others == 0)
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      values[cell] = first;
  else if (count == EG_MAP_CELLS)
    memcpy (values, samples->values, count * sizeof (float));
  else
    interpolate (samples->grid, samples->values, values);
}

EG_WIDELY_VECTORISED void
eg_samples_restore (const EgSamples *samples, EgSphereMap *map)
{
  g_autofree float *values = g_new (float, EG_MAP_CELLS);
  const double scale = samples->scale;
  eg_samples_restore_scaled (samples, values);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    map->values[cell] += scale * values[cell];
}

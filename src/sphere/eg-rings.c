#include "eg-rings.h"

#include <string.h>

#include "eg-product.h"

enum {
  GRAIN = 8 /* rings come in few sizes, so that several share a product */
};

G_STATIC_ASSERT (EG_RINGS_SPARE >= (EG_TILE_ROWS - 1) * EG_MAP_COLUMNS);

typedef struct {
  int row;
  int points;
} Ring;

struct EgRings {
  const EgSampling *grid;
  int count;
  Ring rings[]; /* [grid->steps + 1], the smallest first */
};

EgRings *
eg_rings_new (const EgSampling *grid, const double *degrees)
{
  EgRings *rings = g_malloc0 (sizeof (EgRings) + (grid->steps + 1) * sizeof (Ring));
  rings->grid = grid;
  for (int row = 0; row <= grid->steps; row++) {
    const double needed = degrees ? GRAIN * fmax (1, ceil (2 * degrees[row] / GRAIN)) : INFINITY;
    const Ring ring = { row, (int) fmin (needed, 2 * grid->steps) };
    int place = row;
    for (; place > 0 && rings->rings[place - 1].points > ring.points; place--)
      rings->rings[place] = rings->rings[place - 1];
    rings->rings[place] = ring;
    rings->count += ring.points;
  }
  return rings;
}

int
eg_rings_count (const EgRings *rings)
{
  return rings->count;
}

void
eg_rings_directions (const EgRings *rings, int first, int count, EgVector *directions)
{
  const EgSampling *grid = rings->grid;
  const Ring *ring = rings->rings;
  for (int i = 0, point = first; i < count; i++, point++) {
    for (; point >= ring->points; ring++)
      point -= ring->points;
    directions[i] = ring->points == 2 * grid->steps
                        ? grid->directions[ring->row * ring->points + point]
                        : eg_direction (180 - 360.0 * point / ring->points,
                                        90 - 180.0 * ring->row / grid->steps);
  }
}

/* [points][a whole row, in tiles]. Lasts as long as the process. */
static const float *
weights_from (const EgSampling *grid, int points)
{
  static float *kept[EG_SAMPLINGS][EG_MAP_COLUMNS / GRAIN];
  float **place = &kept[grid->index][points / GRAIN];
  if (g_once_init_enter (place)) {
    const int whole = 2 * grid->steps, width = eg_tiled_columns (whole);
    float *weights = eg_aligned_floats ((size_t) points * width);
    for (int point = 0; point < points; point++)
      for (int column = 0; column < whole; column++)
        weights[point * width + column] = eg_periodic_sinc (
            2 * G_PI * ((double) column / whole - (double) point / points), points);
    g_once_init_leave (place, weights);
  }
  return *place;
}

void
eg_rings_fill (const EgRings *rings, const float *values, float *samples)
{
  const int whole = 2 * rings->grid->steps, width = eg_tiled_columns (whole);
  const Ring *end = rings->rings + rings->grid->steps + 1;
  _Alignas(64) float filled[EG_TILE_ROWS * (EG_MAP_COLUMNS + EG_TILE_COLUMNS)];
  for (const Ring *ring = rings->rings; ring < end;) {
    const int points = ring->points;
    if (points < whole)
      eg_product (&(EgProduct){ .rows = EG_TILE_ROWS,
                                .depth = points,
                                .columns = width,
                                .a = values,
                                .a_row_step = points,
                                .a_depth_step = 1,
                                .b = weights_from (rings->grid, points),
                                .c = filled });
    for (int i = 0; i < EG_TILE_ROWS && ring < end && ring->points == points; i++) {
      const float *row = points < whole ? filled + i * width : values;
      memcpy (samples + ring->row * whole, row, whole * sizeof (float));
      values += points;
      ring++;
    }
  }
}

/* Real matrix products so small that BLAS would spend as long on copying them as on the product.
 * As with BLAS, the rounding depends on the processor. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
  EG_TILE_ROWS = 4,
  EG_TILE_COLUMNS = 32,
  EG_CACHE_LINE_FLOATS = 16,
};

/* c = a b, or c += a b. Rows and columns are whole tiles, and steps count floats. */
typedef struct {
  int rows;
  int depth;
  int columns;
  const float *a; /* [rows][depth], in either order */
  size_t a_row_step;
  size_t a_depth_step;
  const float *b; /* [depth][columns] */
  float *c;       /* [rows][columns] */
  bool adds;
  const float *next; /* [next_count], wanted soon, so fetched meanwhile */
  size_t next_count;
} EgProduct;

void eg_product (const EgProduct *product);

/* The same in vectors of 4, 8 or 16 floats, up to the most that this processor has. */
void eg_product_in_lanes (const EgProduct *product, int lanes);
int eg_product_most_lanes (void);

static inline int
eg_tiled_rows (int rows)
{
  return (rows + EG_TILE_ROWS - 1) / EG_TILE_ROWS * EG_TILE_ROWS;
}

static inline int
eg_tiled_columns (int columns)
{
  return (columns + EG_TILE_COLUMNS - 1) / EG_TILE_COLUMNS * EG_TILE_COLUMNS;
}

/* An odd number of cache lines, so that rows of this length do not all share the same cache sets.
 */
static inline size_t
eg_spread_floats (size_t count)
{
  return ((count + EG_CACHE_LINE_FLOATS - 1) / EG_CACHE_LINE_FLOATS | 1) * EG_CACHE_LINE_FLOATS;
}

/* Zeros that start on a cache line, as suits b and c. Free with g_aligned_free. */
float *eg_aligned_floats (size_t count);

/* Such room, with anything in it, that stays in the calling thread's caches from task to task. It
 * is lent until that thread asks again. */
float *eg_scratch_floats (size_t count);

typedef float EgAlignedFloat;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgAlignedFloat, g_aligned_free)

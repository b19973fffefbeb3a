#include "eg-transpose.h"

#include <glib.h>

enum {
  STRIPE = 64 /* rows and columns, so that both sides use whole cache lines */
};

EG_VECTORISED static void
transpose_stripe (const float *from, size_t from_step, int rows, int columns, float *to,
                  size_t to_step)
{
  const int whole_rows = rows - rows % EG_LANES, whole_columns = columns - columns % EG_LANES;
  for (int left = 0; left < whole_columns; left += EG_LANES)
    for (int top = 0; top < whole_rows; top += EG_LANES) {
      EgLanes square[EG_LANES];
#pragma GCC unroll 8
      for (int i = 0; i < EG_LANES; i++)
        square[i] = *(const EgLanes *) (from + (top + i) * from_step + left);
      eg_transpose_lanes (square);
#pragma GCC unroll 8
      for (int i = 0; i < EG_LANES; i++) {
        __builtin_prefetch (to + (left + i) * to_step + top + STRIPE);
        *(EgLanes *) (to + (left + i) * to_step + top) = square[i];
      }
    }
  for (int column = 0; column < columns; column++)
    for (int row = column < whole_columns ? whole_rows : 0; row < rows; row++)
      to[column * to_step + row] = from[row * from_step + column];
}

void
eg_transpose (const float *from, size_t from_step, int rows, int columns, float *to, size_t to_step)
{
  for (int top = 0; top < rows; top += STRIPE)
    for (int left = 0; left < columns; left += STRIPE)
      transpose_stripe (from + top * from_step + left, from_step, MIN (STRIPE, rows - top),
                        MIN (STRIPE, columns - left), to + left * to_step + top, to_step);
}

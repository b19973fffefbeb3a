/* Between interleaved and planar samples, in vector registers. */
#pragma once

#include <stddef.h>

#include "eg-vector.h"

/* to[column · to_step + row] = from[row · from_step + column] */
void eg_transpose (const float *from, size_t from_step, int rows, int columns, float *to,
                   size_t to_step);

/* In place, for a caller with a loop of its own. */
static inline __attribute__ ((always_inline)) void
eg_transpose_lanes (EgLanes *square)
{
  EgLanes pairs[EG_LANES], fours[EG_LANES];
#pragma GCC unroll 4
  for (int i = 0; i < EG_LANES; i += 2) {
    pairs[i] = __builtin_shufflevector (square[i], square[i + 1], 0, 8, 1, 9, 4, 12, 5, 13);
    pairs[i + 1] = __builtin_shufflevector (square[i], square[i + 1], 2, 10, 3, 11, 6, 14, 7, 15);
  }
#pragma GCC unroll 4
  for (int i = 0; i < EG_LANES; i += 2) {
    const int own = i / 4 * 4 + i % 4 / 2;
    fours[i] = __builtin_shufflevector (pairs[own], pairs[own + 2], 0, 1, 8, 9, 4, 5, 12, 13);
    fours[i + 1] = __builtin_shufflevector (pairs[own], pairs[own + 2], 2, 3, 10, 11, 6, 7, 14, 15);
  }
#pragma GCC unroll 4
  for (int i = 0; i < EG_LANES / 2; i++) {
    square[i] = __builtin_shufflevector (fours[i], fours[i + 4], 0, 1, 2, 3, 8, 9, 10, 11);
    square[i + 4] = __builtin_shufflevector (fours[i], fours[i + 4], 4, 5, 6, 7, 12, 13, 14, 15);
  }
}

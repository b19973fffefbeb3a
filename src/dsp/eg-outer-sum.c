#include "eg-outer-sum.h"

#include "eg-limits.h"
#include "eg-product.h"
#include "eg-transpose.h"

enum {
  ROOM_FLOATS = 4096, /* stays in the first cache */
  SMALL_SUM = 32 * 32,
};

/* From [channels][x, y, x, y …] to [x − y, x + y …][width]. */
EG_VECTORISED static void
turn (const float *parts, size_t step, int channels, int depth, int width, float *turned)
{
  for (int top = 0; top < channels; top += EG_LANES)
    for (int left = 0; left < depth; left += EG_LANES) {
      EgLanes square[EG_LANES];
#pragma GCC unroll 8
      for (int i = 0; i < EG_LANES; i++) {
        const float *own = parts + (top + i) * step + left;
        __builtin_prefetch (own + ROOM_FLOATS / 32);
        square[i] = *(const EgLanes *) own;
      }
      eg_transpose_lanes (square);
#pragma GCC unroll 4
      for (int i = 0; i < EG_LANES; i += 2) {
        *(EgLanes *) (turned + (left + i) * width + top) = square[i] - square[i + 1];
        *(EgLanes *) (turned + (left + i + 1) * width + top) = square[i] + square[i + 1];
      }
    }
  for (int part = 0; part < depth; part++)
    for (int c = (channels + EG_LANES - 1) / EG_LANES * EG_LANES; c < width; c += EG_LANES)
      *(EgLanes *) (turned + part * width + c) = (EgLanes){ 0 };
}

EG_WIDELY_VECTORISED static void
add_rows (const float *product, int width, int channels, double *sum)
{
  for (int row = 0; row < channels; row++)
    for (int column = 0; column < channels; column++)
      sum[row * channels + column] += product[row * width + column];
}

/* A + B = x (x − y)ᵀ + y (x + y)ᵀ */
void
eg_outer_sum_add (const float complex *values, size_t channel_stride, int channels, int count,
                  double *sum)
{
  const int rows = eg_tiled_rows (channels), width = eg_tiled_columns (channels);
  const int most = ROOM_FLOATS / width / EG_LANES * EG_LANES;
  _Alignas(64) float turned[ROOM_FLOATS], small[SMALL_SUM] = { 0 };
  g_autoptr (EgAlignedFloat) large =
      rows * width > SMALL_SUM ? eg_aligned_floats ((size_t) rows * width) : NULL;
  float *product = large ? large : small;
  if (count <= 0 || channels <= 0)
    return;
  const float *parts = (const float *) values;
  for (int done = 0; done < 2 * count; done += most) {
    const int depth = MIN (most, 2 * count - done);
    turn (parts + done, 2 * channel_stride, channels, depth, width, turned);
    eg_product (&(EgProduct){ .rows = rows,
                              .depth = depth,
                              .columns = width,
                              .a = parts + done,
                              .a_row_step = 2 * channel_stride,
                              .a_depth_step = 1,
                              .b = turned,
                              .c = product,
                              .adds = done > 0,
                              .next = (const float *) sum,
                              .next_count = done == 0 ? (size_t) 2 * channels * channels : 0 });
  }
  add_rows (product, width, channels, sum);
}

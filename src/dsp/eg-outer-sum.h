/* The sum of x xᴴ over many snapshots x. It is a Hermitian A + iB, held as the real A + B, of which
 * A is the symmetric part. That takes half the work of a complex product. */
#pragma once

#include <complex.h>
#include <stddef.h>

/* values: [channels][channel_stride], of which `count` are used. Channels and snapshots may be read
 *         up to the next multiple of EG_LANES
 * sum:    [channels][channels], added to
 */
void eg_outer_sum_add (const float complex *values, size_t channel_stride, int channels, int count,
                       double *sum);

static inline double complex
eg_outer_sum_at (const double *sum, int channels, int row, int column)
{
  const double own = sum[row * channels + column], mirrored = sum[column * channels + row];
  return (own + mirrored + I * (own - mirrored)) / 2;
}

/* The rows of a sampling, each with only as many directions as a function needs there. Towards the
 * poles that is far fewer, and the rest of each row is interpolated. */
#pragma once

#include "eg-sampling.h"

typedef struct EgRings EgRings;

/* Free with g_free.
 *
 * degrees: [grid->steps + 1], from which each row's Fourier series is negligible; NULL keeps all
 */
EgRings *eg_rings_new (const EgSampling *grid, const double *degrees);

int eg_rings_count (const EgRings *rings);

/* directions: [count], written with those from `first` on */
void eg_rings_directions (const EgRings *rings, int first, int count, EgVector *directions);

/* Thread-safe.
 *
 * values:  [eg_rings_count], and EG_RINGS_SPARE finite ones
 * samples: [grid->count], written
 */
void eg_rings_fill (const EgRings *rings, const float *values, float *samples);

enum {
  EG_RINGS_SPARE = 3 * EG_MAP_COLUMNS
};

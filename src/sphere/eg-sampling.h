/* Coarse panoramic grids from which a smooth function is restored exactly at every degree.
 *
 * Continued over the poles, a function that holds harmonics up to some degree is a Fourier series
 * of that degree in both angles, so trigonometric interpolation loses nothing. */
#pragma once

#include "eg-sphere-map.h"

enum {
  EG_SAMPLINGS = 13
};

typedef struct {
  int index;                  /* below EG_SAMPLINGS */
  int steps;                  /* from pole to pole */
  int count;                  /* (steps + 1) · 2 steps */
  const EgVector *directions; /* [count] */
  const float *down;   /* [2][steps + 1][rows of the map], to interpolate even and odd parts */
  const float *across; /* [4][steps / 2 + 1][columns of a quarter turn], the same */
} EgSampling;

/* Dirichlet's kernel for an even number of points on a circle. */
double eg_periodic_sinc (double angle, int points);

/* The coarsest grid that holds this degree, or else the map's own. Lasts as long as the process;
 * thread-safe. */
const EgSampling *eg_sampling_for_degree (double degree);

/* Adds the function with these [count] samples to the map. */
void eg_sampling_restore (const EgSampling *sampling, const double *samples, EgSphereMap *map);

/* The function is `values` times the result, to a millionth of its top.
 *
 * values: [EG_MAP_CELLS], written
 */
double eg_sampling_restore_scaled (const EgSampling *sampling, const double *samples,
                                   float *values);

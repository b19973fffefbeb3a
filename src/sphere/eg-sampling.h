/* Coarse panoramic grids from which a smooth function is restored exactly at every degree.
 *
 * Continued over the poles, a function that holds harmonics up to some degree is a Fourier series
 * of that degree in both angles, so trigonometric interpolation loses nothing. */
#pragma once

#include "eg-sphere-map.h"

enum {
  EG_SAMPLINGS = 16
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

/* A function on a grid. The scale keeps faint sound within single precision. Free with g_free. */
typedef struct {
  const EgSampling *grid;
  double scale;
  float values[]; /* [grid->count] */
} EgSamples;

/* All zeros, and of scale 0. */
EgSamples *eg_samples_new (const EgSampling *grid);
EgSamples *eg_samples_copy (const EgSamples *samples);

/* Both are on one grid. */
void eg_samples_add (EgSamples *sum, double factor, const EgSamples *samples);

/* The least value with its scale, or 0 if any is negative. */
double eg_samples_least (const EgSamples *samples);

/* Moves the largest magnitude into the scale. */
void eg_samples_normalise (EgSamples *samples);

/* Adds the function to the map. */
void eg_samples_restore (const EgSamples *samples, EgSphereMap *map);

/* The function without its scale, to a millionth of its top.
 *
 * values: [EG_MAP_CELLS], written
 */
void eg_samples_restore_scaled (const EgSamples *samples, float *values);

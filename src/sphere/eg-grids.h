/* Sets of directions. A grid lasts as long as the process, and any thread may ask for it. */
#pragma once

#include "eg-direction.h"

typedef struct {
  int count;
  const EgVector *directions;
} EgGrid;

/* Hardin and Sloane's 240 points, whose mean is exact for polynomials up to degree 21. */
const EgGrid *eg_grid_t_design (void);

/* The aims of the 32 or 122 virtual microphones of spatial PCM sampling. */
const EgGrid *eg_grid_sps (int microphones);

/* Each writes `count` evenly spread directions. A lattice is a Fibonacci spiral over the sphere,
 * and a mirrored one is two of them, each the other's image from left to right. */
void eg_spread_lattice (EgVector *directions, int count);
void eg_spread_mirrored (EgVector *directions, int count);

/* Around this axis. About the vertical they start in front and go to the left. */
void eg_spread_ring (EgVector *directions, int count, EgVector axis);

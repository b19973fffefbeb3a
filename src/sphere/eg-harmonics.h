/* Real spherical harmonics in ACN order and N3D, without the Condon–Shortley sign. Their mean
 * square over the sphere is 1. */
#pragma once

#include "eg-limits.h"
#include "eg-matrix.h"
#include "eg-rotation.h"

static inline int
eg_harmonic_count (int order)
{
  return (order + 1) * (order + 1);
}

static inline int
eg_harmonic_order (int channel)
{
  return (int) sqrt (channel);
}

/* values: [(order + 1)²], written; order ≤ EG_MAX_SERIES_ORDER */
void eg_harmonics (int order, EgVector direction, double *values);

/* [count][(order + 1)²] */
EgMatrix *eg_harmonics_matrix (int order, const EgVector *directions, int count);

/* The matrix M with M y(Ω) = y(R Ω). */
EgMatrix *eg_harmonics_rotation (int order, const EgRotation *rotation);

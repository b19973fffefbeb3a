/* What the ways of inverting an array's response share. Each returns [outputs][capsules]. */
#pragma once

#include "eg-response.h"

/* The λ with which no mode's gain σ / (σ² + λ) passes `max_gain`. */
static inline double
eg_bounding_lambda (double max_gain)
{
  return 1 / (4 * max_gain * max_gain);
}

typedef struct {
  const EgResponse *response;
  const EgMatrix *sampled; /* [capsules][Q] */
  const EgMatrix *target;  /* [outputs][Q] */
  int order;
  int sps_microphones; /* 0 if the outputs are N3D, which is delivered as SN3D */
  double max_gain;
  double lambda; /* 0 unless it is prescribed */
} EgInversionProblem;

EgMatrix *eg_invert_kirkeby (const EgInversionProblem *problem);
EgMatrix *eg_invert_least_squares (const EgInversionProblem *problem);
EgMatrix *eg_invert_in_harmonics (const EgInversionProblem *problem);

EgMatrix *eg_invert_plainly (const EgInversionProblem *problem);
EgMatrix *eg_invert_radially (const EgInversionProblem *problem);
EgMatrix *eg_invert_softly (const EgInversionProblem *problem);

/* T Aᴴ (A Aᴴ + λI)⁻¹ with the least λ for which its gain is within `max_gain`. */
EgMatrix *eg_invert_within_gain (const EgMatrix *target, const EgMatrix *matrix, double max_gain);

/* What the ways of inverting an array's response share. Each returns [outputs][capsules]. */
#pragma once

#include "eg-response.h"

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

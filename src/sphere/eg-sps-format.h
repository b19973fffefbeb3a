/* Spatial PCM sampling as a format: the signals of 32 or 122 virtual microphones of the pattern
 * (⅓ + ⅔ cos θ)¹⁶, aimed as eg_grid_sps says. */
#pragma once

#include "eg-harmonics.h"

enum {
  EG_SPS_EXPONENT = 16
};

static const double EG_SPS_PRESSURE_SHARE = 1.0 / 3;

static inline bool
eg_is_sps_count (int channels)
{
  return channels == 32 || channels == 122;
}

/* The highest order that so many microphones keep apart. */
int eg_sps_order (int microphones);

/* legendre: [EG_SPS_EXPONENT + 2], written: the pattern's factor on each Legendre polynomial */
void eg_sps_series (double *legendre);

/* [microphones][count], the gains of (P + (1 − P) cos θ)ᵉˣᵖᵒⁿᵉⁿᵗ. */
EgMatrix *eg_sps_patterns (int microphones, double pressure_share, int exponent,
                           const EgVector *directions, int count);

/* [microphones][(order + 1)²], and the least-squares way back. */
EgMatrix *eg_sps_from_n3d (int microphones, int order);
EgMatrix *eg_sps_to_n3d (int microphones, int order);

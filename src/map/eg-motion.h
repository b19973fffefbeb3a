/* Particle motion. The first order of SN3D harmonics is ρc times the velocity. */
#pragma once

#include "eg-pickup.h"

enum {
  EG_MOTION_AXES = 3
};

/* Where the first order holds: as the parameters say for Ambisonics, and for an array the widest
 * range up to `highest_hz` that gives a wave from any direction within 1 dB. Zeros if nowhere. */
EgBand eg_motion_range (const EgPlanParams *params, double highest_hz);

/* It hears the three axes, or with `along` only that one. An array must have a first order. */
EgPickup *eg_motion_pickup_new (const EgLines *lines, int channels, const EgPlanParams *params,
                                const EgVector *along);

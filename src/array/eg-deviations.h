/* How each capsule differs from the mean of all, by frequency. It never changes, and threads may
 * share it. */
#pragma once

#include <complex.h>

enum {
  EG_DEVIATION_STEPS_PER_OCTAVE = 12,
  EG_DEVIATION_STEPS = 16 * EG_DEVIATION_STEPS_PER_OCTAVE,
};

/* Made by g_atomic_rc_box_alloc0. */
typedef struct {
  int capsules;
  double complex logarithms[][EG_DEVIATION_STEPS]; /* of each capsule's factor */
} EgDeviations;

double eg_deviation_step_hz (int step);

double complex eg_deviation (const EgDeviations *deviations, int capsule, double frequency_hz);

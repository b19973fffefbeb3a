#include "eg-deviations.h"

#include <math.h>

static const double LOWEST_HZ = 10;

double
eg_deviation_step_hz (int step)
{
  return LOWEST_HZ * exp2 ((double) step / EG_DEVIATION_STEPS_PER_OCTAVE);
}

double complex
eg_deviation (const EgDeviations *deviations, int capsule, double frequency_hz)
{
  const double place =
      fmin (EG_DEVIATION_STEPS_PER_OCTAVE * log2 (fmax (frequency_hz / LOWEST_HZ, 1)),
            EG_DEVIATION_STEPS - 1.001);
  const double complex *around = &deviations->logarithms[capsule][(int) place];
  return cexp (around[0] + (place - floor (place)) * (around[1] - around[0]));
}

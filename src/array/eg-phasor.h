/* Cosine and sine for loops that are to be vectorised, which libm's would prevent. */
#pragma once

#include <glib.h>

typedef struct {
  double cosine;
  double sine;
} EgPhasor;

/* Of 2π · turns, to 10⁻⁹, from the series of the half angle. */
static inline EgPhasor
eg_phasor (double turns)
{
  const double rounder = 0x1.8p52;
  const double half = G_PI * (turns - ((turns + rounder) - rounder));
  double sine = 1, cosine = 1;
  for (int k = 14; k > 0; k -= 2) {
    sine = 1 - half * half * (1.0 / (k * (k + 1))) * sine;
    cosine = 1 - half * half * (1.0 / (k * (k - 1))) * cosine;
  }
  sine *= half;
  return (EgPhasor){ cosine * cosine - sine * sine, 2 * sine * cosine };
}

#include "eg-sphere-modes.h"

#include <math.h>

enum {
  SPARE_TERMS = 14
};

static const double NEGLIGIBLE_TERM = 1e-10, NEGLIGIBLE_NEAR_TERM = 1e-7;

int
eg_sphere_most_modes (double size, double nearness)
{
  const double near_terms = nearness > 0 ? log (NEGLIGIBLE_NEAR_TERM) / log (nearness) : 0;
  return (int) (size + cbrt (size) + fmax (SPARE_TERMS, near_terms));
}

/* (2n+1) iⁿ⁻¹ / (x² hₙ′(x)), and for a source at ρ times hₙ(kρ) / (iⁿ h₀(kρ)). The Hankel functions
 * are of the second kind and stable upward; their ratios hₙ₊₁ / hₙ do not overflow. */
int
eg_sphere_modes (double size, double nearness, double complex *modes)
{
  const double x = fmax (size, 1e-7), inverse_distance = nearness / x;
  const int most = eg_sphere_most_modes (size, nearness);
  double complex on_sphere = 1 / x + I, at_source = inverse_distance + I;
  double complex quotient = -x * cexp (I * x);
  for (int n = 0; n < most; n++) {
    modes[n] = (2 * n + 1) * quotient / (x * x * (n / x - on_sphere));
    if (n > x && cabs (modes[n]) < NEGLIGIBLE_TERM)
      return n;
    quotient *= at_source / on_sphere;
    on_sphere = (2 * n + 3) / x - 1 / on_sphere;
    at_source = (2 * n + 3) * inverse_distance - 1 / at_source;
  }
  return most;
}

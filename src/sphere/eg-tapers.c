#include "eg-tapers.h"

#include "eg-harmonics.h"

enum {
  EXPONENT = 16
};

/* series: [order + 1], the pattern's Legendre coefficients */
static void
gains_of_series (const double *series, int order, double *gains)
{
  double on_axis = 0;
  for (int n = 0; n <= order; n++)
    on_axis += series[n];
  for (int n = 0; n <= order; n++)
    gains[n] = series[n] / on_axis * eg_harmonic_count (order) / (2 * n + 1);
}

void
eg_taper_sps (int order, double *gains)
{
  /* Each factor moves the Legendre coefficients by x Pₙ = ((n+1) Pₙ₊₁ + n Pₙ₋₁) / (2n+1). */
  double series[EXPONENT + 2] = { 1 };
  for (int factor = 0; factor < EXPONENT; factor++) {
    double lower = 0;
    for (int n = 0; n <= EXPONENT; n++) {
      const double times_x = lower * n / (2 * n - 1) + series[n + 1] * (n + 1) / (2 * n + 3);
      lower = series[n];
      series[n] = (series[n] + 2 * times_x) / 3;
    }
  }
  gains_of_series (series, order, gains);
}

void
eg_taper_max_re (int order, double *gains)
{
  /* The zonal harmonics are √(2n+1) Pₙ. */
  double harmonics[EG_MAX_HARMONICS] = { 0 }, series[EG_MAX_ORDER + 1] = { 0 };
  eg_harmonics (order, eg_direction (0, 90 - 137.9 / (order + 1.51)), harmonics);
  for (int n = 0; n <= order; n++)
    series[n] = sqrt (2 * n + 1) * harmonics[n * n + n];
  gains_of_series (series, order, gains);
}

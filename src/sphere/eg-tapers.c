#include "eg-tapers.h"

#include "eg-sps-format.h"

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
  double series[EG_SPS_EXPONENT + 2];
  eg_sps_series (series);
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

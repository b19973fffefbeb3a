#include "eg-sps-format.h"

#include "eg-grids.h"

int
eg_sps_order (int microphones)
{
  return MIN ((int) sqrt (microphones) - 1, EG_MAX_ORDER);
}

/* Each factor moves the coefficients by x Pₙ = ((n+1) Pₙ₊₁ + n Pₙ₋₁) / (2n+1). */
void
eg_sps_series (double *legendre)
{
  for (int n = 0; n < EG_SPS_EXPONENT + 2; n++)
    legendre[n] = n == 0;
  for (int factor = 0; factor < EG_SPS_EXPONENT; factor++) {
    double lower = 0;
    for (int n = 0; n <= EG_SPS_EXPONENT; n++) {
      const double times_x = lower * n / (2 * n - 1) + legendre[n + 1] * (n + 1) / (2 * n + 3);
      lower = legendre[n];
      legendre[n] = EG_SPS_PRESSURE_SHARE * legendre[n] + (1 - EG_SPS_PRESSURE_SHARE) * times_x;
    }
  }
}

EgMatrix *
eg_sps_patterns (int microphones, double pressure_share, int exponent, const EgVector *directions,
                 int count)
{
  const EgVector *aims = eg_grid_sps (microphones)->directions;
  EgMatrix *gains = eg_matrix_new (microphones, count);
  for (int row = 0; row < microphones; row++)
    for (int i = 0; i < count; i++)
      EG_AT (gains, row, i) =
          pow (pressure_share + (1 - pressure_share) * eg_vector_dot (aims[row], directions[i]),
               exponent);
  return gains;
}

EgMatrix *
eg_sps_from_n3d (int microphones, int order)
{
  double legendre[EG_SPS_EXPONENT + 2];
  eg_sps_series (legendre);
  EgMatrix *gains = eg_harmonics_matrix (order, eg_grid_sps (microphones)->directions, microphones);
  for (int row = 0; row < microphones; row++)
    for (int channel = 0; channel < gains->columns; channel++) {
      const int n = eg_harmonic_order (channel);
      EG_AT (gains, row, channel) *= legendre[n] / (2 * n + 1);
    }
  return gains;
}

EgMatrix *
eg_sps_to_n3d (int microphones, int order)
{
  g_autoptr (EgMatrix) gains = eg_sps_from_n3d (microphones, eg_sps_order (microphones));
  g_autoptr (EgMatrix) all = eg_matrix_left_inverse (gains);
  return eg_matrix_top (all, eg_harmonic_count (order));
}

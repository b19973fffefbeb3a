/* A table of responses as series of spherical harmonics, which hold between its directions and
 * frequencies. It never changes, and threads may share it. */
#pragma once

#include "eg-matrix.h"
#include "eg-response-table.h"

typedef struct EgResponseSeries EgResponseSeries;

typedef struct {
  const EgResponseTable *table; /* with its speed of sound, and 2 frequencies or more */
  const double *weights;        /* [directions], their shares of the sphere */
  const EgVector *positions_m;  /* [capsules] */
  double radius_m;
} EgSeriesParams;

/* A least-squares fit, to as high an order as the directions keep apart.
 *
 * misfits: [frequencies], written: the share of the power that the fit may miss
 */
EgResponseSeries *eg_response_series_new (const EgSeriesParams *params, double *misfits);
EgResponseSeries *eg_response_series_ref (EgResponseSeries *series);
void eg_response_series_unref (EgResponseSeries *series);

int eg_response_series_highest_order (const EgResponseSeries *series);

/* [harmonics][capsules], in N3D, of as many orders as count at this wavenumber. */
EgMatrix *eg_response_series_at (const EgResponseSeries *series, double wavenumber);

/* The order above which a body of this size kr has next to no harmonics. */
static inline double
eg_order_of_size (double size)
{
  return size + 2 * cbrt (size) + 2;
}

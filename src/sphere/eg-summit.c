#include "eg-summit.h"

#include <glib.h>

#include "eg-sphere-map.h"

enum {
  POLAR_ROWS = 10 /* in which columns are too close for a paraboloid */
};

static const double LEAST_CURVATURE = 1e-4, MOST_CURVATURE = 8; /* between rounding and aliasing */

/* Where a parabola through three values a step apart peaks, in steps from the middle one. */
static double
vertex (double before, double middle, double after)
{
  const double curvature = 2 * middle - before - after;
  return curvature > 0 ? CLAMP ((after - before) / (2 * curvature), -1, 1) : 0;
}

EgVector
eg_summit_of_smooth (const EgSummit *summit)
{
  const int row = summit->cell / EG_MAP_COLUMNS, column = summit->cell % EG_MAP_COLUMNS;
  if (row == 0 || row == EG_MAP_ROWS - 1)
    return eg_sphere_map_direction (summit->cell);
  const double (*z)[3] = summit->around;
  return eg_direction (180 - column - vertex (z[1][0], z[1][1], z[1][2]),
                       90 - row - vertex (z[0][1], z[1][1], z[2][1]));
}

bool
eg_summit_of_sharp (const EgSummit *summit, EgVector *direction)
{
  const int row = summit->cell / EG_MAP_COLUMNS, column = summit->cell % EG_MAP_COLUMNS;
  if (row < POLAR_ROWS || row >= EG_MAP_ROWS - POLAR_ROWS)
    return false;
  double z[3][3];
  for (int down = 0; down < 3; down++)
    for (int right = 0; right < 3; right++)
      z[down][right] = summit->around[1][1] / summit->around[down][right];
  const double x = (z[1][2] - z[1][0]) / 2, y = (z[2][1] - z[0][1]) / 2;
  const double xx = z[1][2] + z[1][0] - 2, yy = z[2][1] + z[0][1] - 2;
  const double xy = (z[2][2] - z[2][0] - z[0][2] + z[0][0]) / 4, determinant = xx * yy - xy * xy;
  const double right = (xy * y - yy * x) / determinant, down = (xy * x - xx * y) / determinant;
  if (!(xx > LEAST_CURVATURE && yy > LEAST_CURVATURE && determinant > xx * yy / 10 &&
        fabs (right) < 1 && fabs (down) < 1 && xx + yy < MOST_CURVATURE))
    return false;
  *direction = eg_direction (180 - column - right, 90 - row - down);
  return true;
}

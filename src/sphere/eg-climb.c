#include "eg-climb.h"

enum {
  MOST_ROUNDS = 40,
  BEARINGS = 6,
};

static const double FIRST_STEP_DEG = 1;
static const double LAST_STEP_DEG = 0.04;

typedef struct {
  EgSphereFunc function;
  gconstpointer user_data;
  EgVector start;
  double reach_deg;
  EgPeak best;
} Climb;

static double
visit (Climb *climb, EgVector direction)
{
  const double value = climb->function (direction, climb->user_data);
  if (value > climb->best.value &&
      eg_angle_between_deg (direction, climb->start) <= climb->reach_deg)
    climb->best = (EgPeak){ direction, value };
  return value;
}

/* Fits a paraboloid to the centre and a hexagon around it, and tries the paraboloid's top. */
static void
try_newton_step (Climb *climb, double step_deg)
{
  const EgPeak centre = climb->best;
  double mean = 0, slope_x = 0, slope_y = 0, stretch = 0, shear = 0;
  for (int i = 0; i < BEARINGS; i++) {
    const double bearing_deg = 360.0 * i / BEARINGS, bearing = eg_radians (bearing_deg);
    const EgVector corner = eg_direction_moved (centre.direction, bearing_deg, step_deg);
    const double rise = (visit (climb, corner) - centre.value) / BEARINGS;
    mean += rise;
    slope_x += 2 * rise * cos (bearing);
    slope_y += 2 * rise * sin (bearing);
    stretch += 2 * rise * cos (2 * bearing);
    shear += 2 * rise * sin (2 * bearing);
  }
  const double xx = 2 * (mean + stretch), yy = 2 * (mean - stretch), xy = 2 * shear;
  const double determinant = xx * yy - xy * xy;
  if (!(xx < 0 && determinant > 0))
    return;
  const double x = (xy * slope_y - yy * slope_x) / determinant;
  const double y = (xy * slope_x - xx * slope_y) / determinant;
  visit (climb, eg_direction_moved (centre.direction, eg_degrees (atan2 (y, x)),
                                    step_deg * fmin (hypot (x, y), 8)));
}

EgPeak
eg_climb_in_steps (EgSphereFunc function, gconstpointer user_data, EgVector start, double step_deg,
                   double reach_deg)
{
  Climb climb = { function, user_data, start, reach_deg, { start, function (start, user_data) } };
  for (int round = 0; round < MOST_ROUNDS && step_deg >= LAST_STEP_DEG; round++) {
    const EgVector from = climb.best.direction;
    try_newton_step (&climb, step_deg);
    const double moved_deg = eg_angle_between_deg (from, climb.best.direction);
    if (moved_deg < 0.9 * step_deg)
      step_deg /= 4;
    else if (moved_deg > 4 * step_deg)
      step_deg *= 2;
  }
  return climb.best;
}

EgPeak
eg_climb (EgSphereFunc function, gconstpointer user_data, EgVector start, double reach_deg)
{
  return eg_climb_in_steps (function, user_data, start, FIRST_STEP_DEG, reach_deg);
}

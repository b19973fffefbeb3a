#include "eg-climb.h"

#include "eg-parallel.h"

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
  bool is_shared; /* among threads */
  EgPeak best;
  EgPeak corners[BEARINGS];
} Climb;

static void
consider (Climb *climb, EgPeak peak)
{
  if (peak.value > climb->best.value &&
      eg_angle_between_deg (peak.direction, climb->start) <= climb->reach_deg)
    climb->best = peak;
}

static void
visit_corner (int index, gpointer user_data)
{
  Climb *climb = user_data;
  EgPeak *corner = &climb->corners[index];
  corner->value = climb->function (corner->direction, climb->user_data);
}

static void
visit_hexagon (Climb *climb, double step_deg)
{
  for (int i = 0; i < BEARINGS; i++)
    climb->corners[i].direction =
        eg_direction_moved (climb->best.direction, 360.0 * i / BEARINGS, step_deg);
  if (climb->is_shared)
    eg_parallel_for (BEARINGS, visit_corner, climb);
  for (int i = 0; i < BEARINGS; i++) {
    if (!climb->is_shared)
      visit_corner (i, climb);
    consider (climb, climb->corners[i]);
  }
}

/* Fits a paraboloid to the centre and a hexagon around it, and tries the paraboloid's top. */
static void
try_newton_step (Climb *climb, double step_deg)
{
  const EgPeak centre = climb->best;
  double mean = 0, slope_x = 0, slope_y = 0, stretch = 0, shear = 0;
  visit_hexagon (climb, step_deg);
  for (int i = 0; i < BEARINGS; i++) {
    const double bearing = eg_radians (360.0 * i / BEARINGS);
    const double rise = (climb->corners[i].value - centre.value) / BEARINGS;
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
  const EgVector top = eg_direction_moved (centre.direction, eg_degrees (atan2 (y, x)),
                                           step_deg * fmin (hypot (x, y), 8));
  consider (climb, (EgPeak){ top, climb->function (top, climb->user_data) });
}

static EgPeak
ascend (Climb *climb, double step_deg)
{
  climb->best = (EgPeak){ climb->start, climb->function (climb->start, climb->user_data) };
  for (int round = 0; round < MOST_ROUNDS && step_deg >= LAST_STEP_DEG; round++) {
    const EgVector from = climb->best.direction;
    try_newton_step (climb, step_deg);
    const double moved_deg = eg_angle_between_deg (from, climb->best.direction);
    if (moved_deg < 0.9 * step_deg)
      step_deg /= 4;
    else if (moved_deg > 4 * step_deg)
      step_deg *= 2;
  }
  return climb->best;
}

EgPeak
eg_climb_in_steps (EgSphereFunc function, gconstpointer user_data, EgVector start, double step_deg,
                   double reach_deg)
{
  return ascend (&(Climb){ function, user_data, start, reach_deg, .is_shared = false }, step_deg);
}

EgPeak
eg_climb (EgSphereFunc function, gconstpointer user_data, EgVector start, double reach_deg)
{
  return eg_climb_in_steps (function, user_data, start, FIRST_STEP_DEG, reach_deg);
}

EgPeak
eg_climb_on_threads (EgSphereFunc function, gconstpointer user_data, EgVector start,
                     double reach_deg)
{
  return ascend (&(Climb){ function, user_data, start, reach_deg, .is_shared = true },
                 FIRST_STEP_DEG);
}

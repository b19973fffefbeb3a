/* The nearest top of a smooth function on the sphere. */
#pragma once

#include "eg-direction.h"

typedef double (*EgSphereFunc) (EgVector direction, gconstpointer user_data);

typedef struct {
  EgVector direction;
  double value;
} EgPeak;

/* Climbs from `start` to about 0.02°, and never further from it than `reach_deg`. */
EgPeak eg_climb (EgSphereFunc function, gconstpointer user_data, EgVector start, double reach_deg);

/* Quicker, from a start that is likely within `step_deg` of the top. */
EgPeak eg_climb_in_steps (EgSphereFunc function, gconstpointer user_data, EgVector start,
                          double step_deg, double reach_deg);

/* The same as eg_climb, for a function that is slow and thread-safe. */
EgPeak eg_climb_on_threads (EgSphereFunc function, gconstpointer user_data, EgVector start,
                            double reach_deg);

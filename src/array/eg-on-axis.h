/* The correction of an array's model by each capsule's response on its own axis (Parma thesis,
 * 2.2.5.5). */
#pragma once

#include "eg-array.h"
#include "eg-error.h"
#include "eg-filters.h"

typedef struct {
  const EgFilters *impulses; /* [1][capsules][taps], each at a time of its own */
  double rate_hz;
  double limit_hz; /* the correction fades over the octave above */
  const char *name;
} EgOnAxis;

/* Gives the array its deviations. What all capsules share is taken for the loudspeaker's. */
bool eg_on_axis_correct (EgArray *array, const EgOnAxis *measured, GError **error);

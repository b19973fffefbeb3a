/* A recording of the sweeps as a SOFA file of a head or an array, or as the response of headphones.
 */
#pragma once

#include "eg-progress.h"
#include "eg-settings.h"

typedef enum {
  EG_MEASURED_HEAD,
  EG_MEASURED_ARRAY,
  EG_MEASURED_HEADPHONES,
} EgMeasured;

typedef struct {
  EgMeasured kind;
  int directions;
  int receivers;
  int taps;
  double rate_hz;
} EgMeasureResult;

bool eg_measure_job (const EgSettings *settings, const char *path, EgMeasureResult *result,
                     const EgProgress *progress, GPtrArray *warnings, GError **error);

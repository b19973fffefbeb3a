/* The overlapped sweeps that a layout's loudspeakers play for a measurement. */
#pragma once

#include "eg-progress.h"
#include "eg-settings.h"
#include "eg-sweep.h"

/* Refuses a band that this rate does not hold an octave of. */
bool eg_sweep_of (const EgSettings *settings, double rate_hz, EgSweep *sweep, GError **error);

typedef struct {
  int channels;
  double duration_s;
  double spacing_s;
} EgSweepResult;

bool eg_sweep_job (const EgSettings *settings, const char *path, EgSweepResult *result,
                   const EgProgress *progress, GError **error);

/* The filters from an array's capsules to AmbiX or SPS, and how well they do. */
#pragma once

#include "eg-bands.h"
#include "eg-limits.h"
#include "eg-progress.h"
#include "eg-settings.h"

/* Either may be NULL. */
typedef struct {
  const char *filters;
  const char *report;
} EgDesignOutputs;

typedef struct {
  int inputs;
  int outputs;
  int taps;
  int latency_samples; /* from the capsules, through a camera's matrix too */
  double rate_hz;
  int sps_microphones;         /* 0 for AmbiX */
  int order;                   /* 0 if the filters only undo a matrix */
  EgBand usable[EG_MAX_ORDER]; /* [order], from order 1; all zeros where there is no such range */
  double noise_gain_db;        /* the largest from 20 Hz up */
  EgBand undone; /* where a camera's matrix is undone within −40 dB; else all zeros */
} EgDesignResult;

/* Takes the settings EG_TAKEN_BY_DESIGN. Without outputs it only gives the result. */
bool eg_design_job (const EgSettings *settings, const EgDesignOutputs *outputs,
                    EgDesignResult *result, const EgProgress *progress, GPtrArray *warnings,
                    GError **error);

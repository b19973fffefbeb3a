/* Filters that have been designed, with all that their report needs. */
#pragma once

#include "eg-design-job.h"
#include "eg-encoder.h"
#include "eg-filter-quality.h"

typedef struct {
  const EgSettings *settings;
  char *label;    /* of the array */
  EgArray *array; /* NULL if the filters only undo a matrix */
  EgDeliveryParams params;
  EgFilters *filters;
  EgFilterSpectra *spectra;
  EgFilterSpectra *camera; /* or NULL */
  EgMatrix *to_n3d;
  EgDesignResult result;
  GPtrArray *warnings;
} EgDesign;

static inline EgTrial
eg_design_trial (const EgDesign *design)
{
  return (EgTrial){ design->array, design->camera, design->spectra, design->to_n3d };
}

/* Of the capsules' own noise, in dB. */
double eg_design_noise_gain_db (const EgDesign *design, double frequency_hz);

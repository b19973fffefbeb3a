/* A sound field divided into what references explain and the rest.
 *
 * From n averages, q references take q / n of the rest by chance. That much is given back, so both
 * parts are unbiased and add up to the whole. */
#pragma once

#include "eg-coherence.h"
#include "eg-field.h"

typedef struct {
  const EgPlan *plan;
  const EgCrossSpectra *cross;
  const EgCoherence *coherence;
  double averages; /* more than there are references */
} EgAttribution;

typedef enum {
  EG_PART_COHERENT,
  EG_PART_RESIDUAL,
  EG_PARTS,
} EgPart;

/* Of EgMatrix: the part's cross-spectra on each line, or NULL for a silent one. The plan may be
 * NULL here, and then no line is silent. */
GPtrArray *eg_attribution_estimates (const EgAttribution *attribution, EgReferenceSet set,
                                     EgPart part);

/* The plan must outlive the result. */
EgField *eg_attribution_field (const EgAttribution *attribution, EgReferenceSet set, EgPart part);

/* From an array's impulse responses to a table of its spectra. */
#pragma once

#include "eg-error.h"
#include "eg-filters.h"
#include "eg-response-table.h"

typedef struct {
  const EgFilters *filters;   /* [directions][capsules][taps] */
  const EgVector *directions; /* [directions] */
  const double *delays_s;     /* [directions][capsules], on top of the filters' own; or NULL */
  double rate_hz;
  const EgFilters *centre; /* one, of an omni in the array's place, to divide by; or NULL */
} EgImpulses;

/* Keeps the sound around the responses' common peak, which becomes time 0. `name` is for messages.
 */
EgResponseTable *eg_impulses_transform (const EgImpulses *impulses, const char *name,
                                        GPtrArray *warnings, GError **error);

/* The inverse of a matrix of filters that a camera has applied to the capsules. */
#pragma once

#include "eg-bands.h"
#include "eg-filters.h"

/* [inputs][outputs] at each frequency. Its gain is at most 40 dB above the usual one. */
EgFilterSpectra *eg_undo_spectra (const EgFilterSpectra *camera);

/* The widest run, in octaves, in which the filters, which delay by half their length, bring the
 * camera's matrix to the identity within −40 dB; all zeros if there is none.
 *
 * camera_delay: the samples that the inverse was not to undo
 */
EgBand eg_undo_band (const EgFilters *undo, const EgFilters *camera, int camera_delay,
                     double rate_hz);

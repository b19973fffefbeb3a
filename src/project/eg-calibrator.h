/* The gains of an array's capsules, from a calibrator's tone on one after another. */
#pragma once

#include "eg-input.h"

/* Sets the gain of each capsule that had the tone, against their mean.
 *
 * mean_db: the tone's level in dBFS on a capsule of gain 0; written
 */
bool eg_calibrator_measure (EgInput *input, double *mean_db, const EgProgress *progress,
                            GPtrArray *warnings, GError **error);

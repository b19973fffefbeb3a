/* Takes the loudspeakers' unequal distances out of an array's measured responses. */
#pragma once

#include "eg-array.h"
#include "eg-filters.h"

/* Delays the responses to each direction, all alike, so that they lag the array's model by as much
 * as the others do. That is exact for loudspeakers of one kind. The result may have more taps.
 *
 * measured: [directions][capsules][taps]
 */
EgFilters *eg_realign (const EgFilters *measured, const EgVector *directions, const EgArray *array,
                       double rate_hz);

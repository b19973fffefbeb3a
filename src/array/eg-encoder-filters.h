/* An encoder as FIR filters. */
#pragma once

#include "eg-encoder.h"
#include "eg-filters.h"

/* They delay by half their even length.
 *
 * before: NULL, or a matrix to the capsules' signals, which the sound passes first
 */
EgFilters *eg_encoder_filters_after (const EgArray *array, const EgDeliveryParams *params,
                                     const EgFilterSpectra *before, int taps, double rate_hz);

/* The same from the capsules, kept in the cache.
 *
 * usable: [order], from order 1, written; all zeros for an order that is nowhere usable
 */
EgFilters *eg_encoder_filters (const EgArray *array, const EgDeliveryParams *params, int taps,
                               double rate_hz, EgBand *usable);

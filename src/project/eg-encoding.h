/* The filters from an input to AmbiX. */
#pragma once

#include "eg-input.h"

/* Refuses an array that has no first order. */
bool eg_encoding_check (const EgInput *input, GError **error);

/* To AmbiX of the encoder's order. `taps` may be 0 for about 85 ms.
 *
 * usable: [order], written for capsules as by eg_encoder_filters
 */
EgFilters *eg_encoding_filters (const EgInput *input, int taps, EgBand *usable);

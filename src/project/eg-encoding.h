/* The filters from an input to AmbiX or SPS. */
#pragma once

#include "eg-input.h"

/* Refuse an array that has no first order. */
bool eg_encoding_check (const EgInput *input, GError **error);
bool eg_encoding_check_order (int order, const char *label, GError **error);

/* Refuses filters that would not fit the memory. */
bool eg_encoding_check_size (const EgDeliveryParams *params, const EgArray *array, int taps,
                             GError **error);

/* Even. About 85 ms unless the settings, which may be NULL, say otherwise. */
int eg_encoding_taps (const EgSettings *settings, double rate_hz);

/* To SPS if the settings ask for it. */
EgDeliveryParams eg_encoding_params (const EgSettings *settings, EgEncoderParams encoder);

/* Of the encoder's order. Without settings, to AmbiX.
 *
 * usable: [order], written for capsules as by eg_encoder_filters
 */
EgFilters *eg_encoding_filters (const EgInput *input, const EgSettings *settings, EgBand *usable);

/* Of orders that are nowhere usable, and of frequencies at which the array is unknown. */
void eg_encoding_warn (const EgArray *array, const char *label, const EgBand *usable, int order,
                       double rate_hz, GPtrArray *warnings);

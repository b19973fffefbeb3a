/* A matrix of FIR filters, and its way to and from frequency responses. */
#pragma once

#include "eg-matrix.h"

typedef struct {
  int outputs;
  int inputs;
  int taps;
  float coefficients[]; /* [outputs][inputs][taps] */
} EgFilters;

EgFilters *eg_filters_new (int outputs, int inputs, int taps);
void eg_filters_free (EgFilters *filters);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFilters, eg_filters_free)

#define EG_FILTER(filters, output, input)                                                          \
  (&(filters)->coefficients[((size_t) (output) * (filters)->inputs + (input)) * (filters)->taps])

/* Of one tap, from the real parts. */
EgFilters *eg_filters_from_gains (const EgMatrix *gains);

/* The filters followed by these gains. */
EgFilters *eg_filters_mix (const EgMatrix *gains, const EgFilters *filters);

/* Returns the [outputs][inputs] response at a frequency. Called from several threads at once. */
typedef EgMatrix *(*EgResponseFunc) (double frequency_hz, gconstpointer user_data);

/* Filters with this response, delayed by half their even length and faded out at both ends. */
EgFilters *eg_filters_from_response (int outputs, int inputs, int taps, double rate_hz,
                                     EgResponseFunc response, gconstpointer user_data);

/* What the filters do at each frequency, with that delay removed.
 *
 * returns: [taps / 2 + 1][outputs][inputs]; free with g_free
 */
float complex *eg_filters_spectra (const EgFilters *filters);

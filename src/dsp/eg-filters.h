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

/* The tap at which the first output's filters peak. */
int eg_filters_peak (const EgFilters *filters);

/* What filters do at evenly spaced frequencies from 0 Hz to half the rate. */
typedef struct {
  int outputs;
  int inputs;
  int bins;
  double bin_hz;
  float complex values[]; /* [bins][outputs][inputs] */
} EgFilterSpectra;

EgFilterSpectra *eg_filter_spectra_blank (int outputs, int inputs, int bins, double bin_hz);

/* At the frequencies of an FFT of any even size, less a delay in samples. */
EgFilterSpectra *eg_filter_spectra_new (const EgFilters *filters, int size, int delay,
                                        double rate_hz);
void eg_filter_spectra_free (EgFilterSpectra *spectra);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgFilterSpectra, eg_filter_spectra_free)

/* At the nearest of those. */
EgMatrix *eg_filter_spectra_at (const EgFilterSpectra *spectra, double frequency_hz);

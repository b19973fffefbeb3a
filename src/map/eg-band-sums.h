/* The cross-spectra of each band of a field, summed over a few frames in single precision.
 *
 * They are held as in eg-outer-sum.h, but encoded first, and kept apart for each frame. */
#pragma once

#include "eg-field.h"

/* How to find them. */
typedef struct EgBandSums EgBandSums;

/* The plan and its field must outlive the result. */
EgBandSums *eg_band_sums_new (const EgPlan *plan, const EgField *field);
void eg_band_sums_free (EgBandSums *sums);

/* How many floats hold all bands. */
size_t eg_band_sums_count (const EgBandSums *sums);

/* targets: [spectra->frames][count], where each frame is added */
void eg_band_sums_add (const EgBandSums *sums, const EgSpectra *spectra, float *const *targets);

/* One term of a weighted sum. */
typedef struct {
  const float *values; /* [count] */
  float weight;
} EgBandSumsTerm;

/* cross = factor · Σ weight · values, of one band. Thread-safe. */
void eg_band_sums_mix (const EgBandSums *sums, int band, const EgBandSumsTerm *terms, int count,
                       double factor, EgMatrix *cross);

/* What finished filters make of an array's response. */
#pragma once

#include "eg-array.h"
#include "eg-filters.h"
#include "eg-quality.h"

typedef struct {
  const EgArray *array;
  const EgFilterSpectra *camera; /* NULL, or a matrix between the capsules and the filters */
  const EgFilterSpectra *filters;
  const EgMatrix *to_n3d; /* [harmonics][outputs] */
} EgTrial;

/* For filters of `taps`. They are exact at their own frequencies, and where they are too short they
 * err between those, so these are twice as many. */
static inline EgFilterSpectra *
eg_trial_spectra (const EgFilters *filters, int taps, int delay, double rate_hz)
{
  return eg_filter_spectra_new (filters, 2 * taps, delay, rate_hz);
}

/* Each takes the nearest of the filters' frequencies. */

/* [outputs][count], for a wave from each direction. */
EgMatrix *eg_trial_patterns (const EgTrial *trial, double frequency_hz, const EgVector *directions,
                             int count);

/* qualities: [order + 1], from order 0, written */
void eg_trial_judge (const EgTrial *trial, double frequency_hz, EgOrderQuality *qualities);

/* In octaves, of two bins or more and without bin 0; all zeros if there is none.
 *
 * holds: [bins]
 */
EgBand eg_widest_run (const bool *holds, int bins, double bin_hz);

/* The widest run in which each order is usable.
 *
 * usable: [order], from order 1, written; all zeros for an order that is nowhere usable
 */
void eg_trial_usable (const EgTrial *trial, EgBand *usable);

/* The virtual microphones of SPS (Parma thesis, 2.2.2.2). */
typedef struct {
  double correlation;     /* with the pattern that was aimed at */
  bool is_cardioid;       /* the nearest ideal pattern; else a supercardioid */
  int exponent;           /* of that; 0 for an omni */
  double own_correlation; /* with that */
  double restoring_db;    /* after which their powers add up to that of the sound */
} EgSpsQuality;

EgSpsQuality eg_trial_judge_sps (const EgTrial *trial, double frequency_hz);

/* What a table of responses tells of its array, and of how it was made. */
#pragma once

#include "eg-response-table.h"

typedef struct {
  EgVector direction;
  double radius_deg;
} EgGap;

/* Returns the largest circle without a direction.
 *
 * weights: [directions], written: the share of the sphere that is nearest to each
 */
EgGap eg_table_weigh (const EgResponseTable *table, double *weights);

/* Returns the delay that all responses share, and places the capsules by the rest. On a solid body
 * they come out up to a fifth too far from the centre.
 *
 * positions_m: [capsules], written
 */
double eg_table_time (const EgResponseTable *table, const double *weights, EgVector *positions_m);

typedef struct {
  double complex mean; /* over the directions */
  double power;        /* the mean square */
  EgVector lean;       /* (1 − P) / P towards the axis of a pattern P + (1 − P)·cos θ */
} EgTableHearing;

EgTableHearing eg_table_hearing (const EgResponseTable *table, const double *weights, int capsule,
                                 int frequency);

/* Multiplies by the gain and takes the delay away. */
void eg_table_adjust (EgResponseTable *table, double gain, double delay_s);

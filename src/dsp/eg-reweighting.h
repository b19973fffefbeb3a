/* The lines of one analysis, weighted so that they stand in for those of another band or weighting.
 *
 * Each line gets the power that the other analysis would find in its bins. Its mix of directions
 * cannot change, so a line that a band's edge cuts is in doubt. */
#pragma once

#include "eg-lines.h"

typedef struct {
  double gain;         /* on its cross-spectra; 0 leaves it out */
  double share;        /* of the power of all lines, after that */
  double frequency_hz; /* the centre of that power */
} EgLineWeight;

typedef struct {
  double doubt; /* the share of the power that may be missing or misplaced; infinite for silence */
  EgLineWeight lines[]; /* [heard->count] */
} EgReweighting;

/* Free with g_free.
 *
 * spectrum: [heard->frame_size / 2 + 1], the sound's unweighted power
 * parts:    [heard->count], the share of each line's power that is of interest; NULL for all
 */
EgReweighting *eg_reweighting_new (const EgLines *heard, const EgLines *wanted,
                                   const double *spectrum, const double *parts);

/* Vector-base amplitude panning (Pulkki 1997), between pairs on a ring or triples on a sphere. */
#pragma once

#include "eg-direction.h"
#include "eg-limits.h"
#include "eg-matrix.h"

typedef struct {
  int count;
  EgVector directions[EG_MAX_CHANNELS];
} EgSpeakers;

/* Whether all are at one height, or on a gentle slope through the listener, so that only a sound's
 * azimuth counts. */
bool eg_speakers_are_level (const EgSpeakers *speakers);

/* The widest angle from one of a level layout to the next on its left, and where it starts. */
double eg_speakers_widest_gap_deg (const EgSpeakers *speakers, int *from, int *to);

typedef enum {
  EG_PANNING_TOO_FEW,
  EG_PANNING_COINCIDENT,
  EG_PANNING_UPRIGHT, /* all in a steep plane through the listener */
} EgPanningFaultKind;

typedef struct {
  EgPanningFaultKind kind;
  int first; /* of two that coincide */
  int second;
} EgPanningFault;

typedef struct EgPanner EgPanner;

/* NULL, with the fault, for a layout that cannot be panned. The result is thread-safe. */
EgPanner *eg_panner_new (const EgSpeakers *speakers, EgPanningFault *fault);
EgPanner *eg_panner_ref (const EgPanner *panner);
void eg_panner_unref (EgPanner *panner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPanner, eg_panner_unref)

const EgSpeakers *eg_panner_speakers (const EgPanner *panner);

/* Their squares add up to 1 in every direction. Allocates nothing.
 *
 * gains: [loudspeakers], written
 */
void eg_panner_gains (const EgPanner *panner, EgVector direction, double *gains);

/* [loudspeakers][count] */
EgMatrix *eg_panner_matrix (const EgPanner *panner, const EgVector *directions, int count);

/* What the recent sound needs for true levels: how long a frame, and which orders of Ambisonics.
 * What mends a level is done at once, and what only gives a quicker or sharper map must wait. */
#pragma once

#include "eg-analysis.h"
#include "eg-recent.h"

typedef struct EgLiveNeeds EgLiveNeeds;

/* The analysis has only begun, and its health is kept up to date by the caller. It is given the
 * recent powers and the usable orders. Both it and the input must outlive the result. */
EgLiveNeeds *eg_live_needs_new (EgAnalysis *analysis, const EgInput *input, double average_s);
void eg_live_needs_free (EgLiveNeeds *needs);

/* Looks at the sound, which has gone on for `elapsed_s` since the last call and ought to reach back
 * for a frame of the analysis. Returns whether the needs have changed. */
bool eg_live_needs_look (EgLiveNeeds *needs, const EgRecent *recent, double elapsed_s);

/* 0 before the first look. */
int eg_live_needs_frame_size (const EgLiveNeeds *needs);

/* Of Ambisonics that does not behave as it is read. */
const GPtrArray *eg_live_needs_warnings (const EgLiveNeeds *needs);

/* Some channels of a stream through a matrix of filters. Faults of those channels cannot be seen
 * behind it, so it warns of them itself. */
#pragma once

#include "eg-error.h"
#include "eg-filters.h"
#include "eg-limits.h"

typedef struct {
  EgFilters *filters;
  int latency_frames;
  int channels[EG_MAX_CHANNELS]; /* [filters->inputs], from 0 */
} EgFiltering;

typedef struct EgFilterStage EgFilterStage;

/* `name` is for messages.
 *
 * live_frames: that each call takes, a power of two; or 0 for as many as is quickest
 */
EgFilterStage *eg_filter_stage_new (const EgFiltering *filtering, const char *name, int channels,
                                    int live_frames);
int eg_filter_stage_frames (const EgFilterStage *stage);
void eg_filter_stage_free (EgFilterStage *stage);

/* Lends the [frames][outputs] results until the next call. They are late by the latency.
 *
 * samples: [frames][channels]
 */
const float *eg_filter_stage_process (EgFilterStage *stage, const float *samples);

/* Of all that it has taken. */
void eg_filter_stage_warn (const EgFilterStage *stage, GPtrArray *warnings);

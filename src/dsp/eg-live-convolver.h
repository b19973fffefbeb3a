/* Convolution for playback: one block at a time on the calling thread, without allocating. The
 * filters may differ from block to block. EgConvolver is quicker for large matrices and files. */
#pragma once

#include "eg-filters.h"

typedef struct EgLiveFilters EgLiveFilters;

EgLiveFilters *eg_live_filters_new (const EgFilters *filters, int block_frames);
void eg_live_filters_free (EgLiveFilters *filters);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLiveFilters, eg_live_filters_free)

typedef struct EgLiveConvolver EgLiveConvolver;

/* For filters of the same sizes as `model`. */
EgLiveConvolver *eg_live_convolver_new (const EgLiveFilters *model);
void eg_live_convolver_free (EgLiveConvolver *convolver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLiveConvolver, eg_live_convolver_free)

/* input: [inputs][block_frames] */
void eg_live_convolver_feed (EgLiveConvolver *convolver, const float *input);

/* The last block as if these filters had always been in place.
 *
 * output: [outputs][block_frames], written
 */
void eg_live_convolver_filter (EgLiveConvolver *convolver, const EgLiveFilters *filters,
                               float *output);

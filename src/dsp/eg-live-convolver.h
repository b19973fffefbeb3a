/* Convolution for playback: one block at a time on the calling thread, without allocating.
 * EgConvolver is quicker for large matrices and files. */
#pragma once

#include "eg-filters.h"

typedef struct EgLiveConvolver EgLiveConvolver;

EgLiveConvolver *eg_live_convolver_new (const EgFilters *filters, int block_frames);
void eg_live_convolver_free (EgLiveConvolver *convolver);

/* input:  [inputs][block_frames]
 * output: [outputs][block_frames], written; it may be the input
 */
void eg_live_convolver_process (EgLiveConvolver *convolver, const float *input, float *output);

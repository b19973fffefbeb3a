/* A filter matrix applied to a stream, by overlap-save on many blocks at once. */
#pragma once

#include "eg-filters.h"

typedef struct EgConvolver EgConvolver;

/* Copies the filters. */
EgConvolver *eg_convolver_new (const EgFilters *filters);
void eg_convolver_free (EgConvolver *convolver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgConvolver, eg_convolver_free)

/* That each call takes: at least 16 times the filters' length. */
int eg_convolver_frames (const EgConvolver *convolver);

/* Adds no delay to that of the filters.
 *
 * input:  [frames][inputs]
 * output: [frames][outputs], written
 */
void eg_convolver_process (EgConvolver *convolver, const float *input, float *output);

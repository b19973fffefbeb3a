/* The signals that references predict, sample by sample. Their transfer functions are applied to
 * the same frames in which they were estimated, and the frames overlapped and added. */
#pragma once

#include "eg-coherence.h"
#include "eg-reader.h"

typedef struct EgPrediction EgPrediction;

/* Of the `channels` as they were recorded, within the band of `cross`, which made the coherence.
 * Only the reader's data must outlive the result. */
EgPrediction *eg_prediction_new (const EgCrossSpectra *cross, const EgCoherence *coherence,
                                 EgReferenceSet set, int channels, EgReader references);
void eg_prediction_free (EgPrediction *prediction);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPrediction, eg_prediction_free)

/* Adds `factor` times the prediction. Quickest when each call goes on where the last ended.
 *
 * samples: [frames][channels]
 */
bool eg_prediction_add (EgPrediction *prediction, gint64 first_frame, int frames, float factor,
                        float *samples, GError **error);

/* The signals that references predict, sample by sample. Their transfer functions are applied to
 * the same frames in which they were estimated, and the frames overlapped and added. */
#pragma once

#include "eg-coherence.h"
#include "eg-reader.h"

typedef struct EgPrediction EgPrediction;

/* Of the `channels` as they were recorded, within the band of `cross`, which made the coherence
 * from a stream that began at `first_frame`. Only the reader's data must outlive the result. */
EgPrediction *eg_prediction_new (const EgCrossSpectra *cross, const EgCoherence *coherence,
                                 EgReferenceSet set, int channels, EgReader references,
                                 gint64 first_frame);
void eg_prediction_free (EgPrediction *prediction);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPrediction, eg_prediction_free)

/* Cuts that stream's span to what can be predicted. Frames across its ends are left out: their cut
 * reaches bins where a reference is otherwise empty, and its transfer function huge. */
void eg_prediction_span (const EgLines *lines, gint64 *first_frame, gint64 *frames);

/* Adds `factor` times the prediction within that span. Quickest when each call goes on where the
 * last ended.
 *
 * samples: [frames][channels]
 */
bool eg_prediction_add (EgPrediction *prediction, gint64 first_frame, int frames, float factor,
                        float *samples, GError **error);

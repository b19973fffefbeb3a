/* An input's chosen seconds through filters or a renderer, with silence before and after them and
 * the latency removed. */
#pragma once

#include "eg-analysis.h"
#include "eg-renderer.h"

typedef struct EgStream EgStream;

/* Each starts `first_frame` after the first chosen one. The input must outlive the result. */
EgStream *eg_stream_filtered (const EgInput *input, const EgFilters *filters, gint64 first_frame);

/* Borrows the renderer and the shaper, and reads at most `block_frames` ahead of its latency. */
EgStream *eg_stream_rendered (const EgInput *input, EgRenderer *renderer, EgShaper shaper,
                              int block_frames, gint64 first_frame);

void eg_stream_free (EgStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgStream, eg_stream_free)

/* Lends the next [frames][outputs] samples until the next call, 1 to `most` of them. Returns NULL
 * with an error. */
float *eg_stream_next (EgStream *stream, gint64 most, int *frames, GError **error);

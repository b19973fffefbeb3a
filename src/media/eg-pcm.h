/* Little-endian integer samples to floats, several times quicker than libsndfile and with the same
 * result. */
#pragma once

#include <glib.h>

enum {
  EG_PCM_SPARE_BYTES = 1 /* that must be readable before the first sample */
};

/* Of a libsndfile format with its byte order, or 0 for one that is not converted here. */
int eg_pcm_sample_bytes (int format);

void eg_pcm_to_floats (const guint8 *bytes, int sample_bytes, size_t count, float *samples);

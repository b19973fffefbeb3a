#include "eg-pcm.h"

#include <sndfile.h>
#include <string.h>

#include "eg-vector.h"

typedef guint8 Bytes __attribute__ ((vector_size (16), aligned (1), may_alias));
typedef gint32 Words __attribute__ ((vector_size (16)));
typedef float Floats __attribute__ ((vector_size (16), aligned (4), may_alias));

int
eg_pcm_sample_bytes (int format)
{
  if (G_BYTE_ORDER != G_LITTLE_ENDIAN || (format & SF_FORMAT_ENDMASK) != SF_ENDIAN_LITTLE)
    return 0;
  const int subtype = format & SF_FORMAT_SUBMASK;
  return subtype == SF_FORMAT_PCM_16 ? 2 : subtype == SF_FORMAT_PCM_24 ? 3 : 0;
}

EG_VECTORISED void
eg_pcm_to_floats (const guint8 *restrict bytes, int sample_bytes, size_t count,
                  float *restrict samples)
{
  if (sample_bytes == 2) {
    for (size_t i = 0; i < count; i++) {
      gint16 value;
      memcpy (&value, bytes + 2 * i, sizeof value);
      samples[i] = (float) value / (1 << 15);
    }
    return;
  }
  size_t i = 0;
  for (; i + 6 <= count; i += 4) {
    const Bytes own = *(const Bytes *) (bytes + 3 * i);
    const Words words = (Words) __builtin_shufflevector (own, own, 0, 0, 1, 2, 3, 3, 4, 5, 6, 6, 7,
                                                         8, 9, 9, 10, 11);
    *(Floats *) (samples + i) = __builtin_convertvector(words >> 8, Floats) * (1.0F / (1 << 23));
  }
  for (; i < count; i++) {
    gint32 with_byte_below;
    memcpy (&with_byte_below, bytes + 3 * i - 1, sizeof with_byte_below);
    samples[i] = (float) (with_byte_below >> 8) / (1 << 23);
  }
}

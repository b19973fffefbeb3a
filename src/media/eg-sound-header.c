#include "eg-sound-header.h"

#include <sndfile.h>

#include "eg-limits.h"
#include "eg-number.h"

int
eg_sound_subtype (bool floating, gint64 sample_bytes)
{
  switch (sample_bytes) {
  case 2:
    return floating ? 0 : SF_FORMAT_PCM_16;
  case 3:
    return floating ? 0 : SF_FORMAT_PCM_24;
  case 4:
    return floating ? SF_FORMAT_FLOAT : SF_FORMAT_PCM_32;
  case 8:
    return floating ? SF_FORMAT_DOUBLE : 0;
  default:
    return 0;
  }
}

void
eg_sound_append_text (const EgInputFile *file, gint64 offset, gint64 size, GString *text)
{
  size = MIN (MIN (size, file->size - offset), EG_MAX_TAG_BYTES - (gint64) text->len);
  if (size <= 0)
    return;
  g_autofree guint8 *bytes = g_malloc (size);
  eg_input_file_read (file, offset, bytes, size);
  for (gint64 i = 0; i < size; i++)
    g_string_append_c (text, bytes[i] ? bytes[i] : '\n');
  g_string_append_c (text, '\n');
}

bool
eg_sound_check_limits (const char *path, gint64 channels, double rate_hz, GError **error)
{
  if (channels < 1 || channels > EG_MAX_CHANNELS)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has %u channels; 1 to %d can be read"), path,
                    (guint) channels, EG_MAX_CHANNELS);
  if (!(rate_hz >= EG_MIN_RATE_HZ && rate_hz <= EG_MAX_RATE_HZ))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has a sample rate of %s Hz; %d to %d Hz can be read"), path,
                    eg_number (rate_hz).text, EG_MIN_RATE_HZ, EG_MAX_RATE_HZ);
  return true;
}

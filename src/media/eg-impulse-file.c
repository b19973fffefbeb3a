#include "eg-impulse-file.h"

#include <cblas.h>

#include "eg-number.h"
#include "eg-recording.h"

enum {
  MOST_SAMPLES = 1 << 28
};

bool
eg_impulse_file_read (const char *path, gint64 most_frames, EgImpulseFile *file,
                      GPtrArray *warnings, GError **error)
{
  g_autoptr (EgRecording) recording =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, warnings, error);
  if (!recording)
    return false;
  const EgRecordingInfo *info = eg_recording_info (recording);
  const gint64 limit = MIN (most_frames, MOST_SAMPLES / info->channels);
  if (info->frames > limit)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %s frames, too many for impulse responses; at most %s are read"),
                    path, eg_number ((double) info->frames).text, eg_number ((double) limit).text);
  g_autofree float *samples = g_malloc0_n ((info->frames + 1) * info->channels, sizeof (float));
  const int frames = eg_recording_read (recording, samples, (int) info->frames, warnings, error);
  if (frames < 0)
    return false;
  if (!isnormal (cblas_dsdot (frames * info->channels, samples, 1, samples, 1)))
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is silent, or has samples that are no numbers"),
                    path);
  *file = (EgImpulseFile){ eg_filters_new (1, info->channels, frames), info->rate_hz, info->tags };
  for (int channel = 0; channel < info->channels; channel++)
    cblas_scopy (frames, samples + channel, info->channels, EG_FILTER (file->filters, 0, channel),
                 1);
  return true;
}

void
eg_impulse_file_clear (EgImpulseFile *file)
{
  g_clear_pointer (&file->filters, eg_filters_free);
}

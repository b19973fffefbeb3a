#include "eg-camera-sound.h"

#include "eg-harmonics.h"
#include "eg-recording.h"

enum {
  BLOCK_FRAMES = 4096
};

struct EgCameraSound {
  EgRecording *recording;
  GPtrArray *warnings;
  int channels;       /* of the video */
  gint64 first_frame; /* of the recording at the video's start; may be negative */
  gint64 next_frame;
  float samples[]; /* [BLOCK_FRAMES][the recording's channels] */
};

static int
kept_channels (const EgRecordingInfo *info, int highest_order)
{
  const int order = MIN ((int) sqrt (info->channels) - 1, highest_order);
  if (info->tags.content == EG_CONTENT_AMBISONICS && info->tags.convention == EG_AMBIX)
    return eg_harmonic_count (order);
  return info->channels == 2 ? 2 : 1;
}

EgCameraSound *
eg_camera_sound_open (const char *const *paths, const double *starts_s, double from_s,
                      int highest_order, EgVideoParams *params, GPtrArray *warnings)
{
  g_autoptr (GError) cause = NULL;
  for (int i = 0; paths[i]; i++) {
    EgRecording *recording = eg_recording_open ((const char *const[]){ paths[i], NULL },
                                                EG_JOIN_AUTO, 0, warnings, cause ? NULL : &cause);
    if (!recording)
      continue;
    const EgRecordingInfo *info = eg_recording_info (recording);
    const gint64 first_frame = llround ((from_s - starts_s[i]) * info->rate_hz);
    EgCameraSound *sound =
        g_malloc (sizeof (EgCameraSound) + sizeof (float) * BLOCK_FRAMES * info->channels);
    *sound = (EgCameraSound){ recording, warnings, kept_channels (info, highest_order), first_frame,
                              first_frame };
    params->sound_channels = sound->channels;
    params->sound_rate_hz = (int) lround (info->rate_hz);
    params->sound_stretch = 1;
    return sound;
  }
  if (cause)
    eg_warn (warnings, _ ("The video is silent: %s"), cause->message);
  return NULL;
}

void
eg_camera_sound_free (EgCameraSound *sound)
{
  eg_recording_free (sound->recording);
  g_free (sound);
}

static bool
read_block (EgCameraSound *sound, int frames, GError **error)
{
  const EgRecordingInfo *info = eg_recording_info (sound->recording);
  const gint64 at = sound->next_frame;
  int read = 0;
  if (at >= 0 && at < info->frames) {
    if (at == sound->first_frame && !eg_recording_seek (sound->recording, at, error))
      return false;
    read = eg_recording_read (sound->recording, sound->samples, frames, sound->warnings, error);
  }
  const int mixed = sound->channels == 1 ? info->channels : 1;
  for (int frame = 0; read >= 0 && frame < frames; frame++)
    for (int channel = 0; channel < sound->channels; channel++) {
      float mean = 0;
      for (int i = 0; frame < read && i < mixed; i++)
        mean += sound->samples[frame * info->channels + channel + i] / (float) mixed;
      sound->samples[frame * sound->channels + channel] = isnan (mean) ? 0 : CLAMP (mean, -1, 1);
    }
  return read >= 0;
}

bool
eg_camera_sound_write (EgCameraSound *sound, double until_s, EgVideoWriter *writer, GError **error)
{
  const gint64 end =
      sound->first_frame + llround (until_s * eg_recording_info (sound->recording)->rate_hz);
  while (sound->next_frame < end) {
    const gint64 stop = sound->next_frame < 0 ? MIN (end, 0) : end;
    const int frames = (int) MIN (stop - sound->next_frame, BLOCK_FRAMES);
    if (!read_block (sound, frames, error) ||
        !eg_video_writer_add_sound (writer, sound->samples, frames, error))
      return false;
    sound->next_frame += frames;
  }
  return true;
}

#include "eg-sound-file.h"

#include "eg-clip-sound.h"
#include "eg-container.h"
#include "eg-number.h"
#include "eg-plain-sound.h"

struct EgSoundFile {
  EgSoundFileInfo info;
  gint64 damaged_from; /* the frame at which decoding has failed, else info.frames */
  EgInputFile *input;  /* NULL at rest */
  EgPlainSound *plain; /* one of these two is set */
  EgClipSound *clip;
};

static bool
inspect (EgSoundFile *file, GPtrArray *warnings, GError **error)
{
  EgSoundFileInfo *info = &file->info;
  info->device = file->input->device;
  info->inode = file->input->inode;
  info->is_clip = eg_container_of (file->input) != EG_CONTAINER_NONE;
  if (info->is_clip)
    file->clip = eg_clip_sound_open (file->input, info, warnings, error);
  else
    file->plain = eg_plain_sound_open (file->input, info, warnings, error);
  file->damaged_from = info->frames;
  return file->clip || file->plain;
}

EgSoundFile *
eg_sound_file_open (const char *path, GPtrArray *warnings, GError **error)
{
  EgSoundFile *file = g_new0 (EgSoundFile, 1);
  file->info.path = g_strdup (path);
  file->info.bext_time_s = NAN;
  file->input = eg_input_file_open (path, error);
  if (file->input && inspect (file, warnings, error))
    eg_sound_file_rest (file);
  else
    g_clear_pointer (&file, eg_sound_file_free);
  return file;
}

void
eg_sound_file_rest (EgSoundFile *file)
{
  if (file->plain)
    eg_plain_sound_rest (file->plain);
  if (file->clip)
    eg_clip_sound_rest (file->clip);
  g_clear_pointer (&file->input, eg_input_file_free);
}

void
eg_sound_file_free (EgSoundFile *file)
{
  eg_sound_file_rest (file);
  g_clear_pointer (&file->plain, eg_plain_sound_free);
  g_clear_pointer (&file->clip, eg_clip_sound_free);
  g_free (file->info.path);
  g_free (file->info.format);
  g_free (file);
}

const EgSoundFileInfo *
eg_sound_file_info (const EgSoundFile *file)
{
  return &file->info;
}

static int
decode (EgSoundFile *file, gint64 first_frame, float *samples, int frames, GPtrArray *warnings,
        GError **error)
{
  if (!file->input)
    file->input = eg_input_file_open (file->info.path, error);
  if (!file->input)
    return -1;
  const int got = file->clip ? eg_clip_sound_read (file->clip, file->input, first_frame, samples,
                                                   frames, warnings, error)
                             : eg_plain_sound_read (file->plain, file->input, first_frame, samples,
                                                    frames, error);
  /* A decoder that has failed cannot seek any more. */
  if (got < frames)
    eg_sound_file_rest (file);
  return got;
}

int
eg_sound_file_read (EgSoundFile *file, gint64 first_frame, float *samples, int frames,
                    GPtrArray *warnings, GError **error)
{
  const int wanted = CLAMP (file->damaged_from - first_frame, 0, frames);
  const int got = wanted > 0 ? decode (file, first_frame, samples, wanted, warnings, error) : 0;
  if (got < 0)
    return -1;
  if (got < wanted)
    file->damaged_from = first_frame + got;
  if (got < frames)
    eg_warn (warnings, _ ("%s is damaged: nothing can be read from %s s of its %s s on"),
             file->info.path, eg_number_fixed (file->damaged_from / file->info.rate_hz, 3).text,
             eg_number_fixed (file->info.frames / file->info.rate_hz, 3).text);
  return got;
}

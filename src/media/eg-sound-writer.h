/* Writes a sound file of any length. */
#pragma once

#include "eg-error.h"
#include "eg-sound-tags.h"

typedef enum {
  EG_SAMPLES_FLOAT,
  EG_SAMPLES_24_BIT,
} EgSampleFormat;

typedef struct EgSoundWriter EgSoundWriter;

/* Refuses, before any work is done, a name that picks no container. */
bool eg_sound_writer_check_name (const char *path, GError **error);

/* The file replaces its target only when committed. The name's extension picks the container.
 * eg_recording_open reads the tags back. */
EgSoundWriter *eg_sound_writer_open (const char *path, int channels, double rate_hz,
                                     EgSampleFormat format, const EgSoundTags *tags,
                                     GError **error);

/* For sound that cannot be had again: a new WAV of floats under its own name from the start. It
 * keeps all that was written, whatever happens, and committing mends it after a failed write. */
EgSoundWriter *eg_sound_writer_create_in_place (const char *path, int channels, double rate_hz,
                                                const EgSoundTags *tags, GError **error);

/* For such a file. The first lets any program read what it holds so far. The second waits until
 * that is on the disk, and may run beside a write. */
bool eg_sound_writer_update_header (EgSoundWriter *writer, GError **error);
bool eg_sound_writer_sync (const EgSoundWriter *writer, GError **error);

/* samples: [frames][channels] */
bool eg_sound_writer_write (EgSoundWriter *writer, const float *samples, int frames,
                            GError **error);
bool eg_sound_writer_commit (EgSoundWriter *writer, GError **error);
void eg_sound_writer_free (EgSoundWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSoundWriter, eg_sound_writer_free)

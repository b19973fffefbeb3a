/* Writes a sound file of any length, which replaces its target only when committed. */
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

/* The name's extension picks the container. eg_recording_open reads the tags back. */
EgSoundWriter *eg_sound_writer_open (const char *path, int channels, double rate_hz,
                                     EgSampleFormat format, const EgSoundTags *tags,
                                     GError **error);

/* samples: [frames][channels] */
bool eg_sound_writer_write (EgSoundWriter *writer, const float *samples, int frames,
                            GError **error);
bool eg_sound_writer_commit (EgSoundWriter *writer, GError **error);
void eg_sound_writer_free (EgSoundWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSoundWriter, eg_sound_writer_free)

/* One sound file, or the sound track of a clip. It holds a descriptor only from its first read
 * until it is told to rest. */
#pragma once

#include "eg-error.h"
#include "eg-sound-tags.h"

typedef struct {
  char *path;
  char *format; /* for people */
  int channels;
  gint64 frames; /* those that are there, whatever the header says; at least 1 */
  double rate_hz;
  EgSoundTags tags;
  bool is_clip;       /* frame 0 is then the moment of its first picture */
  double bext_time_s; /* as eg-file-time.h counts, or NAN */
  guint64 device;
  guint64 inode;
} EgSoundFileInfo;

typedef struct EgSoundFile EgSoundFile;

/* Fails with EG_ERROR_NO_SOUND for a clip that has none. */
EgSoundFile *eg_sound_file_open (const char *path, GPtrArray *warnings, GError **error);
void eg_sound_file_free (EgSoundFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSoundFile, eg_sound_file_free)

const EgSoundFileInfo *eg_sound_file_info (const EgSoundFile *file);

/* Reads frames that lie within the file. Returns fewer, with a warning, where it is damaged, or -1
 * with an error.
 *
 * samples: [frames][channels], written
 */
int eg_sound_file_read (EgSoundFile *file, gint64 first_frame, float *samples, int frames,
                        GPtrArray *warnings, GError **error);

void eg_sound_file_rest (EgSoundFile *file);

/* Short sound files that hold impulse responses, read whole. */
#pragma once

#include "eg-error.h"
#include "eg-filters.h"
#include "eg-response-table.h"
#include "eg-sound-tags.h"

typedef struct {
  EgFilters *filters; /* [1][channels][frames] */
  double rate_hz;
  EgSoundTags tags;
} EgImpulseFile;

/* Refuses a file of more frames or samples than impulse responses have, or with NaN. */
bool eg_impulse_file_read (const char *path, gint64 most_frames, EgImpulseFile *file,
                           GPtrArray *warnings, GError **error);
void eg_impulse_file_clear (EgImpulseFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (EgImpulseFile, eg_impulse_file_clear)

enum {
  EG_MOST_IMPULSE_FRAMES = 1 << 21
};

/* A file for each direction with a channel for each capsule, a table of those files and their
 * directions, and perhaps centre.wav from an omni in the array's place. */
EgResponseTable *eg_impulse_folder_read (const char *folder, GPtrArray *warnings, GError **error);

/* The pictures or clips of a rig as a plain panorama: a PNG or JPEG, or a 360° video with the sound
 * of the first clip that has any. */
#pragma once

#include "eg-progress.h"
#include "eg-rig.h"
#include "eg-settings.h"

typedef struct {
  int width;
  int height;
  int clip_count; /* 0 for still pictures */
  double starts_s[EG_MAX_LENSES];
  double from_s; /* on the first clip's clock */
  gint64 frames; /* 0 for a picture */
  double duration_s;
  int sound_channels;
} EgStitchResult;

/* Takes the files of eg_background_files. A job that fails or is cancelled leaves no file. */
bool eg_stitch_job (const EgSettings *settings, const char *path, EgStitchResult *result,
                    const EgProgress *progress, GPtrArray *warnings, GError **error);

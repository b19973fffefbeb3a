/* A moving map over a clip or a still picture, as a video file, in one pass. */
#pragma once

#include "eg-calibration.h"
#include "eg-sync-job.h"
#include "eg-video-writer.h"

typedef struct {
  EgSync sync; /* its confidence is NAN unless it was found by the sound */
  gint64 frames;
  double duration_s;
  int width;
  int height;
  bool is_spherical;
  EgLevels levels;
  double low_db; /* the colour scale */
  double high_db;
  double average_s;
  int sound_channels;
  double sound_gain_db;
} EgVideoResult;

EgEncoding eg_video_encoding (const EgSettings *settings);

/* A job that fails or is cancelled leaves no file. */
bool eg_video_job (const EgSettings *settings, const char *path, EgVideoResult *result,
                   const EgProgress *progress, GPtrArray *warnings, GError **error);

/* GStreamer's part in playback: it sounds the samples, has each picture painted on a thread beside
 * the one that maps it, and hands it back when the sound has reached it. Its time is 0 where it
 * starts. */
#pragma once

#include "eg-error.h"
#include "eg-shot.h"

typedef struct EgPipeline EgPipeline;

/* The functions are called on threads of the pipeline. */
typedef struct {
  int rate_hz;
  void (*fill) (gint64 first_frame, int frames, float *stereo, gpointer user_data);
  EgShot *(*paint) (EgFigureContent *content, gpointer user_data);
  void (*show) (EgShot *shot, double time_s, gpointer user_data);
  gpointer user_data;
} EgPipelineParams;

/* It starts once it has a picture. Opening and freeing may wait for a device. */
EgPipeline *eg_pipeline_new (const EgPipelineParams *params, GError **error);
void eg_pipeline_free (EgPipeline *pipeline);

/* Kept content that is due at `due_s`; `time_s` only comes back with it. */
void eg_pipeline_add (EgPipeline *pipeline, EgFigureContent *content, double due_s, double time_s);

double eg_pipeline_time_s (const EgPipeline *pipeline);

/* How many blocks of sound were made after they were due. */
int eg_pipeline_late_blocks (const EgPipeline *pipeline);

/* Takes in what went wrong since the last call. */
bool eg_pipeline_check (EgPipeline *pipeline, GPtrArray *warnings, GError **error);

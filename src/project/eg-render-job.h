/* A recording as a sound file for one direction, headphones, loudspeakers or another player. */
#pragma once

#include "eg-listening.h"

typedef struct {
  EgListening *listening;
  EgLevels levels;                   /* of the file, whose gain is the setting "volume" */
  double levels_db[EG_MAX_CHANNELS]; /* of each of its channels */
  double peak_db;                    /* re full scale */
  int head_moves;                    /* that a tracker sent */
} EgRenderResult;

/* With a tracker it takes as long as the sound lasts. */
EgRenderResult *eg_render_job (const EgSettings *settings, const char *path,
                               const EgProgress *progress, GPtrArray *warnings, GError **error);
void eg_render_result_free (EgRenderResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRenderResult, eg_render_result_free)

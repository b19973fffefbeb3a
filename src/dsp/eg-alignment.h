/* Finds where a clip's sound lies in a recording. docs/sync.md describes the method. */
#pragma once

#include "eg-clock-fit.h"
#include "eg-progress.h"

typedef enum {
  EG_ALIGNED,
  EG_CLIP_SILENT,
  EG_RECORDING_SILENT,
  EG_NO_MATCH,
  EG_SEVERAL_MATCHES,
} EgAlignmentVerdict;

typedef struct {
  EgAlignmentVerdict verdict;
  double score;        /* of the best match */
  double needed_score; /* against chance and the best rival */
  double lag_s;        /* of the best match and that rival */
  double rival_lag_s;
  EgClockFit fit; /* if aligned: the recording's lag over the clip's time */
} EgAlignment;

/* Fails only if reading does, or if it is cancelled. */
bool eg_align (const EgSignal *recording, const EgSignal *clip, EgAlignment *alignment,
               const EgProgress *progress, GError **error);

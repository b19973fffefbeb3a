/* Aligns a clip with a recording by the sound that both heard. */
#pragma once

#include "eg-progress.h"
#include "eg-settings.h"

/* recording time = offset_s + clip time · (1 + drift_ppm · 10⁻⁶) */
typedef struct {
  double offset_s;
  double drift_ppm;
  bool has_drift;    /* false, with a drift of 0, where the shared sound is too short to tell */
  double confidence; /* 0 to 1 */
  double matched_s;  /* the clip's time in the middle of the sound that matched */
} EgSync;

/* Uses the whole recording, whatever its trim. Refuses, naming --offset, if no match stands clear.
 */
bool eg_sync_job (const EgSettings *settings, const char *clip, EgSync *sync,
                  const EgProgress *progress, GPtrArray *warnings, GError **error);

typedef struct {
  double start_s; /* of one clip on another's clock, as is right in the middle of what they share */
  double slip_s;  /* by how much that is wrong at the ends */
} EgClipLag;

/* Aligns `clip` with `other`. A refusal names the cause and no option; its code is
 * EG_ERROR_NO_SOUND where `other` has no sound. */
bool eg_sync_clips (const char *other, const char *clip, EgClipLag *lag, const EgProgress *progress,
                    GError **error);

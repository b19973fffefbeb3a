/* Calibrates an array by steady noise in the 1 kHz octave, or its capsules by a calibrator's tone.
 */
#pragma once

#include "eg-calibration.h"

typedef struct {
  EgLevels levels;
  int count;                     /* of capsules with stored gains, or 0 */
  int channels[EG_MAX_CHANNELS]; /* from 0 */
  double gains_db[EG_MAX_CHANNELS];
} EgCalibrateResult;

/* Makes the omnidirectional level in that octave, or each capsule's level of the tone, equal to the
 * setting "level", and writes the calibration to `path`. Refuses a recording that is clipped,
 * unsteady or mostly something else. Gains in the settings' own calibration carry over. */
bool eg_calibrate_job (const EgSettings *settings, const char *path, EgCalibrateResult *result,
                       const EgProgress *progress, GPtrArray *warnings, GError **error);

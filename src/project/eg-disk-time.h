/* For how long a disk can take a recording. */
#pragma once

#include "eg-number.h"
#include "eg-sound-input.h"

/* `folder` need not exist yet. NAN where the disk does not say.
 *
 * cameras:    of EgCameraFeed
 * recorded_s: of the take so far
 */
double eg_disk_time_left_s (const char *folder, const EgSoundInputInfo *input,
                            const GPtrArray *cameras, double recorded_s);

/* "0:07", "1:02:07". */
EgNumberText eg_clock_text (double time_s);

/* "3 h 20 min", rounded down. Free with g_free. */
char *eg_disk_time_text (double left_s);

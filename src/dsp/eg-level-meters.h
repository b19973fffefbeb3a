/* Meters to watch while sound comes in, one for each channel. */
#pragma once

#include <stdbool.h>

typedef struct {
  float peak;        /* falls by 20 dB a second */
  float mean_square; /* with a sound level meter's Fast weighting */
  bool has_clipped;  /* stays until the caller clears it */
} EgLevelMeter;

/* samples: [frames][channels]; they may hold NaN
 * meters:  [channels], all zeros at first
 */
void eg_level_meters_add (EgLevelMeter *meters, int channels, const float *samples, int frames,
                          double rate_hz);

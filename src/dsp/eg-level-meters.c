#include "eg-level-meters.h"

#include "eg-limits.h"
#include "eg-number.h"

static const double FAST_S = 0.125; /* IEC 61672-1 */
static const double PEAK_FALL_DB_S = 20;
static const float FULL_SCALE = 32767.0F / 32768; /* the top of the coarsest converter */
static const float MOST_SHOWN = 1000;

void
eg_level_meters_add (EgLevelMeter *meters, int channels, const float *samples, int frames,
                     double rate_hz)
{
  if (frames == 0)
    return;
  float peaks[EG_MAX_CHANNELS] = { 0 }, sums[EG_MAX_CHANNELS] = { 0 };
  for (int frame = 0; frame < frames; frame++, samples += channels)
    for (int channel = 0; channel < channels; channel++) {
      const float raw = fabsf (samples[channel]), size = raw < MOST_SHOWN ? raw : MOST_SHOWN;
      peaks[channel] = size > peaks[channel] ? size : peaks[channel];
      sums[channel] += size * size;
    }
  const double block_s = frames / rate_hz;
  const float kept = (float) exp (-block_s / FAST_S);
  const float fall = (float) eg_gain_from_db (-PEAK_FALL_DB_S * block_s);
  for (int channel = 0; channel < channels; channel++) {
    EgLevelMeter *meter = &meters[channel];
    meter->peak = fmaxf (fall * meter->peak, peaks[channel]);
    meter->mean_square = kept * meter->mean_square + (1 - kept) * sums[channel] / (float) frames;
    meter->has_clipped |= peaks[channel] >= FULL_SCALE;
  }
}

#include "eg-meter.h"

#include <math.h>

#include "eg-limits.h"
#include "eg-vector.h"

enum {
  RUN_FRAMES = 256,           /* short enough to sum in single precision */
  FEWEST_CLIPPED_SAMPLES = 3, /* a file that was normalised touches full scale once or twice */
};

static const float LARGEST_VALID = 1e9F;
static const float FULL_SCALE_OF_16_BITS = 32766.5F / 32768;

struct EgMeter {
  int channels;
  gint64 frames;
  float origin[EG_MAX_CHANNELS]; /* the first sample, so that a large DC costs no precision */
  double sum[EG_MAX_CHANNELS];
  double sum_of_squares[EG_MAX_CHANNELS];
  gint64 invalid[EG_MAX_CHANNELS];
  gint64 at_full_scale[EG_MAX_CHANNELS];
  float peak[EG_MAX_CHANNELS];
};

EgMeter *
eg_meter_new (int channels)
{
  g_assert (channels <= EG_MAX_CHANNELS);
  EgMeter *meter = g_new0 (EgMeter, 1);
  meter->channels = channels;
  return meter;
}

void
eg_meter_free (EgMeter *meter)
{
  g_free (meter);
}

/* The slow path, for a run that has something to count or mend. */
static void
inspect (EgMeter *meter, float *samples, size_t step, int frames, int channel)
{
  for (int i = 0; i < frames; i++) {
    float *sample = &samples[i * step];
    if (!(fabsf (*sample) <= LARGEST_VALID)) {
      *sample = 0;
      meter->invalid[channel]++;
    }
    const double deviation = (double) *sample - meter->origin[channel];
    meter->sum[channel] += deviation;
    meter->sum_of_squares[channel] += deviation * deviation;
    meter->at_full_scale[channel] += fabsf (*sample) >= FULL_SCALE_OF_16_BITS;
    meter->peak[channel] = fmaxf (meter->peak[channel], fabsf (*sample));
  }
}

EG_VECTORISED static void
add_run (EgMeter *meter, float *samples, int frames)
{
  const int channels = meter->channels;
  float sum[EG_MAX_CHANNELS] = { 0 }, squares[EG_MAX_CHANNELS] = { 0 };
  int unusual[EG_MAX_CHANNELS] = { 0 };
  for (int i = 0; i < frames; i++)
    for (int c = 0; c < channels; c++) {
      const float sample = samples[i * channels + c], deviation = sample - meter->origin[c];
      sum[c] += deviation;
      squares[c] += deviation * deviation;
      unusual[c] |= !(fabsf (sample) < FULL_SCALE_OF_16_BITS);
    }
  for (int c = 0; c < channels; c++) {
    if (unusual[c]) {
      inspect (meter, samples + c, channels, frames, c);
    } else {
      meter->sum[c] += sum[c];
      meter->sum_of_squares[c] += squares[c];
    }
  }
}

void
eg_meter_add (EgMeter *meter, float *samples, int frames)
{
  if (meter->frames == 0 && frames > 0)
    for (int c = 0; c < meter->channels; c++)
      meter->origin[c] = fabsf (samples[c]) <= LARGEST_VALID ? samples[c] : 0;
  for (int done = 0; done < frames; done += RUN_FRAMES)
    add_run (meter, samples + (size_t) done * meter->channels, MIN (RUN_FRAMES, frames - done));
  meter->frames += frames;
}

EG_VECTORISED static void
add_plane_run (EgMeter *meter, float *samples, int frames, int channel)
{
  enum {
    LANES = 2 * EG_LANES
  };
  const float origin = meter->origin[channel];
  const int whole = frames - frames % LANES;
  float sum[LANES] = { 0 }, squares[LANES] = { 0 };
  int unusual[LANES] = { 0 };
  for (int i = 0; i < whole; i += LANES)
    for (int lane = 0; lane < LANES; lane++) {
      const float sample = samples[i + lane], deviation = sample - origin;
      sum[lane] += deviation;
      squares[lane] += deviation * deviation;
      unusual[lane] |= !(fabsf (sample) < FULL_SCALE_OF_16_BITS);
    }
  for (int lane = 1; lane < LANES; lane++) {
    sum[0] += sum[lane];
    squares[0] += squares[lane];
    unusual[0] |= unusual[lane];
  }
  const int done = unusual[0] ? 0 : whole;
  meter->sum[channel] += unusual[0] ? 0 : sum[0];
  meter->sum_of_squares[channel] += unusual[0] ? 0 : squares[0];
  inspect (meter, samples + done, 1, frames - done, channel);
}

void
eg_meter_add_planes (EgMeter *meter, float *samples, size_t stride, int frames)
{
  for (int c = 0; c < meter->channels && frames > 0; c++) {
    float *plane = samples + c * stride;
    if (meter->frames == 0)
      meter->origin[c] = fabsf (plane[0]) <= LARGEST_VALID ? plane[0] : 0;
    for (int done = 0; done < frames; done += EG_LANES * RUN_FRAMES)
      add_plane_run (meter, plane + done, MIN (EG_LANES * RUN_FRAMES, frames - done), c);
  }
  meter->frames += frames;
}

EG_VECTORISED void
eg_clear_invalid (float *samples, size_t count)
{
  for (size_t i = 0; i < count; i++)
    samples[i] = fabsf (samples[i]) <= LARGEST_VALID ? samples[i] : 0;
}

gint64
eg_meter_frames (const EgMeter *meter)
{
  return meter->frames;
}

double
eg_meter_mean (const EgMeter *meter, int channel)
{
  return meter->origin[channel] + meter->sum[channel] / (double) MAX (meter->frames, 1);
}

double
eg_meter_mean_square (const EgMeter *meter, int channel)
{
  const double frames = MAX (meter->frames, 1), mean = meter->sum[channel] / frames;
  return fmax (0, meter->sum_of_squares[channel] / frames - mean * mean);
}

gint64
eg_meter_invalid_samples (const EgMeter *meter, int channel)
{
  return meter->invalid[channel];
}

gint64
eg_meter_clipped_samples (const EgMeter *meter, int channel)
{
  const gint64 count = meter->at_full_scale[channel];
  return count >= FEWEST_CLIPPED_SAMPLES && meter->peak[channel] <= 1 ? count : 0;
}

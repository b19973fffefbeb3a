#include "eg-planes.h"

#include <math.h>

#include "eg-vector.h"

enum {
  BLOCK_FRAMES = 2048, /* so that it stays in the cache until it is parted */
  ROOM_FRAMES = 8 * BLOCK_FRAMES,
};

typedef struct {
  float lowest;
  float highest;
} Range;

struct EgPlanes {
  const EgInput *input;
  int capacity;
  float *block;   /* [BLOCK_FRAMES][all channels] */
  float *samples; /* [input->count][capacity] */
  EgStretch held;
  EgStretch metered;
  EgMeter *meter;
  Range ranges[EG_MAX_CHANNELS];
};

EgPlanes *
eg_planes_new (const EgInput *input, int most_frames)
{
  EgPlanes *planes = g_new0 (EgPlanes, 1);
  planes->input = input;
  planes->capacity = most_frames + ROOM_FRAMES;
  planes->block = g_new (float, (size_t) BLOCK_FRAMES * input->info->channels);
  planes->samples = g_new (float, (size_t) planes->capacity * input->count);
  planes->meter = eg_meter_new (input->count);
  return planes;
}

void
eg_planes_free (EgPlanes *planes)
{
  g_free (planes->block);
  g_free (planes->samples);
  eg_meter_free (planes->meter);
  g_free (planes);
}

static float *
place_of (const EgPlanes *planes, int channel, gint64 frame)
{
  return planes->samples + (size_t) channel * planes->capacity + (frame - planes->held.first_frame);
}

const float *
eg_planes_samples (const EgPlanes *planes, int channel, gint64 frame)
{
  return place_of (planes, channel, frame);
}

EG_VECTORISED static void
widen (Range *range, const float *samples, int count)
{
  float lowest[4 * EG_LANES], highest[4 * EG_LANES];
  for (int lane = 0; lane < 4 * EG_LANES; lane++)
    lowest[lane] = highest[lane] = samples[0];
  int i = 0;
  for (; i + 4 * EG_LANES <= count; i += 4 * EG_LANES)
    for (int lane = 0; lane < 4 * EG_LANES; lane++) {
      lowest[lane] = MIN (lowest[lane], samples[i + lane]);
      highest[lane] = MAX (highest[lane], samples[i + lane]);
    }
  for (int lane = 0; lane < 4 * EG_LANES; lane++) {
    const float rest = samples[MIN (i + lane, count - 1)];
    range->lowest = MIN (range->lowest, MIN (lowest[lane], rest));
    range->highest = MAX (range->highest, MAX (highest[lane], rest));
  }
}

/* Four channels are the usual case, and a constant stride lets the compiler shuffle whole vectors.
 */
EG_VECTORISED static void
part (const float *restrict block, int channels, int frames, float *restrict planes, size_t stride)
{
  if (channels != 4) {
    for (int channel = 0; channel < channels; channel++)
      for (int frame = 0; frame < frames; frame++)
        planes[channel * stride + frame] = block[frame * channels + channel];
    return;
  }
  for (size_t channel = 0; channel < 4; channel++)
    for (size_t frame = 0; frame < (size_t) frames; frame++)
      planes[channel * stride + frame] = block[4 * frame + channel];
}

static bool
read_block (EgPlanes *planes, int frames, GPtrArray *warnings, GError **error)
{
  const EgInput *input = planes->input;
  const gint64 first = planes->held.end_frame;
  const int got = eg_input_read (input, first, planes->block, frames, warnings, error);
  if (got < 0)
    return false;
  memset (planes->block + (size_t) got * input->count, 0,
          (size_t) (frames - got) * input->count * sizeof (float));
  part (planes->block, input->count, frames, place_of (planes, 0, first), planes->capacity);
  const bool is_metered = first >= planes->metered.first_frame && first < planes->metered.end_frame;
  if (is_metered)
    eg_meter_add_planes (planes->meter, place_of (planes, 0, first), planes->capacity, frames);
  for (int channel = 0; channel < input->count; channel++)
    if (is_metered)
      widen (&planes->ranges[channel], place_of (planes, channel, first), frames);
    else
      eg_clear_invalid (place_of (planes, channel, first), frames);
  planes->held.end_frame += frames;
  return true;
}

bool
eg_planes_reach (EgPlanes *planes, gint64 first_frame, int frames, GPtrArray *warnings,
                 GError **error)
{
  EgStretch *held = &planes->held;
  const gint64 end = first_frame + frames;
  if (first_frame < held->first_frame || first_frame > held->end_frame)
    *held = (EgStretch){ first_frame, first_frame };
  if (end > held->first_frame + planes->capacity) {
    for (int channel = 0; channel < planes->input->count; channel++)
      memmove (place_of (planes, channel, held->first_frame),
               place_of (planes, channel, first_frame),
               (held->end_frame - first_frame) * sizeof (float));
    held->first_frame = first_frame;
  }
  while (held->end_frame < end) {
    gint64 block_end = MIN (end, held->end_frame + BLOCK_FRAMES);
    const gint64 edges[] = { planes->metered.first_frame, planes->metered.end_frame };
    for (size_t i = 0; i < G_N_ELEMENTS (edges); i++)
      block_end = edges[i] > held->end_frame ? MIN (block_end, edges[i]) : block_end;
    if (!read_block (planes, (int) (block_end - held->end_frame), warnings, error))
      return false;
  }
  return true;
}

void
eg_planes_meter_span (EgPlanes *planes, EgStretch span)
{
  planes->held = (EgStretch){ 0, 0 };
  planes->metered = span;
  eg_meter_free (planes->meter);
  planes->meter = eg_meter_new (planes->input->count);
  for (int channel = 0; channel < planes->input->count; channel++)
    planes->ranges[channel] = (Range){ INFINITY, -INFINITY };
}

const EgMeter *
eg_planes_meter (const EgPlanes *planes)
{
  return planes->meter;
}

double
eg_planes_peak (const EgPlanes *planes, int channel)
{
  const double mean = eg_meter_mean (planes->meter, channel);
  return fmax (
      0, fmax (planes->ranges[channel].highest - mean, mean - planes->ranges[channel].lowest));
}

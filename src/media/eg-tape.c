#include "eg-tape.h"

#include <libavutil/opt.h>
#include <libswresample/swresample.h>
#include <math.h>
#include <string.h>

enum {
  BLOCK_FRAMES = 4096,
  SPARE_BLOCKS = 3,
  RUN_IN_FRAMES = 256, /* at the lower rate, for the resampler's filter to fill */
  STARTS_TRIED = 1 << 20,
  /* libswresample needs rate × phases below 2³⁰. */
  LOG2_PHASES = 7,
  MOST_RATIO_TERM = 8000000,
};

static const double NEAR_FRAMES = 0.002;

typedef struct {
  gint64 index;   /* -1 while it is empty */
  float *samples; /* [BLOCK_FRAMES][channels] */
} Block;

struct EgTape {
  EgRecording *recording;
  int channels;
  gint64 frames;
  GPtrArray *warnings;
  EgMeter *meter;
  int slots;
  Block *blocks; /* [slots]; block i lies in slot i % slots */

  AVRational ratio;      /* of the tape's rate to the recording's */
  SwrContext *resampler; /* NULL before its first use */
  float *source;         /* [BLOCK_FRAMES][channels] */
  gint64 next_frame;     /* that the resampler gives */
};

EgTape *
eg_tape_new (EgRecording *recording, double rate_hz, GPtrArray *warnings)
{
  const EgRecordingInfo *info = eg_recording_info (recording);
  EgTape *tape = g_new0 (EgTape, 1);
  tape->recording = recording;
  tape->channels = info->channels;
  tape->ratio = av_d2q (rate_hz / info->rate_hz, MOST_RATIO_TERM);
  tape->frames = av_rescale (info->frames, tape->ratio.num, tape->ratio.den);
  tape->warnings = warnings ? g_ptr_array_ref (warnings) : NULL;
  tape->meter = eg_meter_new (info->channels);
  eg_tape_reserve (tape, 0);
  return tape;
}

static void
free_blocks (const EgTape *tape)
{
  for (int slot = 0; slot < tape->slots; slot++)
    g_free (tape->blocks[slot].samples);
  g_free (tape->blocks);
}

void
eg_tape_free (EgTape *tape)
{
  free_blocks (tape);
  g_clear_pointer (&tape->warnings, g_ptr_array_unref);
  eg_meter_free (tape->meter);
  swr_free (&tape->resampler);
  g_free (tape->source);
  g_free (tape);
}

void
eg_tape_reserve (EgTape *tape, gint64 frames)
{
  free_blocks (tape);
  tape->slots = (int) (frames / BLOCK_FRAMES) + SPARE_BLOCKS;
  tape->blocks = g_new (Block, tape->slots);
  for (int slot = 0; slot < tape->slots; slot++)
    tape->blocks[slot] = (Block){ -1, NULL };
}

gint64
eg_tape_frames (const EgTape *tape)
{
  return tape->frames;
}

const EgMeter *
eg_tape_meter (const EgTape *tape)
{
  return tape->meter;
}

/* Silence follows the recording's end. Returns the frames before it, or -1. */
static int
decode (const EgTape *tape, float *samples, GError **error)
{
  const int frames =
      eg_recording_read (tape->recording, samples, BLOCK_FRAMES, tape->warnings, error);
  if (frames >= 0)
    memset (samples + (size_t) frames * tape->channels, 0,
            (size_t) (BLOCK_FRAMES - frames) * tape->channels * sizeof *samples);
  return frames;
}

static bool
check_resampler (const EgTape *tape, int code, GError **error)
{
  return code >= 0 || EG_FAIL (error, EG_ERROR_INPUT, _ ("%s cannot be resampled: %s"),
                               eg_recording_info (tape->recording)->name, av_err2str (code));
}

static int
open_resampler (EgTape *tape)
{
  AVChannelLayout layout = { .order = AV_CHANNEL_ORDER_UNSPEC, .nb_channels = tape->channels };
  tape->source = g_new (float, BLOCK_FRAMES * tape->channels);
  const int code =
      swr_alloc_set_opts2 (&tape->resampler, &layout, AV_SAMPLE_FMT_FLT, tape->ratio.num, &layout,
                           AV_SAMPLE_FMT_FLT, tape->ratio.den, 0, NULL);
  if (code >= 0) {
    av_opt_set_int (tape->resampler, "phase_shift", LOG2_PHASES, 0);
    av_opt_set_int (tape->resampler, "linear_interp", 1, 0);
  }
  return code;
}

/* Starts a little before `frame`, where a sample of each rate falls most nearly together. */
static bool
restart (EgTape *tape, gint64 frame, GError **error)
{
  const double ratio = av_q2d (tape->ratio);
  const gint64 latest = (gint64) ((double) frame / ratio - RUN_IN_FRAMES / fmin (ratio, 1));
  gint64 start = 0;
  double least = INFINITY;
  for (gint64 tried = MAX (latest, 0);
       least > NEAR_FRAMES && tried >= MAX (latest - STARTS_TRIED, 0); tried--) {
    const double apart = fabs (remainder ((double) tried * ratio, 1));
    if (apart < least) {
      least = apart;
      start = tried;
    }
  }
  tape->next_frame = llround ((double) start * ratio);
  return (tape->resampler || check_resampler (tape, open_resampler (tape), error)) &&
         check_resampler (tape, swr_init (tape->resampler), error) &&
         eg_recording_seek (tape->recording, start, error);
}

static bool
resample (EgTape *tape, float *samples, int frames, GError **error)
{
  for (int done = 0, given = 0; done < frames; given = BLOCK_FRAMES) {
    if (given > 0) {
      if (decode (tape, tape->source, error) < 0)
        return false;
      eg_meter_add (tape->meter, tape->source, given);
    }
    uint8_t *output = (uint8_t *) (samples + (size_t) done * tape->channels);
    const uint8_t *input = (const uint8_t *) tape->source;
    const int made = swr_convert (tape->resampler, &output, frames - done, &input, given);
    if (!check_resampler (tape, made, error))
      return false;
    done += made;
  }
  tape->next_frame += frames;
  return true;
}

static bool
fill (EgTape *tape, gint64 first_frame, float *samples, GError **error)
{
  if (tape->ratio.num == tape->ratio.den) {
    const int frames = eg_recording_seek (tape->recording, first_frame, error)
                           ? decode (tape, samples, error)
                           : -1;
    if (frames >= 0 && frames < BLOCK_FRAMES)
      tape->frames = MIN (tape->frames, first_frame + frames);
    return frames >= 0;
  }
  if ((!tape->resampler || tape->next_frame != first_frame) && !restart (tape, first_frame, error))
    return false;
  while (tape->next_frame < first_frame)
    if (!resample (tape, samples, (int) MIN (first_frame - tape->next_frame, BLOCK_FRAMES), error))
      return false;
  return resample (tape, samples, BLOCK_FRAMES, error);
}

static const float *
block_at (EgTape *tape, gint64 index, GError **error)
{
  Block *block = &tape->blocks[index % tape->slots];
  if (block->index == index)
    return block->samples;
  if (!block->samples)
    block->samples = g_new (float, BLOCK_FRAMES * tape->channels);
  block->index = fill (tape, index * BLOCK_FRAMES, block->samples, error) ? index : -1;
  return block->index == index ? block->samples : NULL;
}

static void
pick (const float *from, size_t stored, int frames, const int *channels, int count, float *samples,
      size_t stride)
{
  bool is_run = count > 1;
  for (int c = 1; c < count; c++)
    is_run &= channels[c] == channels[0] + c;
  for (size_t i = 0; is_run && i < (size_t) frames; i++)
    memcpy (samples + i * stride, from + i * stored + channels[0], count * sizeof *samples);
  for (int c = 0; !is_run && c < count; c++)
    for (size_t i = 0, channel = channels[c]; i < (size_t) frames; i++)
      samples[i * stride + c] = from[i * stored + channel];
}

bool
eg_tape_read (EgTape *tape, gint64 first_frame, int frames, const int *channels, int count,
              float *samples, int stride, GError **error)
{
  for (int done = 0; done < frames;) {
    const gint64 frame = first_frame + done;
    if (frame < 0 || frame >= tape->frames) {
      memset (samples + (size_t) done++ * stride, 0, count * sizeof *samples);
      continue;
    }
    const float *block = block_at (tape, frame / BLOCK_FRAMES, error);
    if (!block)
      return false;
    const int start = (int) (frame % BLOCK_FRAMES), run = MIN (frames - done, BLOCK_FRAMES - start);
    pick (block + start * tape->channels, tape->channels, run, channels, count,
          samples + (size_t) done * stride, stride);
    done += run;
  }
  return true;
}

#include "eg-filtered-reader.h"

#include <string.h>

struct EgFilteredReader {
  EgPartReader *stored;
  EgFilterStage *stage;
  size_t channels;
  size_t outputs;
  int taps;
  int window_frames;
  int latency_frames;
  gint64 end_frame;   /* sooner than the parts say, if the last is damaged */
  gint64 first_frame; /* of the window */
  gint64 valid_frame; /* from which the filters have had all their past */
  float *samples;     /* [window_frames + latency_frames][channels] */
  const float *results;
};

EgFilteredReader *
eg_filtered_reader_new (EgPartReader *stored, const char *name, const EgFiltering *filtering)
{
  const int channels = eg_part_reader_channels (stored);
  EgFilterStage *stage = eg_filter_stage_new (filtering, name, channels, 0);
  EgFilteredReader *reader = g_new (EgFilteredReader, 1);
  *reader = (EgFilteredReader){
    .stored = stored,
    .stage = stage,
    .window_frames = eg_filter_stage_frames (stage),
    .channels = channels,
    .outputs = filtering->filters->outputs,
    .taps = filtering->filters->taps,
    .latency_frames = filtering->latency_frames,
    .end_frame = eg_part_reader_frames (stored),
    .valid_frame = G_MAXINT64,
    .samples = g_malloc0_n (eg_filter_stage_frames (stage) + filtering->latency_frames,
                            channels * sizeof (float)),
  };
  return reader;
}

void
eg_filtered_reader_free (EgFilteredReader *reader)
{
  eg_filter_stage_free (reader->stage);
  g_free (reader->samples);
  g_free (reader);
}

static bool
advance (EgFilteredReader *reader, GPtrArray *warnings, GError **error)
{
  const size_t frame_bytes = reader->channels * sizeof (float);
  memmove (reader->samples, reader->samples + reader->window_frames * reader->channels,
           reader->latency_frames * frame_bytes);
  float *fresh = reader->samples + reader->latency_frames * reader->channels;
  memset (fresh, 0, reader->window_frames * frame_bytes);
  reader->first_frame += reader->window_frames;
  const gint64 start = reader->first_frame + reader->latency_frames, from = MAX (start, 0);
  const int wanted = (int) MAX (0, MIN (start + reader->window_frames, reader->end_frame) - from);
  if (wanted > 0) {
    float *target = fresh + (from - start) * reader->channels;
    const int got = eg_part_reader_read (reader->stored, from, target, wanted, warnings, error);
    if (got < 0) {
      reader->valid_frame = G_MAXINT64;
      return false;
    }
    reader->end_frame = got < wanted ? from + got : reader->end_frame;
  }
  reader->results = eg_filter_stage_process (reader->stage, fresh);
  return true;
}

int
eg_filtered_reader_read (EgFilteredReader *reader, gint64 first_frame, float *samples, int frames,
                         GPtrArray *warnings, GError **error)
{
  if (first_frame < MAX (reader->valid_frame, reader->first_frame) ||
      first_frame >= reader->first_frame + 2 * reader->window_frames + reader->taps) {
    reader->first_frame = first_frame - reader->taps - reader->window_frames;
    reader->valid_frame = first_frame;
  }
  int done = 0;
  for (gint64 frame = first_frame; done < frames && frame < reader->end_frame;) {
    if (frame >= reader->first_frame + reader->window_frames) {
      if (!advance (reader, warnings, error))
        return -1;
      continue;
    }
    const size_t place = frame++ - reader->first_frame;
    float *target = samples + done++ * (reader->channels + reader->outputs);
    memcpy (target, reader->samples + place * reader->channels, reader->channels * sizeof (float));
    memcpy (target + reader->channels, reader->results + place * reader->outputs,
            reader->outputs * sizeof (float));
  }
  if (reader->results)
    eg_filter_stage_warn (reader->stage, warnings);
  return done;
}

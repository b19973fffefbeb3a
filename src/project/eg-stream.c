#include "eg-stream.h"

#include <string.h>

#include "eg-convolver.h"

struct EgStream {
  const EgInput *input;
  EgConvolver *convolver; /* or else the renderer */
  EgRenderer *renderer;
  EgShaper shaper;
  int block_frames;
  int outputs;
  float *samples;  /* [block_frames][the file's channels] */
  float *results;  /* [block_frames][outputs] */
  gint64 position; /* of the next block, from the first chosen frame */
  int next;        /* in `results`; what lies beyond its end is skipped in the blocks to come */
};

static EgStream *
stream_new (const EgInput *input, int outputs, int block_frames, int latency, gint64 first_frame)
{
  EgStream *stream = g_new (EgStream, 1);
  *stream = (EgStream){
    .input = input,
    .block_frames = block_frames,
    .outputs = outputs,
    .samples = g_malloc_n (block_frames * input->info->channels, sizeof (float)),
    .results = g_malloc_n (block_frames * outputs, sizeof (float)),
    .position = first_frame - latency,
    .next = block_frames + 2 * latency,
  };
  return stream;
}

EgStream *
eg_stream_filtered (const EgInput *input, const EgFilters *filters, gint64 first_frame)
{
  EgConvolver *convolver = eg_convolver_new (filters);
  EgStream *stream = stream_new (input, filters->outputs, eg_convolver_frames (convolver),
                                 filters->taps / 2, first_frame);
  stream->convolver = convolver;
  return stream;
}

EgStream *
eg_stream_rendered (const EgInput *input, EgRenderer *renderer, EgShaper shaper, int block_frames,
                    gint64 first_frame)
{
  EgStream *stream = stream_new (input, renderer->kind.outputs, block_frames,
                                 eg_renderer_latency_frames (renderer), first_frame);
  stream->renderer = renderer;
  stream->shaper = shaper;
  return stream;
}

void
eg_stream_free (EgStream *stream)
{
  g_clear_pointer (&stream->convolver, eg_convolver_free);
  g_free (stream->samples);
  g_free (stream->results);
  g_free (stream);
}

static bool
process_block (EgStream *stream, GError **error)
{
  const EgInput *input = stream->input;
  const size_t channels = input->count;
  const int size = stream->block_frames, before = (int) CLAMP (-stream->position, 0, size);
  const int wanted = (int) CLAMP (input->frames - stream->position, before, size) - before;
  const gint64 first = input->first_frame + stream->position + before;
  float *sound = stream->samples + before * channels;
  const int frames = wanted > 0 ? eg_input_read (input, first, sound, wanted, NULL, error) : 0;
  if (frames < 0)
    return false;
  eg_clear_invalid (sound, frames * channels);
  if (frames > 0 && stream->shaper.apply &&
      !stream->shaper.apply (first, frames, sound, stream->shaper.data, error))
    return false;
  memset (stream->samples, 0, before * channels * sizeof (float));
  memset (sound + frames * channels, 0, (size - before - frames) * channels * sizeof (float));
  if (stream->convolver)
    eg_convolver_process (stream->convolver, stream->samples, stream->results);
  else
    eg_renderer_process (stream->renderer, stream->samples, stream->results, size);
  stream->position += size;
  return true;
}

float *
eg_stream_next (EgStream *stream, gint64 most, int *frames, GError **error)
{
  for (; stream->next >= stream->block_frames; stream->next -= stream->block_frames)
    if (!process_block (stream, error))
      return NULL;
  float *samples = stream->results + (size_t) stream->next * stream->outputs;
  *frames = (int) MIN (most, stream->block_frames - stream->next);
  stream->next += *frames;
  return samples;
}

#include "eg-renderer.h"

#include <math.h>

#include "eg-fft.h"

enum {
  FEWEST_FRAMES = 32
};

typedef struct {
  size_t frame;
  size_t channel;
} Strides;

void
eg_renderer_init (EgRenderer *renderer, EgRendererKind kind)
{
  *renderer = (EgRenderer){ kind, 0, g_malloc0_n (kind.inputs * kind.step_frames, sizeof (float)),
                            g_malloc0_n (kind.outputs * kind.step_frames, sizeof (float)) };
}

void
eg_renderer_free (EgRenderer *renderer)
{
  renderer->kind.clear (renderer);
  g_free (renderer->input);
  g_free (renderer->output);
  g_free (renderer);
}

int
eg_renderer_latency_frames (const EgRenderer *renderer)
{
  return renderer->kind.step_frames + renderer->kind.delay_frames;
}

static void
copy (const float *from, Strides from_strides, float *to, Strides to_strides, int channels,
      int frames)
{
  for (int channel = 0; channel < channels; channel++)
    for (int frame = 0; frame < frames; frame++)
      to[frame * to_strides.frame + channel * to_strides.channel] =
          from[frame * from_strides.frame + channel * from_strides.channel];
}

static void
exchange (EgRenderer *renderer, const float *input, Strides in, float *output, Strides out,
          int frames)
{
  const EgRendererKind *kind = &renderer->kind;
  const Strides own = { 1, kind->step_frames };
  for (int done = 0, count = 0; done < frames; done += count) {
    count = MIN (frames - done, kind->step_frames - renderer->filled_frames);
    copy (input + done * in.frame, in, renderer->input + renderer->filled_frames, own, kind->inputs,
          count);
    copy (renderer->output + renderer->filled_frames, own, output + done * out.frame, out,
          kind->outputs, count);
    renderer->filled_frames = (renderer->filled_frames + count) % kind->step_frames;
    if (renderer->filled_frames == 0)
      kind->step (renderer, renderer->input, renderer->output);
  }
}

void
eg_renderer_process (EgRenderer *renderer, const float *input, float *output, int frames)
{
  exchange (renderer, input, (Strides){ renderer->kind.inputs, 1 }, output,
            (Strides){ renderer->kind.outputs, 1 }, frames);
}

void
eg_renderer_process_planar (EgRenderer *renderer, const float *input, float *output, int frames)
{
  exchange (renderer, input, (Strides){ 1, frames }, output, (Strides){ 1, frames }, frames);
}

int
eg_frames_at_rate (int frames, double rate_hz)
{
  return MAX (FEWEST_FRAMES, eg_power_of_two_above (frames * rate_hz / 48000 / G_SQRT2));
}

/* What turns a recording's channels into sound for ears or loudspeakers, block by block.
 *
 * Once made, a renderer allocates nothing, waits for nothing and starts no thread. It works in
 * steps of its own, so its output does not depend on the blocks that it is given. It serves one
 * thread at a time. */
#pragma once

#include <glib.h>

typedef struct EgRenderer EgRenderer;

/* input:  [inputs][step_frames]
 * output: [outputs][step_frames], written
 */
typedef void (*EgStepFunc) (EgRenderer *renderer, const float *input, float *output);

typedef struct {
  int inputs;
  int outputs;
  int step_frames;
  int delay_frames; /* between a step's input and its output */
  EgStepFunc step;
  void (*clear) (EgRenderer *renderer);
} EgRendererKind;

/* The first member of each kind's own struct. */
struct EgRenderer {
  EgRendererKind kind;
  int filled_frames;
  float *input;
  float *output;
};

void eg_renderer_init (EgRenderer *renderer, EgRendererKind kind);
void eg_renderer_free (EgRenderer *renderer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRenderer, eg_renderer_free)

/* By how much the output of the two calls below comes later than the input. */
int eg_renderer_latency_frames (const EgRenderer *renderer);

/* input:  [frames][inputs], finite
 * output: [frames][outputs], written
 */
void eg_renderer_process (EgRenderer *renderer, const float *input, float *output, int frames);

/* The same for [inputs][frames] and [outputs][frames]. */
void eg_renderer_process_planar (EgRenderer *renderer, const float *input, float *output,
                                 int frames);

/* The power of two that lasts about as long at this rate as `frames` do at 48 kHz. */
int eg_frames_at_rate (int frames, double rate_hz);

#include "eg-binaural.h"

#include "eg-fft.h"
#include "eg-filter-renderer.h"
#include "eg-live-convolver.h"
#include "eg-scene-encoder.h"
#include "eg-turner.h"

enum {
  STEP_FRAMES = 256
};

/* channels → harmonics → turned harmonics → ears. The encoder's delay comes before the turn,
 * so the head does not wait for it. */
struct EgBinaural {
  EgRenderer renderer;
  EgRenderer *encoder;
  EgTurner *turner;
  EgLiveConvolver *convolver;
  EgRotation head;
  float *fade;      /* [step], and as much again */
  float *harmonics; /* [harmonics][step] */
  float *turned;

  /* A step that finds this taken leaves the turn to the next. */
  GMutex lock;
  EgRotation next_head;
};

static void
step (EgRenderer *renderer, const float *input, float *output)
{
  EgBinaural *self = (EgBinaural *) renderer;
  eg_renderer_process_planar (self->encoder, input, self->harmonics, renderer->kind.step_frames);
  if (g_mutex_trylock (&self->lock)) {
    self->head = self->next_head;
    g_mutex_unlock (&self->lock);
  }
  eg_turner_process (self->turner, &self->head, self->fade, self->harmonics, self->turned);
  eg_live_convolver_process (self->convolver, self->turned, output);
}

static void
clear (EgRenderer *renderer)
{
  EgBinaural *self = (EgBinaural *) renderer;
  eg_renderer_free (self->encoder);
  eg_turner_free (self->turner);
  eg_live_convolver_free (self->convolver);
  g_free (self->fade);
  g_free (self->harmonics);
  g_free (self->turned);
  g_mutex_clear (&self->lock);
}

static EgMatrix *
encode (double frequency_hz, gconstpointer aperture)
{
  g_autoptr (EgMatrix) encoder = eg_scene_encoder (aperture, frequency_hz, NULL);
  return eg_aperture_on_channels (aperture, frequency_hz, encoder);
}

EgBinaural *
eg_binaural_new (const EgAperture *aperture, const EgFilters *ears, const EgRotation *head)
{
  const int frames = eg_frames_at_rate (STEP_FRAMES, aperture->rate_hz);
  EgBinaural *self = g_new (EgBinaural, 1);
  *self = (EgBinaural){
    .encoder = eg_filter_renderer_design (
        aperture,
        (EgFilterDesign){ ears->inputs, encode, aperture, .is_uniform = true, .is_short = true }),
    .turner = eg_turner_new (aperture->encoder.order, frames, head),
    .head = *head,
    .fade = eg_hann_window (2 * frames),
    .harmonics = g_malloc_n (ears->inputs * frames, sizeof (float)),
    .turned = g_malloc_n (ears->inputs * frames, sizeof (float)),
    .next_head = *head,
  };
  self->convolver = eg_live_convolver_new (ears, frames);
  g_mutex_init (&self->lock);
  const int delay_frames = eg_renderer_latency_frames (self->encoder) + ears->taps / 2;
  eg_renderer_init (&self->renderer, (EgRendererKind){ aperture->channels, EG_EARS, frames,
                                                       delay_frames, step, clear });
  return self;
}

EgRenderer *
eg_binaural_renderer (EgBinaural *binaural)
{
  return &binaural->renderer;
}

void
eg_binaural_turn (EgBinaural *binaural, const EgRotation *head)
{
  g_mutex_lock (&binaural->lock);
  binaural->next_head = *head;
  g_mutex_unlock (&binaural->lock);
}

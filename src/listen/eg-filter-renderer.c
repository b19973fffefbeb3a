#include "eg-filter-renderer.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-live-convolver.h"
#include "eg-vector.h"

enum {
  MIXING_FRAMES = 128,
  CONVOLVING_FRAMES = 2048,
  USUAL_TAPS = 4096,
  SHORT_TAPS = 1024,
};

static const float NEGLIGIBLE_GAIN = 1e-9F; /* the rounding of a rotation */

typedef struct {
  EgRenderer renderer;
  float *gains; /* [outputs][inputs], for filters of one tap */
  EgLiveConvolver *convolver;
} FilterRenderer;

EG_VECTORISED static void
mix (EgRenderer *renderer, const float *input, float *restrict output)
{
  const float *gain = ((FilterRenderer *) renderer)->gains;
  memset (output, 0, sizeof *output * MIXING_FRAMES * renderer->kind.outputs);
  for (int row = 0; row < renderer->kind.outputs; row++)
    for (int column = 0; column < renderer->kind.inputs; column++, gain++)
      if (fabsf (*gain) > NEGLIGIBLE_GAIN)
        for (int i = 0; i < MIXING_FRAMES; i++)
          output[row * MIXING_FRAMES + i] += *gain * input[column * MIXING_FRAMES + i];
}

static void
convolve (EgRenderer *renderer, const float *input, float *output)
{
  const FilterRenderer *self = (FilterRenderer *) renderer;
  eg_live_convolver_process (self->convolver, input, output);
}

static void
clear (EgRenderer *renderer)
{
  FilterRenderer *self = (FilterRenderer *) renderer;
  g_free (self->gains);
  g_clear_pointer (&self->convolver, eg_live_convolver_free);
}

EgRenderer *
eg_filter_renderer_new (const EgFilters *filters, double rate_hz)
{
  FilterRenderer *self = g_new0 (FilterRenderer, 1);
  EgRendererKind kind = { filters->inputs, filters->outputs, MIXING_FRAMES, 0, mix, clear };
  if (filters->taps == 1) {
    self->gains = g_memdup2 (filters->coefficients, sizeof (float) * kind.inputs * kind.outputs);
  } else {
    kind.step_frames =
        MIN (eg_frames_at_rate (CONVOLVING_FRAMES, rate_hz), eg_power_of_two_above (filters->taps));
    kind.delay_frames = filters->taps / 2;
    kind.step = convolve;
    self->convolver = eg_live_convolver_new (filters, kind.step_frames);
  }
  eg_renderer_init (&self->renderer, kind);
  return &self->renderer;
}

EgRenderer *
eg_filter_renderer_design (const EgAperture *aperture, EgFilterDesign design)
{
  const double rate_hz = aperture->rate_hz;
  if (design.is_uniform && eg_aperture_is_uniform (aperture)) {
    g_autoptr (EgMatrix) weights = design.response (rate_hz / 4, design.user_data);
    g_autoptr (EgFilters) gains = eg_filters_from_gains (weights);
    return eg_filter_renderer_new (gains, rate_hz);
  }
  const int taps = MAX (eg_frames_at_rate (design.is_short ? SHORT_TAPS : USUAL_TAPS, rate_hz),
                        eg_power_of_two_above (8 * eg_aperture_spread_s (aperture) * rate_hz));
  g_autoptr (EgFilters) filters =
      eg_filters_from_response (design.outputs, aperture->channels, MIN (taps, EG_MAX_TAPS),
                                rate_hz, design.response, design.user_data);
  return eg_filter_renderer_new (filters, rate_hz);
}

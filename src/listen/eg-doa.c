/* One microphone's signal, panned to the direction of each time-frequency point (Stefanakis and
 * Mouchtaris 2016, section IV). */
#include "eg-direction-finder.h"
#include "eg-speaker-methods.h"
#include "eg-stft.h"

enum {
  FRAME_SIZE = 2048
};

typedef struct {
  EgRenderer renderer;
  int bins;
  float blend;
  EgStft *stft;
  EgPanner *panner;
  EgDirectionFinder *finder;
  EgBinWeights *beams; /* NULL without a blend */
  EgArrival *arrivals;
  float complex *spectra; /* [channels][bins] */
  float complex *feeds;   /* [loudspeakers][bins] */
} Doa;

/* In a diffuse field the two parts are unrelated, and their plain sum would be 3 dB too weak. */
static void
pan_bin (Doa *self, int bin)
{
  const int outputs = self->renderer.kind.outputs;
  const float complex pressure = self->arrivals[bin].pressure;
  double gains[EG_MAX_CHANNELS];
  eg_panner_gains (self->panner, self->arrivals[bin].direction, gains);
  double wanted = (1 - self->blend) * eg_norm (pressure), obtained = 0;
  for (int speaker = 0; speaker < outputs; speaker++) {
    float complex *feed = &self->feeds[speaker * self->bins + bin];
    wanted += self->blend * eg_norm (*feed);
    *feed = self->blend * *feed + (1 - self->blend) * (float) gains[speaker] * pressure;
    obtained += eg_norm (*feed);
  }
  for (int speaker = 0; self->beams && speaker < outputs; speaker++)
    self->feeds[speaker * self->bins + bin] *= (float) eg_restoring_gain (wanted, obtained);
}

static void
step (EgRenderer *renderer, const float *input, float *output)
{
  Doa *self = (Doa *) renderer;
  eg_stft_analyse (self->stft, input, renderer->kind.step_frames, self->spectra);
  eg_direction_finder_find (self->finder, self->spectra, self->arrivals);
  if (self->beams)
    eg_bin_weights_apply (self->beams, self->spectra, self->feeds);
  for (int bin = 0; bin < self->bins; bin++)
    pan_bin (self, bin);
  eg_stft_synthesise (self->stft, self->feeds, output, renderer->kind.step_frames);
}

static void
clear (EgRenderer *renderer)
{
  Doa *self = (Doa *) renderer;
  eg_stft_free (self->stft);
  eg_panner_unref (self->panner);
  eg_direction_finder_free (self->finder);
  g_free (self->beams);
  g_free (self->arrivals);
  g_free (self->spectra);
  g_free (self->feeds);
}

EgRenderer *
eg_doa_new (const EgSpeakerParams *params)
{
  const EgAperture *aperture = params->aperture;
  const int size = eg_frames_at_rate (FRAME_SIZE, aperture->rate_hz), bins = size / 2 + 1;
  const int inputs = aperture->channels, outputs = eg_panner_speakers (params->panner)->count;
  Doa *self = g_new (Doa, 1);
  *self = (Doa){
    .bins = bins,
    .blend = (float) params->blend,
    .stft = eg_stft_new (size, size / 2, inputs, outputs),
    .panner = eg_panner_ref (params->panner),
    /* The beams hear at the centre, and a capsule beside it would cancel them in places. */
    .finder = eg_direction_finder_new (aperture, size, params->blend > 0),
    .arrivals = g_new (EgArrival, bins),
    .spectra = g_malloc0_n ((inputs + 1) * bins, sizeof (float complex)),
    .feeds = g_malloc0_n (outputs * bins, sizeof (float complex)),
  };
  if (params->blend > 0) {
    g_autoptr (EgPanningTable) table = eg_panning_table_new (params->panner, params->aperture);
    self->beams = eg_bin_weights_new (outputs, inputs, size, aperture->rate_hz, eg_panning_beams,
                                      &(EgBeamDesign){ aperture, table });
  }
  eg_renderer_init (&self->renderer,
                    (EgRendererKind){ inputs, outputs, size / 2, size / 2, step, clear });
  return &self->renderer;
}

#include "eg-synthesis.h"

#include <string.h>

#include "eg-decorrelator.h"
#include "eg-mixing.h"
#include "eg-stft.h"
#include "eg-vector.h"

enum {
  FRAME_SIZE = 2048, /* and a step's, which is 43 ms */
  HOPS = 4,          /* in a step */
  PAPER_DIRECTIONS = 72,
};

static const double BETA_PER_SIGMA = 0.1;

/* The pseudo-inverse lets go of modes that are 20 dB beyond the encoder's gain limit. In a real
 * array they hold only noise and the capsules' mismatch, which would then decide the target. */
static const double SHARP_LAMBDA_SHARE = 0.01;

/* One step's worth of a band. The window of the covariances spans two steps. */
typedef struct {
  EgMatrix *analysed;
  EgMatrix *source;
  double omni_power;
  float complex *mixes; /* M and Mr, each [outputs][outputs], at the step's start */
} BandStep;

typedef struct {
  float complex *quiet; /* [HOPS][outputs][bins] */
  BandStep bands[EG_MOST_BANDS];
} Step;

typedef struct {
  EgRenderer renderer;
  EgBanding banding;
  EgTargetFunc find_target;
  EgPanner *panner;
  double diffuse_shares[EG_MAX_CHANNELS];
  EgStft *stft;
  EgBinWeights *analysis;
  EgBinWeights *quiet;
  EgBinWeights *omni; /* whose squares weigh the channels' powers */
  EgMixing *mixing;
  EgDecorrelator *decorrelator;
  Step steps[2];
  int newest;
  EgMatrix *target;
  float complex *spectra; /* [channels][bins] */
  float complex *beams;   /* [analysis beams or outputs][bins] */
  float complex *feeds;   /* [outputs][bins] */
} Synthesis;

EgMatrix *
eg_analysis_beams (const EgBeamDesign *design, double frequency_hz, const EgMatrix *patterns)
{
  const EgAperture *aperture = design->aperture;
  g_autoptr (EgBeamFit) fit =
      eg_beam_fit_new (aperture, frequency_hz, design->table->directions, design->table->count, 0);
  g_autoptr (EgMatrix) weights =
      eg_beam_fit_solve (fit, patterns, SHARP_LAMBDA_SHARE * eg_gain_limit_lambda (aperture));
  return eg_aperture_on_channels (aperture, frequency_hz, weights);
}

/* β = 0.1 σmax depends on the number of directions, so it is taken for the paper's. */
EgMatrix *
eg_quiet_beams (double frequency_hz, gconstpointer user_data)
{
  const EgBeamDesign *design = user_data;
  g_autoptr (EgBeamFit) fit = eg_beam_fit_new (design->aperture, frequency_hz,
                                               design->table->directions, design->table->count, 0);
  const double beta = BETA_PER_SIGMA * sqrt (PAPER_DIRECTIONS * fit->top_power);
  g_autoptr (EgMatrix) weights =
      eg_beam_fit_solve (fit, design->table->gains, beta / PAPER_DIRECTIONS);
  return eg_aperture_on_channels (design->aperture, frequency_hz, weights);
}

/* W, or else all capsules over their mean power for a plane wave. */
static EgMatrix *
omni_weights (double frequency_hz, gconstpointer user_data)
{
  const EgAperture *aperture = user_data;
  g_autoptr (EgMatrix) diffuse = eg_aperture_diffuse (aperture, frequency_hz);
  g_autoptr (EgMatrix) weights = eg_matrix_new (1, aperture->signals);
  weights->values[0] = 1;
  for (int i = 0; aperture->array && i < aperture->signals; i++)
    weights->values[i] = 1 / sqrt (eg_matrix_trace (diffuse));
  return eg_aperture_on_channels (aperture, frequency_hz, weights);
}

/* Σ a b*, in lanes of real and imaginary parts. */
EG_VECTORISED static double complex
sum_products (const float complex *a, const float complex *b, int count)
{
  EgLanes same = { 0 }, crossed = { 0 };
  int i = 0;
  for (; i + EG_LANES / 2 <= count; i += EG_LANES / 2) {
    const EgLanes first = *(const EgLanes *) &a[i], second = *(const EgLanes *) &b[i];
    same += first * second;
    crossed += first * __builtin_shufflevector (second, second, 1, 0, 3, 2, 5, 4, 7, 6);
  }
  double complex sum = 0;
  for (int lane = 0; lane < EG_LANES; lane += 2)
    sum += same[lane] + same[lane + 1] + I * (crossed[lane + 1] - crossed[lane]);
  for (; i < count; i++)
    sum += a[i] * conjf (b[i]);
  return sum;
}

static void
add_covariance (const EgBanding *banding, int band, const float complex *spectra, EgMatrix *sums)
{
  const float complex *first = spectra + banding->edges[band];
  const int count = banding->edges[band + 1] - banding->edges[band];
  for (int row = 0; row < sums->rows; row++)
    for (int column = 0; column <= row; column++) {
      EG_AT (sums, row, column) +=
          sum_products (first + row * banding->bins, first + column * banding->bins, count);
      EG_AT (sums, column, row) = conj (EG_AT (sums, row, column));
    }
}

static void
analyse (Synthesis *self, const float *input, Step *step, float complex *quiet)
{
  const EgBanding *banding = &self->banding;
  eg_stft_analyse (self->stft, input, self->renderer.kind.step_frames, self->spectra);
  eg_bin_weights_apply (self->analysis, self->spectra, self->beams);
  eg_bin_weights_apply (self->quiet, self->spectra, quiet);
  for (int i = 0; i < self->omni->inputs * banding->bins; i++)
    self->spectra[i] *= self->omni->values[i];
  for (int band = 0; band < banding->bands; band++) {
    BandStep *sums = &step->bands[band];
    add_covariance (banding, band, self->beams, sums->analysed);
    add_covariance (banding, band, quiet, sums->source);
    for (int channel = 0; channel < self->omni->inputs; channel++) {
      const float complex *first = self->spectra + channel * banding->bins + banding->edges[band];
      sums->omni_power +=
          creal (sum_products (first, first, banding->edges[band + 1] - banding->edges[band]));
    }
  }
}

/* Finds the mixes between two steps, and leaves the earlier one's sums empty for its next turn. */
static void
solve (Synthesis *self, BandStep *earlier, const BandStep *later)
{
  const int outputs = self->renderer.kind.outputs;
  eg_matrix_add (earlier->analysed, 1, later->analysed);
  eg_matrix_add (earlier->source, 1, later->source);
  const EgEvidence evidence = { earlier->analysed, earlier->source,
                                earlier->omni_power + later->omni_power, self->panner,
                                self->diffuse_shares };
  self->find_target (&evidence, self->target);
  const double power = eg_matrix_trace (self->target);
  eg_matrix_scale (self->target, power > 0 ? evidence.omni_power / power : 0);
  eg_mixing_solve (self->mixing, earlier->source, self->target, later->mixes,
                   later->mixes + outputs * outputs);
  eg_matrix_clear (earlier->analysed);
  eg_matrix_clear (earlier->source);
  earlier->omni_power = 0;
}

EG_VECTORISED static void
add_scaled (float complex gain, const float complex *values, int count,
            float complex *restrict sums)
{
  for (int i = 0; i < count; i++)
    sums[i] += gain * values[i];
}

/* `share` of the way from the earlier step's mixes to the later one's. */
static void
mix (Synthesis *self, const float complex *quiet, float share)
{
  const EgBanding *banding = &self->banding;
  const int outputs = self->renderer.kind.outputs, bins = banding->bins;
  const float complex *const sources[] = { quiet, self->beams };
  eg_decorrelator_process (self->decorrelator, quiet, self->beams);
  memset (self->feeds, 0, sizeof *self->feeds * outputs * bins);
  for (int band = 0; band < banding->bands; band++) {
    const float complex *from = self->steps[!self->newest].bands[band].mixes;
    const float complex *to = self->steps[self->newest].bands[band].mixes;
    const int first = banding->edges[band], count = banding->edges[band + 1] - first;
    for (size_t source = 0; source < G_N_ELEMENTS (sources); source++)
      for (int row = 0; row < outputs; row++)
        for (int column = 0; column < outputs; column++, from++, to++)
          add_scaled (*from + share * (*to - *from), sources[source] + column * bins + first, count,
                      self->feeds + row * bins + first);
  }
}

static void
step (EgRenderer *renderer, const float *input, float *output)
{
  Synthesis *self = (Synthesis *) renderer;
  const int hop = self->banding.hop, frame_values = renderer->kind.outputs * self->banding.bins;
  self->newest = !self->newest;
  Step *later = &self->steps[self->newest], *earlier = &self->steps[!self->newest];
  for (int i = 0; i < HOPS; i++)
    analyse (self, input + i * hop, later, later->quiet + i * frame_values);
  for (int band = 0; band < self->banding.bands; band++)
    solve (self, &earlier->bands[band], &later->bands[band]);
  for (int i = 0; i < HOPS; i++) {
    mix (self, earlier->quiet + i * frame_values, (i + 0.5F) / HOPS);
    eg_stft_synthesise (self->stft, self->feeds, output + i * hop, renderer->kind.step_frames);
  }
}

static void
clear (EgRenderer *renderer)
{
  Synthesis *self = (Synthesis *) renderer;
  for (size_t i = 0; i < G_N_ELEMENTS (self->steps); i++) {
    g_free (self->steps[i].quiet);
    for (int band = 0; band < self->banding.bands; band++) {
      eg_matrix_free (self->steps[i].bands[band].analysed);
      eg_matrix_free (self->steps[i].bands[band].source);
      g_free (self->steps[i].bands[band].mixes);
    }
  }
  eg_panner_unref (self->panner);
  eg_stft_free (self->stft);
  g_free (self->analysis);
  g_free (self->quiet);
  g_free (self->omni);
  eg_mixing_free (self->mixing);
  eg_decorrelator_free (self->decorrelator);
  eg_matrix_free (self->target);
  g_free (self->spectra);
  g_free (self->beams);
  g_free (self->feeds);
}

static void
init_step (Step *step, const EgBanding *banding, int beams, int outputs)
{
  step->quiet = g_malloc0_n (HOPS * outputs * banding->bins, sizeof (float complex));
  for (int band = 0; band < banding->bands; band++)
    step->bands[band] =
        (BandStep){ eg_matrix_new (beams, beams), eg_matrix_new (outputs, outputs), 0,
                    g_malloc0_n (2 * outputs * outputs, sizeof (float complex)) };
}

EgRenderer *
eg_synthesis_new (const EgSpeakerParams *params, EgParametrisation parametrisation)
{
  const EgAperture *aperture = params->aperture;
  g_autoptr (EgPanningTable) table = eg_panning_table_new (params->panner, params->aperture);
  const EgBeamDesign design = { aperture, table };
  const double rate_hz = aperture->rate_hz;
  const int size = eg_frames_at_rate (FRAME_SIZE, rate_hz), hop = size / HOPS;
  const int inputs = aperture->channels, outputs = table->gains->rows,
            beams = parametrisation.beams;
  const EgBanding banding = eg_banding (size, hop, rate_hz);
  Synthesis *self = g_new (Synthesis, 1);
  *self = (Synthesis){
    .banding = banding,
    .find_target = parametrisation.target,
    .panner = eg_panner_ref (params->panner),
    .stft = eg_stft_new (size, hop, inputs, outputs),
    .analysis =
        eg_bin_weights_new (beams, inputs, size, rate_hz, parametrisation.response, &design),
    .quiet = eg_bin_weights_new (outputs, inputs, size, rate_hz, eg_quiet_beams, &design),
    .omni = eg_bin_weights_new (1, inputs, size, rate_hz, omni_weights, aperture),
    .mixing = eg_mixing_new (outputs),
    .decorrelator = eg_decorrelator_new (&banding, outputs),
    .target = eg_matrix_new (outputs, outputs),
    .spectra = g_malloc_n (inputs * banding.bins, sizeof (float complex)),
    .beams = g_malloc_n (MAX (beams, outputs) * banding.bins, sizeof (float complex)),
    .feeds = g_malloc_n (outputs * banding.bins, sizeof (float complex)),
  };
  for (size_t i = 0; i < G_N_ELEMENTS (self->steps); i++)
    init_step (&self->steps[i], &banding, beams, outputs);
  for (int speaker = 0; speaker < outputs; speaker++) {
    const double complex *gains = &EG_AT (table->gains, speaker, 0);
    self->diffuse_shares[speaker] = creal (eg_dot (gains, gains, table->count)) / table->count;
  }
  eg_renderer_init (&self->renderer,
                    (EgRendererKind){ inputs, outputs, size, 2 * size - hop, step, clear });
  return &self->renderer;
}

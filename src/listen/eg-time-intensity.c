/* Virtual microphones with an EgPattern and the delays of its ring, both by a sound's azimuth.
 *
 * The delays raise a pattern's order by the ring's kr. Where the array cannot follow, the ring
 * shrinks until it can, so that the pattern is kept. */
#include "eg-filter-renderer.h"
#include "eg-parallel.h"
#include "eg-speaker-methods.h"

enum {
  STEPS_PER_OCTAVE = 12,
  STEPS = 10 * STEPS_PER_OCTAVE,
  BISECTIONS = 8,
};

static const double DIFFUSE_SHARE = 0.01;
static const double LEAST_FIT = 0.95; /* of the power that is fitted without delays */
static const double LOWEST_STEP_HZ = 100;

typedef struct {
  const EgAperture *aperture;
  EgPanningTable *table;
  int channels;
  double gains[EG_MOST_RING_CHANNELS][EG_RING_DIRECTIONS];
  double lags_s[EG_MOST_RING_CHANNELS][EG_RING_DIRECTIONS];
  double power;         /* of all the gains */
  double shares[STEPS]; /* of the ring's radius */
} Design;

static void
design_free (Design *design)
{
  eg_panning_table_free (design->table);
  g_free (design);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Design, design_free)

static double
step_hz (int step)
{
  return LOWEST_STEP_HZ * exp2 ((double) step / STEPS_PER_OCTAVE);
}

static EgBeamFit *
fit_at (const Design *design, double frequency_hz)
{
  return eg_beam_fit_new (design->aperture, frequency_hz, design->table->directions,
                          design->table->count, DIFFUSE_SHARE);
}

/* `delaying_hz` is the frequency times the share of the radius. */
static EgMatrix *
fit_microphones (const Design *design, const EgBeamFit *fit, double delaying_hz, double *power)
{
  g_autoptr (EgMatrix) wanted = eg_matrix_new (design->channels, design->table->count);
  for (int row = 0; row < wanted->rows; row++)
    for (int i = 0; i < wanted->columns; i++)
      EG_AT (wanted, row, i) =
          design->gains[row][i] * cexp (-2 * G_PI * I * delaying_hz * design->lags_s[row][i]);
  EgMatrix *weights = eg_beam_fit_solve (fit, wanted, eg_gain_limit_lambda (design->aperture));
  g_autoptr (EgMatrix) fitted = eg_matrix_product (weights, EG_AS_IS, fit->steering, EG_AS_IS);
  *power = eg_matrix_inner (fitted, fitted);
  return weights;
}

static double
fitted_power (const Design *design, const EgBeamFit *fit, double delaying_hz)
{
  double power = 0;
  eg_matrix_free (fit_microphones (design, fit, delaying_hz, &power));
  return power;
}

static void
choose_share (int step, gpointer user_data)
{
  Design *design = user_data;
  const double frequency_hz = step_hz (step);
  g_autoptr (EgBeamFit) fit = fit_at (design, frequency_hz);
  const double least = LEAST_FIT * fitted_power (design, fit, 0);
  double low = fitted_power (design, fit, frequency_hz) >= least, high = 1;
  for (int i = 0; i < BISECTIONS && low < high; i++) {
    const double share = (low + high) / 2;
    *(fitted_power (design, fit, share * frequency_hz) >= least ? &low : &high) = share;
  }
  design->shares[step] = low;
}

static Design *
design_new (const EgSpeakerParams *params)
{
  const EgPattern *pattern = params->pattern;
  const EgSpeakers *speakers = eg_panner_speakers (params->panner);
  Design *design = g_new0 (Design, 1);
  design->aperture = params->aperture;
  design->table = eg_panning_table_new (params->panner, params->aperture);
  design->channels = pattern->channels;
  for (int row = 0; row < design->channels; row++)
    for (int i = 0; i < design->table->count; i++) {
      const double angle_deg = eg_azimuth_deg (design->table->directions[i]) -
                               eg_azimuth_deg (speakers->directions[row]);
      design->gains[row][i] = eg_pattern_gain (pattern, angle_deg);
      design->lags_s[row][i] =
          eg_pattern_lead_s (pattern, 0) - eg_pattern_lead_s (pattern, angle_deg);
      design->power += pow (design->gains[row][i], 2);
    }
  return design;
}

static EgMatrix *
respond (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  const double place = STEPS_PER_OCTAVE *
                       log2 (CLAMP (frequency_hz, step_hz (0), step_hz (STEPS - 2)) / step_hz (0));
  const double *shares = &design->shares[(int) place];
  const double share = shares[0] + (place - floor (place)) * (shares[1] - shares[0]);
  g_autoptr (EgBeamFit) fit = fit_at (design, frequency_hz);
  double power = 0;
  g_autoptr (EgMatrix) weights = fit_microphones (design, fit, share * frequency_hz, &power);
  eg_matrix_scale (weights, eg_restoring_gain (design->power, power));
  return eg_aperture_on_channels (design->aperture, frequency_hz, weights);
}

EgRenderer *
eg_time_intensity_new (const EgSpeakerParams *params)
{
  g_autoptr (Design) design = design_new (params);
  eg_parallel_for (STEPS, choose_share, design);
  return eg_filter_renderer_design (
      params->aperture, (EgFilterDesign){ design->channels, respond, design, .is_uniform = false });
}

static bool
follows_whole_ring (const Design *design, double frequency_hz)
{
  g_autoptr (EgBeamFit) fit = fit_at (design, frequency_hz);
  return fitted_power (design, fit, frequency_hz) >= LEAST_FIT * fitted_power (design, fit, 0);
}

double
eg_time_intensity_limit_hz (const EgSpeakerParams *params)
{
  g_autoptr (Design) design = design_new (params);
  int whole = 0;
  while (whole < STEPS && follows_whole_ring (design, step_hz (whole)))
    whole++;
  return whole > 0 ? fmin (step_hz (whole - 1), params->aperture->rate_hz / 2) : 0;
}

/* Virtual microphones with an EgPattern and the delays of its ring.
 *
 * The delays raise a pattern's order by the ring's kr. Where the array cannot follow, the ring
 * shrinks until it can, so that the pattern is kept. */
#include "eg-filter-renderer.h"
#include "eg-grids.h"
#include "eg-speaker-methods.h"

enum {
  DIRECTIONS = 120,
  BISECTIONS = 7,
};

static const double DIFFUSE_SHARE = 0.01;
static const double LEAST_FIT = 0.95; /* of the power that is fitted without delays */
static const double LOWEST_JUDGED_HZ = 100;

typedef struct {
  const EgSpeakerParams *params;
  EgVector ring[DIRECTIONS];
} Design;

typedef struct {
  EgMatrix *weights;
  double wanted_power;
  double fitted_power;
} Microphones;

static Design
design_of (const EgSpeakerParams *params)
{
  Design design = { .params = params };
  eg_spread_ring (design.ring, DIRECTIONS, (EgVector){ 0, 0, 1 });
  return design;
}

static Microphones
fit_microphones (const Design *design, const EgBeamFit *fit, double frequency_hz, double share)
{
  const EgPattern *pattern = design->params->pattern;
  const EgSpeakers *speakers = eg_panner_speakers (design->params->panner);
  g_autoptr (EgMatrix) wanted = eg_matrix_new (speakers->count, DIRECTIONS);
  for (int speaker = 0; speaker < speakers->count; speaker++) {
    const double axis_deg = eg_azimuth_deg (speakers->directions[speaker]);
    for (int i = 0; i < DIRECTIONS; i++) {
      const double angle_deg = i * 360.0 / DIRECTIONS - axis_deg;
      const double lag_s = eg_pattern_lead_s (pattern, 0) - eg_pattern_lead_s (pattern, angle_deg);
      EG_AT (wanted, speaker, i) = eg_pattern_gain (pattern, angle_deg) *
                                   cexp (-2 * G_PI * I * frequency_hz * share * lag_s);
    }
  }
  EgMatrix *weights =
      eg_beam_fit_solve (fit, wanted, eg_gain_limit_lambda (design->params->aperture));
  g_autoptr (EgMatrix) fitted = eg_matrix_product (weights, EG_AS_IS, fit->steering, EG_AS_IS);
  return (Microphones){ weights, eg_matrix_inner (wanted, wanted),
                        eg_matrix_inner (fitted, fitted) };
}

static double
fitted_power (const Design *design, const EgBeamFit *fit, double frequency_hz, double share)
{
  const Microphones microphones = fit_microphones (design, fit, frequency_hz, share);
  eg_matrix_free (microphones.weights);
  return microphones.fitted_power;
}

/* Of the ring's radius. */
static double
choose_share (const Design *design, const EgBeamFit *fit, double frequency_hz)
{
  const double least = LEAST_FIT * fitted_power (design, fit, frequency_hz, 0);
  double shares[] = { 0, 1 };
  double margins[] = { least / LEAST_FIT - least,
                       fitted_power (design, fit, frequency_hz, 1) - least };
  if (margins[1] >= 0)
    return 1;
  for (int i = 0; i < BISECTIONS; i++) {
    const double share = (shares[0] + shares[1]) / 2;
    const double margin = fitted_power (design, fit, frequency_hz, share) - least;
    shares[margin < 0] = share;
    margins[margin < 0] = margin;
  }
  return shares[0] + (shares[1] - shares[0]) * margins[0] / (margins[0] - margins[1]);
}

static EgBeamFit *
fit_at (const Design *design, double frequency_hz)
{
  return eg_beam_fit_new (design->params->aperture, frequency_hz, design->ring, DIRECTIONS,
                          DIFFUSE_SHARE);
}

static EgMatrix *
respond (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  g_autoptr (EgBeamFit) fit = fit_at (design, frequency_hz);
  const Microphones microphones =
      fit_microphones (design, fit, frequency_hz, choose_share (design, fit, frequency_hz));
  g_autoptr (EgMatrix) weights = microphones.weights;
  eg_matrix_scale (weights, eg_restoring_gain (microphones.wanted_power, microphones.fitted_power));
  return eg_aperture_on_channels (design->params->aperture, frequency_hz, weights);
}

EgRenderer *
eg_time_intensity_new (const EgSpeakerParams *params)
{
  const Design design = design_of (params);
  return eg_filter_renderer_design (
      params->aperture,
      (EgFilterDesign){ params->pattern->channels, respond, &design, .is_uniform = false });
}

double
eg_time_intensity_limit_hz (const EgSpeakerParams *params)
{
  const Design design = design_of (params);
  double limit_hz = 0;
  for (int step = 0;; step++) {
    const double frequency_hz = LOWEST_JUDGED_HZ * exp2 (step / 12.0);
    g_autoptr (EgBeamFit) fit = fit_at (&design, frequency_hz);
    if (frequency_hz > params->aperture->rate_hz / 2 ||
        choose_share (&design, fit, frequency_hz) < 1)
      return limit_hz;
    limit_hz = frequency_hz;
  }
}

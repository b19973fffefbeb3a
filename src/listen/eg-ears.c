#include "eg-ears.h"

#include "eg-ear-spectra.h"
#include "eg-grids.h"
#include "eg-renderer.h"
#include "eg-scene-encoder.h"

enum {
  TAPS = 1024,
  DIRECTIONS = 600,
  PHASE_ROUNDS = 2,
};

/* Up to here the phase between the ears is fitted too. */
static const double PHASE_HZ_PER_ORDER = 600;
static const EgBand PHASE_LIMITS = { 750, 2000 };

/* A measured direction that is farther than this from a point of the grid stands in for that point,
 * so that the fit does not run wild in the holes of a set. */
static const double FARTHEST_OWN_DEG = 6;

typedef struct {
  const EgEarParams *params;
  double bin_hz;
  GPtrArray *fits; /* EgMatrix [EG_EARS][harmonics], for each bin that the head was measured at */
  const EgEarSpectra *headphones;
} Design;

/* Even weights over the sphere, however the set was sampled. */
static void
choose_directions (const EgResponseSet *head, EgVector *directions, int *measurements)
{
  eg_spread_mirrored (directions, DIRECTIONS);
  for (int i = 0; i < DIRECTIONS; i++) {
    measurements[i] = eg_response_set_nearest (head, directions[i]);
    if (eg_angle_between_deg (head->directions[measurements[i]], directions[i]) < FARTHEST_OWN_DEG)
      directions[i] = head->directions[measurements[i]];
  }
}

/* The measured magnitudes with the phases that `fit` gives. */
static EgMatrix *
with_phases_of (const EgMatrix *measured, const EgMatrix *fit, const EgMatrix *harmonics)
{
  EgMatrix *aims = eg_matrix_product (fit, EG_AS_IS, harmonics, EG_TRANSPOSED);
  for (int i = 0; i < EG_EARS * DIRECTIONS; i++)
    aims->values[i] *= sqrt (eg_norm (measured->values[i]) / (eg_norm (aims->values[i]) + 1e-30));
  return aims;
}

static void
restore_power (EgMatrix *fit, const EgMatrix *measured)
{
  for (int ear = 0; ear < EG_EARS; ear++) {
    const double complex *wanted = &EG_AT (measured, ear, 0), *weights = &EG_AT (fit, ear, 0);
    const double power = DIRECTIONS * creal (eg_dot (weights, weights, fit->columns));
    eg_matrix_scale_row (fit, ear,
                         sqrt (creal (eg_dot (wanted, wanted, DIRECTIONS)) / (power + 1e-30)));
  }
}

static GPtrArray *
fit_head (const EgEarParams *params, double bin_hz)
{
  EgVector directions[DIRECTIONS];
  int measurements[DIRECTIONS];
  choose_directions (params->head, directions, measurements);
  g_autoptr (EgEarSpectra) spectra =
      eg_ear_spectra_new (params->head, measurements, DIRECTIONS, bin_hz, params->rate_hz);
  eg_ear_spectra_normalise_head (spectra, !params->headphones);

  g_autoptr (EgMatrix) harmonics = eg_harmonics_matrix (params->order, directions, DIRECTIONS);
  g_autoptr (EgMatrix) gram = eg_matrix_product (harmonics, EG_ADJOINT, harmonics, EG_AS_IS);
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  g_autoptr (EgMatrix) solver = eg_matrix_product (harmonics, EG_AS_IS, inverse, EG_AS_IS);
  const double phase_hz =
      CLAMP (PHASE_HZ_PER_ORDER * params->order, PHASE_LIMITS.low_hz, PHASE_LIMITS.high_hz);
  GPtrArray *fits = g_ptr_array_new_with_free_func ((GDestroyNotify) eg_matrix_free);
  for (int bin = 0; bin < spectra->bins; bin++) {
    const EgMatrix *measured = spectra->responses[bin];
    const bool fits_phase = bin * bin_hz <= phase_hz;
    EgMatrix *fit = fits_phase ? eg_matrix_product (measured, EG_AS_IS, solver, EG_AS_IS)
                               : eg_matrix_copy (fits->pdata[bin - 1]);
    for (int round = 0; !fits_phase && round < PHASE_ROUNDS; round++) {
      g_autoptr (EgMatrix) aims = with_phases_of (measured, fit, harmonics);
      eg_matrix_multiply (aims, EG_AS_IS, solver, EG_AS_IS, fit);
    }
    restore_power (fit, measured);
    g_ptr_array_add (fits, fit);
  }
  return fits;
}

/* Above the measurements the last bin holds, so that no sound is lost. */
static EgMatrix *
respond (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  const int bin = (int) lround (frequency_hz / design->bin_hz);
  EgMatrix *fit = eg_matrix_copy (design->fits->pdata[MIN (bin, (int) design->fits->len - 1)]);
  if (design->params->aperture) {
    EgPresence presence;
    eg_matrix_free (eg_scene_encoder (design->params->aperture, frequency_hz, &presence));
    eg_matrix_scale (fit, eg_presence_gain (&presence, fit));
  }
  const EgEarSpectra *inverse = design->headphones;
  for (int ear = 0; inverse && ear < EG_EARS; ear++)
    for (int i = 0; i < fit->columns; i++)
      EG_AT (fit, ear, i) *= inverse->responses[MIN (bin, inverse->bins - 1)]->values[ear];
  return fit;
}

EgFilters *
eg_ear_filters (const EgEarParams *params)
{
  const int taps = eg_frames_at_rate (TAPS, params->rate_hz);
  const double bin_hz = params->rate_hz / taps;
  g_autoptr (GPtrArray) fits = fit_head (params, bin_hz);
  g_autoptr (EgEarSpectra) headphones = NULL;
  if (params->headphones) {
    headphones = eg_ear_spectra_new (params->headphones, &(int){ 0 }, 1, bin_hz, params->rate_hz);
    eg_ear_spectra_invert (headphones);
  }
  return eg_filters_from_response (EG_EARS, eg_harmonic_count (params->order), taps,
                                   params->rate_hz, respond,
                                   &(Design){ params, bin_hz, fits, headphones });
}

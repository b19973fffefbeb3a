/* Beams whose patterns come nearest to wanted ones, by regularised least squares. */
#pragma once

#include "eg-aperture.h"
#include "eg-panning.h"

enum {
  EG_RING_DIRECTIONS = 360
};

/* The directions on which a layout's beams are fitted, and its panning gains T for them. */
typedef struct {
  int count;
  EgVector directions[EG_RING_DIRECTIONS];
  EgMatrix *gains; /* [loudspeakers][count] */
} EgPanningTable;

/* A level layout and a level, flat array share the papers' ring. Any other aperture also hears from
 * above and below, where beams that were fitted on a ring run wild; it gets the sphere, with more
 * weight on the horizon for a level layout. Without an aperture, they are the layout's own. */
EgPanningTable *eg_panning_table_new (const EgPanner *panner, const EgAperture *aperture);
void eg_panning_table_free (EgPanningTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPanningTable, eg_panning_table_free)

/* With A the steering on R directions: A Aᴴ / R = U diag(powers) Uᴴ. */
typedef struct {
  EgMatrix *steering;
  EgMatrix *basis;
  double powers[EG_MAX_CHANNELS]; /* ascending */
  double top_power;
} EgBeamFit;

/* `diffuse_share` of the diffuse field's matrix is added to A Aᴴ / R. It keeps beams that are
 * fitted on a ring from amplifying sound from above and below. */
EgBeamFit *eg_beam_fit_new (const EgAperture *aperture, double frequency_hz,
                            const EgVector *directions, int count, double diffuse_share);
void eg_beam_fit_free (EgBeamFit *fit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgBeamFit, eg_beam_fit_free)

/* (T Aᴴ / R) (A Aᴴ / R + λI)⁻¹, on the signals.
 *
 * patterns: [beams][R]
 */
EgMatrix *eg_beam_fit_solve (const EgBeamFit *fit, const EgMatrix *patterns, double lambda);

/* The λ that bounds the weights' gain at the encoder's limit. */
double eg_gain_limit_lambda (const EgAperture *aperture);

/* The gain that makes up the power that a fit has lost, by at most 20 dB. */
double eg_restoring_gain (double wanted_power, double obtained_power);

/* What a recording's channels hear, for the renderers to design with. Designs work on its signals:
 * the sound capsules without their gains and delays, or the N3D harmonics of Ambisonics.
 * Thread-safe. */
#pragma once

#include "eg-harmonics.h"
#include "eg-plan.h"

typedef struct {
  int channels;
  int signals;
  double rate_hz;
  EgEncoderParams encoder; /* of order 1 or more, for a flat array too */

  EgArray *array; /* NULL for Ambisonics */
  int capsules[EG_MAX_CHANNELS];
  EgShape shape;

  EgMatrix *to_n3d;
  EgBand usable[EG_MAX_ORDER]; /* from order 1 */
} EgAperture;

EgAperture *eg_aperture_new (const EgPlanParams *params, int channels, double rate_hz);
void eg_aperture_free (EgAperture *aperture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgAperture, eg_aperture_free)

/* Whether it is the same at every frequency. */
bool eg_aperture_is_uniform (const EgAperture *aperture);

/* Whether its capsules are omnis in free field, each of which hears the pressure. */
bool eg_aperture_is_faceless (const EgAperture *aperture);

/* Whether it is a flat array that lies level. */
bool eg_aperture_is_level (const EgAperture *aperture);

/* The longest time between a wave's arrivals in two channels. */
double eg_aperture_spread_s (const EgAperture *aperture);

/* The signals for unit plane waves: [signals][count]. */
EgMatrix *eg_aperture_steering (const EgAperture *aperture, double frequency_hz,
                                const EgVector *directions, int count);

/* The mean of d dᴴ over all directions. */
EgMatrix *eg_aperture_diffuse (const EgAperture *aperture, double frequency_hz);

/* From weights on the signals to weights on the channels. */
EgMatrix *eg_aperture_on_channels (const EgAperture *aperture, double frequency_hz,
                                   const EgMatrix *weights);

/* The directions that it tells apart: over the sphere, or around a flat array. */
void eg_aperture_spread (const EgAperture *aperture, EgVector *directions, int count);

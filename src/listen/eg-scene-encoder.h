/* Any aperture as harmonics, for the renderers that start from them. Unlike the encoder that writes
 * AmbiX it gives some sound at every frequency, and says how much of each order that is. */
#pragma once

#include "eg-aperture.h"

typedef struct {
  double powers[EG_MAX_ORDER + 1]; /* the mean over each order's harmonics; 1 if they are ideal */
} EgPresence;

/* [harmonics of the encoder's order][signals], to N3D. `presence` may be NULL. */
EgMatrix *eg_scene_encoder (const EgAperture *aperture, double frequency_hz, EgPresence *presence);

/* The factor that gives mixes of those harmonics the mean power that ideal ones would. The mean is
 * over all directions and all turns of the mixes.
 *
 * mixes: [mixes][harmonics]
 */
double eg_presence_gain (const EgPresence *presence, const EgMatrix *mixes);

/* One direction, in mono. */
#pragma once

#include "eg-filter-renderer.h"

/* The most directive beam within the encoder's gain limit. A plane wave from its direction comes
 * out as the pressure at the array's centre. */
EgRenderer *eg_steered_beam_new (const EgAperture *aperture, EgVector toward);

/* A direction for each bin of one frame, from all pairs of channels: the plane wave that fits them
 * best. Unlike a fit to phase differences it holds after the widest pair has wrapped. */
#pragma once

#include "eg-aperture.h"

typedef struct {
  EgVector direction;
  float complex pressure; /* one channel, less what the array did to it */
} EgArrival;

typedef struct EgDirectionFinder EgDirectionFinder;

/* Of omnis in free field the pressure is the first one's, or with `is_centred` that at the centre.
 */
EgDirectionFinder *eg_direction_finder_new (const EgAperture *aperture, int frame_size,
                                            bool is_centred);
void eg_direction_finder_free (EgDirectionFinder *finder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgDirectionFinder, eg_direction_finder_free)

/* Allocates nothing.
 *
 * spectra:  [channels][bins]
 * arrivals: [bins], written
 */
void eg_direction_finder_find (EgDirectionFinder *finder, const float complex *spectra,
                               EgArrival *arrivals);

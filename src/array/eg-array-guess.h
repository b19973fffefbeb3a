/* The array that a matrix of filters was made for, from the matrix alone. */
#pragma once

#include "eg-array.h"
#include "eg-filters.h"

/* Of rigid spheres, and open ones of omnis or cardioids, the one for which the filters do best;
 * NULL if they give none of them a first order over an octave.
 *
 * to_n3d: [harmonics][outputs]
 * merit:  written; it grows with the frequencies and orders that come out right
 */
EgArray *eg_array_guess (const EgFilterSpectra *filters, const EgMatrix *to_n3d,
                         double sound_speed_m_s, double *merit);

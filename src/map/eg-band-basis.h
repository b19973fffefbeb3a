/* A few of a field's bands that can be painted in place of all.
 *
 * A band's regular beam is tr (C W) with W = d dᴴ / ‖d‖⁴. From band to band of capsules W changes
 * so little that it is a weighted sum of some neighbours' W in every direction, and so C can be
 * shared out among those (an interpolative decomposition). Harmonics of one order all have the same
 * W. Finding them pays over many maps. */
#pragma once

#include "eg-methods.h"

typedef struct EgBandBasis EgBandBasis;

/* The field must outlive the result, but its cross-spectra may change. */
EgBandBasis *eg_band_basis_new (const EgField *field);
void eg_band_basis_free (EgBandBasis *basis);

/* For a method whose forms have no denominator. They add an error of under 10⁻⁴ of the top to that
 * of the grids.
 *
 * present: some of the field's bands, in its order, with sound
 * shared:  written with the forms' field; its bands have room for as many
 */
EgForms *eg_band_basis_forms (const EgBandBasis *basis, const EgField *present,
                              const EgMethodParams *params, EgField *shared);

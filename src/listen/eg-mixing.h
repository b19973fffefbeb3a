/* The mixing that gives signals a wanted covariance and changes them least (Vilkamo, Bäckström and
 * Kuntz 2013). */
#pragma once

#include "eg-matrix.h"

typedef struct EgMixing EgMixing;

/* For this many signals. */
EgMixing *eg_mixing_new (int size);
void eg_mixing_free (EgMixing *mixing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMixing, eg_mixing_free)

/* M s + Mr D[s] has the covariance `target`, where s has `source`, and D[s] are independent signals
 * with the powers of s. Both matrices are zero if either covariance is. Allocates nothing.
 *
 * primary:  M, [size][size], written
 * residual: Mr, the same
 */
void eg_mixing_solve (EgMixing *mixing, const EgMatrix *source, const EgMatrix *target,
                      float complex *primary, float complex *residual);

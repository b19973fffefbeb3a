/* The double layer ∫ p(y) ∂G(x, y)/∂n dS of a closed mesh, as weights on the pressures at its
 * vertices. G = e^{−ikr} / 4πr, and normals point into the fluid.
 *
 * The part for k = 0 holds all that is singular and is the same at every frequency, so it is
 * integrated once and with care. The rest is bounded, and is summed over the vertices. */
#pragma once

#include <complex.h>

#include "eg-mesh.h"

typedef struct EgDoubleLayer EgDoubleLayer;

/* The mesh must outlive the result, which any thread may use. */
EgDoubleLayer *eg_double_layer_new (const EgMesh *mesh);
void eg_double_layer_free (EgDoubleLayer *layer);

/* The part for k = 0, with the pressure linear on each triangle. Returns the share of all
 * directions in which the point sees fluid: 1 in it, ½ on a face and 0 in the body.
 *
 * weights: [vertices], written
 */
double eg_double_layer_static (const EgDoubleLayer *layer, EgVector point_m, float *weights);

/* factor · (that part + the rest)
 *
 * static_weights: [vertices]
 * weights:        [vertices], written
 */
void eg_double_layer_weights (const EgDoubleLayer *layer, EgVector point_m, double wavenumber,
                              const float *static_weights, double factor, float complex *weights);

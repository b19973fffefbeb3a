/* The sound on a rigid sphere, as factors on the Legendre polynomials of the angle between a place
 * on it and the source. */
#pragma once

#include <complex.h>

/* `size` is kr, and `nearness` the radius over the source's distance: 0 for a plane wave. */
int eg_sphere_most_modes (double size, double nearness);

/* Returns how many count.
 *
 * modes: room for eg_sphere_most_modes; written
 */
int eg_sphere_modes (double size, double nearness, double complex *modes);

/* Quadratic forms of many vectors, in single precision. */
#pragma once

#include "eg-matrix.h"
#include "eg-product.h"

enum {
  EG_SHEAF = EG_TILE_COLUMNS / 2 /* vectors, which lie side by side */
};

/* One element of each vector in a sheaf. */
typedef struct {
  float real[EG_SHEAF];
  float imaginary[EG_SHEAF];
} EgSheafRow;

/* Matrices of one width, each divided by a scale so that faint sound stays within single precision.
 */
typedef struct EgQuadratics EgQuadratics;

/* With room for `most` of them. */
EgQuadratics *eg_quadratics_new (int size, int most);
void eg_quadratics_free (EgQuadratics *quadratics);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgQuadratics, eg_quadratics_free)

/* dᴴ M d of a Hermitian matrix, or ‖M d‖² of a factor. Returns its scale. */
double eg_quadratics_add (EgQuadratics *quadratics, const EgMatrix *matrix, bool is_factor);

/* Of two sheaves. Uses the thread's scratch.
 *
 * sheaves: [2][size]
 * next:    likewise; those that are wanted next are fetched meanwhile
 * values:  [forms][step], of which each row's first 2 EG_SHEAF are written
 */
void eg_quadratics_apply (const EgQuadratics *quadratics, const EgSheafRow *sheaves,
                          const EgSheafRow *next, float *values, size_t step);

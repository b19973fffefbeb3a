/* Capon's minimum-variance beam: 1 / dᴴ (C + εI)⁻¹ d. */
#include "eg-methods.h"

static const double LOADING = 0.1; /* of the mean eigenvalue */

void
eg_mvdr_form (const EgFieldBand *band, G_GNUC_UNUSED const EgMethodParams *params, EgForm *form)
{
  const int size = band->cross->rows;
  g_autoptr (EgMatrix) loaded =
      eg_matrix_scaled (band->cross, size / eg_matrix_trace (band->cross));
  eg_matrix_add_diagonal (loaded, LOADING);
  form->denominator = eg_matrix_inverse (loaded);
}

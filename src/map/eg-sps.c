/* Spatial PCM sampling: virtual microphones of pattern (⅓ + ⅔ cos θ)¹⁶, cut to the band's order. */
#include "eg-grids.h"
#include "eg-harmonics.h"
#include "eg-methods.h"
#include "eg-tapers.h"

static EgMatrix *
tapered (const EgMatrix *plain, int order)
{
  EgMatrix *cross = eg_matrix_copy (plain);
  double gains[EG_MAX_ORDER + 1] = { 0 };
  eg_taper_sps (order, gains);
  for (int row = 0; row < cross->rows; row++)
    for (int column = 0; column < cross->columns; column++)
      EG_AT (cross, row, column) *=
          gains[eg_harmonic_order (row)] * gains[eg_harmonic_order (column)];
  return cross;
}

void
eg_sps_form (const EgFieldBand *band, const EgMethodParams *params, EgForm *form)
{
  if (band->response)
    eg_form_borrow (form, band);
  else
    form->numerator = tapered (band->cross, band->order);
  if (!params->sps_sum_to_total)
    return;
  const EgGrid *microphones = eg_grid_sps (params->sps_microphones);
  double sum = 0;
  for (int i = 0; i < microphones->count; i++)
    sum += eg_form_at (form, band, microphones->directions[i]);
  form->scale = sum > 0 ? band->power / sum : 0;
}

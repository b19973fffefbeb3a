#include "eg-beam-fit.h"

#include <string.h>

#include "eg-grids.h"
#include "eg-inversions.h"
#include "eg-number.h"

static const double MOST_RESTORED_POWER = 100;

EgPanningTable *
eg_panning_table_new (const EgPanner *panner, const EgAperture *aperture)
{
  const bool is_level = eg_speakers_are_level (eg_panner_speakers (panner));
  const EgGrid *sphere = eg_grid_t_design ();
  const int on_sphere =
      is_level && (!aperture || eg_aperture_is_level (aperture)) ? 0 : sphere->count;
  EgPanningTable *table = g_new (EgPanningTable, 1);
  table->count = is_level ? EG_RING_DIRECTIONS : on_sphere;
  memcpy (table->directions, sphere->directions, on_sphere * sizeof (EgVector));
  eg_spread_ring (table->directions + on_sphere, table->count - on_sphere, (EgVector){ 0, 0, 1 });
  table->gains = eg_panner_matrix (panner, table->directions, table->count);
  return table;
}

void
eg_panning_table_free (EgPanningTable *table)
{
  eg_matrix_free (table->gains);
  g_free (table);
}

EgBeamFit *
eg_beam_fit_new (const EgAperture *aperture, double frequency_hz, const EgVector *directions,
                 int count, double diffuse_share)
{
  EgBeamFit *fit = g_new (EgBeamFit, 1);
  fit->steering = eg_aperture_steering (aperture, frequency_hz, directions, count);
  g_autoptr (EgMatrix) gram =
      eg_matrix_product (fit->steering, EG_AS_IS, fit->steering, EG_ADJOINT);
  eg_matrix_scale (gram, 1.0 / count);
  if (diffuse_share > 0) {
    g_autoptr (EgMatrix) diffuse = eg_aperture_diffuse (aperture, frequency_hz);
    eg_matrix_add (gram, diffuse_share, diffuse);
  }
  fit->basis = eg_matrix_eigen (gram, fit->powers);
  fit->top_power = fit->powers[gram->rows - 1];
  return fit;
}

void
eg_beam_fit_free (EgBeamFit *fit)
{
  eg_matrix_free (fit->steering);
  eg_matrix_free (fit->basis);
  g_free (fit);
}

EgMatrix *
eg_beam_fit_solve (const EgBeamFit *fit, const EgMatrix *patterns, double lambda)
{
  g_autoptr (EgMatrix) overlap = eg_matrix_product (patterns, EG_AS_IS, fit->steering, EG_ADJOINT);
  g_autoptr (EgMatrix) modes = eg_matrix_product (overlap, EG_AS_IS, fit->basis, EG_AS_IS);
  for (int mode = 0; mode < modes->columns; mode++) {
    const double factor = 1 / (patterns->columns * (fmax (fit->powers[mode], 0) + lambda));
    for (int row = 0; row < modes->rows; row++)
      EG_AT (modes, row, mode) *= factor;
  }
  return eg_matrix_product (modes, EG_AS_IS, fit->basis, EG_ADJOINT);
}

double
eg_gain_limit_lambda (const EgAperture *aperture)
{
  return eg_bounding_lambda (eg_gain_from_db (aperture->encoder.max_gain_db));
}

double
eg_restoring_gain (double wanted_power, double obtained_power)
{
  return sqrt (fmin (wanted_power / obtained_power, MOST_RESTORED_POWER));
}

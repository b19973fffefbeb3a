/* Beams shaped like the panning gains (Stefanakis and Mouchtaris 2016, section III). */
#include "eg-filter-renderer.h"
#include "eg-speaker-methods.h"

static const double MU_PER_HZ_DB = 0.003;
static const double WORST_CONDITION = 1e12; /* beyond it the least eigenvalue is rounding */
static const double LEAST_LAMBDA = 1e-6;    /* μ is 0 at 0 Hz and for a perfect condition */

double
eg_beam_fit_condition_db (const EgBeamFit *fit)
{
  return 20 * log10 (fit->top_power / fmax (fit->powers[0], fit->top_power / WORST_CONDITION));
}

EgMatrix *
eg_panning_beams (double frequency_hz, gconstpointer user_data)
{
  const EgBeamDesign *design = user_data;
  const EgPanningTable *table = design->table;
  g_autoptr (EgBeamFit) fit =
      eg_beam_fit_new (design->aperture, frequency_hz, table->directions, table->count, 0);
  const double mu = MU_PER_HZ_DB * frequency_hz * eg_beam_fit_condition_db (fit);
  g_autoptr (EgMatrix) weights =
      eg_beam_fit_solve (fit, table->gains, fmax (mu / EG_RING_DIRECTIONS, LEAST_LAMBDA));

  g_autoptr (EgMatrix) patterns = eg_matrix_product (weights, EG_AS_IS, fit->steering, EG_AS_IS);
  for (int beam = 0; beam < weights->rows; beam++) {
    double complex top = 0;
    for (int i = 0; i < table->count; i++)
      if (eg_norm (EG_AT (patterns, beam, i)) > eg_norm (top))
        top = EG_AT (patterns, beam, i);
    for (int i = 0; i < weights->columns && top != 0; i++)
      EG_AT (weights, beam, i) /= top;
  }
  return eg_aperture_on_channels (design->aperture, frequency_hz, weights);
}

EgRenderer *
eg_beams_new (const EgSpeakerParams *params)
{
  g_autoptr (EgPanningTable) table = eg_panning_table_new (params->panner, params->aperture);
  return eg_filter_renderer_design (params->aperture,
                                    (EgFilterDesign){ table->gains->rows, eg_panning_beams,
                                                      &(EgBeamDesign){ params->aperture, table },
                                                      .is_uniform = false });
}

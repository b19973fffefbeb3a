/* The target is one panned direction and a diffuse rest (Pulkki 2007). */
#include "eg-synthesis.h"

typedef enum {
  PRESSURE,
  X,
  Y,
  Z,
  COMPONENTS,
} Component;

static EgMatrix *
first_order (double frequency_hz, gconstpointer user_data)
{
  const EgBeamDesign *design = user_data;
  g_autoptr (EgMatrix) patterns = eg_matrix_new (COMPONENTS, design->table->count);
  for (int i = 0; i < patterns->columns; i++) {
    const EgVector direction = design->table->directions[i];
    EG_AT (patterns, PRESSURE, i) = 1;
    EG_AT (patterns, X, i) = direction.x;
    EG_AT (patterns, Y, i) = direction.y;
    EG_AT (patterns, Z, i) = direction.z;
  }
  return eg_analysis_beams (design, frequency_hz, patterns);
}

static void
find_target (const EgEvidence *evidence, EgMatrix *target)
{
  const EgMatrix *analysed = evidence->analysed;
  const EgVector intensity = { creal (EG_AT (analysed, X, PRESSURE)),
                               creal (EG_AT (analysed, Y, PRESSURE)),
                               creal (EG_AT (analysed, Z, PRESSURE)) };
  const double direct = eg_vector_length (intensity);
  const double diffuse = fmax (0, eg_matrix_trace (analysed) / 2 - direct);
  double gains[EG_MAX_CHANNELS];
  eg_panner_gains (evidence->panner, eg_vector_unit (intensity), gains);
  for (int row = 0; row < target->rows; row++) {
    for (int column = 0; column < target->rows; column++)
      EG_AT (target, row, column) = direct * gains[row] * gains[column];
    EG_AT (target, row, row) += diffuse * evidence->diffuse_shares[row];
  }
}

EgRenderer *
eg_dirac_new (const EgSpeakerParams *params)
{
  return eg_synthesis_new (params, (EgParametrisation){ COMPONENTS, first_order, find_target });
}

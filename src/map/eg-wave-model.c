#include "eg-wave-model.h"

#include "eg-grids.h"
#include "eg-number.h"

enum {
  LEAST_PATTERNS = 3,
  FIRST_ORDER = 4, /* its patterns are all that is left where pressure has a node */
};

static const double DIRECTIONS_PER_HARMONIC = 5;
static const double WEAK_SHARE = 0.01; /* of a diffuse field's power, in all such patterns */

EgWaveModel *
eg_wave_model_new (const EgArray *array, double scale, const EgClues *clues)
{
  EgWaveModel *model = g_new0 (EgWaveModel, 1);
  model->bands = clues->count;
  for (int band = 0; band < model->bands; band++)
    model->responses[band] = eg_response_new (array, scale * clues->frequencies_hz[band]);
  const double order = eg_response_size (model->responses[model->bands - 1]) + 2;
  model->count = (int) (DIRECTIONS_PER_HARMONIC * order * order);
  model->spacing_deg = eg_degrees (sqrt (4 * G_PI / model->count));
  model->directions = g_new (EgVector, model->count);
  eg_spread_lattice (model->directions, model->count);
  for (int band = 0; band < model->bands; band++) {
    model->steering[band] =
        eg_response_matrix (model->responses[band], model->directions, model->count);
    model->diffuse[band] = eg_response_diffuse (model->responses[band]);
  }
  return model;
}

void
eg_wave_model_free (EgWaveModel *model)
{
  for (int band = 0; band < model->bands; band++) {
    eg_response_free (model->responses[band]);
    eg_matrix_free (model->steering[band]);
    eg_matrix_free (model->diffuse[band]);
  }
  g_free (model->directions);
  g_free (model);
}

static EgMatrix *
coherence_of (const EgMatrix *cross)
{
  EgMatrix *coherence = eg_matrix_copy (cross);
  for (int i = 0; i < cross->rows; i++)
    for (int j = 0; j < cross->rows; j++)
      EG_AT (coherence, i, j) /=
          fmax (sqrt (creal (EG_AT (cross, i, i)) * creal (EG_AT (cross, j, j))), G_MINDOUBLE);
  return coherence;
}

/* The capsules' own noise fills all patterns alike, so only what rises above their median counts.
 */
static double
share_in (const EgMatrix *patterns, const EgMatrix *cross)
{
  double values[EG_MAX_CHANNELS];
  g_autoptr (EgMatrix) within = eg_matrix_transform (patterns, cross);
  eg_matrix_free (eg_matrix_eigen (within, values));
  const double risen = values[patterns->rows - 1] - values[patterns->rows / 2];
  eg_matrix_free (eg_matrix_eigen (cross, values));
  return risen / values[cross->rows - 1];
}

/* The patterns are the weakest eigenvectors of a diffuse field. Unequal gains put cross-spectra
 * into them, and a standing wave's nodes put coherence there, so both must agree. */
static double
impossible_share (const EgMatrix *diffuse, const EgMatrix *cross)
{
  const int size = cross->rows;
  double values[EG_MAX_CHANNELS];
  g_autoptr (EgMatrix) patterns = eg_matrix_eigen (diffuse, values);
  int weak = 0;
  double sum = values[0];
  while (sum < WEAK_SHARE * eg_matrix_trace (diffuse))
    sum += values[++weak];
  weak = MIN (weak, size - FIRST_ORDER);
  if (weak < MAX (LEAST_PATTERNS, size / 4))
    return NAN;
  g_autoptr (EgMatrix) rows = eg_matrix_new (weak, size);
  for (int row = 0; row < weak; row++)
    for (int i = 0; i < size; i++)
      EG_AT (rows, row, i) = conj (EG_AT (patterns, i, row));
  g_autoptr (EgMatrix) coherence = coherence_of (cross);
  return fmin (share_in (rows, cross), share_in (rows, coherence));
}

double
eg_wave_model_impossible_share (const EgWaveModel *model, const EgClues *clues)
{
  double shares[EG_CLUE_BANDS];
  int count = 0;
  for (int band = 0; band < model->bands; band++) {
    shares[count] = impossible_share (model->diffuse[band], clues->cross[band]);
    count += !isnan (shares[count]);
  }
  return count >= 2 ? eg_percentile (shares, count, 70) : NAN;
}

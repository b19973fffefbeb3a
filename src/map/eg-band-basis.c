#include "eg-band-basis.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "eg-grids.h"
#include "eg-parallel.h"
#include "eg-product.h"
#include "eg-vector.h"

enum {
  MOST_BANDS = 72
};

static const double MOST_ERROR = 1e-4; /* of W, as a share of its root mean square */

/* Neighbouring bands of capsules, or of harmonics of one order. */
typedef struct {
  const EgFieldBand *bands;
  int count;
  int rank;
  int chosen[MOST_BANDS]; /* [rank] */
  float *weights;         /* [count][rank], or NULL if every band is needed */
} Group;

struct EgBandBasis {
  int count;
  Group groups[];
};

/* gram: [count][count], to which tr (W W′) is added for each direction */
static void
correlate (const Group *group, double *gram)
{
  const EgGrid *grid = eg_grid_t_design ();
  const int count = group->count, size = group->bands->cross->rows;
  g_autoptr (EgMatrix) steering = eg_matrix_new (count, size);
  g_autoptr (EgMatrix) overlaps = eg_matrix_new (count, count);
  for (int direction = 0; direction < grid->count; direction++) {
    for (int i = 0; i < count; i++) {
      const EgFieldBand *band = &group->bands[i];
      const double norm =
          eg_band_steer (band, grid->directions[direction], &EG_AT (steering, i, 0));
      eg_matrix_scale_row (steering, i, 1 / eg_audible_norm (norm, band->mean_norm));
    }
    eg_matrix_multiply (steering, EG_AS_IS, steering, EG_ADJOINT, overlaps);
    for (int i = 0; i < count * count; i++)
      gram[i] += eg_norm (overlaps->values[i]);
  }
}

/* Cholesky's factor with pivots, [L₁; L₂], stops at the bands that leave less than the error. The
 * others' weights are then L₂ L₁⁻¹. */
static void
choose_bands (int index, gpointer user_data)
{
  Group *group = &((EgBandBasis *) user_data)->groups[index];
  const int count = group->rank = group->count;
  if (count == 1)
    return;
  double gram[MOST_BANDS * (MOST_BANDS + 1)] = { 0 }, work[2 * MOST_BANDS], least = INFINITY;
  correlate (group, gram);
  for (int i = 0; i < count; i++)
    least = fmin (least, gram[i * count + i]);
  lapack_int pivots[MOST_BANDS], rank = 0;
  LAPACKE_dpstrf_work (LAPACK_COL_MAJOR, 'L', count, gram, count, pivots, &rank,
                       MOST_ERROR * MOST_ERROR * least, work);
  if (rank == 0 || rank == count)
    return;
  cblas_dtrsm (CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, count - rank,
               rank, 1, gram, count, gram + rank, count);
  group->rank = rank;
  group->weights = g_new (float, count *rank);
  for (int k = 0; k < rank; k++) {
    group->chosen[k] = pivots[k] - 1;
    for (int i = 0; i < count; i++)
      group->weights[(pivots[i] - 1) * rank + k] = i < rank ? i == k : gram[k * count + i];
  }
}

static bool
joins (const Group *group, const EgFieldBand *band)
{
  return group->count < MOST_BANDS && !group->bands->response == !band->response &&
         group->bands->order == band->order;
}

EgBandBasis *
eg_band_basis_new (const EgField *field)
{
  EgBandBasis *basis = g_malloc0 (sizeof (EgBandBasis) + field->count * sizeof (Group));
  for (const EgFieldBand *band = field->bands; band < field->bands + field->count; band++) {
    if (basis->count == 0 || !joins (&basis->groups[basis->count - 1], band))
      basis->groups[basis->count++].bands = band;
    basis->groups[basis->count - 1].count++;
  }
  eg_parallel_for (basis->count, choose_bands, basis);
  return basis;
}

void
eg_band_basis_free (EgBandBasis *basis)
{
  for (int i = 0; i < basis->count; i++)
    g_free (basis->groups[i].weights);
  g_free (basis);
}

/* The matrices are taken over `unit`, so that faint sound stays within single precision.
 *
 * forms: [group->rank], written
 */
EG_WIDELY_VECTORISED static void
share_out (const Group *group, const EgFieldBand *bands, int count, const EgMethodParams *params,
           double unit, EgForm *forms)
{
  const int size = bands->cross->rows, parts = 2 * size * size, rows = eg_tiled_rows (group->rank);
  /* One more tile, since rows a power of two apart would crowd each other out of the cache. */
  const int width = eg_tiled_columns (parts + 1);
  g_autofree float *weights = g_new0 (float, count *rows);
  float *all = eg_scratch_floats ((size_t) (count + rows) * width), *shares = all + count * width;
  for (int i = 0, place = 0; i < count; i++) {
    while (group->bands[place].first_line < bands[i].first_line)
      place++;
    for (int k = 0; k < group->rank; k++)
      weights[i * rows + k] = group->weights[place * group->rank + k];
    g_auto (EgForm) own = { .scale = 1 };
    eg_method (params->method)->form (&bands[i], params, &own);
    const double *values = (const double *) own.numerator->values, factor = own.scale / unit;
    for (int part = 0; part < parts; part++)
      all[i * width + part] = factor * values[part];
    memset (all + i * width + parts, 0, (width - parts) * sizeof (float));
  }
  eg_product (&(EgProduct){ .rows = rows,
                            .depth = count,
                            .columns = width,
                            .a = weights,
                            .a_row_step = 1,
                            .a_depth_step = rows,
                            .b = all,
                            .c = shares });
  for (int k = 0; k < group->rank; k++) {
    forms[k] = (EgForm){ .numerator = eg_matrix_new (size, size), .scale = unit };
    double *values = (double *) forms[k].numerator->values;
    for (int part = 0; part < parts; part++)
      values[part] = shares[k * width + part];
  }
}

EgForms *
eg_band_basis_forms (const EgBandBasis *basis, const EgField *present, const EgMethodParams *params,
                     EgField *shared)
{
  EgFieldBand *painted = shared->bands;
  *shared = *present;
  EgForms *forms = eg_forms_new (shared);
  shared->bands = painted;
  shared->count = 0;
  const EgFieldBand *bands = present->bands, *end = bands + present->count;
  for (const Group *group = basis->groups; group < basis->groups + basis->count; group++) {
    int count = 0;
    while (bands + count < end &&
           bands[count].first_line <= group->bands[group->count - 1].first_line)
      count++;
    if (count > group->rank) {
      share_out (group, bands, count, params, present->power, &forms->forms[shared->count]);
      for (int k = 0; k < group->rank; k++)
        painted[shared->count++] = group->bands[group->chosen[k]];
    } else {
      for (int i = 0; i < count; i++) {
        eg_method (params->method)->form (&bands[i], params, &forms->forms[shared->count]);
        painted[shared->count++] = bands[i];
      }
    }
    bands += count;
  }
  return forms;
}

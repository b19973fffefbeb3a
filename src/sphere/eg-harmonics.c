#include "eg-harmonics.h"

#include "eg-grids.h"

/* The recurrences of the fully normalised associated Legendre functions, by [m][n]. */
typedef struct {
  double rise[EG_MAX_SERIES_ORDER + 1][EG_MAX_SERIES_ORDER + 1];
  double fall[EG_MAX_SERIES_ORDER + 1][EG_MAX_SERIES_ORDER + 1];
  double diagonal[EG_MAX_SERIES_ORDER + 1];
} Recurrence;

static gpointer
create_recurrence (G_GNUC_UNUSED gpointer unused)
{
  Recurrence *table = g_new0 (Recurrence, 1);
  double diagonal = 1;
  for (int m = 0; m <= EG_MAX_SERIES_ORDER; m++) {
    for (int n = m + 1; n <= EG_MAX_SERIES_ORDER; n++) {
      const double across = n * n - m * m, across_before = (n - 1) * (n - 1) - m * m;
      table->rise[m][n] = sqrt ((4.0 * n * n - 1) / across);
      table->fall[m][n] = sqrt ((2 * n + 1) * across_before / (fabs (2.0 * n - 3) * across));
    }
    table->diagonal[m] = diagonal;
    diagonal *= m == 0 ? sqrt (3) : sqrt ((2.0 * m + 3) / (2 * m + 2));
  }
  return table;
}

/* The functions' factor cosᵐ of the elevation comes with (x + iy)ᵐ, so the poles need no care. */
void
eg_harmonics (int order, EgVector direction, double *values)
{
  static GOnce once = G_ONCE_INIT;
  const Recurrence *table = g_once (&once, create_recurrence, NULL);
  double complex around = 1;
  for (int m = 0; m <= order; m++) {
    double before = 0, current = table->diagonal[m];
    for (int n = m; n <= order; n++) {
      if (n > m) {
        const double next = table->rise[m][n] * direction.z * current - table->fall[m][n] * before;
        before = current;
        current = next;
      }
      values[n * n + n - m] = current * cimag (around);
      values[n * n + n + m] = current * creal (around);
    }
    around *= direction.x + I * direction.y;
  }
}

EgMatrix *
eg_harmonics_matrix (int order, const EgVector *directions, int count)
{
  EgMatrix *matrix = eg_matrix_new (count, eg_harmonic_count (order));
  g_autofree double *values = g_new0 (double, matrix->columns);
  for (int row = 0; row < count; row++) {
    eg_harmonics (order, directions[row], values);
    for (int channel = 0; channel < matrix->columns; channel++)
      EG_AT (matrix, row, channel) = values[channel];
  }
  return matrix;
}

EgMatrix *
eg_harmonics_rotation (int order, const EgRotation *rotation)
{
  const EgGrid *grid = eg_grid_t_design ();
  g_autofree EgVector *turned = g_new (EgVector, grid->count);
  for (int i = 0; i < grid->count; i++)
    turned[i] = eg_rotate (rotation, grid->directions[i]);
  g_autoptr (EgMatrix) before = eg_harmonics_matrix (order, grid->directions, grid->count);
  g_autoptr (EgMatrix) after = eg_harmonics_matrix (order, turned, grid->count);

  /* Least squares rather than a plain mean, since the design's angles are rounded. */
  g_autoptr (EgMatrix) gram = eg_matrix_product (before, EG_TRANSPOSED, before, EG_AS_IS);
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  g_autoptr (EgMatrix) overlap = eg_matrix_product (after, EG_TRANSPOSED, before, EG_AS_IS);
  return eg_matrix_product (overlap, EG_AS_IS, inverse, EG_AS_IS);
}

#include "eg-matrix.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "eg-vector.h"

/* Only OpenBLAS's threaded build has it. Its threads start as it loads, and spin for 0.1 s. */
int blas_thread_shutdown_ (void) __attribute__ ((weak));

void
eg_blas_init (void)
{
  static gsize done;
  if (g_once_init_enter (&done)) {
    openblas_set_num_threads (1);
    if (blas_thread_shutdown_)
      blas_thread_shutdown_ ();
    g_once_init_leave (&done, 1);
  }
}

static size_t
count_of (const EgMatrix *matrix)
{
  return (size_t) matrix->rows * matrix->columns;
}

/* With a spare row, because some OpenBLAS kernels load one stride past their operand. */
static EgMatrix *
new_unset (int rows, int columns)
{
  eg_blas_init ();
  const size_t count = (size_t) rows * columns, spare = columns + 4;
  EgMatrix *matrix = g_malloc (sizeof (EgMatrix) + (count + spare) * sizeof (double complex));
  matrix->rows = rows;
  matrix->columns = columns;
  memset (matrix->values + count, 0, spare * sizeof (double complex));
  return matrix;
}

EgMatrix *
eg_matrix_new (int rows, int columns)
{
  EgMatrix *matrix = new_unset (rows, columns);
  eg_matrix_clear (matrix);
  return matrix;
}

EgMatrix *
eg_matrix_identity (int size)
{
  EgMatrix *matrix = eg_matrix_new (size, size);
  eg_matrix_add_diagonal (matrix, 1);
  return matrix;
}

EgMatrix *
eg_matrix_top (const EgMatrix *matrix, int rows)
{
  EgMatrix *top = new_unset (rows, matrix->columns);
  memcpy (top->values, matrix->values, count_of (top) * sizeof (double complex));
  return top;
}

float complex *
eg_matrix_to_single (const EgMatrix *matrix, int rows, double factor)
{
  const size_t count = (size_t) rows * matrix->columns;
  float complex *values = g_new0 (float complex, count + matrix->columns + 4);
  for (size_t i = 0; i < count; i++)
    values[i] = factor * matrix->values[i];
  return values;
}

EgMatrix *
eg_matrix_copy (const EgMatrix *matrix)
{
  return eg_matrix_top (matrix, matrix->rows);
}

void
eg_matrix_free (EgMatrix *matrix)
{
  g_free (matrix);
}

EgMatrix *
eg_matrix_select (const EgMatrix *matrix, const int *indices, int count)
{
  EgMatrix *part = eg_matrix_new (count, count);
  for (int row = 0; row < count; row++)
    for (int column = 0; column < count; column++)
      EG_AT (part, row, column) = EG_AT (matrix, indices[row], indices[column]);
  return part;
}

void
eg_matrix_multiply (const EgMatrix *a, EgOperand use_a, const EgMatrix *b, EgOperand use_b,
                    EgMatrix *product)
{
  static const enum CBLAS_TRANSPOSE operations[] = {
    [EG_AS_IS] = CblasNoTrans,
    [EG_ADJOINT] = CblasConjTrans,
    [EG_TRANSPOSED] = CblasTrans,
  };
  const double complex one = 1, zero = 0;
  const int inner = use_a == EG_AS_IS ? a->columns : a->rows;
  g_assert (inner == (use_b == EG_AS_IS ? b->rows : b->columns));
  cblas_zgemm (CblasRowMajor, operations[use_a], operations[use_b], product->rows, product->columns,
               inner, &one, a->values, a->columns, b->values, b->columns, &zero, product->values,
               product->columns);
}

EgMatrix *
eg_matrix_product (const EgMatrix *a, EgOperand use_a, const EgMatrix *b, EgOperand use_b)
{
  EgMatrix *product = eg_matrix_new (use_a == EG_AS_IS ? a->rows : a->columns,
                                     use_b == EG_AS_IS ? b->columns : b->rows);
  eg_matrix_multiply (a, use_a, b, use_b, product);
  return product;
}

EgMatrix *
eg_matrix_transform (const EgMatrix *h, const EgMatrix *cross)
{
  g_autoptr (EgMatrix) half = eg_matrix_product (h, EG_AS_IS, cross, EG_AS_IS);
  return eg_matrix_product (half, EG_AS_IS, h, EG_ADJOINT);
}

void
eg_matrix_clear (EgMatrix *matrix)
{
  memset (matrix->values, 0, count_of (matrix) * sizeof (double complex));
}

EG_VECTORISED void
eg_matrix_scale (EgMatrix *matrix, double factor)
{
  for (size_t i = 0; i < count_of (matrix); i++)
    matrix->values[i] *= factor;
}

EG_WIDELY_VECTORISED EgMatrix *
eg_matrix_scaled (const EgMatrix *matrix, double factor)
{
  EgMatrix *scaled = new_unset (matrix->rows, matrix->columns);
  for (size_t i = 0, count = count_of (matrix); i < count; i++)
    scaled->values[i] = factor * matrix->values[i];
  return scaled;
}

void
eg_matrix_scale_row (EgMatrix *matrix, int row, double factor)
{
  for (int column = 0; column < matrix->columns; column++)
    EG_AT (matrix, row, column) *= factor;
}

EG_VECTORISED void
eg_matrix_add (EgMatrix *matrix, double factor, const EgMatrix *other)
{
  for (size_t i = 0; i < count_of (matrix); i++)
    matrix->values[i] += factor * other->values[i];
}

void
eg_matrix_add_diagonal (EgMatrix *matrix, double value)
{
  for (int i = 0; i < matrix->rows; i++)
    EG_AT (matrix, i, i) += value;
}

void
eg_matrix_add_outer (EgMatrix *matrix, double factor, const double complex *v)
{
  for (int row = 0; row < matrix->rows; row++)
    for (int column = 0; column < matrix->columns; column++)
      EG_AT (matrix, row, column) += factor * v[row] * conj (v[column]);
}

double
eg_matrix_trace (const EgMatrix *matrix)
{
  double trace = 0;
  for (int i = 0; i < matrix->rows; i++)
    trace += creal (EG_AT (matrix, i, i));
  return trace;
}

double complex
eg_dot (const double complex *a, const double complex *b, int size)
{
  double complex sum = 0;
  for (int i = 0; i < size; i++)
    sum += conj (a[i]) * b[i];
  return sum;
}

double
eg_matrix_inner (const EgMatrix *a, const EgMatrix *b)
{
  return cblas_ddot (2 * (int) count_of (a), (const double *) a->values, 1,
                     (const double *) b->values, 1);
}

double
eg_matrix_effective_rank (const EgMatrix *hermitian)
{
  return pow (eg_matrix_trace (hermitian), 2) / eg_matrix_inner (hermitian, hermitian);
}

void
eg_matrix_apply (const EgMatrix *matrix, const double complex *v, double complex *result)
{
  for (int row = 0; row < matrix->rows; row++) {
    double complex sum = 0;
    for (int column = 0; column < matrix->columns; column++)
      sum += EG_AT (matrix, row, column) * v[column];
    result[row] = sum;
  }
}

/* Two complex numbers. */
typedef double Pair __attribute__ ((vector_size (4 * sizeof (double)), aligned (8), may_alias));

/* Two rows at a time up to their diagonal, with no sum across a vector before the end. */
EG_VECTORISED double
eg_matrix_form (const EgMatrix *hermitian, const double complex *v)
{
  const int size = hermitian->rows;
  const Pair *pairs = (const Pair *) v;
  Pair real = { 0 }, imaginary = { 0 };
  double form = 0;
  for (int row = 0; row < size; row += 2) {
    const int second = MIN (row + 1, size - 1);
    const double complex a = v[row], b = second > row ? v[second] : 0;
    const Pair *upper = (const Pair *) &EG_AT (hermitian, row, 0);
    const Pair *lower = (const Pair *) &EG_AT (hermitian, second, 0);
    for (int i = 0; i < row / 2; i++) {
      __builtin_prefetch (upper + size + i);
      __builtin_prefetch (lower + size + i);
      const Pair own = pairs[i], swapped = { own[1], own[0], own[3], own[2] };
      real += (creal (a) * upper[i] + creal (b) * lower[i]) * own;
      imaginary += (cimag (a) * upper[i] + cimag (b) * lower[i]) * swapped;
    }
    form += creal (EG_AT (hermitian, row, row)) * eg_norm (a) +
            creal (EG_AT (hermitian, second, second)) * eg_norm (b) +
            2 * creal (conj (b) * EG_AT (hermitian, second, row) * a);
  }
  return form + 2 * (real[0] - real[1] + real[2] - real[3] + imaginary[0] + imaginary[1] +
                     imaginary[2] + imaginary[3]);
}

EG_VECTORISED double
eg_matrix_image_norm (const EgMatrix *matrix, const double complex *v)
{
  const int size = matrix->columns;
  double norm = 0;
  for (int row = 0; row < matrix->rows; row++) {
    const Pair *own = (const Pair *) &EG_AT (matrix, row, 0), *pairs = (const Pair *) v;
    Pair real = { 0 }, imaginary = { 0 };
    for (int i = 0; i < size / 2; i++) {
      real += own[i] * pairs[i];
      imaginary += own[i] * (Pair){ pairs[i][1], pairs[i][0], pairs[i][3], pairs[i][2] };
    }
    norm += eg_norm (real[0] - real[1] + real[2] - real[3] +
                     I * (imaginary[0] + imaginary[1] + imaginary[2] + imaginary[3]) +
                     (size % 2 ? EG_AT (matrix, row, size - 1) * v[size - 1] : 0));
  }
  return norm;
}

/* LAPACK reads our rows as columns, and so sees the conjugate of a Hermitian matrix. That spares
 * the transposed copies of LAPACKE's row-major interface. */

EgMatrix *
eg_matrix_eigen (const EgMatrix *hermitian, double *values)
{
  const int size = hermitian->rows;
  g_autoptr (EgMatrix) adjoint = eg_matrix_copy (hermitian);
  const int status =
      LAPACKE_zheevd (LAPACK_COL_MAJOR, 'V', 'L', size, adjoint->values, size, values);
  g_warn_if_fail (status == 0);
  EgMatrix *vectors = eg_matrix_new (size, size);
  for (int row = 0; row < size; row++)
    for (int column = 0; column < size; column++)
      EG_AT (vectors, row, column) = conj (EG_AT (adjoint, column, row));
  return vectors;
}

EgMatrix *
eg_matrix_inverse (const EgMatrix *hermitian)
{
  const int size = hermitian->rows;
  g_autoptr (EgMatrix) inverse = eg_matrix_copy (hermitian);
  if (LAPACKE_zpotrf_work (LAPACK_COL_MAJOR, 'L', size, inverse->values, size) != 0 ||
      LAPACKE_zpotri_work (LAPACK_COL_MAJOR, 'L', size, inverse->values, size) != 0)
    return NULL;
  for (int row = 0; row < size; row++)
    for (int column = 0; column < row; column++)
      EG_AT (inverse, row, column) = conj (EG_AT (inverse, column, row));
  return g_steal_pointer (&inverse);
}

bool
eg_matrix_gain_is_under (const EgMatrix *matrix, double limit)
{
  /* It is if limit² I − A Aᴴ is positive definite. */
  const int size = matrix->rows;
  g_autoptr (EgMatrix) margin = eg_matrix_identity (size);
  cblas_zherk (CblasRowMajor, CblasUpper, CblasNoTrans, size, matrix->columns, -1, matrix->values,
               matrix->columns, limit * limit, margin->values, size);
  return LAPACKE_zpotrf_work (LAPACK_COL_MAJOR, 'L', size, margin->values, size) == 0;
}

EgMatrix *
eg_matrix_left_inverse (const EgMatrix *matrix)
{
  g_autoptr (EgMatrix) gram = eg_matrix_product (matrix, EG_ADJOINT, matrix, EG_AS_IS);
  eg_matrix_add_diagonal (gram, 1e-12 * eg_matrix_trace (gram));
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (gram);
  return inverse ? eg_matrix_product (inverse, EG_AS_IS, matrix, EG_ADJOINT)
                 : eg_matrix_new (matrix->columns, matrix->rows);
}

double
eg_matrix_gain (const EgMatrix *matrix)
{
  g_autoptr (EgMatrix) copy = eg_matrix_copy (matrix);
  const int count = MIN (matrix->rows, matrix->columns);
  g_autofree double *values = g_new0 (double, 2 * count);
  eg_blas_init ();
  LAPACKE_zgesvd (LAPACK_COL_MAJOR, 'N', 'N', copy->columns, copy->rows, copy->values,
                  copy->columns, values, NULL, 1, NULL, 1, values + count);
  return values[0];
}

/* Small dense complex matrices, on OpenBLAS and LAPACKE. */
#pragma once

#include <complex.h>
#include <glib.h>
#include <stdbool.h>

typedef struct {
  int rows;
  int columns;
  double complex values[]; /* [rows][columns] */
} EgMatrix;

typedef enum {
  EG_AS_IS,
  EG_ADJOINT,
  EG_TRANSPOSED,
} EgOperand;

/* Keeps OpenBLAS on the calling thread. Whoever calls BLAS without a matrix calls this first. */
void eg_blas_init (void);

/* Every function that returns a matrix returns a new one. */
EgMatrix *eg_matrix_new (int rows, int columns);
EgMatrix *eg_matrix_identity (int size);
EgMatrix *eg_matrix_copy (const EgMatrix *matrix);
EgMatrix *eg_matrix_scaled (const EgMatrix *matrix, double factor);
void eg_matrix_free (EgMatrix *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMatrix, eg_matrix_free)

#define EG_AT(matrix, row, column) ((matrix)->values[(size_t) (row) * (matrix)->columns + (column)])

static inline double
eg_norm (double complex value)
{
  return creal (value) * creal (value) + cimag (value) * cimag (value);
}

/* The first `rows` rows. */
EgMatrix *eg_matrix_top (const EgMatrix *matrix, int rows);

/* Those rows times `factor`, in single precision, for BLAS. Free with g_free. */
float complex *eg_matrix_to_single (const EgMatrix *matrix, int rows, double factor);

/* The rows and columns `indices` of a square matrix. */
EgMatrix *eg_matrix_select (const EgMatrix *matrix, const int *indices, int count);

EgMatrix *eg_matrix_product (const EgMatrix *a, EgOperand use_a, const EgMatrix *b,
                             EgOperand use_b);

/* The same into a third matrix of that size. */
void eg_matrix_multiply (const EgMatrix *a, EgOperand use_a, const EgMatrix *b, EgOperand use_b,
                         EgMatrix *product);

/* H C Hᴴ: the cross-spectral matrix of the signals H x. */
EgMatrix *eg_matrix_transform (const EgMatrix *h, const EgMatrix *cross);

void eg_matrix_clear (EgMatrix *matrix);
void eg_matrix_scale (EgMatrix *matrix, double factor);
void eg_matrix_scale_row (EgMatrix *matrix, int row, double factor);
void eg_matrix_add (EgMatrix *matrix, double factor, const EgMatrix *other);
void eg_matrix_add_diagonal (EgMatrix *matrix, double value);

/* matrix += factor · v vᴴ */
void eg_matrix_add_outer (EgMatrix *matrix, double factor, const double complex *v);

double eg_matrix_trace (const EgMatrix *matrix);

/* (tr A)² / tr A²: how many of its eigenvalues count. */
double eg_matrix_effective_rank (const EgMatrix *hermitian);

/* Re tr(Aᴴ B) */
double eg_matrix_inner (const EgMatrix *a, const EgMatrix *b);

/* result = A v */
void eg_matrix_apply (const EgMatrix *matrix, const double complex *v, double complex *result);

/* vᴴ A v of a Hermitian matrix. */
double eg_matrix_form (const EgMatrix *hermitian, const double complex *v);

/* ‖A v‖² */
double eg_matrix_image_norm (const EgMatrix *matrix, const double complex *v);

/* aᴴ b */
double complex eg_dot (const double complex *a, const double complex *b, int size);

/* A = U diag(values) Uᴴ. Returns U, an eigenvector a column.
 *
 * values: [size], ascending, written
 */
EgMatrix *eg_matrix_eigen (const EgMatrix *hermitian, double *values);

/* NULL unless the matrix is positive definite. */
EgMatrix *eg_matrix_inverse (const EgMatrix *hermitian);

/* (AᴴA)⁻¹Aᴴ, which leaves out what the columns do not keep apart. */
EgMatrix *eg_matrix_left_inverse (const EgMatrix *matrix);

/* The largest singular value. */
double eg_matrix_gain (const EgMatrix *matrix);

/* Whether the largest singular value is under `limit`; far cheaper than finding it. */
bool eg_matrix_gain_is_under (const EgMatrix *matrix, double limit);

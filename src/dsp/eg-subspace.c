/* The steps of LAPACK's zheevx, with a look at the result after its first block of columns: where a
 * few eigenvalues stand far above the rest, those columns already hold them.
 *
 * LAPACK reads our rows as columns, so its eigenvectors are the rows of Uᴴ. */
#include "eg-subspace.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "eg-limits.h"

enum {
  BLOCK = 8,
  SMALLEST_IN_BLOCKS = 2 * BLOCK,
};

static const double MOST_RADIANS = 1e-6; /* between a block's eigenvector and the true ones */

/* Of the trace. LAPACK then stops at eigenvalues within 10⁻⁸ of it, as near as sums in single
 * precision give them, and takes a third less time. */
static const double SHIFT = 3e7;

/* Every LAPACK has it, but LAPACKE does not wrap it. */
void zlatrd_ (const char *uplo, const lapack_int *n, const lapack_int *nb, double complex *a,
              const lapack_int *lda, double *e, double complex *tau, double complex *w,
              const lapack_int *ldw, size_t uplo_length);

/* A = Q T Qᴴ, with the first `done` columns of T real and tridiagonal. A has a trace of 1. */
typedef struct {
  EgMatrix *reflectors; /* with their factors, Q */
  int done;
  double complex factors[EG_MAX_CHANNELS];
  double diagonal[EG_MAX_CHANNELS];
  double beside[EG_MAX_CHANNELS];
  double values[EG_MAX_CHANNELS]; /* [done], the eigenvalues of that part, ascending */
  EgMatrix *update;               /* [BLOCK][size], which the other columns still lack; or NULL */
} Reduction;

static void
reduce_block (Reduction *self)
{
  const lapack_int size = self->reflectors->rows, block = BLOCK;
  zlatrd_ ("L", &size, &block, self->reflectors->values, &size, self->beside, self->factors,
           self->update->values, &size, 1);
  for (; self->done < BLOCK; self->done++)
    self->diagonal[self->done] = creal (EG_AT (self->reflectors, self->done, self->done));
}

/* With so little workspace LAPACK does not go on in blocks, which do not pay at this size. */
static void
reduce_rest (Reduction *self)
{
  const int size = self->reflectors->rows, done = self->done;
  double complex *rest = &EG_AT (self->reflectors, done, done), work[EG_MAX_CHANNELS];
  if (self->update)
    cblas_zher2k (CblasColMajor, CblasLower, CblasNoTrans, size - done, done,
                  &(double complex){ -1 }, &EG_AT (self->reflectors, 0, done), size,
                  &EG_AT (self->update, 0, done), size, 1, rest, size);
  LAPACKE_zhetrd_work (LAPACK_COL_MAJOR, 'L', size - done, rest, size, self->diagonal + done,
                       self->beside + done, self->factors + done, work, size);
  self->done = size;
}

static void
find_values (Reduction *self, double shift)
{
  double beside[EG_MAX_CHANNELS];
  memcpy (beside, self->beside, (self->done - 1) * sizeof (double));
  for (int i = 0; i < self->done; i++)
    self->values[i] = self->diagonal[i] + shift;
  const int status = LAPACKE_dsterf_work (self->done, self->values, beside);
  g_warn_if_fail (status == 0);
  for (int i = 0; i < self->done; i++)
    self->values[i] -= shift;
}

static int
count_wanted (const Reduction *self, const EgSubspaceRule *rule, double median)
{
  if (rule->rank > 0)
    return MIN (rule->rank, self->done);
  const double *end = self->values + self->done;
  const double least = fmax (rule->under_largest * end[-1], rule->over_median * median);
  int rank = 0;
  while (rank < self->done && end[-1 - rank] >= least)
    rank++;
  return rank;
}

/* Of T, by inverse iteration. Returns [rank][size], or NULL if that fails to converge. */
static EgMatrix *
find_vectors (const Reduction *self, int rank)
{
  const int size = self->reflectors->rows;
  g_autoptr (EgMatrix) vectors = eg_matrix_new (rank, size);
  double work[5 * EG_MAX_CHANNELS];
  lapack_int blocks[EG_MAX_CHANNELS], ends[EG_MAX_CHANNELS], pivots[EG_MAX_CHANNELS],
      failed[EG_MAX_CHANNELS];
  for (int i = 0; i < self->done; i++) {
    blocks[i] = 1;
    ends[i] = self->done;
  }
  return LAPACKE_zstein_work (LAPACK_COL_MAJOR, self->done, self->diagonal, self->beside, rank,
                              self->values + self->done - rank, blocks, ends, vectors->values, size,
                              work, pivots, failed) == 0
             ? g_steal_pointer (&vectors)
             : NULL;
}

/* From those of T to those of A. */
static EgMatrix *
reflect (const Reduction *self, EgMatrix *vectors)
{
  const int size = vectors->columns;
  double complex work[EG_MAX_CHANNELS];
  LAPACKE_zunmqr_work (LAPACK_COL_MAJOR, 'L', 'N', size - 1, vectors->rows, self->done - 1,
                       self->reflectors->values + 1, size, self->factors, vectors->values + 1, size,
                       work, size);
  return vectors;
}

/* The squares of all eigenvalues add up to `squares`, which bounds those that were not found. A
 * vector errs by at most its residual over the gap to them (Davis and Kahan, 1970). Returns NULL
 * unless that proves the block's answer. */
static EgMatrix *
from_block (Reduction *self, const EgSubspaceRule *rule, double squares)
{
  find_values (self, 0);
  const int size = self->reflectors->rows, rank = count_wanted (self, rule, 0);
  if (rank == 0 || rank == BLOCK)
    return NULL;
  const double *kept = self->values + BLOCK - rank;
  for (int i = 0; i < rank; i++)
    squares -= kept[i] * kept[i];
  const double others = sqrt (fmax (squares, 0) + DBL_EPSILON);
  const int down_to_median = size / 2 + 1 - rank;
  if (others >= kept[0] ||
      (rule->rank == 0 && (others >= rule->under_largest * kept[rank - 1] ||
                           rule->over_median * others / sqrt (down_to_median) > kept[0])))
    return NULL;
  g_autoptr (EgMatrix) vectors = find_vectors (self, rank);
  for (int i = 0; vectors && i < rank; i++)
    if (fabs (self->beside[BLOCK - 1] * creal (EG_AT (vectors, i, BLOCK - 1))) >
        MOST_RADIANS * (kept[i] - others))
      return NULL;
  return vectors ? reflect (self, g_steal_pointer (&vectors)) : NULL;
}

static EgMatrix *
from_all_vectors (const EgMatrix *hermitian, int rank)
{
  const int size = hermitian->rows;
  double values[EG_MAX_CHANNELS];
  g_autoptr (EgMatrix) vectors = eg_matrix_eigen (hermitian, values);
  EgMatrix *adjoint = eg_matrix_new (rank, size);
  for (int row = 0; row < rank; row++)
    for (int column = 0; column < size; column++)
      EG_AT (adjoint, row, column) = conj (EG_AT (vectors, column, size - rank + row));
  return adjoint;
}

EgMatrix *
eg_subspace (const EgMatrix *hermitian, const EgSubspaceRule *rule)
{
  const int size = hermitian->rows;
  g_assert (size <= EG_MAX_CHANNELS);
  const double trace = eg_matrix_trace (hermitian);
  g_autoptr (EgMatrix) scaled = eg_matrix_scaled (hermitian, trace > 0 ? 1 / trace : 1);
  Reduction reduction;
  reduction.reflectors = scaled;
  reduction.done = 0;
  g_autoptr (EgMatrix) update = size >= SMALLEST_IN_BLOCKS ? eg_matrix_new (BLOCK, size) : NULL;
  reduction.update = update;
  if (update) {
    const double squares = eg_matrix_inner (scaled, scaled);
    reduce_block (&reduction);
    EgMatrix *early = from_block (&reduction, rule, squares);
    if (early)
      return early;
  }

  reduce_rest (&reduction);
  find_values (&reduction, SHIFT);
  const int rank = count_wanted (&reduction, rule, reduction.values[(size - 1) / 2]);
  if (rank == 0 || rank == size)
    return rank == 0 ? eg_matrix_new (0, size) : eg_matrix_identity (size);
  EgMatrix *vectors = find_vectors (&reduction, rank);
  return vectors ? reflect (&reduction, vectors) : from_all_vectors (hermitian, rank);
}

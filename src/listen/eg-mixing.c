#include "eg-mixing.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "eg-limits.h"

enum {
  WORK_PER_SIGNAL = 8
};

static const double SINGULAR_FLOOR = 0.2;
static const double LEAST_POWER = 1e-4; /* of the mean, under which no prototype is raised */
static const double LOADING = 1e-5;     /* the covariances are summed in single precision */
static const double LEAST_RESIDUAL = 1e-4;

/* LAPACK reads our rows as columns, and so sees each matrix transposed. */
struct EgMixing {
  int size;
  EgMatrix *basis;   /* of the source: an eigenvector a column */
  EgMatrix *factor;  /* Ky, with Ky Kyᴴ the target */
  EgMatrix *aligned; /* Ky P */
  EgMatrix *scratch;
  EgMatrix *left;
  EgMatrix *right;
  double complex *work;
  double real_work[5 * EG_MAX_CHANNELS];
};

EgMixing *
eg_mixing_new (int size)
{
  EgMixing *mixing = g_new0 (EgMixing, 1);
  mixing->size = size;
  mixing->basis = eg_matrix_new (size, size);
  mixing->factor = eg_matrix_new (size, size);
  mixing->aligned = eg_matrix_new (size, size);
  mixing->scratch = eg_matrix_new (size, size);
  mixing->left = eg_matrix_new (size, size);
  mixing->right = eg_matrix_new (size, size);
  mixing->work = g_new0 (double complex, WORK_PER_SIGNAL *(size + 1));
  return mixing;
}

void
eg_mixing_free (EgMixing *mixing)
{
  eg_matrix_free (mixing->basis);
  eg_matrix_free (mixing->factor);
  eg_matrix_free (mixing->aligned);
  eg_matrix_free (mixing->scratch);
  eg_matrix_free (mixing->left);
  eg_matrix_free (mixing->right);
  g_free (mixing->work);
  g_free (mixing);
}

/* Ks = basis · diag(amplitudes) */
static bool
factor_source (EgMixing *mixing, const EgMatrix *source, double *amplitudes)
{
  const int size = mixing->size;
  memcpy (mixing->scratch->values, source->values, sizeof (double complex) * size * size);
  if (LAPACKE_zheev_work (LAPACK_COL_MAJOR, 'V', 'L', size, mixing->scratch->values, size,
                          amplitudes, mixing->work, WORK_PER_SIGNAL * size, mixing->real_work) != 0)
    return false;
  for (int mode = 0; mode < size; mode++) {
    amplitudes[mode] = sqrt (fmax (0, amplitudes[mode]));
    for (int row = 0; row < size; row++)
      EG_AT (mixing->basis, row, mode) = conj (EG_AT (mixing->scratch, mode, row));
  }
  return true;
}

static bool
factor_target (EgMixing *mixing, const EgMatrix *target)
{
  const int size = mixing->size;
  EgMatrix *factor = mixing->factor;
  memcpy (factor->values, target->values, sizeof (double complex) * size * size);
  for (int row = 0; row < size; row++) {
    EG_AT (factor, row, row) *= 1 + LOADING * size;
    memset (&EG_AT (factor, row, row + 1), 0, sizeof (double complex) * (size - row - 1));
  }
  eg_matrix_add_diagonal (factor, 1e-12 * eg_matrix_trace (target));
  return LAPACKE_zpotrf_work (LAPACK_COL_MAJOR, 'U', size, factor->values, size) == 0;
}

/* With G Ks in `left`: Ky P, where P = V Uᴴ and U S Vᴴ = Ksᴴ Gᴴ Ky. */
static bool
align (EgMixing *mixing)
{
  const int size = mixing->size;
  double singular[EG_MAX_CHANNELS];
  eg_matrix_multiply (mixing->factor, EG_ADJOINT, mixing->left, EG_AS_IS, mixing->scratch);
  if (LAPACKE_zgesvd_work (LAPACK_COL_MAJOR, 'A', 'A', size, size, mixing->scratch->values, size,
                           singular, mixing->right->values, size, mixing->left->values, size,
                           mixing->work, WORK_PER_SIGNAL * size, mixing->real_work) != 0)
    return false;
  eg_matrix_multiply (mixing->left, EG_AS_IS, mixing->right, EG_AS_IS, mixing->scratch);
  eg_matrix_multiply (mixing->factor, EG_AS_IS, mixing->scratch, EG_AS_IS, mixing->aligned);
  return true;
}

static double
row_power (const EgMatrix *matrix, int row)
{
  return creal (eg_dot (&EG_AT (matrix, row, 0), &EG_AT (matrix, row, 0), matrix->columns));
}

/* M = Ky P Ks⁻¹. Leaves in `factor` that of the residual, which is the share of each of the
 * source's modes that the floor takes away. */
static bool
solve_primary (EgMixing *mixing, const EgMatrix *source, float complex *primary)
{
  const int size = mixing->size;
  double amplitudes[EG_MAX_CHANNELS];
  if (!factor_source (mixing, source, amplitudes))
    return false;
  const double least_power = LEAST_POWER * eg_matrix_trace (source) / size;
  for (int row = 0; row < size; row++) {
    const double gain = sqrt (row_power (mixing->factor, row) /
                              fmax (creal (EG_AT (source, row, row)), least_power));
    for (int mode = 0; mode < size; mode++)
      EG_AT (mixing->left, row, mode) = gain * EG_AT (mixing->basis, row, mode) * amplitudes[mode];
  }
  if (!align (mixing))
    return false;
  for (int mode = 0; mode < size; mode++) {
    const double floored = fmax (amplitudes[mode], SINGULAR_FLOOR * amplitudes[size - 1]);
    const double lost = sqrt (1 - pow (amplitudes[mode] / floored, 2));
    for (int row = 0; row < size; row++) {
      EG_AT (mixing->factor, row, mode) = EG_AT (mixing->aligned, row, mode) * lost;
      EG_AT (mixing->aligned, row, mode) /= floored;
    }
  }
  eg_matrix_multiply (mixing->aligned, EG_AS_IS, mixing->basis, EG_ADJOINT, mixing->scratch);
  for (int i = 0; i < size * size; i++)
    primary[i] = mixing->scratch->values[i];
  return true;
}

/* The same for a source that is diagonal. What the floor takes here, each row's gain makes up. */
static void
solve_residual (EgMixing *mixing, const EgMatrix *source, float complex *residual)
{
  const int size = mixing->size;
  double top_power = 0;
  eg_matrix_clear (mixing->left);
  for (int i = 0; i < size; i++) {
    EG_AT (mixing->left, i, i) = sqrt (row_power (mixing->factor, i));
    top_power = fmax (top_power, creal (EG_AT (source, i, i)));
  }
  if (!align (mixing))
    return;
  const double least_power = SINGULAR_FLOOR * SINGULAR_FLOOR * top_power;
  for (int row = 0; row < size; row++) {
    double complex *mix = &EG_AT (mixing->aligned, row, 0);
    double power = 0;
    for (int i = 0; i < size; i++) {
      mix[i] /= sqrt (fmax (creal (EG_AT (source, i, i)), least_power));
      power += eg_norm (mix[i]) * creal (EG_AT (source, i, i));
    }
    const double wanted = row_power (mixing->factor, row);
    const double gain = wanted > 0 ? sqrt (wanted / fmax (power, 0.01 * wanted)) : 0;
    for (int i = 0; i < size; i++)
      residual[row * size + i] = gain * mix[i];
  }
}

void
eg_mixing_solve (EgMixing *mixing, const EgMatrix *source, const EgMatrix *target,
                 float complex *primary, float complex *residual)
{
  memset (primary, 0, sizeof *primary * mixing->size * mixing->size);
  memset (residual, 0, sizeof *residual * mixing->size * mixing->size);
  const double power = eg_matrix_trace (target);
  if (isnormal (power) && isnormal (eg_matrix_trace (source)) && factor_target (mixing, target) &&
      solve_primary (mixing, source, primary) &&
      eg_matrix_inner (mixing->factor, mixing->factor) > LEAST_RESIDUAL * power)
    solve_residual (mixing, source, residual);
}

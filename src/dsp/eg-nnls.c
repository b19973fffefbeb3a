#include "eg-nnls.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "eg-matrix.h"

enum {
  MAX = EG_NNLS_MAX_UNKNOWNS
};

typedef struct {
  const double *gram;
  const double *projection;
  int count;
  bool free[MAX];
} Problem;

/* One and two unknowns are the commonest, and take less than a call of LAPACK.
 *
 * right: [size], replaced by the solution
 */
static bool
solve (double *gram, int size, double *right)
{
  if (size > 2)
    return LAPACKE_dposv_work (LAPACK_COL_MAJOR, 'L', size, 1, gram, size, right, size) == 0;
  if (!(gram[0] > 0))
    return false;
  right[0] /= gram[0];
  if (size == 1)
    return true;
  const double share = gram[1] / gram[0], rest = gram[3] - share * gram[1];
  if (!(rest > 0))
    return false;
  right[1] = (right[1] - gram[1] * right[0]) / rest;
  right[0] -= share * right[1];
  return true;
}

/* The unconstrained solution over the free unknowns, with the others at zero. */
static bool
solve_free (const Problem *problem, double *solution)
{
  double gram[MAX * (MAX + 1)], right[MAX];
  int indices[MAX], size = 0;
  for (int i = 0; i < problem->count; i++)
    if (problem->free[i])
      indices[size++] = i;
  for (int row = 0; row < size; row++) {
    right[row] = problem->projection[indices[row]];
    for (int column = 0; column < size; column++)
      gram[row * size + column] = problem->gram[indices[row] * problem->count + indices[column]];
    gram[row * size + row] *= 1 + 1e-12; /* columns may be all but parallel */
  }
  if (size > 0 && !solve (gram, size, right))
    return false;
  memset (solution, 0, problem->count * sizeof *solution);
  for (int row = 0; row < size; row++)
    solution[indices[row]] = right[row];
  return true;
}

/* The bound unknown whose release helps most, or -1. */
static int
steepest (const Problem *problem, const double *solution)
{
  int best = -1;
  double best_slope = 0;
  for (int i = 0; i < problem->count; i++) {
    const double *row = &problem->gram[i * problem->count];
    double slope = problem->projection[i];
    for (int j = 0; j < problem->count; j++)
      slope -= row[j] * solution[j];
    if (problem->free[i] || slope <= 1e-11 * fabs (problem->projection[i]))
      continue;
    slope /= sqrt (row[i]);
    if (slope > best_slope) {
      best_slope = slope;
      best = i;
    }
  }
  return best;
}

/* Walks towards the unconstrained solution, binding each unknown that reaches zero. */
static bool
descend (Problem *problem, double *solution)
{
  for (;;) {
    double target[MAX], step = 1;
    int blocking = -1;
    if (!solve_free (problem, target))
      return false;
    for (int i = 0; i < problem->count; i++)
      if (target[i] < 0 && solution[i] / (solution[i] - target[i]) < step) {
        step = solution[i] / (solution[i] - target[i]);
        blocking = i;
      }
    for (int i = 0; i < problem->count; i++)
      solution[i] = fmax (0, solution[i] + step * (target[i] - solution[i]));
    if (blocking < 0)
      return true;
    solution[blocking] = 0;
    problem->free[blocking] = false;
  }
}

double
eg_nnls (const double *gram, const double *projection, int count, double *solution)
{
  g_assert (count <= MAX);
  eg_blas_init ();
  Problem problem = { .gram = gram, .projection = projection, .count = count };
  memset (solution, 0, count * sizeof *solution);
  for (int round = 0, next; round < 4 * count && (next = steepest (&problem, solution)) >= 0;
       round++) {
    problem.free[next] = true;
    if (!descend (&problem, solution))
      break;
  }
  double explained = 0;
  for (int i = 0; i < count; i++)
    explained += solution[i] * projection[i];
  return explained;
}

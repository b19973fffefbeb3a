#include "eg-subspace.h"
#include "eg-test.h"

/* Equal eigenvalues, zeros and faint sound are what trouble inverse iteration. */
static void
test_equal_and_faint (void)
{
  enum {
    SIZE = 7
  };
  static const double spectrum[SIZE] = { 0, 0, 0, 1e-3, 2, 2, 5 };
  g_autoptr (EgMatrix) mixed = eg_matrix_new (SIZE, SIZE);
  for (int i = 0; i < SIZE * SIZE; i++)
    mixed->values[i] =
        cexp (2 * G_PI * I * (i % SIZE) * (i - i % SIZE) / (SIZE * SIZE) + I * (i - i % SIZE)) /
        sqrt (SIZE);
  g_autoptr (EgMatrix) plain = eg_matrix_identity (SIZE);
  static const int ranks[] = { 1, 3, 4, SIZE };
  for (size_t i = 0; i < 2 * G_N_ELEMENTS (ranks); i++) {
    const int rank = ranks[i / 2];
    g_autoptr (EgMatrix) values = eg_matrix_new (SIZE, SIZE);
    g_autoptr (EgMatrix) kept = eg_matrix_new (SIZE, SIZE);
    for (int k = 0; k < SIZE; k++) {
      EG_AT (values, k, k) = 1e-30 * spectrum[k];
      EG_AT (kept, k, k) = k >= SIZE - rank;
    }
    g_autoptr (EgMatrix) matrix = eg_matrix_transform (i % 2 ? mixed : plain, values);
    g_autoptr (EgMatrix) expected = eg_matrix_transform (i % 2 ? mixed : plain, kept);
    g_autoptr (EgMatrix) rows = eg_subspace (matrix, &(EgSubspaceRule){ .rank = rank });
    g_assert_cmpint (rows->rows, ==, rank);
    g_autoptr (EgMatrix) projector = eg_matrix_product (rows, EG_ADJOINT, rows, EG_AS_IS);
    for (int k = 0; k < SIZE * SIZE; k++)
      assert_near (cabs (projector->values[k] - expected->values[k]), 0, 1e-9);
  }
}

static void
add_random_outer (EgMatrix *matrix, double power, int dead)
{
  double complex v[64];
  for (int i = 0; i < matrix->rows; i++)
    v[i] = i == dead ? 0 : g_test_rand_double_range (-1, 1) + I * g_test_rand_double_range (-1, 1);
  eg_matrix_add_outer (matrix, power, v);
}

static void
check_against_all (const EgMatrix *matrix, const EgSubspaceRule *rule)
{
  const int size = matrix->rows;
  double values[64];
  g_autoptr (EgMatrix) vectors = eg_matrix_eigen (matrix, values);
  const double least =
      fmax (rule->under_largest * values[size - 1], rule->over_median * values[(size - 1) / 2]);
  g_autoptr (EgMatrix) kept = eg_matrix_new (size, size);
  for (int i = 0; i < size; i++)
    EG_AT (kept, i, i) = rule->rank > 0 ? i >= size - rule->rank : values[i] >= least;
  g_autoptr (EgMatrix) rows = eg_subspace (matrix, rule);
  g_assert_cmpint (rows->rows, ==, (int) eg_matrix_trace (kept));
  if (rows->rows == 0)
    return;
  g_autoptr (EgMatrix) error = eg_matrix_transform (vectors, kept);
  g_autoptr (EgMatrix) projector = eg_matrix_product (rows, EG_ADJOINT, rows, EG_AS_IS);
  eg_matrix_add (error, -1, projector);
  assert_near (sqrt (eg_matrix_inner (error, error)), 0, 1e-5);
}

/* Sources from far above the rule's limits to under them, in noise of any level. A channel that
 * hears no source, or only one of its own, hides the others from the first columns. */
static void
test_against_all_eigenvectors (void)
{
  static const int sizes[] = { 2, 4, 9, 16, 19, 25, 32, 64 };
  for (int scene = 0; scene < (g_test_thorough () ? 50000 : 800); scene++) {
    const int size = sizes[scene % G_N_ELEMENTS (sizes)], sources = g_test_rand_int_range (0, 11);
    const int dead = g_test_rand_int_range (-3, 2);
    g_autoptr (EgMatrix) matrix = eg_matrix_new (size, size);
    for (int i = 0; i < sources; i++)
      add_random_outer (matrix, pow (10, g_test_rand_double_range (-3, 0)), dead);
    const double noise = pow (10, g_test_rand_double_range (-7, -1));
    for (int i = 0; i < 2 * size; i++)
      add_random_outer (matrix, noise, -1);
    if (dead >= 0 && g_test_rand_bit ())
      EG_AT (matrix, dead, dead) += g_test_rand_double_range (0, size);
    check_against_all (matrix, &(EgSubspaceRule){ .under_largest = 0.01, .over_median = 3 });
    check_against_all (matrix, &(EgSubspaceRule){ .under_largest = 0.2, .over_median = 100 });
    if (sources > 0)
      check_against_all (
          matrix, &(EgSubspaceRule){ .rank = g_test_rand_int_range (1, MIN (sources + 1, size)) });
  }
}

/* The first nine channels know nothing of the loudest sound. */
static void
test_hidden_from_the_first_block (void)
{
  g_autoptr (EgMatrix) matrix = eg_matrix_new (20, 20);
  for (int i = 0; i < 20; i++)
    EG_AT (matrix, i, i) = i == 0 ? 1 : 1e-6 * i;
  for (int decade = -3; decade <= 3; decade += 2) {
    EG_AT (matrix, 15, 15) = pow (10, decade);
    check_against_all (matrix, &(EgSubspaceRule){ .under_largest = 0.01, .over_median = 3 });
    check_against_all (matrix, &(EgSubspaceRule){ .rank = 1 });
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/subspace/equal-and-faint", test_equal_and_faint);
  g_test_add_func ("/subspace/against-all-eigenvectors", test_against_all_eigenvectors);
  g_test_add_func ("/subspace/hidden-from-the-first-block", test_hidden_from_the_first_block);
  return g_test_run ();
}

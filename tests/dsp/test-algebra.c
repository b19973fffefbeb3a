#include "eg-fft.h"
#include "eg-matrix.h"
#include "eg-nnls.h"
#include "eg-outer-sum.h"
#include "eg-product.h"
#include "eg-quadratics.h"
#include "eg-test.h"
#include "eg-transpose.h"

static EgMatrix *
two_by_two (double complex a, double complex b, double complex c, double complex d)
{
  EgMatrix *matrix = eg_matrix_new (2, 2);
  memcpy (matrix->values, (double complex[]){ a, b, c, d }, 4 * sizeof a);
  return matrix;
}

/* Frees the matrix. */
static void
assert_entries (EgMatrix *matrix, double complex a, double complex b, double complex c,
                double complex d)
{
  const double complex expected[] = { a, b, c, d };
  for (int i = 0; i < 4; i++)
    assert_near (cabs (matrix->values[i] - expected[i]), 0, 1e-12);
  eg_matrix_free (matrix);
}

static void
test_products (void)
{
  g_autoptr (EgMatrix) a = two_by_two (1, I, 0, 2);
  g_autoptr (EgMatrix) c = two_by_two (2, 1 - I, 1 + I, 3);
  assert_entries (eg_matrix_product (a, EG_AS_IS, a, EG_AS_IS), 1, 3 * I, 0, 4);
  assert_entries (eg_matrix_product (a, EG_ADJOINT, a, EG_AS_IS), 1, I, -I, 5);
  assert_entries (eg_matrix_product (a, EG_AS_IS, a, EG_TRANSPOSED), 0, 2 * I, 2 * I, 4);
  assert_entries (eg_matrix_transform (a, c), 3, 2 + 4 * I, 2 - 4 * I, 12);
  assert_near (eg_matrix_form (c, (double complex[]){ 1, I }), 7, 1e-12);
  eg_matrix_add_outer (c, 2, (double complex[]){ 1, I });
  assert_entries (eg_matrix_select (c, (int[]){ 1, 0 }, 2), 5, 1 + 3 * I, 1 - 3 * I, 4);
}

static void
test_eigen (void)
{
  g_autoptr (EgMatrix) matrix = two_by_two (2, 1 - I, 1 + I, 3);
  double values[2];
  g_autoptr (EgMatrix) u = eg_matrix_eigen (matrix, values);
  assert_near (values[0], 1, 1e-12);
  assert_near (values[1], 4, 1e-12);
  assert_near (cabs (EG_AT (u, 0, 0) / EG_AT (u, 1, 0) - (I - 1)), 0, 1e-12);
  assert_near (cabs (EG_AT (u, 1, 1) / EG_AT (u, 0, 1) - (I + 1)), 0, 1e-12);
  assert_entries (eg_matrix_product (u, EG_ADJOINT, u, EG_AS_IS), 1, 0, 0, 1);
}

static void
test_form (void)
{
  const double complex v[] = { 1 + I, -2, 3 * I, 0.5 - I, 2 + 3 * I, -1 - I };
  const double complex u[] = { I, 1 - 2 * I, 4, -I, 1 + I, 2 - I };
  for (int size = 1; size <= (int) G_N_ELEMENTS (v); size++) {
    g_autoptr (EgMatrix) matrix = eg_matrix_new (size, size);
    eg_matrix_add_outer (matrix, 1, u);
    assert_near (eg_matrix_form (matrix, v), eg_norm (eg_dot (u, v, size)), 1e-12);
    assert_near (eg_matrix_image_norm (matrix, v),
                 creal (eg_dot (u, u, size)) * eg_matrix_form (matrix, v), 1e-9);
  }
}

static EgMatrix *
random_matrix (int rows, int columns)
{
  EgMatrix *matrix = eg_matrix_new (rows, columns);
  for (int i = 0; i < rows * columns; i++)
    matrix->values[i] = g_test_rand_double_range (-1, 1) + I * g_test_rand_double_range (-1, 1);
  return matrix;
}

/* Every third form is given by its factor. */
static void
check_quadratics (int size, int count)
{
  enum {
    VECTORS = 2 * EG_SHEAF,
    MOST = 20,
  };
  g_autoptr (EgMatrix) vectors = random_matrix (VECTORS, size);
  g_autofree EgSheafRow *sheaves = g_new (EgSheafRow, 2 * size);
  for (int v = 0; v < VECTORS; v++)
    for (int i = 0; i < size; i++) {
      sheaves[v / EG_SHEAF * size + i].real[v % EG_SHEAF] = creal (EG_AT (vectors, v, i));
      sheaves[v / EG_SHEAF * size + i].imaginary[v % EG_SHEAF] = cimag (EG_AT (vectors, v, i));
    }
  g_autoptr (EgQuadratics) quadratics = eg_quadratics_new (size, count);
  double expected[MOST][VECTORS];
  for (int form = 0; form < count; form++) {
    g_autoptr (EgMatrix) factor = random_matrix (1 + form % 5, size);
    eg_matrix_scale (factor, form % 2 ? 1 : 1e-30);
    g_autoptr (EgMatrix) whole = eg_matrix_product (factor, EG_ADJOINT, factor, EG_AS_IS);
    const double scale =
        eg_quadratics_add (quadratics, form % 3 == 1 ? factor : whole, form % 3 == 1);
    for (int v = 0; v < VECTORS; v++)
      expected[form][v] = eg_matrix_form (whole, &EG_AT (vectors, v, 0)) / scale;
  }
  float values[MOST][VECTORS + 3];
  eg_quadratics_apply (quadratics, sheaves, sheaves, values[0], VECTORS + 3);
  for (int i = 0; i < count * VECTORS; i++)
    assert_near (values[i / VECTORS][i % VECTORS], expected[i / VECTORS][i % VECTORS], 2e-5);
}

static void
test_quadratics (void)
{
  static const int sizes[] = { 1, 4, 9, 25, 32, 130, 256 }, counts[] = { 1, 4, 6, 7, 20 };
  for (size_t i = 0; i < G_N_ELEMENTS (sizes) * G_N_ELEMENTS (counts); i++)
    check_quadratics (sizes[i / G_N_ELEMENTS (counts)], counts[i % G_N_ELEMENTS (counts)]);
}

/* Small whole numbers, whose sums are exact in any order. */
static void
test_real_product (void)
{
  enum {
    ROWS = 2 * EG_TILE_ROWS,
    DEPTH = 5,
    COLUMNS = 2 * EG_TILE_COLUMNS
  };
  float a[ROWS * DEPTH], b[DEPTH * COLUMNS], c[ROWS * COLUMNS];
  for (int i = 0; i < ROWS * DEPTH; i++)
    a[i] = g_test_rand_int_range (-9, 10);
  for (int i = 0; i < DEPTH * COLUMNS; i++)
    b[i] = g_test_rand_int_range (-9, 10);
  for (int lanes = 4; lanes <= eg_product_most_lanes (); lanes *= 2) {
    eg_product_in_lanes (&(EgProduct){ ROWS, DEPTH, COLUMNS, a, DEPTH, 1, b, c, false, b, 32 },
                         lanes);
    eg_product_in_lanes (&(EgProduct){ ROWS, DEPTH, COLUMNS, a, 1, ROWS, b, c, true, NULL, 0 },
                         lanes);
    for (int row = 0; row < ROWS; row++)
      for (int column = 0; column < COLUMNS; column++) {
        float sum = 0;
        for (int k = 0; k < DEPTH; k++)
          sum += (a[row * DEPTH + k] + a[k * ROWS + row]) * b[k * COLUMNS + column];
        assert_near (c[row * COLUMNS + column], sum, 0);
      }
  }
}

static void
test_inverse (void)
{
  g_autoptr (EgMatrix) matrix = two_by_two (2, 1 - I, 1 + I, 3);
  assert_entries (eg_matrix_inverse (matrix), 0.75, (I - 1) / 4, (-I - 1) / 4, 0.5);
  eg_matrix_add_diagonal (matrix, -1.01);
  g_assert_null (eg_matrix_inverse (matrix));
}

/* The largest singular value of this shear is the golden ratio. */
static void
test_gain (void)
{
  g_autoptr (EgMatrix) matrix = two_by_two (1, I, 0, 1);
  g_assert_true (eg_matrix_gain_is_under (matrix, 1.6181));
  g_assert_false (eg_matrix_gain_is_under (matrix, 1.6180));
}

static void
test_nnls_by_hand (void)
{
  double x[2];
  assert_near (eg_nnls ((double[]){ 2, 1, 1, 2 }, (double[]){ 4, 5 }, 2, x), 14, 1e-9);
  assert_near (hypot (x[0] - 1, x[1] - 2), 0, 1e-9);
  /* Without the bound this would be (3, -2). */
  assert_near (eg_nnls ((double[]){ 2, 1, 1, 2 }, (double[]){ 4, -1 }, 2, x), 8, 1e-9);
  assert_near (hypot (x[0] - 2, x[1]), 0, 1e-9);
  assert_near (eg_nnls ((double[]){ 1, 1, 1, 1 }, (double[]){ 3, 3 }, 2, x), 9, 1e-9);
  assert_near (x[0] + x[1], 3, 1e-9);
}

/* Karush, Kuhn and Tucker: no slope is left but against a bound. */
static void
test_nnls_is_optimal (void)
{
  enum {
    N = EG_NNLS_MAX_UNKNOWNS
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  for (int rows = 10; rows < 60; rows++) {
    double gram[N * N] = { 0 }, projection[N] = { 0 }, x[N];
    for (int row = 0; row < rows; row++) {
      double a[N + 1];
      for (int i = 0; i <= N; i++)
        a[i] = g_rand_double_range (random, -0.3, 1);
      for (int i = 0; i < N; i++) {
        projection[i] += a[i] * a[N];
        for (int j = 0; j < N; j++)
          gram[i * N + j] += a[i] * a[j];
      }
    }
    eg_nnls (gram, projection, N, x);
    for (int i = 0; i < N; i++) {
      double slope = projection[i];
      for (int j = 0; j < N; j++)
        slope -= gram[i * N + j] * x[j];
      g_assert_cmpfloat (x[i], >=, 0);
      g_assert_cmpfloat (x[i] > 0 ? fabs (slope) : slope, <, 1e-8);
    }
  }
}

static void
test_transpose (void)
{
  static const int sizes[] = { 1, 7, 8, 25, 70 };
  float from[70 * 73], to[70 * 71];
  for (int i = 0; i < 70 * 73; i++)
    from[i] = (float) i;
  for (int pair = 0; pair < 25; pair++) {
    const int rows = sizes[pair / 5], columns = sizes[pair % 5];
    for (int i = 0; i < 70 * 71; i++)
      to[i] = -1;
    eg_transpose (from, 73, rows, columns, to, 71);
    for (int i = 0; i < 70 * 71; i++)
      g_assert_cmpint ((int) to[i], ==,
                       i / 71 < columns && i % 71 < rows ? i % 71 * 73 + i / 71 : -1);
  }
}

static void
test_outer_sum (void)
{
  enum {
    STRIDE = 160
  };
  static const int sizes[][2] = { { 1, 1 },   { 4, 150 }, { 19, 3 },
                                  { 32, 65 }, { 33, 40 }, { 256, 9 } };
  g_autofree float complex *values = g_new (float complex, 256 * STRIDE);
  for (int i = 0; i < 256 * STRIDE; i++)
    values[i] = g_test_rand_double_range (-1, 1) + I * g_test_rand_double_range (-1, 1);
  for (size_t k = 0; k < G_N_ELEMENTS (sizes); k++) {
    const int channels = sizes[k][0], count = sizes[k][1];
    g_autofree double *sum = g_new0 (double, (size_t) channels *channels);
    for (int twice = 0; twice < 2; twice++)
      eg_outer_sum_add (values, STRIDE, channels, count, sum);
    for (int row = 0; row < channels; row++)
      for (int column = 0; column < channels; column++) {
        double complex exact = 0;
        for (int i = 0; i < count; i++)
          exact += 2 * values[row * STRIDE + i] * conj (values[column * STRIDE + i]);
        assert_near (cabs (eg_outer_sum_at (sum, channels, row, column) - exact), 0, 2e-6 * count);
      }
  }
}

/* Against the defining sum, for sizes that are odd, twice odd, and with any rest of a vector. */
static void
test_fft (void)
{
  for (int size = 1; size <= 300; size += size < 50 ? 1 : 25) {
    g_autoptr (EgFft) fft = eg_fft_new (size);
    g_autofree float *samples = g_new (float, size);
    for (int i = 0; i < size; i++)
      fft->samples[i] = samples[i] = g_test_rand_double_range (-1, 1);
    eg_fft_forward (fft);
    g_assert_cmpmem (fft->samples, size * sizeof (float), samples, size * sizeof (float));
    for (int bin = 0; bin <= size / 2; bin++) {
      double complex exact = 0;
      for (int i = 0; i < size; i++)
        exact += samples[i] * cexp (-2 * G_PI * I * bin * i / size);
      assert_near (cabs (fft->spectrum[bin] - exact), 0, 1e-6 * sqrt (size));
    }
    /* No real signal has these parts, so they must not count. */
    fft->spectrum[0] += I;
    fft->spectrum[size / 2] += size % 2 == 0 ? I : 0;
    eg_fft_inverse (fft);
    for (int i = 0; i < size; i++)
      assert_near (fft->samples[i] / size, samples[i], 1e-6);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/algebra/fft", test_fft);
  g_test_add_func ("/algebra/products", test_products);
  g_test_add_func ("/algebra/eigen", test_eigen);
  g_test_add_func ("/algebra/form", test_form);
  g_test_add_func ("/algebra/quadratics", test_quadratics);
  g_test_add_func ("/algebra/real-product", test_real_product);
  g_test_add_func ("/algebra/transpose", test_transpose);
  g_test_add_func ("/algebra/outer-sum", test_outer_sum);
  g_test_add_func ("/algebra/inverse", test_inverse);
  g_test_add_func ("/algebra/gain", test_gain);
  g_test_add_func ("/algebra/nnls-by-hand", test_nnls_by_hand);
  g_test_add_func ("/algebra/nnls-is-optimal", test_nnls_is_optimal);
  return g_test_run ();
}

#include "eg-response-series.h"

#include <cblas.h>
#include <lapacke.h>

#include "eg-harmonics.h"
#include "eg-parallel.h"

enum {
  STENCIL = 4 /* cubic interpolation */
};

static const double WIDEST_STEP = 0.35;       /* in kr, for an error of −54 dB */
static const double LEAST_OVERSAMPLING = 1.2; /* directions for each harmonic */
static const double WORST_CONDITION = 1e6;
static const double SMOOTHING = 1e-6; /* times n(n+1); keeps the series calm in a gap of the grid */
static const double NOTABLE_ORDER = 1e-3, NEGLIGIBLE_ORDER = 1e-6; /* shares of the power */

typedef struct {
  double wavenumber;
  int row; /* of the table, or -1 between two */
  int order;
  float complex *coefficients; /* [harmonics][capsules] */
} Node;

struct EgResponseSeries {
  int capsules;
  int highest_order;
  int count;
  Node *nodes;
  double *wavenumbers; /* [count], the nodes' */
};

/* Returns the first of the places that count, and writes the Lagrange weights of `*used` of them.
 */
static int
find_stencil (const double *places, int count, double place, double *weights, int *used)
{
  int above = 0;
  for (int end = count; above < end;) {
    const int middle = (above + end) / 2;
    if (places[middle] > place)
      end = middle;
    else
      above = middle + 1;
  }
  *used = MIN (STENCIL, count);
  const int first = CLAMP (above - STENCIL / 2, 0, count - *used);
  for (int i = 0; i < *used; i++) {
    weights[i] = 1;
    for (int j = 0; j < *used; j++)
      if (j != i)
        weights[i] *= (place - places[first + j]) / (places[first + i] - places[first + j]);
  }
  return first;
}

typedef struct {
  const EgSeriesParams *params;
  EgResponseSeries *series;
  int harmonics;
  float *projection; /* [harmonics][directions], the weighted harmonics */
  double *factor;    /* [harmonics][harmonics], Cholesky's lower one of their Gram matrix */
  double *misfits;
} Fit;

static double
wavenumber_of (const EgResponseTable *table, int row)
{
  return 2 * G_PI * table->frequencies_hz[row] / table->sound_speed_m_s;
}

/* Without its free-field delay a response changes slowly. values: [directions][capsules] */
static void
sample_table (const EgSeriesParams *params, const Node *node, float complex *values)
{
  const EgResponseTable *table = params->table;
  double weights[STENCIL];
  int used = 0;
  const int first =
      find_stencil (table->frequencies_hz, table->frequency_count,
                    node->wavenumber * table->sound_speed_m_s / (2 * G_PI), weights, &used);
  for (int d = 0; d < table->direction_count; d++)
    for (int c = 0; c < table->capsule_count; c++) {
      const float complex *known = EG_TABLE_RESPONSE (table, d, c);
      const double lead_m = eg_vector_dot (params->positions_m[c], table->directions[d]);
      double complex sum = node->row < 0 ? 0 : known[node->row];
      for (int i = 0; node->row < 0 && i < used; i++)
        sum += weights[i] * known[first + i] *
               cexp (I * lead_m * (node->wavenumber - wavenumber_of (table, first + i)));
      *values++ = sum;
    }
}

/* The body may be far larger than the capsules' spread, and noise has every order. */
static int
choose_order (const double *shares, int highest, double size)
{
  int order = (int) fmin (highest, ceil (eg_order_of_size (size)));
  while (order < highest &&
         (shares[order + 1] > NOTABLE_ORDER ||
          (shares[order + 1] > NEGLIGIBLE_ORDER && shares[order + 1] < shares[order] / 2)))
    order++;
  return order;
}

/* The fits of all orders share the forward substitution, which splits the power among them. */
static void
fit_node (int index, gpointer user_data)
{
  const Fit *fit = user_data;
  Node *node = &fit->series->nodes[index];
  const int directions = fit->params->table->direction_count, highest = fit->series->highest_order;
  const int width = 2 * fit->series->capsules, harmonics = fit->harmonics;
  g_autofree float *values = g_malloc_n ((size_t) directions * width, sizeof (float));
  g_autofree float *sums = g_malloc_n ((size_t) harmonics * width, sizeof (float));
  g_autofree double *solved = g_malloc_n ((size_t) harmonics * width, sizeof (double));
  sample_table (fit->params, node, (float complex *) values);
  cblas_sgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, harmonics, width, directions, 1,
               fit->projection, directions, values, width, 0, sums, width);
  for (int i = 0; i < harmonics * width; i++)
    solved[i] = sums[i];
  cblas_dtrsm (CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, harmonics, width,
               1, fit->factor, harmonics, solved, width);

  double power = DBL_MIN, shares[EG_MAX_SERIES_ORDER + 1] = { 0 }, explained = 0;
  for (int d = 0; d < directions; d++)
    power += fit->params->weights[d] *
             cblas_dsdot (width, values + (size_t) d * width, 1, values + (size_t) d * width, 1);
  for (int n = 0; n <= highest; n++) {
    shares[n] = pow (cblas_dnrm2 ((2 * n + 1) * width, solved + n * n * width, 1), 2) / power;
    explained += shares[n];
  }
  node->order = choose_order (shares, highest, node->wavenumber * fit->params->radius_m);
  if (node->row >= 0)
    fit->misfits[node->row] = 1 - explained + (highest > 1 ? shares[highest] / 2 : 0);

  const int kept = eg_harmonic_count (node->order);
  cblas_dtrsm (CblasRowMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, kept, width, 1,
               fit->factor, harmonics, solved, width);
  for (int i = 0; i < kept * width; i++)
    sums[i] = solved[i];
  node->coefficients = g_memdup2 (sums, sizeof (float) * kept * width);
}

/* Returns the highest order whose equations are sound. */
static int
prepare_fit (Fit *fit)
{
  const EgResponseTable *table = fit->params->table;
  const int count = table->direction_count;
  const int most = CLAMP ((int) sqrt (count / LEAST_OVERSAMPLING) - 1, 1, EG_MAX_SERIES_ORDER);
  const int size = eg_harmonic_count (most);
  g_autofree double *rows = g_malloc_n ((size_t) count * size, sizeof (double));
  fit->projection = g_malloc_n ((size_t) count * size, sizeof (float));
  for (int d = 0; d < count; d++) {
    double *row = rows + (size_t) d * size;
    eg_harmonics (most, table->directions[d], row);
    for (int h = 0; h < size; h++)
      fit->projection[(size_t) h * count + d] = fit->params->weights[d] * row[h];
    cblas_dscal (size, sqrt (fit->params->weights[d]), row, 1);
  }
  g_autofree double *gram = g_malloc0_n ((size_t) size * size, sizeof (double));
  cblas_dsyrk (CblasRowMajor, CblasLower, CblasTrans, size, count, 1, rows, size, 0, gram, size);
  for (int h = 0; h < size; h++)
    gram[h * size + h] += SMOOTHING * eg_harmonic_order (h) * (eg_harmonic_order (h) + 1);
  /* By columns the lower factor is the upper one. */
  LAPACKE_dpotrf (LAPACK_COL_MAJOR, 'U', size, gram, size);

  int order = 1;
  for (double reciprocal = 0; order < most; order++) {
    LAPACKE_dpocon (LAPACK_COL_MAJOR, 'U', eg_harmonic_count (order + 1), gram, size, 1,
                    &reciprocal);
    if (reciprocal * WORST_CONDITION < 1)
      break;
  }
  fit->harmonics = eg_harmonic_count (order);
  fit->factor = g_malloc_n ((size_t) fit->harmonics * fit->harmonics, sizeof (double));
  LAPACKE_dlacpy (LAPACK_COL_MAJOR, 'A', fit->harmonics, fit->harmonics, gram, size, fit->factor,
                  fit->harmonics);
  return order;
}

static void
list_nodes (const EgSeriesParams *params, EgResponseSeries *series)
{
  const EgResponseTable *table = params->table;
  GArray *nodes = g_array_new (FALSE, FALSE, sizeof (Node));
  for (int row = 0; row < table->frequency_count; row++) {
    const double own = wavenumber_of (table, row);
    const double gap = row + 1 < table->frequency_count ? wavenumber_of (table, row + 1) - own : 0;
    const int steps = (int) CLAMP (ceil (gap * params->radius_m / WIDEST_STEP), 1, 16);
    for (int step = 0; step < steps; step++) {
      const Node node = { .wavenumber = own + gap * step / steps, .row = step == 0 ? row : -1 };
      g_array_append_val (nodes, node);
    }
  }
  series->count = (int) nodes->len;
  series->nodes = (Node *) g_array_free (nodes, FALSE);
  series->wavenumbers = g_new (double, series->count);
  for (int i = 0; i < series->count; i++)
    series->wavenumbers[i] = series->nodes[i].wavenumber;
}

EgResponseSeries *
eg_response_series_new (const EgSeriesParams *params, double *misfits)
{
  eg_blas_init ();
  EgResponseSeries *series = g_atomic_rc_box_new0 (EgResponseSeries);
  Fit fit = { .params = params, .series = series };
  fit.misfits = misfits;
  series->capsules = params->table->capsule_count;
  series->highest_order = prepare_fit (&fit);
  list_nodes (params, series);
  eg_parallel_for (series->count, fit_node, &fit);
  g_free (fit.projection);
  g_free (fit.factor);
  return series;
}

EgResponseSeries *
eg_response_series_ref (EgResponseSeries *series)
{
  return g_atomic_rc_box_acquire (series);
}

static void
clear_series (gpointer data)
{
  EgResponseSeries *series = data;
  for (int i = 0; i < series->count; i++)
    g_free (series->nodes[i].coefficients);
  g_free (series->nodes);
  g_free (series->wavenumbers);
}

void
eg_response_series_unref (EgResponseSeries *series)
{
  g_atomic_rc_box_release_full (series, clear_series);
}

int
eg_response_series_highest_order (const EgResponseSeries *series)
{
  return series->highest_order;
}

EgMatrix *
eg_response_series_at (const EgResponseSeries *series, double wavenumber)
{
  double weights[STENCIL];
  int used = 0, order = 0;
  const Node *nodes =
      series->nodes + find_stencil (series->wavenumbers, series->count, wavenumber, weights, &used);
  for (int i = 0; i < used; i++)
    order = MAX (order, nodes[i].order);
  EgMatrix *sum = eg_matrix_new (eg_harmonic_count (order), series->capsules);
  for (int i = 0; i < used; i++)
    for (int k = 0; k < eg_harmonic_count (nodes[i].order) * series->capsules; k++)
      sum->values[k] += weights[i] * nodes[i].coefficients[k];
  return sum;
}

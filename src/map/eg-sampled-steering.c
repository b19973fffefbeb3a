#include "eg-sampled-steering.h"

#include <string.h>

#include "eg-harmonics.h"
#include "eg-vector.h"

enum {
  CHUNK = 64,       /* directions that are found at once */
  ROWS_AT_ONCE = 4, /* their sums fill half of the registers */
  MOST_MATRICES = 3,
};

/* One signal in neighbouring directions. */
typedef struct {
  EgLanes real;
  EgLanes imaginary;
} Signal;

typedef struct {
  double norms[CHUNK];
  Signal signals[]; /* [CHUNK / EG_LANES][rows] */
} Chunk;

struct EgSampledSteering {
  const EgResponse *response;
  int order;
  int signals;
  int rows; /* the signals, and zeros up to a multiple of ROWS_AT_ONCE */
  const EgSampling *grid;
  int chunks;
  Chunk **kept; /* [chunks], or NULL */
};

double
eg_steering_degree (const EgResponse *response, int order)
{
  return 2 * (response ? eg_response_order (response) : order);
}

EgMatrix *
eg_steering_matrix (const EgResponse *response, int order, const EgVector *directions, int count)
{
  if (response)
    return eg_response_matrix (response, directions, count);
  EgMatrix *matrix = eg_matrix_new (eg_harmonic_count (order), count);
  for (int column = 0; column < count; column++) {
    double values[EG_MAX_HARMONICS] = { 0 };
    eg_harmonics (order, directions[column], values);
    for (int row = 0; row < matrix->rows; row++)
      EG_AT (matrix, row, column) = values[row];
  }
  return matrix;
}

static size_t
chunk_bytes (const EgSampledSteering *sampled)
{
  return sizeof (Chunk) + (size_t) sampled->rows * (CHUNK / EG_LANES) * sizeof (Signal);
}

EgSampledSteering *
eg_sampled_steering_new (const EgResponse *response, int order, int signals, size_t *spare_bytes)
{
  const EgSampling *grid = eg_sampling_for_degree (eg_steering_degree (response, order));
  EgSampledSteering *sampled = g_new (EgSampledSteering, 1);
  const int rows = (signals + ROWS_AT_ONCE - 1) / ROWS_AT_ONCE * ROWS_AT_ONCE;
  *sampled = (EgSampledSteering){ response, order, signals,
                                  rows,     grid,  .chunks = (grid->count + CHUNK - 1) / CHUNK };
  const size_t bytes = sampled->chunks * chunk_bytes (sampled);
  if (bytes <= *spare_bytes) {
    *spare_bytes -= bytes;
    sampled->kept = g_new0 (Chunk *, sampled->chunks);
  }
  return sampled;
}

void
eg_sampled_steering_free (EgSampledSteering *sampled)
{
  for (int i = 0; sampled->kept && i < sampled->chunks; i++)
    g_free (sampled->kept[i]);
  g_free (sampled->kept);
  g_free (sampled);
}

const EgSampling *
eg_sampled_steering_grid (const EgSampledSteering *sampled)
{
  return sampled->grid;
}

static Chunk *
find_chunk (const EgSampledSteering *sampled, int first, int count)
{
  g_autoptr (EgMatrix) steering = eg_steering_matrix (sampled->response, sampled->order,
                                                      sampled->grid->directions + first, count);
  Chunk *chunk = g_malloc0 (chunk_bytes (sampled));
  for (int row = 0; row < sampled->signals; row++)
    for (int i = 0; i < count; i++) {
      Signal *signal = &chunk->signals[i / EG_LANES * sampled->rows + row];
      signal->real[i % EG_LANES] = creal (EG_AT (steering, row, i));
      signal->imaginary[i % EG_LANES] = cimag (EG_AT (steering, row, i));
      chunk->norms[i] += eg_norm (EG_AT (steering, row, i));
    }
  return chunk;
}

/* For M = A + iB and d = x + iy, dᴴ M d = (x + y)ᵀ S x + (y − x)ᵀ S y with S = A + B, since A is
 * symmetric and B antisymmetric. That is half the work of a complex product. */
typedef struct {
  float *sum;   /* S: [rows][rows] */
  double scale; /* taken out, so that faint sound stays within single precision */
} RealForm;

static RealForm
real_form (const EgMatrix *matrix, int rows)
{
  RealForm form = { .sum = g_new0 (float, (size_t) rows *rows) };
  for (int i = 0; i < matrix->rows; i++)
    form.scale += fabs (creal (EG_AT (matrix, i, i)));
  const double factor = form.scale > 0 ? 1 / form.scale : 0;
  for (int row = 0; row < matrix->rows; row++)
    for (int column = 0; column < matrix->rows; column++)
      form.sum[row * rows + column] =
          factor * (creal (EG_AT (matrix, row, column)) + cimag (EG_AT (matrix, row, column)));
  return form;
}

/* On matrices this small, BLAS spends as long on copying them as on the product. */
EG_VECTORISED static void
apply (const RealForm *form, int rows, const Chunk *chunk, int count, double *values)
{
  for (int first = 0; first < count; first += EG_LANES) {
    const Signal *d = &chunk->signals[first / EG_LANES * rows];
    EgLanes sums = { 0 };
    for (int top = 0; top < rows; top += ROWS_AT_ONCE) {
      EgLanes sx[ROWS_AT_ONCE] = { 0 }, sy[ROWS_AT_ONCE] = { 0 };
      for (int column = 0; column < rows; column++)
        for (int i = 0; i < ROWS_AT_ONCE; i++) {
          const float entry = form->sum[(top + i) * rows + column];
          sx[i] += entry * d[column].real;
          sy[i] += entry * d[column].imaginary;
        }
      for (int i = 0; i < ROWS_AT_ONCE; i++) {
        __builtin_prefetch (&d[rows + top + i]);
        const EgLanes x = d[top + i].real, y = d[top + i].imaginary;
        sums += (x + y) * sx[i] + (y - x) * sy[i];
      }
    }
    for (int i = 0; i < MIN (EG_LANES, count - first); i++)
      values[first + i] = form->scale * sums[i];
  }
}

void
eg_sampled_steering_forms (EgSampledSteering *sampled, const EgMatrix *const *matrices, int count,
                           double *forms)
{
  g_assert (count <= MOST_MATRICES);
  RealForm real[MOST_MATRICES] = { 0 };
  for (int m = 0; m < count; m++)
    if (matrices[m])
      real[m] = real_form (matrices[m], sampled->rows);

  for (int index = 0; index < sampled->chunks; index++) {
    const int first = index * CHUNK, directions = MIN (CHUNK, sampled->grid->count - first);
    g_autofree Chunk *passing = sampled->kept ? NULL : find_chunk (sampled, first, directions);
    if (sampled->kept && g_once_init_enter (&sampled->kept[index]))
      g_once_init_leave (&sampled->kept[index], find_chunk (sampled, first, directions));
    const Chunk *chunk = sampled->kept ? sampled->kept[index] : passing;
    for (int m = 0; m < count; m++) {
      double *values = forms + (size_t) m * sampled->grid->count + first;
      if (matrices[m])
        apply (&real[m], sampled->rows, chunk, directions, values);
      else
        memcpy (values, chunk->norms, directions * sizeof *values);
    }
  }
  for (int m = 0; m < count; m++)
    g_free (real[m].sum);
}

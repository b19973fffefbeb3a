#include "eg-sampled-steering.h"

#include <string.h>

#include "eg-harmonics.h"
#include "eg-product.h"
#include "eg-rings.h"
#include "eg-vector.h"

enum {
  CHUNK = 64,                  /* directions that are found at once */
  GROUP = EG_TILE_COLUMNS / 2, /* and those that are multiplied at once */
  MOST_MATRICES = 3,
};

/* One signal in neighbouring directions. */
typedef struct {
  float real[GROUP];
  float imaginary[GROUP];
} Signal;

typedef struct {
  float norms[CHUNK];
  Signal signals[]; /* [CHUNK / GROUP][signals] */
} Chunk;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Chunk, g_aligned_free)

struct EgSampledSteering {
  const EgResponse *response;
  int order;
  int signals;
  const EgSampling *grid;
  EgRings *rings; /* of the grid, on which the vectors lie */
  int chunks;
  Chunk **kept;     /* [chunks], or NULL */
  EgSamples *norms; /* once found, if the vectors are kept */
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
  return sizeof (Chunk) + (size_t) sampled->signals * (CHUNK / GROUP) * sizeof (Signal);
}

/* Interpolating a row costs more than it saves where there are few signals. */
static EgRings *
choose_rings (const EgSampling *grid, const EgResponse *response, int signals)
{
  if (!response || signals * signals < 8 * grid->steps)
    return eg_rings_new (grid, NULL);
  double degrees[EG_MAP_ROWS];
  for (int row = 0; row <= grid->steps; row++)
    degrees[row] = 2 * eg_response_order_along (response, sin (G_PI * row / grid->steps)) - 2;
  return eg_rings_new (grid, degrees);
}

EgSampledSteering *
eg_sampled_steering_new (const EgResponse *response, int order, int signals, size_t *spare_bytes)
{
  const EgSampling *grid = eg_sampling_for_degree (eg_steering_degree (response, order));
  EgSampledSteering *sampled = g_new (EgSampledSteering, 1);
  EgRings *rings = choose_rings (grid, response, signals);
  *sampled = (EgSampledSteering){
    response, order, signals, grid, rings, .chunks = (eg_rings_count (rings) + CHUNK - 1) / CHUNK
  };
  const size_t bytes = sampled->chunks * chunk_bytes (sampled) + grid->count * sizeof (float);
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
    g_aligned_free (sampled->kept[i]);
  g_free (sampled->kept);
  g_free (sampled->norms);
  g_free (sampled->rings);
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
  EgVector directions[CHUNK];
  eg_rings_directions (sampled->rings, first, count, directions);
  g_autoptr (EgMatrix) steering =
      eg_steering_matrix (sampled->response, sampled->order, directions, count);
  double norms[CHUNK] = { 0 };
  Chunk *chunk = (Chunk *) eg_aligned_floats (chunk_bytes (sampled) / sizeof (float));
  for (int row = 0; row < sampled->signals; row++)
    for (int i = 0; i < count; i++) {
      Signal *signal = &chunk->signals[i / GROUP * sampled->signals + row];
      signal->real[i % GROUP] = creal (EG_AT (steering, row, i));
      signal->imaginary[i % GROUP] = cimag (EG_AT (steering, row, i));
      norms[i] += eg_norm (EG_AT (steering, row, i));
    }
  for (int i = 0; i < count; i++)
    chunk->norms[i] = norms[i];
  return chunk;
}

/* For M = A + iB and d = x + iy, dᴴ M d = (x + y)ᵀ S x + (y − x)ᵀ S y with S = A + B, since A is
 * symmetric and B antisymmetric. That is half the work of a complex product. */
typedef struct {
  float *sum; /* S: [rows][signals]. Of a factor, the real and the imaginary part of each row */
  int rows;   /* in whole tiles */
  bool is_factor;
  double scale; /* taken out, so that faint sound stays within single precision */
} RealForm;

EG_WIDELY_VECTORISED static RealForm
real_form (const EgMatrix *matrix)
{
  const int size = matrix->rows;
  RealForm form = { .rows = eg_tiled_rows (size) };
  float *restrict sum = form.sum = g_new0 (float, (size_t) form.rows *size);
  for (int i = 0; i < size; i++)
    form.scale += fabs (creal (EG_AT (matrix, i, i)));
  const double factor = form.scale > 0 ? 1 / form.scale : 0;
  const double *parts = (const double *) matrix->values;
  for (int i = 0; i < size * size; i++)
    sum[i] = factor * (parts[2 * i] + parts[2 * i + 1]);
  return form;
}

static RealForm
real_factor (const EgMatrix *matrix)
{
  const int columns = matrix->columns;
  RealForm form = { .rows = eg_tiled_rows (MAX (1, 2 * matrix->rows)), .is_factor = true };
  form.sum = g_new0 (float, (size_t) form.rows *columns);
  form.scale = eg_matrix_inner (matrix, matrix);
  const double factor = form.scale > 0 ? 1 / sqrt (form.scale) : 0;
  for (int row = 0; row < matrix->rows; row++)
    for (int i = 0; i < columns; i++) {
      form.sum[2 * row * columns + i] = factor * creal (EG_AT (matrix, row, i));
      form.sum[(2 * row + 1) * columns + i] = factor * cimag (EG_AT (matrix, row, i));
    }
  return form;
}

/* products: [form->rows], overwritten
 * values:   [GROUP], written without the scale
 */
EG_WIDELY_VECTORISED static void
apply (const RealForm *form, int signals, const Signal *d, const Signal *next, Signal *products,
       float *values)
{
  eg_product (&(EgProduct){ .rows = form->rows,
                            .depth = signals,
                            .columns = EG_TILE_COLUMNS,
                            .a = form->sum,
                            .a_row_step = signals,
                            .a_depth_step = 1,
                            .b = (const float *) d,
                            .c = (float *) products,
                            .next = (const float *) next,
                            .next_count = (size_t) signals * EG_TILE_COLUMNS });
  float sums[GROUP] = { 0 };
  for (int row = 0; form->is_factor && row < form->rows; row += 2)
#pragma GCC unroll 1
    for (int i = 0; i < GROUP; i++) {
      const float x = products[row].real[i] - products[row + 1].imaginary[i];
      const float y = products[row].imaginary[i] + products[row + 1].real[i];
      sums[i] += x * x + y * y;
    }
  for (int row = 0; !form->is_factor && row < signals; row++)
#pragma GCC unroll 1
    for (int i = 0; i < GROUP; i++) {
      const float x = d[row].real[i], y = d[row].imaginary[i];
      sums[i] += (x + y) * products[row].real[i] + (y - x) * products[row].imaginary[i];
    }
  memcpy (values, sums, sizeof sums);
}

/* The kept vectors are too many for the caches, so each group is fetched during the one before. */
static const Signal *
group_after (const EgSampledSteering *sampled, int index, const Chunk *chunk, int group)
{
  if (group + 1 < CHUNK / GROUP)
    return &chunk->signals[(group + 1) * sampled->signals];
  const Chunk *next = sampled->kept && index + 1 < sampled->chunks
                          ? g_atomic_pointer_get (&sampled->kept[index + 1])
                          : NULL;
  return next ? next->signals : chunk->signals;
}

/* values: [count][stride], written for all rings; where a form has no sum, with the norms */
static void
sample_rings (EgSampledSteering *sampled, const RealForm *real, int count, float *values,
              size_t stride)
{
  const int signals = sampled->signals;
  float *products = eg_scratch_floats ((size_t) eg_tiled_rows (2 * signals) * EG_TILE_COLUMNS);
  for (int index = 0; index < sampled->chunks; index++) {
    const int first = index * CHUNK,
              directions = MIN (CHUNK, eg_rings_count (sampled->rings) - first);
    g_autoptr (Chunk) passing = sampled->kept ? NULL : find_chunk (sampled, first, directions);
    if (sampled->kept && g_once_init_enter (&sampled->kept[index]))
      g_once_init_leave (&sampled->kept[index], find_chunk (sampled, first, directions));
    const Chunk *chunk = sampled->kept ? sampled->kept[index] : passing;
    for (int m = 0; m < count; m++) {
      float *own = values + m * stride + first;
      if (!real[m].sum)
        memcpy (own, chunk->norms, sizeof chunk->norms);
      for (int group = 0; real[m].sum && group * GROUP < directions; group++)
        apply (&real[m], signals, &chunk->signals[group * signals],
               group_after (sampled, index, chunk, group), (Signal *) products,
               own + group * GROUP);
    }
  }
}

void
eg_sampled_steering_forms (EgSampledSteering *sampled, const EgQuadratic *quadratics, int count,
                           EgSamples **samples)
{
  g_assert (count <= MOST_MATRICES);
  const EgSamples *norms = g_atomic_pointer_get (&sampled->norms);
  RealForm real[MOST_MATRICES];
  EgSamples *targets[MOST_MATRICES];
  int sought = 0;
  for (int m = 0; m < count; m++) {
    const EgMatrix *matrix = quadratics[m].matrix;
    samples[m] = !matrix && norms ? eg_samples_copy (norms) : eg_samples_new (sampled->grid);
    if (!matrix && norms)
      continue;
    real[sought] = matrix ? (quadratics[m].is_factor ? real_factor : real_form) (matrix)
                          : (RealForm){ .scale = 1 };
    targets[sought++] = samples[m];
  }

  const size_t stride = (size_t) sampled->chunks * CHUNK;
  g_autofree float *values = g_new0 (float, sought *stride + EG_RINGS_SPARE);
  sample_rings (sampled, real, sought, values, stride);
  for (int i = 0; i < sought; i++) {
    eg_rings_fill (sampled->rings, values + i * stride, targets[i]->values);
    targets[i]->scale = real[i].scale;
    if (!real[i].sum && sampled->kept && g_once_init_enter (&sampled->norms))
      g_once_init_leave (&sampled->norms, eg_samples_copy (targets[i]));
    g_free (real[i].sum);
  }
}

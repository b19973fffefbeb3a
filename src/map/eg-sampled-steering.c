#include "eg-sampled-steering.h"

#include <string.h>

#include "eg-harmonics.h"
#include "eg-quadratics.h"
#include "eg-rings.h"

enum {
  CHUNK = 64,          /* directions that are found at once */
  PAIR = 2 * EG_SHEAF, /* and those that are multiplied at once */
};

typedef struct {
  float norms[CHUNK];
  EgSheafRow signals[]; /* [CHUNK / EG_SHEAF][signals] */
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
  return sizeof (Chunk) + (size_t) sampled->signals * (CHUNK / EG_SHEAF) * sizeof (EgSheafRow);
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
      EgSheafRow *signal = &chunk->signals[i / EG_SHEAF * sampled->signals + row];
      signal->real[i % EG_SHEAF] = creal (EG_AT (steering, row, i));
      signal->imaginary[i % EG_SHEAF] = cimag (EG_AT (steering, row, i));
      norms[i] += eg_norm (EG_AT (steering, row, i));
    }
  for (int i = 0; i < count; i++)
    chunk->norms[i] = norms[i];
  return chunk;
}

/* The kept vectors are too many for the caches, so each pair of sheaves is fetched during the one
 * before. */
static const EgSheafRow *
sheaves_after (const EgSampledSteering *sampled, int index, const Chunk *chunk, int first)
{
  if (first + PAIR < CHUNK)
    return &chunk->signals[(first + PAIR) / EG_SHEAF * sampled->signals];
  const Chunk *next = sampled->kept && index + 1 < sampled->chunks
                          ? g_atomic_pointer_get (&sampled->kept[index + 1])
                          : NULL;
  return next ? next->signals : chunk->signals;
}

/* values: [1 + quadratics][chunks · CHUNK], written for all rings with the norms and each form */
static void
sample_rings (EgSampledSteering *sampled, const EgQuadratics *quadratics, float *values)
{
  const size_t step = (size_t) sampled->chunks * CHUNK;
  for (int index = 0; index < sampled->chunks; index++) {
    const int first = index * CHUNK,
              directions = MIN (CHUNK, eg_rings_count (sampled->rings) - first);
    g_autoptr (Chunk) passing = sampled->kept ? NULL : find_chunk (sampled, first, directions);
    if (sampled->kept && g_once_init_enter (&sampled->kept[index]))
      g_once_init_leave (&sampled->kept[index], find_chunk (sampled, first, directions));
    const Chunk *chunk = sampled->kept ? sampled->kept[index] : passing;
    memcpy (values + first, chunk->norms, sizeof chunk->norms);
    for (int done = 0; done < directions; done += PAIR)
      eg_quadratics_apply (quadratics, &chunk->signals[done / EG_SHEAF * sampled->signals],
                           sheaves_after (sampled, index, chunk, done),
                           values + step + first + done, step);
  }
}

static EgSamples *
fill_grid (const EgSampledSteering *sampled, const float *values, double scale)
{
  EgSamples *samples = eg_samples_new (sampled->grid);
  eg_rings_fill (sampled->rings, values, samples->values);
  samples->scale = scale;
  return samples;
}

EgSamples *
eg_sampled_steering_forms (EgSampledSteering *sampled, const EgQuadratic *quadratics, int count)
{
  g_assert (count <= EG_MOST_QUADRATICS);
  g_autoptr (EgQuadratics) all = eg_quadratics_new (sampled->signals, count);
  double scales[EG_MOST_QUADRATICS];
  for (int i = 0; i < count; i++)
    scales[i] = eg_quadratics_add (all, quadratics[i].matrix, quadratics[i].is_factor);
  const size_t step = (size_t) sampled->chunks * CHUNK;
  g_autofree float *values = g_new0 (float, (1 + count) * step + EG_RINGS_SPARE);
  sample_rings (sampled, all, values);
  for (int i = 0; i < count; i++)
    *quadratics[i].samples = fill_grid (sampled, values + (1 + i) * step, scales[i]);
  if (!sampled->kept)
    return fill_grid (sampled, values, 1);
  if (g_once_init_enter (&sampled->norms))
    g_once_init_leave (&sampled->norms, fill_grid (sampled, values, 1));
  return eg_samples_copy (sampled->norms);
}

#include "eg-bem.h"

#include <cblas.h>
#include <lapacke.h>

#include "eg-double-layer.h"
#include "eg-mesh-measures.h"
#include "eg-parallel.h"
#include "eg-phasor.h"
#include "eg-vector.h"

enum {
  ROWS_AT_ONCE = 256, /* between two reports of progress */
  SOURCES_AT_ONCE = 64,
  LEAST_INNER = 32,
  VERTICES_FOR_AN_INNER = 32,
  BLAS_BYTES = 32 << 20, /* OpenBLAS's buffer for a thread */
};

/* Each point x has the equation  share · p(x) − ∫ p ∂G/∂n dS = incident(x).  Those of the vertices
 * give the surface's pressure. At a resonance of the interior they leave it open, and those of the
 * inner points, whose share is 0, settle it. Those of the capsules then give the result. */
struct EgBem {
  int vertices;
  int inner;
  int capsules;
  EgDoubleLayer *layer;
  EgVector *points_m;    /* the vertices, the inner points and the capsules */
  double *fluid_shares;  /* [points] */
  float *static_weights; /* [points][vertices] */
};

/* Resonances crowd as the square of the frequency, and so do the vertices that it needs. */
static int
inner_count (int vertices)
{
  return LEAST_INNER + vertices / VERTICES_FOR_AN_INNER;
}

double
eg_bem_shared_bytes (int vertices, int capsules)
{
  return (double) sizeof (float) * vertices * (vertices + inner_count (vertices) + capsules);
}

double
eg_bem_solving_bytes (int vertices, int capsules, int sources)
{
  const double others = inner_count (vertices) + capsules, points = vertices + others;
  return sizeof (float complex) * points * (vertices + SOURCES_AT_ONCE + capsules) +
         sizeof (double complex) * (points * (others + capsules) + (double) capsules * sources) +
         BLAS_BYTES;
}

/* Under triangles taken evenly by area, at irregular depths, so that no resonance has a node at all
 * of them. Returns how many it found. */
static int
place_inner_points (const EgMesh *mesh, int most, EgVector *points_m)
{
  const double step_m2 = eg_mesh_surface (mesh) / most, golden = (sqrt (5) - 1) / 2;
  double passed_m2 = 0;
  int tried = 0, found = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    const EgVector area_m2 = eg_mesh_area (mesh, t), middle_m = eg_mesh_middle (mesh, t);
    const EgVector inward = eg_vector_scaled (eg_vector_unit (area_m2), -1);
    passed_m2 += eg_vector_length (area_m2);
    for (; tried < most && (tried + 0.5) * step_m2 < passed_m2; tried++) {
      double thickness_m = 0, last_m = 0;
      const double depth = 0.08 + 0.37 * pow (fmod (tried * golden, 1), 2);
      if (eg_mesh_cross (mesh, middle_m, inward, &thickness_m, &last_m))
        points_m[found++] = eg_vector_add (middle_m, depth * thickness_m, inward);
    }
  }
  return found;
}

typedef struct {
  EgBem *bem;
  int first;
} Rows;

static void
integrate_row (int index, gpointer user_data)
{
  const Rows *rows = user_data;
  EgBem *bem = rows->bem;
  const size_t row = rows->first + index;
  bem->fluid_shares[row] = eg_double_layer_static (bem->layer, bem->points_m[row],
                                                   bem->static_weights + row * bem->vertices);
}

EgBem *
eg_bem_new (const EgMesh *mesh, const EgVector *capsules_m, int capsules,
            const EgProgress *progress, GError **error)
{
  eg_blas_init ();
  const int vertices = mesh->vertex_count;
  g_autoptr (EgBem) bem = g_new0 (EgBem, 1);
  bem->vertices = vertices;
  bem->capsules = capsules;
  bem->layer = eg_double_layer_new (mesh);
  bem->points_m = g_new (EgVector, vertices + inner_count (vertices) + capsules);
  for (int i = 0; i < vertices; i++)
    bem->points_m[i] = mesh->vertices[i];
  bem->inner = place_inner_points (mesh, inner_count (vertices), bem->points_m + vertices);
  for (int i = 0; i < capsules; i++)
    bem->points_m[vertices + bem->inner + i] = capsules_m[i];

  const int points = vertices + bem->inner + capsules;
  bem->fluid_shares = g_new (double, points);
  bem->static_weights = g_malloc_n (points, vertices * sizeof (float));
  for (int first = 0; first < points; first += ROWS_AT_ONCE) {
    if (!eg_progress_update (progress, (double) first / points, error))
      return NULL;
    eg_parallel_for (MIN (ROWS_AT_ONCE, points - first), integrate_row, &(Rows){ bem, first });
  }
  return g_steal_pointer (&bem);
}

void
eg_bem_free (EgBem *bem)
{
  eg_double_layer_free (bem->layer);
  g_free (bem->points_m);
  g_free (bem->fluid_shares);
  g_free (bem->static_weights);
  g_free (bem);
}

/* With a spare row, as in eg-matrix.c. */
static float complex *
singles_new (int rows, int columns)
{
  return g_malloc0_n (rows + 1, columns * sizeof (float complex));
}

/* [inner + capsules][vertices]: the field that the body scatters to those points, from the right
 * side of the vertices' equations. By reciprocity that takes one solution a point, and none a
 * source.
 */
static EgMatrix *
find_scattering (const EgBem *bem, double wavenumber)
{
  const int size = bem->vertices, others = bem->inner + bem->capsules;
  g_autofree float complex *rows = singles_new (size + others, size);
  for (size_t row = 0; row < (size_t) size + others; row++) {
    const bool is_vertex = row < (size_t) size;
    eg_double_layer_weights (bem->layer, bem->points_m[row], wavenumber,
                             bem->static_weights + row * size, is_vertex ? -1 : 1,
                             rows + row * size);
    if (is_vertex)
      rows[row * size + row] += (float) bem->fluid_shares[row];
  }

  /* LAPACK reads rows as columns, and so solves the transposed equations that are wanted here. */
  float complex *solved = rows + (size_t) size * size;
  g_autofree lapack_int *pivots = g_new (lapack_int, size);
  if (LAPACKE_cgetrf_work (LAPACK_COL_MAJOR, size, size, rows, size, pivots) != 0)
    return NULL;
  LAPACKE_cgetrs_work (LAPACK_COL_MAJOR, 'N', size, others, rows, size, pivots, solved, size);
  EgMatrix *scattering = eg_matrix_new (others, size);
  for (size_t i = 0; i < (size_t) others * size; i++)
    scattering->values[i] = solved[i];
  return scattering;
}

/* [capsules][points]: the capsules' pressures from the incident ones, f at the vertices and g
 * inside. With W and V the scattering to inner points and capsules, least squares over all
 * equations turn f into f − Wᴴ (W Wᴴ + I/weight)⁻¹ (g + W f). The weight gives both kinds an equal
 * say. */
static float complex *
find_transfer (const EgBem *bem, const EgMatrix *scattering)
{
  const int size = bem->vertices, inner = bem->inner, capsules = bem->capsules;
  const double complex one = 1, minus_one = -1, zero = 0;
  const double complex *w = scattering->values;
  g_autoptr (EgMatrix) direct = eg_matrix_new (capsules, size);
  cblas_zcopy (capsules * size, &EG_AT (scattering, inner, 0), 1, direct->values, 1);

  /* W Wᴴ, and V Wᴴ under it */
  g_autoptr (EgMatrix) gram = eg_matrix_new (inner + capsules, MAX (inner, 1));
  double complex *mixing = &EG_AT (gram, inner, 0);
  if (inner > 0) {
    cblas_zgemm (CblasRowMajor, CblasNoTrans, CblasConjTrans, inner + capsules, inner, size, &one,
                 w, size, w, size, &zero, gram->values, inner);
    for (int i = 0; i < inner; i++)
      EG_AT (gram, i, i) += (double) inner / size;
    if (LAPACKE_zposv_work (LAPACK_COL_MAJOR, 'L', inner, capsules, gram->values, inner, mixing,
                            inner) != 0)
      return NULL;
    cblas_zgemm (CblasRowMajor, CblasNoTrans, CblasNoTrans, capsules, size, inner, &minus_one,
                 mixing, inner, w, size, &one, direct->values, size);
  }

  const int points = size + inner + capsules;
  float complex *transfer = singles_new (capsules, points);
  for (int capsule = 0; capsule < capsules; capsule++) {
    float complex *row = transfer + (size_t) capsule * points;
    const double gain = 1 / bem->fluid_shares[size + inner + capsule];
    for (int i = 0; i < size; i++)
      row[i] = (float complex) (gain * EG_AT (direct, capsule, i));
    for (int i = 0; i < inner; i++)
      row[size + i] = (float complex) (-gain * mixing[capsule * inner + i]);
    row[size + inner + capsule] = (float) gain;
  }
  return transfer;
}

/* `nearness` is the inverse of the source's distance, so 0 gives a plane wave. */
EG_WIDELY_VECTORISED static void
find_incident (const EgVector *points_m, int count, double wavenumber, EgVector direction,
               double nearness, float complex *pressures)
{
  float *parts = (float *) pressures;
  for (int i = 0; i < count; i++) {
    const double ahead_m = 2 * eg_vector_dot (points_m[i], direction) -
                           nearness * eg_vector_dot (points_m[i], points_m[i]);
    const double farther = sqrt (1 - nearness * ahead_m); /* than the origin is, as a ratio */
    const EgPhasor turn = eg_phasor (wavenumber * (0.5 / G_PI) * ahead_m / (1 + farther));
    parts[2 * i] = (float) (turn.cosine / farther);
    parts[2 * i + 1] = (float) (turn.sine / farther);
  }
}

EgMatrix *
eg_bem_solve (const EgBem *bem, double wavenumber, const EgBemSources *sources)
{
  g_autoptr (EgMatrix) scattering = find_scattering (bem, wavenumber);
  g_autofree float complex *transfer = scattering ? find_transfer (bem, scattering) : NULL;
  if (!transfer)
    return NULL;

  const int points = bem->vertices + bem->inner + bem->capsules;
  const float complex one = 1, zero = 0;
  g_autofree float complex *incident = singles_new (SOURCES_AT_ONCE, points);
  g_autofree float complex *heard = singles_new (bem->capsules, SOURCES_AT_ONCE);
  g_autoptr (EgMatrix) responses = eg_matrix_new (bem->capsules, sources->count);
  for (int first = 0; first < sources->count; first += SOURCES_AT_ONCE) {
    const int count = MIN (SOURCES_AT_ONCE, sources->count - first);
    for (int i = 0; i < count; i++)
      find_incident (bem->points_m, points, wavenumber, sources->directions[first + i],
                     1 / sources->distance_m, incident + (size_t) i * points);
    cblas_cgemm (CblasRowMajor, CblasNoTrans, CblasTrans, bem->capsules, count, points, &one,
                 transfer, points, incident, points, &zero, heard, count);
    for (int capsule = 0; capsule < bem->capsules; capsule++)
      for (int i = 0; i < count; i++)
        EG_AT (responses, capsule, first + i) = heard[capsule * count + i];
  }
  return isfinite (eg_matrix_inner (responses, responses)) ? g_steal_pointer (&responses) : NULL;
}

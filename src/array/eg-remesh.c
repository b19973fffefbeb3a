#include "eg-remesh.h"

#include <stdlib.h>

#include "eg-limits.h"

enum {
  ROUNDS = 6, /* in each of which longer edges may go, so that the mesh stays even */
  MOST_ON_THE_WAY = 20 * EG_MAX_TRIANGLES,
};

static const double DEVIATION = 0.05; /* of the edge */
static const double LONGEST_SPARE = 0.6;
static const double LEAST_TURN_COSINE = 0.87;

typedef struct {
  double length_m;
  int side;
} Edge;

static int
longest_first (const void *a, const void *b)
{
  const Edge *left = a, *right = b;
  return left->length_m != right->length_m ? (left->length_m < right->length_m ? 1 : -1)
                                           : left->side - right->side;
}

static void
halve (EgMesh *mesh, int side, int middle)
{
  const int end = eg_side_end (mesh, side);
  int *corners = mesh->triangles[side / 3].corners;
  corners[(side + 1) % 3] = middle;
  eg_mesh_add_triangle (mesh, middle, end, corners[(side + 2) % 3]);
}

/* Only an edge that is the longest of both its triangles is halved, so their angles stay sound. */
static void
split (EgMesh *mesh, double edge_m, int most_triangles)
{
  for (int before = 0; before < mesh->triangle_count;) {
    before = mesh->triangle_count;
    g_autofree int *twins = eg_mesh_twins (mesh);
    g_autofree Edge *edges = g_new (Edge, 3 * before);
    g_autofree bool *is_taken = g_new0 (bool, before);
    int count = 0;
    for (int side = 0; side < 3 * before; side++) {
      const double length_m = eg_distance (mesh->vertices[eg_side_start (mesh, side)],
                                           mesh->vertices[eg_side_end (mesh, side)]);
      if (side < twins[side] && length_m > edge_m)
        edges[count++] = (Edge){ length_m, side };
    }
    qsort (edges, count, sizeof *edges, longest_first);
    for (int i = 0; i < count && mesh->triangle_count + 2 <= most_triangles; i++) {
      const int side = edges[i].side, twin = twins[side];
      if (!is_taken[side / 3] && !is_taken[twin / 3]) {
        const EgVector sum = eg_vector_add (mesh->vertices[eg_side_start (mesh, side)], 1,
                                            mesh->vertices[eg_side_end (mesh, side)]);
        const int middle = eg_mesh_add_vertex (mesh, eg_vector_scaled (sum, 0.5));
        halve (mesh, side, middle);
        halve (mesh, twin, middle);
      }
      is_taken[side / 3] = is_taken[twin / 3] = true;
    }
  }
}

/* The sum over planes of area · distance², after Garland and Heckbert. */
typedef struct {
  double terms[4][4];
  double area_m2;
} Quadric;

static void
add_plane (Quadric *quadric, EgVector area_m2, EgVector point_m)
{
  const EgVector normal = eg_vector_unit (area_m2);
  const double plane[4] = { normal.x, normal.y, normal.z, -eg_vector_dot (normal, point_m) };
  const double weight_m2 = eg_vector_length (area_m2);
  quadric->area_m2 += weight_m2;
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      quadric->terms[i][j] += weight_m2 * plane[i] * plane[j];
}

static bool
is_within (const Quadric *quadric, EgVector point_m, double distance_m)
{
  const double point[4] = { point_m.x, point_m.y, point_m.z, 1 };
  double sum = 0;
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      sum += quadric->terms[i][j] * point[i] * point[j];
  return sum <= quadric->area_m2 * distance_m * distance_m;
}

typedef struct {
  EgMesh *mesh;
  double edge_m;
  int first_spare;   /* the vertices before it stay */
  Quadric *quadrics; /* [vertices], of the faces that each stands for */
  int *heads;        /* [vertices], the first side that starts there, or −1 */
  int *links;        /* [sides], the next */
} Thinning;

static int
side_apex (const EgMesh *mesh, int side)
{
  return mesh->triangles[side / 3].corners[(side + 2) % 3];
}

/* Whether vertex `from` can slide into its neighbour `to`. */
static bool
can_collapse (const Thinning *thinning, int from, int to)
{
  const EgMesh *mesh = thinning->mesh;
  const EgVector target_m = mesh->vertices[to];
  if (!is_within (&thinning->quadrics[from], target_m, DEVIATION * thinning->edge_m))
    return false;
  int shared = 0;
  for (int side = thinning->heads[from]; side >= 0; side = thinning->links[side]) {
    const int end = eg_side_end (mesh, side), apex = side_apex (mesh, side);
    for (int other = thinning->heads[to]; other >= 0; other = thinning->links[other])
      shared += eg_side_end (mesh, other) == end;
    if (end == to || apex == to)
      continue;
    const EgVector before = eg_mesh_area (mesh, side / 3);
    const EgVector after = eg_triangle_area (target_m, mesh->vertices[end], mesh->vertices[apex]);
    const double longest_m = fmax (eg_distance (target_m, mesh->vertices[end]),
                                   eg_distance (target_m, mesh->vertices[apex]));
    if (longest_m > thinning->edge_m ||
        eg_vector_length (after) < 0.2 * eg_vector_length (before) ||
        eg_vector_dot (before, after) <
            LEAST_TURN_COSINE * eg_vector_length (before) * eg_vector_length (after))
      return false;
  }
  return shared == 2; /* with a third common neighbour the surface would be pinched */
}

/* The nearest neighbour within `reach_m` that it can slide into, or −1. */
static int
choose_target (const Thinning *thinning, int from, double reach_m, const bool *is_changed)
{
  const EgMesh *mesh = thinning->mesh;
  int target = -1;
  for (int side = thinning->heads[from]; side >= 0; side = thinning->links[side]) {
    const int to = eg_side_end (mesh, side);
    const double length_m = eg_distance (mesh->vertices[from], mesh->vertices[to]);
    if (length_m < reach_m && !is_changed[to] && can_collapse (thinning, from, to)) {
      reach_m = length_m;
      target = to;
    }
  }
  return target;
}

/* One sweep, in which no two collapses touch. Returns whether there was any. */
static bool
collapse_edges (const Thinning *thinning, double reach_m)
{
  EgMesh *mesh = thinning->mesh;
  for (int i = 0; i < mesh->vertex_count; i++)
    thinning->heads[i] = -1;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    thinning->links[side] = thinning->heads[eg_side_start (mesh, side)];
    thinning->heads[eg_side_start (mesh, side)] = side;
  }

  g_autofree bool *is_changed = g_new0 (bool, mesh->vertex_count);
  for (int from = thinning->first_spare; from < mesh->vertex_count; from++) {
    const int to = is_changed[from] ? -1 : choose_target (thinning, from, reach_m, is_changed);
    if (to < 0)
      continue;
    for (int side = thinning->heads[from]; side >= 0; side = thinning->links[side]) {
      is_changed[eg_side_end (mesh, side)] = true;
      mesh->triangles[side / 3].corners[side % 3] = to;
    }
    thinning->quadrics[to].area_m2 += thinning->quadrics[from].area_m2;
    for (int i = 0; i < 4; i++)
      for (int j = 0; j < 4; j++)
        thinning->quadrics[to].terms[i][j] += thinning->quadrics[from].terms[i][j];
  }

  /* The vertices keep their numbers until the end, for the quadrics' sake. */
  const int before = mesh->triangle_count;
  mesh->triangle_count = 0;
  for (int t = 0; t < before; t++) {
    const int *corners = mesh->triangles[t].corners;
    if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
      mesh->triangles[mesh->triangle_count++] = mesh->triangles[t];
  }
  return mesh->triangle_count < before;
}

static bool
thin (EgMesh *mesh, double edge_m, int first_spare, const EgProgress *progress, GError **error)
{
  g_autofree Quadric *quadrics = g_new0 (Quadric, mesh->vertex_count);
  g_autofree int *heads = g_new0 (int, mesh->vertex_count);
  g_autofree int *links = g_new0 (int, 3 * mesh->triangle_count);
  for (int side = 0; side < 3 * mesh->triangle_count; side++)
    add_plane (&quadrics[eg_side_start (mesh, side)], eg_mesh_area (mesh, side / 3),
               eg_mesh_middle (mesh, side / 3));

  const Thinning thinning = { mesh, edge_m, first_spare, quadrics, heads, links };
  for (int round = 1; round <= ROUNDS; round++)
    while (collapse_edges (&thinning, LONGEST_SPARE * edge_m * round / ROUNDS))
      if (!eg_progress_update (progress, (round - 1.0) / ROUNDS, error))
        return false;
  eg_mesh_compact (mesh);
  return true;
}

/* Halving the needles of a CAD program's cylinder leaves far more vertices than the edges need. */
void
eg_mesh_refine (EgMesh *mesh, double edge_m, int most_triangles)
{
  const int own = mesh->vertex_count;
  split (mesh, edge_m, most_triangles);
  thin (mesh, edge_m, own, NULL, NULL);
}

bool
eg_remesh (EgMesh *mesh, double edge_m, const EgProgress *progress, GError **error)
{
  split (mesh, edge_m, mesh->triangle_count + MOST_ON_THE_WAY);
  return thin (mesh, edge_m, 0, progress, error);
}

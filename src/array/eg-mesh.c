#include "eg-mesh.h"

#include <stdlib.h>
#include <string.h>

EgMesh *
eg_mesh_new (void)
{
  return g_new0 (EgMesh, 1);
}

void
eg_mesh_free (EgMesh *mesh)
{
  g_free (mesh->vertices);
  g_free (mesh->triangles);
  g_free (mesh);
}

int
eg_mesh_add_vertex (EgMesh *mesh, EgVector vertex)
{
  if (mesh->vertex_count == mesh->vertex_room) {
    mesh->vertex_room = 2 * mesh->vertex_room + 64;
    mesh->vertices = g_renew (EgVector, mesh->vertices, mesh->vertex_room);
  }
  mesh->vertices[mesh->vertex_count] = vertex;
  return mesh->vertex_count++;
}

void
eg_mesh_add_triangle (EgMesh *mesh, int a, int b, int c)
{
  if (mesh->triangle_count == mesh->triangle_room) {
    mesh->triangle_room = 2 * mesh->triangle_room + 64;
    mesh->triangles = g_renew (EgTriangle, mesh->triangles, mesh->triangle_room);
  }
  mesh->triangles[mesh->triangle_count++] = (EgTriangle){ { a, b, c } };
}

EgVector
eg_triangle_area (EgVector a, EgVector b, EgVector c)
{
  return eg_vector_scaled (eg_vector_cross (eg_vector_add (b, -1, a), eg_vector_add (c, -1, a)),
                           0.5);
}

/* Whether the corner is convex, and its triangle holds no other corner. */
static bool
is_ear (const EgVector *vertices, const int *ring, int count, int tip, EgVector normal)
{
  const EgVector a = vertices[ring[(tip + count - 1) % count]], b = vertices[ring[tip]],
                 c = vertices[ring[(tip + 1) % count]];
  const double area = eg_vector_dot (eg_triangle_area (a, b, c), normal);
  const double rounding = 1e-6 * eg_distance (a, b) * eg_distance (b, c);
  if (area <= rounding)
    return false;
  for (int i = 2; i < count - 1; i++) {
    const EgVector p = vertices[ring[(tip + i) % count]];
    if (eg_vector_dot (eg_triangle_area (c, a, p), normal) >= -rounding &&
        eg_vector_dot (eg_triangle_area (a, b, p), normal) > 0 &&
        eg_vector_dot (eg_triangle_area (b, c, p), normal) > 0)
      return false;
  }
  return true;
}

void
eg_mesh_add_polygon (EgMesh *mesh, const int *corners, int count)
{
  if (count < 3)
    return;
  const EgVector *vertices = mesh->vertices;
  g_autofree int *ring = g_memdup2 (corners, count * sizeof *corners);
  EgVector area = { 0, 0, 0 };
  for (int i = 2; i < count; i++)
    area = eg_vector_add (
        area, 1, eg_triangle_area (vertices[ring[0]], vertices[ring[i - 1]], vertices[ring[i]]));
  const EgVector normal = eg_vector_unit (area);
  for (; count > 3; count--) {
    int best = 0;
    double shortest = INFINITY;
    for (int tip = 0; tip < count; tip++) {
      const double cut = eg_distance (vertices[ring[(tip + count - 1) % count]],
                                      vertices[ring[(tip + 1) % count]]);
      if (cut < 0.999 * shortest && is_ear (vertices, ring, count, tip, normal)) {
        shortest = cut;
        best = tip;
      }
    }
    eg_mesh_add_triangle (mesh, ring[(best + count - 1) % count], ring[best],
                          ring[(best + 1) % count]);
    memmove (ring + best, ring + best + 1, (count - best - 1) * sizeof *ring);
  }
  eg_mesh_add_triangle (mesh, ring[0], ring[1], ring[2]);
}

void
eg_mesh_compact (EgMesh *mesh)
{
  g_autofree int *numbers = g_new0 (int, mesh->vertex_count + 1); /* from 1 */
  g_autofree EgVector *old = mesh->vertices;
  const int triangles = mesh->triangle_count;
  mesh->vertices = NULL;
  mesh->vertex_count = mesh->vertex_room = mesh->triangle_count = 0;
  for (int t = 0; t < triangles; t++) {
    EgTriangle triangle = mesh->triangles[t];
    int *corners = triangle.corners;
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
      continue;
    for (int i = 0; i < 3; i++) {
      if (!numbers[corners[i]])
        numbers[corners[i]] = 1 + eg_mesh_add_vertex (mesh, old[corners[i]]);
      corners[i] = numbers[corners[i]] - 1;
    }
    mesh->triangles[mesh->triangle_count++] = triangle;
  }
}

EgVector
eg_mesh_area (const EgMesh *mesh, int triangle)
{
  return eg_triangle_area (eg_mesh_corner (mesh, triangle, 0), eg_mesh_corner (mesh, triangle, 1),
                           eg_mesh_corner (mesh, triangle, 2));
}

EgVector
eg_mesh_middle (const EgMesh *mesh, int triangle)
{
  EgVector middle = { 0, 0, 0 };
  for (int i = 0; i < 3; i++)
    middle = eg_vector_add (middle, 1.0 / 3, eg_mesh_corner (mesh, triangle, i));
  return middle;
}

double
eg_mesh_longest_edge (const EgMesh *mesh, int triangle)
{
  double longest = 0;
  for (int i = 0; i < 3; i++)
    longest = fmax (longest, eg_distance (eg_mesh_corner (mesh, triangle, i),
                                          eg_mesh_corner (mesh, triangle, i + 1)));
  return longest;
}

typedef struct {
  gint64 edge;
  int side;
} Side;

static int
compare_sides (const void *a, const void *b)
{
  const Side *left = a, *right = b;
  return (left->edge > right->edge) - (left->edge < right->edge);
}

int *
eg_mesh_twins (const EgMesh *mesh)
{
  const int count = 3 * mesh->triangle_count;
  g_autofree Side *sides = g_new (Side, count + 1);
  for (int side = 0; side < count; side++) {
    const gint64 start = eg_side_start (mesh, side), end = eg_side_end (mesh, side);
    sides[side] = (Side){ MIN (start, end) * mesh->vertex_count + MAX (start, end), side };
  }
  qsort (sides, count, sizeof *sides, compare_sides);
  int *twins = g_new0 (int, count + 1);
  for (int first = 0, end = 0; first < count; first = end) {
    while (end < count && sides[end].edge == sides[first].edge)
      end++;
    for (int i = first; i < end; i++)
      twins[sides[i].side] = end - first == 1   ? EG_EDGE_OPEN
                             : end - first == 2 ? sides[first + end - 1 - i].side
                                                : EG_EDGE_CROWDED;
  }
  return twins;
}

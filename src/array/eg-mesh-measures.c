#include "eg-mesh-measures.h"

EgBounds
eg_mesh_bounds (const EgMesh *mesh)
{
  EgVector low = { INFINITY, INFINITY, INFINITY }, high = eg_vector_scaled (low, -1);
  for (int i = 0; i < mesh->vertex_count; i++) {
    const EgVector v = mesh->vertices[i];
    low = (EgVector){ fmin (low.x, v.x), fmin (low.y, v.y), fmin (low.z, v.z) };
    high = (EgVector){ fmax (high.x, v.x), fmax (high.y, v.y), fmax (high.z, v.z) };
  }
  const EgVector size = eg_vector_add (high, -1, low);
  return (EgBounds){ eg_vector_add (low, 0.5, size), size };
}

double
eg_mesh_radius (const EgMesh *mesh)
{
  double radius = 0;
  for (int i = 0; i < mesh->vertex_count; i++)
    radius = fmax (radius, eg_vector_length (mesh->vertices[i]));
  return radius;
}

double
eg_mesh_surface (const EgMesh *mesh)
{
  double surface = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    surface += eg_vector_length (eg_mesh_area (mesh, t));
  return surface;
}

double
eg_mesh_element_size (const EgMesh *mesh)
{
  double sum = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    sum += eg_vector_length (eg_mesh_area (mesh, t)) * pow (eg_mesh_longest_edge (mesh, t), 2);
  return sqrt (sum / eg_mesh_surface (mesh));
}

/* Whether a point lies over or under the triangle. Its edges count, so no ray slips between two. */
static bool
covers (const EgMesh *mesh, int triangle, EgVector area, EgVector point)
{
  const double whole = eg_vector_dot (area, area);
  for (int i = 0; i < 3; i++) {
    const EgVector part = eg_triangle_area (eg_mesh_corner (mesh, triangle, i),
                                            eg_mesh_corner (mesh, triangle, i + 1), point);
    if (eg_vector_dot (part, area) < -1e-9 * whole)
      return false;
  }
  return whole > 1e-18 * pow (eg_mesh_longest_edge (mesh, triangle), 4);
}

static EgVector
nearer (EgVector point, EgVector a, EgVector b)
{
  return eg_distance (point, b) < eg_distance (point, a) ? b : a;
}

EgVector
eg_mesh_nearest (const EgMesh *mesh, EgVector point)
{
  EgVector nearest = mesh->vertices[0];
  for (int t = 0; t < mesh->triangle_count; t++) {
    const EgVector area = eg_mesh_area (mesh, t);
    if (covers (mesh, t, area, point)) {
      const EgVector offset = eg_vector_add (point, -1, eg_mesh_corner (mesh, t, 0));
      const double height = eg_vector_dot (offset, area) / eg_vector_dot (area, area);
      nearest = nearer (point, nearest, eg_vector_add (point, -height, area));
      continue;
    }
    for (int i = 0; i < 3; i++) {
      const EgVector start = eg_mesh_corner (mesh, t, i);
      const EgVector edge = eg_vector_add (eg_mesh_corner (mesh, t, i + 1), -1, start);
      const double share =
          eg_vector_dot (eg_vector_add (point, -1, start), edge) / eg_vector_dot (edge, edge);
      nearest = nearer (point, nearest, eg_vector_add (start, fmin (fmax (share, 0), 1), edge));
    }
  }
  return nearest;
}

bool
eg_mesh_cross (const EgMesh *mesh, EgVector from, EgVector direction, double *first, double *last)
{
  *first = INFINITY;
  *last = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    const EgVector area = eg_mesh_area (mesh, t);
    const double slope = eg_vector_dot (area, direction);
    if (fabs (slope) <= 1e-9 * eg_vector_length (area))
      continue;
    const double along =
        eg_vector_dot (eg_vector_add (eg_mesh_corner (mesh, t, 0), -1, from), area) / slope;
    if (along > 1e-6 * eg_mesh_longest_edge (mesh, t) &&
        covers (mesh, t, area, eg_vector_add (from, along, direction))) {
      *first = fmin (*first, along);
      *last = fmax (*last, along);
    }
  }
  return *last > 0;
}

/* Van Oosterom and Strackee's formula. */
double
eg_mesh_solid_angle (const EgMesh *mesh, int triangle, EgVector point)
{
  const EgVector a = eg_vector_add (point, -1, eg_mesh_corner (mesh, triangle, 0)),
                 b = eg_vector_add (point, -1, eg_mesh_corner (mesh, triangle, 1)),
                 c = eg_vector_add (point, -1, eg_mesh_corner (mesh, triangle, 2));
  const double to_a = eg_vector_length (a), to_b = eg_vector_length (b),
               to_c = eg_vector_length (c);
  return 2 * atan2 (eg_vector_dot (a, eg_vector_cross (b, c)),
                    to_a * to_b * to_c + eg_vector_dot (a, b) * to_c + eg_vector_dot (b, c) * to_a +
                        eg_vector_dot (c, a) * to_b);
}

bool
eg_mesh_holds (const EgMesh *mesh, EgVector point)
{
  double angle = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    angle += eg_mesh_solid_angle (mesh, t, point);
  return angle < -2 * G_PI;
}

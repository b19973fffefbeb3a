#include "eg-double-layer.h"

#include "eg-mesh-measures.h"
#include "eg-phasor.h"
#include "eg-vector.h"

static const double NEAR_EDGES = 3;  /* beyond so many, three Gauss points will do */
static const double THINNEST = 1e-8; /* a height, over the longest edge, that is not rounding */
static const double TINY_M2 = 1e-24; /* keeps a vertex from dividing by its distance to itself */

typedef struct {
  EgVector middle_m;
  EgVector area_m2;
  double edge_m;
  bool is_sliver;
} Element;

struct EgDoubleLayer {
  const EgMesh *mesh;
  Element *elements;
  EgVector *areas_m2; /* [vertices], a third of each triangle around it */
};

EgDoubleLayer *
eg_double_layer_new (const EgMesh *mesh)
{
  EgDoubleLayer *layer = g_new (EgDoubleLayer, 1);
  *layer = (EgDoubleLayer){ mesh, g_new (Element, mesh->triangle_count),
                            g_new0 (EgVector, mesh->vertex_count) };
  for (int t = 0; t < mesh->triangle_count; t++) {
    const EgVector area_m2 = eg_mesh_area (mesh, t);
    const double edge_m = eg_mesh_longest_edge (mesh, t);
    layer->elements[t] = (Element){ eg_mesh_middle (mesh, t), area_m2, edge_m,
                                    eg_vector_length (area_m2) <= THINNEST * edge_m * edge_m };
    for (int i = 0; i < 3; i++) {
      EgVector *share_m2 = &layer->areas_m2[mesh->triangles[t].corners[i]];
      *share_m2 = eg_vector_add (*share_m2, 1.0 / 3, area_m2);
    }
  }
  return layer;
}

void
eg_double_layer_free (EgDoubleLayer *layer)
{
  g_free (layer->elements);
  g_free (layer->areas_m2);
  g_free (layer);
}

/* ∫ φ h/r³ dS of each corner's shape function φ, from a height h over the triangle. The value of φ
 * under the point meets the solid angle, and its slope meets ∫ dl/r along the edges. */
static void
integrate_exactly (const EgDoubleLayer *layer, int triangle, EgVector point_m, double *integrals)
{
  const Element *element = &layer->elements[triangle];
  const double area_m2 = eg_vector_length (element->area_m2);
  const EgVector normal = eg_vector_scaled (element->area_m2, 1 / area_m2);
  const double height_m = eg_vector_dot (normal, eg_vector_add (point_m, -1, element->middle_m));
  if (fabs (height_m) <= THINNEST * element->edge_m)
    return;

  EgVector outward_m[3], rim = { 0, 0, 0 }; /* across the edge that faces each corner */
  for (int i = 0; i < 3; i++) {
    const EgVector start = eg_mesh_corner (layer->mesh, triangle, i + 1),
                   end = eg_mesh_corner (layer->mesh, triangle, i + 2);
    const double length_m = eg_distance (start, end);
    const double detour_m = eg_distance (point_m, start) + eg_distance (point_m, end);
    const double along = log ((detour_m + length_m) / fmax (detour_m - length_m, 1e-16 * length_m));
    outward_m[i] = eg_vector_cross (eg_vector_add (end, -1, start), normal);
    rim = eg_vector_add (rim, along / length_m, outward_m[i]);
  }
  const double angle = eg_mesh_solid_angle (layer->mesh, triangle, point_m);
  const EgVector offset_m = eg_vector_add (point_m, -1, element->middle_m);
  for (int i = 0; i < 3; i++) {
    const EgVector slope = eg_vector_scaled (outward_m[i], -0.5 / area_m2);
    integrals[i] =
        (1.0 / 3 + eg_vector_dot (slope, offset_m)) * angle - height_m * eg_vector_dot (slope, rim);
  }
}

/* The same by the points halfway from the middle to each corner. */
static void
integrate_from_afar (const EgDoubleLayer *layer, int triangle, EgVector point_m, double *integrals)
{
  const Element *element = &layer->elements[triangle];
  const EgVector offset_m = eg_vector_add (point_m, -1, element->middle_m);
  const double flux_m3 = eg_vector_dot (offset_m, element->area_m2) / 3;
  double values[3], sum = 0;
  for (int i = 0; i < 3; i++) {
    const EgVector to_corner_m =
        eg_vector_add (point_m, -1, eg_mesh_corner (layer->mesh, triangle, i));
    const double r = 0.5 * eg_vector_length (eg_vector_add (offset_m, 1, to_corner_m));
    sum += values[i] = flux_m3 / (r * r * r);
  }
  for (int i = 0; i < 3; i++)
    integrals[i] = sum / 6 + values[i] / 2;
}

double
eg_double_layer_static (const EgDoubleLayer *layer, EgVector point_m, float *weights)
{
  const EgMesh *mesh = layer->mesh;
  g_autofree double *sums = g_new0 (double, mesh->vertex_count);
  for (int t = 0; t < mesh->triangle_count; t++) {
    const Element *element = &layer->elements[t];
    if (element->is_sliver)
      continue;
    const EgVector offset_m = eg_vector_add (point_m, -1, element->middle_m);
    const double near_m = NEAR_EDGES * element->edge_m;
    double integrals[3] = { 0, 0, 0 };
    if (eg_vector_dot (offset_m, offset_m) < near_m * near_m)
      integrate_exactly (layer, t, point_m, integrals);
    else
      integrate_from_afar (layer, t, point_m, integrals);
    for (int i = 0; i < 3; i++)
      sums[mesh->triangles[t].corners[i]] += integrals[i];
  }

  /* Summing the weights, and not the true angle, keeps a constant pressure exact. */
  double fluid_share = 1;
  for (int i = 0; i < mesh->vertex_count; i++) {
    weights[i] = (float) (sums[i] / (4 * G_PI));
    fluid_share += weights[i];
  }
  return fluid_share;
}

EG_WIDELY_VECTORISED void
eg_double_layer_weights (const EgDoubleLayer *layer, EgVector point_m, double wavenumber,
                         const float *static_weights, double factor, float complex *weights)
{
  const EgVector *vertices_m = layer->mesh->vertices, *areas_m2 = layer->areas_m2;
  const int count = layer->mesh->vertex_count;
  float *parts = (float *) weights;
  for (int i = 0; i < count; i++) {
    const EgVector offset_m = eg_vector_add (point_m, -1, vertices_m[i]);
    const double square_m2 = eg_vector_dot (offset_m, offset_m) + TINY_M2, r = sqrt (square_m2);
    const double size = eg_vector_dot (offset_m, areas_m2[i]) / (4 * G_PI * square_m2 * r);
    const double x = wavenumber * r;
    const EgPhasor turn = eg_phasor (x * (0.5 / G_PI));
    /* (1 + ix) e^{−ix} − 1 */
    parts[2 * i] =
        (float) (factor * (static_weights[i] + size * (turn.cosine + x * turn.sine - 1)));
    parts[2 * i + 1] = (float) (factor * size * (x * turn.cosine - turn.sine));
  }
}

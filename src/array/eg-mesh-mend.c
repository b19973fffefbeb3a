#include "eg-mesh-mend.h"

#include <stdlib.h>

#include "eg-mesh-measures.h"
#include "eg-number.h"

static const double WELD = 2e-5; /* of the diagonal: the rounding of six decimals, in metres */

typedef struct {
  double along;
  int vertex;
} Place;

static int
compare_places (const void *a, const void *b)
{
  const Place *left = a, *right = b;
  return left->along != right->along ? (left->along > right->along ? 1 : -1)
                                     : left->vertex - right->vertex;
}

static void
weld (EgMesh *mesh)
{
  const double gap = WELD * eg_vector_length (eg_mesh_bounds (mesh).size);
  const EgVector skew = eg_vector_unit ((EgVector){ 1, G_SQRT2, G_E }); /* across no likely face */
  g_autofree Place *places = g_new (Place, mesh->vertex_count + 1);
  g_autofree int *joined = g_new0 (int, mesh->vertex_count + 1);
  for (int i = 0; i < mesh->vertex_count; i++)
    places[i] = (Place){ eg_vector_dot (mesh->vertices[i], skew), i };
  qsort (places, mesh->vertex_count, sizeof *places, compare_places);
  for (int i = 0, kept = 0; i < mesh->vertex_count; i++) {
    const Place place = places[i];
    int into = place.vertex;
    for (int j = kept - 1; j >= 0 && into == place.vertex && place.along - places[j].along <= gap;
         j--)
      if (eg_distance (mesh->vertices[place.vertex], mesh->vertices[places[j].vertex]) <= gap)
        into = places[j].vertex;
    joined[place.vertex] = into;
    if (into == place.vertex)
      places[kept++] = place;
  }
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int i = 0; i < 3; i++)
      mesh->triangles[t].corners[i] = joined[mesh->triangles[t].corners[i]];
}

static EgTriangle
ascending (EgTriangle triangle)
{
  const int a = triangle.corners[0], b = triangle.corners[1], c = triangle.corners[2];
  const int low = MIN (a, MIN (b, c)), high = MAX (a, MAX (b, c));
  return (EgTriangle){ { low, a + b + c - low - high, high } };
}

static int
compare_triangles (const void *a, const void *b)
{
  const EgTriangle *left = a, *right = b;
  for (int i = 0; i < 3; i++)
    if (left->corners[i] != right->corners[i])
      return left->corners[i] - right->corners[i];
  return 0;
}

/* This forgets which way they faced, which is found anew in any case. */
static void
drop_repeats (EgMesh *mesh)
{
  for (int t = 0; t < mesh->triangle_count; t++)
    mesh->triangles[t] = ascending (mesh->triangles[t]);
  qsort (mesh->triangles, mesh->triangle_count, sizeof (EgTriangle), compare_triangles);
  int kept = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    if (kept == 0 || compare_triangles (&mesh->triangles[t], &mesh->triangles[kept - 1]) != 0)
      mesh->triangles[kept++] = mesh->triangles[t];
  mesh->triangle_count = kept;
}

/* The connected parts of a mesh, each of which is a run of `order`. */
typedef struct {
  int count;
  int *starts;   /* [count + 1] */
  int *order;    /* [triangles] */
  gint8 *senses; /* [triangles]: −1 where one faces otherwise than the first of its part, else 1 */
  bool is_one_sided;
} Parts;

static void
parts_clear (Parts *parts)
{
  g_free (parts->starts);
  g_free (parts->order);
  g_free (parts->senses);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Parts, parts_clear)

static Parts
find_parts (const EgMesh *mesh)
{
  const int count = mesh->triangle_count;
  g_autofree int *twins = eg_mesh_twins (mesh);
  Parts parts = { 0, g_new0 (int, count + 1), g_new0 (int, count + 1), g_new0 (gint8, count + 1),
                  false };
  for (int seed = 0, found = 0, done = 0; seed < count; seed++) {
    if (parts.senses[seed])
      continue;
    parts.senses[seed] = 1;
    parts.order[found++] = seed;
    for (; done < found; done++)
      for (int t = parts.order[done], side = 3 * t; side < 3 * t + 3; side++) {
        const int twin = twins[side];
        if (twin < 0)
          continue;
        /* Neighbours that face alike run along their edge in opposite ways. */
        const bool agrees = eg_side_start (mesh, side) == eg_side_end (mesh, twin);
        const gint8 sense = agrees ? parts.senses[t] : -parts.senses[t];
        if (!parts.senses[twin / 3]) {
          parts.senses[twin / 3] = sense;
          parts.order[found++] = twin / 3;
        }
        parts.is_one_sided |= parts.senses[twin / 3] != sense;
      }
    parts.starts[++parts.count] = found;
  }
  return parts;
}

/* False unless each part has an inside and an outside. */
static bool
turn_outward (EgMesh *mesh)
{
  g_auto (Parts) parts = find_parts (mesh);
  bool is_solid = parts.count > 0 && !parts.is_one_sided;
  for (int part = 0; part < parts.count; part++) {
    const EgVector apex = eg_mesh_middle (mesh, parts.order[parts.starts[part]]);
    double volume = 0, surface = 0;
    for (int i = parts.starts[part]; i < parts.starts[part + 1]; i++) {
      const int t = parts.order[i];
      const EgVector area = eg_mesh_area (mesh, t);
      volume += parts.senses[t] *
                eg_vector_dot (area, eg_vector_add (eg_mesh_middle (mesh, t), -1, apex)) / 3;
      surface += eg_vector_length (area);
    }
    is_solid &= fabs (volume) > WELD * pow (surface, 1.5);
    for (int i = parts.starts[part]; i < parts.starts[part + 1]; i++) {
      int *corners = mesh->triangles[parts.order[i]].corners;
      if (parts.senses[parts.order[i]] * volume < 0) {
        const int first = corners[0];
        corners[0] = corners[1];
        corners[1] = first;
      }
    }
  }
  return is_solid;
}

/* The faces must agree. Follows each rim backwards, and returns how many it closed. */
static int
close_holes (EgMesh *mesh)
{
  const int sides = 3 * mesh->triangle_count;
  g_autofree int *twins = eg_mesh_twins (mesh);
  /* For each vertex a list of the open sides that end there, counted from 1. */
  g_autofree int *heads = g_new0 (int, mesh->vertex_count + 1), *links = g_new0 (int, sides + 1);
  for (int side = 0; side < sides; side++)
    if (twins[side] == EG_EDGE_OPEN) {
      links[side] = heads[eg_side_end (mesh, side)];
      heads[eg_side_end (mesh, side)] = side + 1;
    }

  g_autofree int *rim = g_new0 (int, sides + 1), *steps = g_new0 (int, mesh->vertex_count + 1);
  int holes = 0;
  for (int start = 0; start < mesh->vertex_count; start++)
    for (int length = 0, vertex = start; heads[vertex];) {
      rim[length++] = vertex;
      steps[vertex] = length;
      const int side = heads[vertex] - 1;
      heads[vertex] = links[side];
      vertex = eg_side_start (mesh, side);
      /* Two holes may touch at a vertex, so any return to the path closes one. */
      const int first = steps[vertex] - 1;
      if (first >= 0 && first < length && rim[first] == vertex) {
        eg_mesh_add_polygon (mesh, rim + first, length - first);
        length = first;
        holes++;
      }
    }
  return holes;
}

static char *
describe_place (EgVector place)
{
  const double values[] = { place.x, place.y, place.z };
  EgNumberText parts[3];
  for (int i = 0; i < 3; i++)
    g_ascii_formatd (parts[i].text, sizeof parts[i].text, "%.4g", values[i]);
  return g_strjoin (", ", parts[0].text, parts[1].text, parts[2].text, NULL);
}

static bool
check_edges (const EgMesh *mesh, const char *name, bool allows_holes, GError **error)
{
  g_autofree int *twins = eg_mesh_twins (mesh);
  int open = 0, crowded = 0, example = 0;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    open += twins[side] == EG_EDGE_OPEN;
    crowded += twins[side] == EG_EDGE_CROWDED;
    if (twins[side] == (crowded ? EG_EDGE_CROWDED : EG_EDGE_OPEN))
      example = side;
  }
  if (!crowded && (!open || allows_holes))
    return true;
  g_autofree char *place = describe_place (mesh->vertices[eg_side_start (mesh, example)]);
  if (crowded)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has edges with more than two faces, one at %s; unite its parts into one "
                       "solid and export it again"),
                    name, place);
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is open: %d edges have only one face, one at %s; close it, or give "
                     "--close-holes"),
                  name, open, place);
}

bool
eg_mesh_mend (EgMesh *mesh, const char *name, bool closes_holes, GPtrArray *warnings,
              GError **error)
{
  eg_mesh_compact (mesh);
  weld (mesh);
  eg_mesh_compact (mesh);
  drop_repeats (mesh);
  if (!check_edges (mesh, name, closes_holes, error))
    return false;
  bool is_solid = turn_outward (mesh);
  const int holes = closes_holes ? close_holes (mesh) : 0;
  if (holes > 0) {
    eg_warn (warnings, _ ("Holes in %s that were closed with flat faces: %d"), name, holes);
    is_solid = turn_outward (mesh);
  }
  if (!is_solid)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has a surface that encloses nothing; give it a thickness, or remove it"),
                    name);
  return holes == 0 || check_edges (mesh, name, false, error);
}

static bool
part_holds (const EgMesh *mesh, const Parts *parts, int part, EgVector point)
{
  double angle = 0;
  for (int i = parts->starts[part]; i < parts->starts[part + 1]; i++)
    angle += eg_mesh_solid_angle (mesh, parts->order[i], point);
  return angle < -2 * G_PI;
}

/* How many triangles of `part` lie within `other`, or against it; `place` is set to one. */
static int
count_covered (const EgMesh *mesh, const Parts *parts, int part, int other, EgVector *place)
{
  int covered = 0;
  for (int i = parts->starts[part]; i < parts->starts[part + 1]; i++) {
    const int t = parts->order[i];
    const EgVector above =
        eg_vector_add (eg_mesh_middle (mesh, t), 1e-3 * eg_mesh_longest_edge (mesh, t),
                       eg_vector_unit (eg_mesh_area (mesh, t)));
    if (part_holds (mesh, parts, other, above)) {
      *place = above;
      covered++;
    }
  }
  return covered;
}

bool
eg_mesh_keep_outside (EgMesh *mesh, const char *name, GPtrArray *warnings, GError **error)
{
  g_auto (Parts) parts = find_parts (mesh);
  g_autofree bool *is_hidden = g_new0 (bool, parts.count + 1);
  int hidden = 0;
  for (int part = 0; part < parts.count; part++) {
    EgVector place = { 0, 0, 0 };
    bool overlaps = false;
    for (int other = 0; other < parts.count && !is_hidden[part]; other++) {
      const int covered =
          other == part || is_hidden[other] ? 0 : count_covered (mesh, &parts, part, other, &place);
      is_hidden[part] = covered == parts.starts[part + 1] - parts.starts[part];
      overlaps |= covered > 0;
    }
    hidden += is_hidden[part];
    if (overlaps && !is_hidden[part]) {
      g_autofree char *where = describe_place (place);
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s has parts that touch or overlap, at %s m; unite them into one solid "
                         "and export it again"),
                      name, where);
    }
  }
  if (hidden == 0)
    return true;
  eg_warn (warnings, _ ("Parts of %s that lie within another and are left out: %d"), name, hidden);
  for (int part = 0; part < parts.count; part++)
    for (int i = parts.starts[part]; is_hidden[part] && i < parts.starts[part + 1]; i++)
      mesh->triangles[parts.order[i]] = (EgTriangle){ { 0, 0, 0 } };
  eg_mesh_compact (mesh);
  return true;
}

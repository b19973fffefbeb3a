/* A body's surface as triangles. Lengths are metres, or the file's own until it is scaled. */
#pragma once

#include <stdbool.h>

#include "eg-direction.h"

typedef struct {
  int corners[3]; /* anticlockwise from outside, once the mesh is mended */
} EgTriangle;

typedef struct {
  int vertex_count;
  int triangle_count;
  EgVector *vertices;
  EgTriangle *triangles;
  int vertex_room;
  int triangle_room;
} EgMesh;

EgMesh *eg_mesh_new (void);
void eg_mesh_free (EgMesh *mesh);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMesh, eg_mesh_free)

/* Returns its index. */
int eg_mesh_add_vertex (EgMesh *mesh, EgVector vertex);
void eg_mesh_add_triangle (EgMesh *mesh, int a, int b, int c);

/* As triangles. It may be concave, and need not be quite flat. */
void eg_mesh_add_polygon (EgMesh *mesh, const int *corners, int count);

/* Drops the triangles that name a vertex twice, and then the vertices that none names. */
void eg_mesh_compact (EgMesh *mesh);

/* Corners count round, so 3 is the first again. */
static inline EgVector
eg_mesh_corner (const EgMesh *mesh, int triangle, int corner)
{
  return mesh->vertices[mesh->triangles[triangle].corners[corner % 3]];
}

static inline double
eg_distance (EgVector a, EgVector b)
{
  return eg_vector_length (eg_vector_add (a, -1, b));
}

/* The normal, as long as the area is large. */
EgVector eg_triangle_area (EgVector a, EgVector b, EgVector c);
EgVector eg_mesh_area (const EgMesh *mesh, int triangle);

EgVector eg_mesh_middle (const EgMesh *mesh, int triangle);
double eg_mesh_longest_edge (const EgMesh *mesh, int triangle);

enum {
  EG_EDGE_OPEN = -1,
  EG_EDGE_CROWDED = -2, /* more than two triangles have it */
};

/* Side 3t + i runs from corner i of triangle t to the next. For each, the neighbour's side along
 * the same edge, or one of the above. Free with g_free. */
int *eg_mesh_twins (const EgMesh *mesh);

static inline int
eg_side_start (const EgMesh *mesh, int side)
{
  return mesh->triangles[side / 3].corners[side % 3];
}

static inline int
eg_side_end (const EgMesh *mesh, int side)
{
  return mesh->triangles[side / 3].corners[(side + 1) % 3];
}

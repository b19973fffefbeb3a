/* A mended mesh with smaller or larger triangles. */
#pragma once

#include "eg-mesh.h"
#include "eg-progress.h"

/* Adds vertices until no edge is longer than `edge_m`, and keeps those that it has. Stops short
 * rather than pass `most_triangles`. */
void eg_mesh_refine (EgMesh *mesh, double edge_m, int most_triangles);

/* Also removes the vertices that such edges do not need, where the shape stays within a twentieth
 * of an edge and keeps its creases. False if cancelled. */
bool eg_remesh (EgMesh *mesh, double edge_m, const EgProgress *progress, GError **error);

/* For the corners of square cells of a panorama: where each lens shows them, and with what weight.
 * Within a cell both are taken as linear. */
#pragma once

#include "eg-rig.h"

typedef struct {
  float x; /* as in EgRigSight */
  float y;
  float weight; /* those of all lenses sum to 1, or to less at the edge of what the rig sees */
} EgMeshNode;

typedef struct {
  int cell_pixels; /* even */
  int columns;     /* of cells; the last column and row may pass the panorama's edge */
  int rows;
  EgMeshNode nodes[]; /* [lenses][rows + 1][columns + 1] */
} EgStitchMesh;

/* The rig is arranged. Free with g_free. */
EgStitchMesh *eg_stitch_mesh_new (const EgRig *rig, int width);

/* Of the first node in a row. */
static inline size_t
eg_stitch_mesh_index (const EgStitchMesh *mesh, int lens, int row)
{
  return ((size_t) lens * (mesh->rows + 1) + row) * (mesh->columns + 1);
}

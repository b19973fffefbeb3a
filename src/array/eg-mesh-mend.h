/* From a mesh as it was saved to the closed surface that sound meets. */
#pragma once

#include "eg-error.h"
#include "eg-mesh.h"

/* Joins vertices that coincide, drops triangles that are repeated or have shrunk to an edge, and
 * turns the rest to face outward. Refuses holes unless it is to close them. `name` is for messages.
 */
bool eg_mesh_mend (EgMesh *mesh, const char *name, bool closes_holes, GPtrArray *warnings,
                   GError **error);

/* Of a mended mesh: drops the parts that lie within another, such as a housing's inner wall, and
 * refuses parts that overlap. The time grows with the square of the triangles. */
bool eg_mesh_keep_outside (EgMesh *mesh, const char *name, GPtrArray *warnings, GError **error);

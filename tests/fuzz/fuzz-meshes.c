/* OBJ and STL files, up to the closed surface that is made of them. */
#include "eg-fuzz.h"
#include "eg-mesh-file.h"
#include "eg-mesh-mend.h"

static void
check_corners (const EgMesh *mesh)
{
  g_assert_cmpint (mesh->triangle_count, >, 0);
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int vertex = eg_side_start (mesh, side);
    g_assert_true (vertex >= 0 && vertex < mesh->vertex_count);
    g_assert_true (isfinite (eg_vector_length (mesh->vertices[vertex])));
  }
}

static bool
read_mesh (const char *bytes, size_t size, bool closes_holes)
{
  GError *error = NULL;
  g_autoptr (EgMesh) mesh = eg_mesh_parse (bytes, size, "body.stl", &error);
  if (!eg_fuzz_outcome (mesh, &error))
    return false;
  check_corners (mesh);
  if (!eg_fuzz_outcome (eg_mesh_mend (mesh, "body.stl", closes_holes, NULL, &error), &error) ||
      !eg_fuzz_outcome (eg_mesh_keep_outside (mesh, "body.stl", NULL, &error), &error))
    return false;
  check_corners (mesh);
  g_autofree int *twins = eg_mesh_twins (mesh);
  for (int side = 0; side < 3 * mesh->triangle_count; side++)
    g_assert_cmpint (twins[side], >=, 0);
  return true;
}

bool
eg_fuzz_meshes (const char *bytes, size_t size)
{
  return read_mesh (bytes, size, false) || read_mesh (bytes, size, true);
}

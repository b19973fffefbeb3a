/* Meshes of simple bodies. */
#pragma once

#include "eg-mesh-mend.h"
#include "eg-test.h"

/* A cube from −1 to 1, with each face cut into `cuts`² squares. It is not mended. */
static inline EgMesh *
cube_new (int cuts)
{
  EgMesh *mesh = eg_mesh_new ();
  for (int face = 0; face < 6; face++)
    for (int square = 0; square < cuts * cuts; square++) {
      int corners[4];
      for (int i = 0; i < 4; i++) {
        const int column = square % cuts + (i == 1 || i == 2), row = square / cuts + (i >= 2);
        double at[3];
        at[face % 3] = face < 3 ? 1 : -1;
        at[(face + 1) % 3] = 2.0 * column / cuts - 1;
        at[(face + 2) % 3] = 2.0 * row / cuts - 1;
        corners[i] = eg_mesh_add_vertex (mesh, (EgVector){ at[0], at[1], at[2] });
      }
      eg_mesh_add_polygon (mesh, corners, 4);
    }
  return mesh;
}

static inline void
mend (EgMesh *mesh)
{
  g_autoptr (GError) error = NULL;
  eg_mesh_mend (mesh, "body", false, NULL, &error);
  g_assert_no_error (error);
}

/* That cube blown up, with 12 · cuts² triangles. */
static inline EgMesh *
ball_new (double radius_m, int cuts)
{
  EgMesh *mesh = cube_new (cuts);
  for (int i = 0; i < mesh->vertex_count; i++) {
    const EgVector v = mesh->vertices[i];
    const EgVector even = { tan (v.x * G_PI_4), tan (v.y * G_PI_4), tan (v.z * G_PI_4) };
    mesh->vertices[i] = eg_vector_scaled (eg_vector_unit (even), radius_m);
  }
  mend (mesh);
  return mesh;
}

static inline const char *
write_obj (const char *name, const EgMesh *mesh)
{
  g_autoptr (GString) text = g_string_new (NULL);
  for (int i = 0; i < mesh->vertex_count; i++)
    g_string_append_printf (text, "v %.9g %.9g %.9g\n", mesh->vertices[i].x, mesh->vertices[i].y,
                            mesh->vertices[i].z);
  for (int t = 0; t < mesh->triangle_count; t++) {
    const int *corners = mesh->triangles[t].corners;
    g_string_append_printf (text, "f %d %d %d\n", corners[0] + 1, corners[1] + 1, corners[2] + 1);
  }
  return eg_test_write (name, text->str, -1);
}

#include <string.h>

#include "bodies.h"
#include "eg-mesh-file.h"
#include "eg-mesh-measures.h"
#include "eg-remesh.h"

#define CORNERS "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\n"
#define FACES "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"

static double
volume_of (const EgMesh *mesh)
{
  double volume = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    volume += eg_vector_dot (eg_mesh_area (mesh, t), eg_mesh_middle (mesh, t)) / 3;
  return volume;
}

static void
assert_closed_and_outward (const EgMesh *mesh, double volume)
{
  g_autofree int *twins = eg_mesh_twins (mesh);
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    g_assert_cmpint (twins[side], >=, 0);
    g_assert_cmpint (eg_side_start (mesh, side), ==, eg_side_end (mesh, twins[side]));
  }
  assert_near (volume_of (mesh), volume, 1e-5 * volume);
}

static EgMesh *
load (const char *bytes, gssize size, const char *name, GError **error)
{
  g_autoptr (EgMesh) mesh =
      eg_mesh_parse (bytes, size < 0 ? strlen (bytes) : (size_t) size, name, error);
  return mesh && eg_mesh_mend (mesh, name, false, NULL, error) ? g_steal_pointer (&mesh) : NULL;
}

static void
assert_reads (const char *bytes, gssize size, const char *name, int triangles, double volume)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (EgMesh) mesh = load (bytes, size, name, &error);
  g_assert_no_error (error);
  g_assert_cmpint (mesh->triangle_count, ==, triangles);
  assert_closed_and_outward (mesh, volume);
}

static void
test_obj_as_it_is_saved (void)
{
  static const char *const texts[] = {
    CORNERS FACES,
    FACES CORNERS,
    "\xef\xbb\xbfv 0 0 0\r\nv 1 0 0\r\nv 0 2 0\r\nv 0 0 3\r\nf 1 3 2\r\nf 1 2 4\r\nf 2 3 4\r\nf 3 "
    "1 4",
    "# C:\\models\\\n" CORNERS "o caf\xe9\nvt 0 1\nvn 0 0 1\nusemtl a\ns off\nl 1 2\n"
    "f 1/1 3/1 2/1\nf 1//1 2//1 4//1\n\tf  2/1/1 3/1/1 \\\n 4/1/1 # last but one\nf -2 -4 -1\n",
    "v 0,0 0 0\nv 1,0 0 0 1\nv 0 2e0 0 0.5 0.5 0.5\nv 0 0 +3.\n" FACES,
    CORNERS "f 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4\n",                 /* one is flipped */
    CORNERS "f 2 3 1\nf 4 2 1\nf 4 3 2\nf 4 1 3\n",                 /* all are */
    CORNERS FACES "f 1 1 2\nf 1 2\nf\nf 4 3 2\nv 1e6 0 0\n",        /* spare things */
    CORNERS "v 0 0 3.000001\nf 1 3 2\nf 1 2 5\nf 2 3 4\nf 3 1 4\n", /* a seam */
  };
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++)
    assert_reads (texts[i], -1, "a.obj", 4, 1);
  gsize size = 0;
  g_autofree char *wide = g_convert (texts[0], -1, "UTF-16", "UTF-8", NULL, &size, NULL);
  assert_reads (wide, (gssize) size, "a.obj", 4, 1);
}

/* A fan from the first corner of this L would reach outside it. */
static void
test_concave_polygons (void)
{
  g_autoptr (EgMesh) mesh =
      load ("v 3 0 0\nv 3 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\n"
            "v 3 0 1\nv 3 1 1\nv 1 1 1\nv 1 3 1\nv 0 3 1\nv 0 0 1\n"
            "f 1 2 3 4 5 6\nf 7 8 9 10 11 12\n"
            "f 1 2 8 7\nf 2 3 9 8\nf 3 4 10 9\nf 4 5 11 10\nf 5 6 12 11\nf 6 1 7 12\n",
            -1, "l.obj", NULL);
  assert_closed_and_outward (mesh, 5);
  assert_near (eg_mesh_surface (mesh), 22, 1e-9);
  g_assert_true (eg_mesh_holds (mesh, (EgVector){ 0.5, 2, 0.5 }));
  g_assert_false (eg_mesh_holds (mesh, (EgVector){ 1.5, 1.5, 0.5 }));
  const EgVector nearest = eg_mesh_nearest (mesh, (EgVector){ 2, 1.5, 2 });
  assert_near (eg_distance (nearest, (EgVector){ 2, 1, 1 }), 0, 1e-9);
  double first = 0, last = 0;
  g_assert_true (
      eg_mesh_cross (mesh, (EgVector){ 2.5, 0.5, 0.5 }, eg_direction (135, 0), &first, &last));
  assert_near (first, 0.5 * G_SQRT2, 1e-9);
  assert_near (last, 2.5 * G_SQRT2, 1e-9);
}

static void
append_word (GString *bytes, guint32 word)
{
  const guint32 little = GUINT32_TO_LE (word);
  g_string_append_len (bytes, (const char *) &little, sizeof little);
}

static void
test_stl (void)
{
  g_autoptr (EgMesh) cube = cube_new (2);
  g_autoptr (GString) text = g_string_new ("solid a cube\r\n"), binary = g_string_new (NULL);
  g_string_printf (binary, "%-80s", "solid, as some programs begin a binary file");
  append_word (binary, cube->triangle_count);
  for (int t = 0; t < cube->triangle_count; t++) {
    g_string_append (text, " facet normal 0 0 0\r\n  outer loop\r\n");
    for (int i = 0; i < 4; i++) {
      const EgVector v = eg_mesh_corner (cube, t, i);
      guint32 words[3];
      memcpy (words, (const float[]){ v.x, v.y, v.z }, sizeof words);
      for (int axis = 0; axis < 3; axis++)
        append_word (binary, words[axis]);
      if (i > 0)
        g_string_append_printf (text, "   VERTEX %e %e %e\r\n", v.x, v.y, v.z);
    }
    g_string_append_len (binary, "\0", 2);
    g_string_append (text, "  endloop\r\n endfacet\r\n");
  }
  assert_reads (text->str, -1, "a.stl", 48, 8);
  assert_reads (binary->str, (gssize) binary->len, "without-ending", 48, 8);
  assert_reads (binary->str, (gssize) binary->len + 1, "padded.STL", 48, 8);

  g_autoptr (GError) error = NULL;
  g_assert_null (load (binary->str, (gssize) binary->len - 60, "a.stl", &error));
  assert_refusal (error, "a.stl", "46 of its 48");
  memset (binary->str + 80, 0, 4);
  assert_reads (binary->str, (gssize) binary->len, "uncounted.stl", 48, 8);
  memset (binary->str + 150, 0xff, 4);
  g_assert_null (load (binary->str, (gssize) binary->len, "a.stl", &error));
  assert_refusal (error, "triangle 2", "no number");
}

static void
test_refusals (void)
{
  static const char *const cases[][2] = {
    { "", "no faces" },
    { CORNERS, "no faces" },
    { "v 0 0\n", "line 1: a vertex" },
    { "v 0 0 \\\n0\nv 0 nan 0\n", "line 3: a vertex" },
    { CORNERS "f 1 2 5\n", "line 5: there is no vertex 5" },
    { CORNERS "f 1 2 -5\n", "no vertex -5" },
    { CORNERS "f 0 1 2\n", "no vertex 0" },
    { CORNERS "f 1 1 1\n", "encloses nothing" },
    { CORNERS "f 1 3 2\nf 1 2 4\nf 2 3 4\n", "3 edges have only one face" },
    { CORNERS FACES "v 5 5 5\nf 1 2 5\n", "more than two faces" },
    { "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 1 1 0\n" FACES, "encloses nothing" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;
    g_assert_null (load (cases[i][0], -1, "a.obj", &error));
    assert_refusal (error, "a.obj", cases[i][1]);
  }
}

/* Two of the holes touch at a corner. */
static void
test_closing_holes (void)
{
  static const int squares[] = { 0, 4, 40 };
  g_autoptr (EgMesh) mesh = cube_new (3);
  for (size_t i = 0; i < G_N_ELEMENTS (squares); i++)
    mesh->triangles[2 * squares[i]] = mesh->triangles[2 * squares[i] + 1] = (EgTriangle){ 0 };
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_assert_true (eg_mesh_mend (mesh, "a.obj", true, warnings, NULL));
  assert_warning (warnings, "a.obj", ": 3");
  assert_closed_and_outward (mesh, 8);
}

static EgMesh *
two_cubes_new (double scale, double shift)
{
  EgMesh *mesh = cube_new (1);
  const int vertices = mesh->vertex_count, triangles = mesh->triangle_count;
  for (int i = 0; i < vertices; i++)
    eg_mesh_add_vertex (mesh, eg_vector_add ((EgVector){ shift, 0, 0 }, scale, mesh->vertices[i]));
  for (int t = 0; t < triangles; t++) {
    const int *corners = mesh->triangles[t].corners;
    eg_mesh_add_triangle (mesh, corners[0] + vertices, corners[1] + vertices,
                          corners[2] + vertices);
  }
  mend (mesh);
  return mesh;
}

static void
test_parts (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgMesh) apart = two_cubes_new (-0.5, 3), hollow = two_cubes_new (0.5, 0);
  g_assert_true (eg_mesh_keep_outside (apart, "a.obj", warnings, NULL));
  assert_closed_and_outward (apart, 9);
  assert_no_warning (warnings);
  g_assert_true (eg_mesh_keep_outside (hollow, "a.obj", warnings, NULL));
  assert_closed_and_outward (hollow, 8);
  assert_warning (warnings, "within another");

  static const double shifts[] = { 1.2, 1.5 };
  for (size_t i = 0; i < G_N_ELEMENTS (shifts); i++) {
    g_autoptr (EgMesh) joined = two_cubes_new (0.5, shifts[i]);
    g_autoptr (GError) error = NULL;
    g_assert_false (eg_mesh_keep_outside (joined, "a.obj", NULL, &error));
    assert_refusal (error, "touch or overlap");
  }
}

static void
test_remeshing_keeps_a_cube (void)
{
  static const int cuts[] = { 1, 20 };
  for (size_t i = 0; i < G_N_ELEMENTS (cuts); i++) {
    g_autoptr (EgMesh) mesh = cube_new (cuts[i]);
    mend (mesh);
    g_assert_true (eg_remesh (mesh, 0.6, NULL, NULL));
    assert_closed_and_outward (mesh, 8);
    assert_near (eg_mesh_surface (mesh), 24, 1e-9);
    g_assert_cmpint (mesh->triangle_count, <, 800);
    for (int t = 0; t < mesh->triangle_count; t++)
      g_assert_cmpfloat (eg_mesh_longest_edge (mesh, t), <=, 0.6);

    eg_mesh_refine (mesh, 0.001, 1000);
    g_assert_cmpint (mesh->triangle_count, ==, 1000);
    assert_closed_and_outward (mesh, 8);
  }
}

static void
test_refining_needles (void)
{
  enum {
    SIDES = 96
  };
  g_autoptr (EgMesh) mesh = eg_mesh_new ();
  int ends[2][SIDES];
  for (int end = 0; end < 2; end++) {
    for (int i = 0; i < SIDES; i++)
      ends[end][i] = eg_mesh_add_vertex (mesh, eg_vector_add ((EgVector){ 0, 0, 3 * end }, 1,
                                                              eg_direction (360.0 * i / SIDES, 0)));
    eg_mesh_add_polygon (mesh, ends[end], SIDES);
  }
  for (int i = 0, last = SIDES - 1; i < SIDES; last = i++)
    eg_mesh_add_polygon (mesh,
                         (const int[]){ ends[0][last], ends[0][i], ends[1][i], ends[1][last] }, 4);
  mend (mesh);
  eg_mesh_refine (mesh, 0.35, 20000);
  g_assert_cmpint (mesh->triangle_count, <, 2000);
  g_assert_cmpfloat (eg_mesh_element_size (mesh), <=, 0.35);
  assert_near (volume_of (mesh), 3 * G_PI, 0.15);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/mesh/obj-as-it-is-saved", test_obj_as_it_is_saved);
  g_test_add_func ("/mesh/concave-polygons", test_concave_polygons);
  g_test_add_func ("/mesh/stl", test_stl);
  g_test_add_func ("/mesh/refusals", test_refusals);
  g_test_add_func ("/mesh/closing-holes", test_closing_holes);
  g_test_add_func ("/mesh/parts", test_parts);
  g_test_add_func ("/mesh/remeshing-keeps-a-cube", test_remeshing_keeps_a_cube);
  g_test_add_func ("/mesh/refining-needles", test_refining_needles);
  return g_test_run ();
}

#include "eg-simulated-body.h"

#include "eg-mesh-file.h"
#include "eg-mesh-measures.h"
#include "eg-mesh-mend.h"
#include "eg-number.h"
#include "eg-remesh.h"
#include "eg-simulated-capsules.h"
#include "eg-text.h"

static const double LARGEST_PLAIN_SIZE_M = 6; /* a larger number is likelier mm or cm */
static const double EDGES_ACROSS =
    12; /* on the diagonal, which the flow round a body needs at any frequency */
static const double LARGEST_AREA = 0.433; /* of a triangle, over the square of its longest edge */
static const double USUAL_AREA = 0.2;     /* the same of a remeshed one, over that of --mesh-edge */

void
eg_body_free (EgBody *body)
{
  g_clear_pointer (&body->mesh, eg_mesh_free);
  g_free (body->checksum);
  g_free (body);
}

double
eg_body_round_edge_m (double edge_m)
{
  const double scale = pow (10, 1 - floor (log10 (edge_m)));
  return floor (edge_m * scale) / scale;
}

double
eg_body_least_edge_m (const EgMesh *mesh)
{
  return eg_body_round_edge_m (1.1 * sqrt (eg_mesh_surface (mesh) / USUAL_AREA / EG_MAX_TRIANGLES));
}

static bool
read_mesh (EgBody *body, const char *path, GError **error)
{
  g_autoptr (GString) bytes = eg_bytes_read (path, error);
  if (!bytes)
    return false;
  body->checksum =
      g_compute_checksum_for_data (G_CHECKSUM_SHA256, (const guchar *) bytes->str, bytes->len);
  body->mesh = eg_mesh_parse (bytes->str, bytes->len, path, error);
  return body->mesh != NULL;
}

static bool
scale (EgMesh *mesh, const EgSettings *settings, const char *path, GError **error)
{
  static const double units_m[] = { 1, 1, 0.01, 0.001, 0.0254 };
  const EgBounds bounds = eg_mesh_bounds (mesh);
  const double width = fmax (bounds.size.x, fmax (bounds.size.y, bounds.size.z));
  if (width > LARGEST_PLAIN_SIZE_M && !eg_settings_has (settings, EG_SET_MESH_UNIT))
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s is %s m across. Are these millimetres? Say which with --mesh-unit mm, cm, "
           "in or m"),
        path, eg_number (eg_round_to (width, 1)).text);
  const EgVector centre = eg_settings_triple (settings, EG_SET_MESH_CENTRE);
  const double unit_m = units_m[1 + eg_settings_choice (settings, EG_SET_MESH_UNIT)];
  for (int i = 0; i < mesh->vertex_count; i++)
    mesh->vertices[i] = eg_vector_scaled (eg_vector_add (mesh->vertices[i], -1, centre), unit_m);
  return true;
}

/* CAD programs often export a body with a corner at the origin. */
static void
warn_of_centre (const EgMesh *mesh, const EgSettings *settings, EgBounds as_read, const char *path,
                GPtrArray *warnings)
{
  const EgBounds bounds = eg_mesh_bounds (mesh);
  if (eg_settings_has (settings, EG_SET_MESH_CENTRE) ||
      eg_vector_length (bounds.middle) < 0.25 * eg_vector_length (bounds.size))
    return;
  eg_warn (warnings,
           _ ("The array's centre is taken to be the origin of %s, %s mm from its middle; for the "
              "middle give --mesh-centre %s,%s,%s"),
           path, eg_number_fixed (1e3 * eg_vector_length (bounds.middle), 0).text,
           eg_number (eg_round_to (as_read.middle.x, 4)).text,
           eg_number (eg_round_to (as_read.middle.y, 4)).text,
           eg_number (eg_round_to (as_read.middle.z, 4)).text);
}

static bool
remesh (EgMesh *mesh, double edge_m, const char *path, const EgProgress *progress, GError **error)
{
  const double least_m = eg_body_least_edge_m (mesh);
  const bool may_fit = eg_mesh_surface (mesh) <= LARGEST_AREA * edge_m * edge_m * EG_MAX_TRIANGLES;
  if (may_fit && !eg_remesh (mesh, edge_m, progress, error))
    return false;
  if (may_fit && mesh->triangle_count <= EG_MAX_TRIANGLES)
    return true;
  if (edge_m < least_m)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("--mesh-edge %s gives %s more than %d triangles, the limit; try %s"),
                    eg_number (edge_m).text, path, EG_MAX_TRIANGLES, eg_number (least_m).text);
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s keeps %d triangles for its details, and the limit is %d; give a longer "
                     "--mesh-edge, or remove small features"),
                  path, mesh->triangle_count, EG_MAX_TRIANGLES);
}

static bool
size_elements (EgMesh *mesh, const EgSettings *settings, const char *path,
               const EgProgress *progress, GError **error)
{
  if (eg_settings_has (settings, EG_SET_MESH_EDGE)) {
    if (!remesh (mesh, eg_settings_number (settings, EG_SET_MESH_EDGE), path, progress, error))
      return false;
  } else if (mesh->triangle_count > EG_MAX_TRIANGLES) {
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s has %d triangles, and the limit is %d; coarsen it with --mesh-edge %s or "
           "more"),
        path, mesh->triangle_count, EG_MAX_TRIANGLES, eg_number (eg_body_least_edge_m (mesh)).text);
  }
  eg_mesh_refine (mesh, eg_vector_length (eg_mesh_bounds (mesh).size) / EDGES_ACROSS,
                  EG_MAX_TRIANGLES);
  return true;
}

EgBody *
eg_body_load (const EgSettings *settings, const char *mesh_path, const EgProgress *progress,
              GPtrArray *warnings, GError **error)
{
  if (!eg_settings_has (settings, EG_SET_CAPSULES)) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("Say where the capsules are with --capsules, a geometry table or a preset"));
    return NULL;
  }
  g_autoptr (EgBody) body = g_new0 (EgBody, 1);
  if (!read_mesh (body, mesh_path, error))
    return NULL;
  /* Mending drops doubled triangles, but not so many; a scan need not wait for its refusal. */
  const bool is_hopeless = body->mesh->triangle_count > 4 * EG_MAX_TRIANGLES &&
                           !eg_settings_has (settings, EG_SET_MESH_EDGE);
  if (!is_hopeless &&
      !eg_mesh_mend (body->mesh, mesh_path, eg_settings_flag (settings, EG_SET_CLOSE_HOLES),
                     warnings, error))
    return NULL;
  const EgBounds as_read = eg_mesh_bounds (body->mesh);
  if (!scale (body->mesh, settings, mesh_path, error) ||
      !size_elements (body->mesh, settings, mesh_path, progress, error) ||
      !eg_mesh_keep_outside (body->mesh, mesh_path, warnings, error) ||
      !eg_body_place_capsules (body, settings, mesh_path, warnings, error))
    return NULL;
  warn_of_centre (body->mesh, settings, as_read, mesh_path, warnings);
  return g_steal_pointer (&body);
}

#include "eg-simulated-capsules.h"

#include "eg-capsule-table.h"
#include "eg-geometry.h"
#include "eg-mesh-measures.h"
#include "eg-number.h"
#include "eg-text.h"

typedef enum {
  FLUSH,
  PROJECTED,
  FREE,
} Placement;

/* Of the body's diagonal: room for flat faces under a curve, and for a recessed membrane. */
static const double FLUSH_TOLERANCE = 0.015;
static const double LARGEST_PLAIN_RADIUS_M = 3;

typedef struct {
  const char *name;
  const char *mesh_path;
  const EgMesh *mesh;
  const EgArray *array;
} Placing;

static EgTable *
read_table (const char *name, const EgPreset *preset, GError **error)
{
  if (preset && eg_has_extension (preset->table, ".csv"))
    return eg_table_builtin (preset->table);
  if (preset || !g_file_test (name, G_FILE_TEST_EXISTS)) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("--capsules %s is no file, and no preset with a geometry table"), name);
    return NULL;
  }
  g_autofree char *text = eg_text_read (name, error);
  return text ? eg_capsule_table_parse (text, name, error) : NULL;
}

static EgArray *
read_capsules (const EgSettings *settings, const char *name, bool *has_lengths, GError **error)
{
  static const double units_m[] = { NAN, 1, 0.01, 0.001 };
  const EgPreset *preset = eg_preset_find (name);
  const double unit_m =
      preset ? NAN : units_m[1 + eg_settings_choice (settings, EG_SET_GEOMETRY_UNIT)];
  g_autoptr (EgTable) table = read_table (name, preset, error);
  g_autoptr (EgArray) array = g_new0 (EgArray, 1);
  if (!table || !eg_capsule_table_read (table, unit_m, array, has_lengths, error))
    return NULL;
  if (array->count == 0) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s lists no capsule"), name);
    return NULL;
  }
  const bool is_size_used = eg_settings_choice (settings, EG_SET_PLACEMENT) != PROJECTED;
  if (is_size_used && isnan (unit_m) && eg_array_radius_m (array) > LARGEST_PLAIN_RADIUS_M) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s has capsules %s m from the centre. Are these millimetres? Say which with "
                     "--geometry-unit mm, cm or m"),
                  name, eg_number (eg_round_to (eg_array_radius_m (array), 2)).text);
    return NULL;
  }
  return g_steal_pointer (&array);
}

static bool
project (const Placing *placing, EgVector *places_m, GError **error)
{
  for (int i = 0; i < placing->array->count; i++) {
    const EgCapsule *capsule = &placing->array->capsules[i];
    double first_m = 0, last_m = 0;
    if (eg_vector_length (capsule->position_m) == 0 ||
        !eg_mesh_cross (placing->mesh, (EgVector){ 0, 0, 0 }, capsule->facing, &first_m, &last_m))
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s: the direction of capsule %d does not meet %s; give positions, or the "
                         "array's centre with --mesh-centre"),
                      placing->name, i + 1, placing->mesh_path);
    places_m[i] = eg_vector_scaled (capsule->facing, last_m);
  }
  return true;
}

static bool
settle (const Placing *placing, bool may_stand_off, EgVector *places_m, GError **error)
{
  const EgVector size_m = eg_mesh_bounds (placing->mesh).size;
  const double tolerance_m = FLUSH_TOLERANCE * eg_vector_length (size_m);
  int astray = 0, worst = 0;
  double worst_m = 0;
  for (int i = 0; i < placing->array->count; i++) {
    const EgVector given_m = placing->array->capsules[i].position_m;
    places_m[i] = eg_mesh_nearest (placing->mesh, given_m);
    const double gap_m = eg_distance (given_m, places_m[i]);
    if (may_stand_off && gap_m > 1e-3 * tolerance_m && !eg_mesh_holds (placing->mesh, given_m)) {
      places_m[i] = given_m;
    } else if (gap_m > tolerance_m) {
      astray++;
      worst = gap_m > worst_m ? i : worst;
      worst_m = fmax (worst_m, gap_m);
    }
  }
  if (astray == 0)
    return true;
  g_autofree char *size = g_strdup_printf ("%s × %s × %s", eg_number_fixed (1e3 * size_m.x, 0).text,
                                           eg_number_fixed (1e3 * size_m.y, 0).text,
                                           eg_number_fixed (1e3 * size_m.z, 0).text);
  return EG_FAIL (
      error, EG_ERROR_INPUT,
      eg_mesh_holds (placing->mesh, placing->array->capsules[worst].position_m)
          ? _ ("%s: capsule %d lies %s mm inside %s, which measures %s mm, and %d of %d are off "
               "its "
               "surface; check --mesh-unit and --mesh-centre, or give --placement projected")
          : _ ("%s: capsule %d lies %s mm outside %s, which measures %s mm, and %d of %d are off "
               "its surface; check --mesh-unit and --mesh-centre, or give --placement projected or "
               "free"),
      placing->name, worst + 1, eg_number_fixed (1e3 * worst_m, 1).text, placing->mesh_path, size,
      astray, placing->array->count);
}

bool
eg_body_place_capsules (EgBody *body, const EgSettings *settings, const char *mesh_path,
                        GPtrArray *warnings, GError **error)
{
  const char *name = eg_settings_text (settings, EG_SET_CAPSULES);
  const Placement placement = eg_settings_choice (settings, EG_SET_PLACEMENT);
  bool has_lengths = false;
  g_autoptr (EgArray) array = read_capsules (settings, name, &has_lengths, error);
  if (!array)
    return false;
  if (!has_lengths && placement == FREE)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s gives directions only, and --placement free needs positions"), name);
  for (int i = 0; i < array->count; i++)
    if (array->capsules[i].gain_db != 0 || array->capsules[i].delay_s != 0)
      eg_warn (warnings,
               _ ("The gains and delays in %s are left out; capsules are simulated as ideal"),
               name);

  body->capsule_count = array->count;
  const Placing placing = { name, mesh_path, body->mesh, array };
  return !has_lengths || placement == PROJECTED
             ? project (&placing, body->capsules_m, error)
             : settle (&placing, placement == FREE, body->capsules_m, error);
}

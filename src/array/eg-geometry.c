#include "eg-geometry.h"

#include "eg-capsule-table.h"
#include "eg-number.h"
#include "eg-text.h"

static const double SPHERE_TOLERANCE = 0.03;    /* of the radius */
static const double LARGEST_PLAIN_RADIUS_M = 3; /* a larger number is likelier mm or cm */

static const EgPreset PRESETS[] = {
  { "em32", N_ ("Eigenmike em32"), "arrays/em32.csv", 32, EG_BAFFLE_RIGID, 1, 0.042 },
  { "em64", N_ ("Eigenmike em64"), "arrays/em64.csv", 64, EG_BAFFLE_RIGID, 1, 0.042 },
  { "zylia-zm1", N_ ("Zylia ZM-1"), "arrays/zylia-zm1.csv", 19, EG_BAFFLE_RIGID, 1, 0.049 },
  { "head-sphere", N_ ("Head-sized sphere"), "arrays/head-sphere.csv", 32, EG_BAFFLE_RIGID, 1,
    0.093 },
  { "head-shaped", N_ ("Head-shaped array"), "arrays/head-shaped.sofa", 32, EG_BAFFLE_SAMPLED, 1,
    0.093 },
  { "ambeo", N_ ("Sennheiser Ambeo VR"), "arrays/tetrahedron.csv", 4, EG_BAFFLE_OPEN, 0.5, 0.014 },
  { "h3-vr", N_ ("Zoom H3-VR"), "arrays/tetrahedron.csv", 4, EG_BAFFLE_OPEN, 0.5, 0.012 },
  { "tetramic", N_ ("Core Sound TetraMic"), "arrays/tetrahedron.csv", 4, EG_BAFFLE_OPEN, 0.5,
    0.020 },
  { "hydrophone-tetra", N_ ("Hydrophone tetrahedron"), "arrays/tetrahedron.csv", 4, EG_BAFFLE_OPEN,
    1, NAN },
  { "circular-8", N_ ("Ring of 8 omnis"), "arrays/circle-8.csv", 8, EG_BAFFLE_OPEN, 1, 0.05 },
  { 0 },
};

const EgPreset *
eg_presets (void)
{
  return PRESETS;
}

const EgPreset *
eg_preset_find (const char *name)
{
  for (const EgPreset *preset = PRESETS; preset->name; preset++)
    if (g_ascii_strcasecmp (preset->name, name) == 0)
      return preset;
  return NULL;
}

static EgTable *
read_table (const char *path, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_EXISTS)) {
    g_autoptr (GString) names = g_string_new (NULL);
    for (const EgPreset *preset = PRESETS; preset->name; preset++)
      g_string_append_printf (names, "%s%s", names->len ? ", " : "", preset->name);
    eg_set_error (error, EG_ERROR_INPUT, _ ("--array %s is no file and no preset; there are %s"),
                  path, names->str);
    return NULL;
  }
  g_autofree char *text = eg_text_read (path, error);
  return text ? eg_capsule_table_parse (text, path, error) : NULL;
}

static void
scale (EgArray *array, double factor)
{
  for (int i = 0; i < array->count; i++)
    array->capsules[i].position_m = eg_vector_scaled (array->capsules[i].position_m, factor);
}

/* The table's origin may be a corner of the frame, and harmonics converge best about the middle. */
static void
centre (EgArray *array)
{
  EgVector middle = { 0, 0, 0 };
  for (int i = 0; i < array->count; i++)
    middle = eg_vector_add (middle, 1.0 / array->count, array->capsules[i].position_m);
  for (int i = 0; i < array->count; i++) {
    EgCapsule *capsule = &array->capsules[i];
    capsule->position_m = eg_vector_add (capsule->position_m, -1, middle);
    capsule->facing = eg_vector_unit (capsule->position_m);
  }
}

static bool
is_one_place (const EgArray *array)
{
  const EgVector first_m = array->capsules[0].position_m;
  for (int i = 1; i < array->count; i++)
    if (eg_vector_length (eg_vector_add (array->capsules[i].position_m, -1, first_m)) >= 1e-6)
      return false;
  return true;
}

static bool
set_size (EgArray *array, const char *name, bool has_lengths, double radius_m, bool is_unit_stated,
          GError **error)
{
  const double as_read_m = eg_array_radius_m (array);
  if (is_one_place (array))
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s puts all its %d capsules in one place"), name,
                    array->count);
  if (!isnan (radius_m))
    scale (array, radius_m / as_read_m);
  else if (!has_lengths)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s gives directions only; give the capsules' distance from the centre "
                       "with --radius, in metres"),
                    name);
  else if (as_read_m > LARGEST_PLAIN_RADIUS_M && !is_unit_stated)
    return EG_FAIL (
        error, EG_ERROR_INPUT,
        _ ("%s has capsules %s m from the centre. Are these millimetres? Say which with "
           "--geometry-unit mm, cm or m"),
        name, eg_number (eg_round_to (as_read_m, 2)).text);
  return true;
}

static bool
check_baffle (EgArray *array, const char *name, GError **error)
{
  const double radius_m = eg_array_radius_m (array), least_m = eg_array_least_radius_m (array);
  if (array->baffle == EG_BAFFLE_OPEN) {
    if (array->pressure_share < 1 && least_m == 0)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s has a capsule at the centre, which cannot face outward; use "
                         "--pattern omni"),
                      name);
    return true;
  }
  if (array->pressure_share < 1)
    return EG_FAIL (
        error, EG_ERROR_USAGE,
        _ ("Capsules on a rigid sphere are omnis; use --pattern omni or --baffle open"));
  if (least_m < (1 - SPHERE_TOLERANCE) * radius_m)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has capsules from %s to %s m from the origin, which is no sphere; mend "
                       "the table or use --baffle open"),
                    name, eg_number_fixed (least_m, 4).text, eg_number_fixed (radius_m, 4).text);
  double mean_m = 0;
  for (int i = 0; i < array->count; i++)
    mean_m += eg_vector_length (array->capsules[i].position_m) / array->count;
  for (int i = 0; i < array->count; i++)
    array->capsules[i].position_m = eg_vector_scaled (array->capsules[i].facing, mean_m);
  return true;
}

static bool
lies_on_a_sphere (const EgArray *array)
{
  return eg_array_least_radius_m (array) >= (1 - SPHERE_TOLERANCE) * eg_array_radius_m (array) &&
         eg_array_shape (array).kind == EG_SHAPE_SOLID;
}

EgArray *
eg_geometry_load (const char *name, const EgGeometryOptions *options, GPtrArray *warnings,
                  GError **error)
{
  const EgPreset *preset = eg_preset_find (name);
  g_autoptr (EgTable) table = preset ? eg_table_builtin (preset->table) : read_table (name, error);
  g_autoptr (EgArray) array = g_new0 (EgArray, 1);
  bool has_lengths = false;
  if (!table || !eg_capsule_table_read (table, options->unit_m, array, &has_lengths, error))
    return NULL;
  if (array->count < 2) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("An array needs 2 capsules or more, and %s lists %d"),
                  eg_table_name (table), array->count);
    return NULL;
  }

  array->sound_speed_m_s = options->sound_speed_m_s;
  array->baffle = preset ? preset->baffle : EG_BAFFLE_OPEN;
  array->pressure_share = preset ? preset->pressure_share : 1;
  if (options->has_baffle)
    array->baffle = options->baffle;
  if (!isnan (options->pressure_share))
    array->pressure_share = options->pressure_share;
  const bool is_open_omni = eg_array_has_open_omnis (array);
  if (!preset && !options->has_baffle && is_open_omni && lies_on_a_sphere (array))
    eg_warn (warnings,
             _ ("The capsules of %s lie on a sphere and are taken to be in free field; if they sit "
                "on a solid ball use --baffle rigid, and otherwise --baffle open"),
             name);
  if (is_open_omni && has_lengths && !preset)
    centre (array);

  const double radius_m =
      preset && isnan (options->radius_m) ? preset->radius_m : options->radius_m;
  if (!set_size (array, name, has_lengths, radius_m, !isnan (options->unit_m), error) ||
      !check_baffle (array, name, error))
    return NULL;
  return g_steal_pointer (&array);
}

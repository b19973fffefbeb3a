#include "presets.h"

#define TETRAHEDRON "x,y,z\n.02,.02,.02\n.02,-.02,-.02\n-.02,.02,-.02\n-.02,-.02,.02\n"

static EgArray *
load (const char *text, EgGeometryOptions options, GPtrArray *warnings)
{
  g_autoptr (GError) error = NULL;
  EgArray *array = eg_geometry_load (eg_test_write ("a.csv", text, -1), &options, warnings, &error);
  g_assert_no_error (error);
  return array;
}

#define assert_refused(text, options, ...)                                                         \
  G_STMT_START                                                                                     \
  {                                                                                                \
    GError *error_ = NULL;                                                                         \
    g_free (eg_geometry_load (eg_test_write ("a.csv", text, -1), &(options), NULL, &error_));      \
    assert_refusal (error_, __VA_ARGS__);                                                          \
  }                                                                                                \
  G_STMT_END

static EgGeometryOptions
with_baffle (EgBaffle baffle)
{
  EgGeometryOptions options = NO_OPTIONS;
  options.has_baffle = true;
  options.baffle = baffle;
  return options;
}

static void
assert_position (const EgArray *array, int capsule, double x, double y, double z)
{
  const EgVector gap =
      eg_vector_add (array->capsules[capsule].position_m, -1, (EgVector){ x, y, z });
  assert_near (eg_vector_length (gap), 0, 1e-8);
}

static void
test_presets (void)
{
  static const struct {
    const char *name;
    int order;
    double radius_m;
  } presets[] = {
    { "EM32", 4, 0.042 },        { "em64", 6, 0.042 },      { "zylia-zm1", 3, 0.049 },
    { "head-sphere", 4, 0.093 }, { "ambeo", 1, 0.014 },     { "h3-vr", 1, 0.012 },
    { "tetramic", 1, 0.02 },     { "circular-8", 0, 0.05 },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (presets); i++) {
    g_autoptr (EgArray) array = load_preset (presets[i].name);
    g_assert_cmpint (array->count, ==, eg_preset_find (presets[i].name)->capsules);
    g_assert_cmpint (eg_array_highest_order (array), ==, presets[i].order);
    assert_near (eg_array_radius_m (array), presets[i].radius_m, 1e-9);
  }

  EgGeometryOptions options = NO_OPTIONS;
  options.radius_m = 0.75;
  options.sound_speed_m_s = 1500;
  g_autoptr (EgArray) array = eg_geometry_load ("hydrophone-tetra", &options, NULL, NULL);
  g_assert_cmpint (eg_array_highest_order (array), ==, 1);
  assert_near (eg_array_crossing_s (array), 0.001, 1e-12);
  assert_direction (array->capsules[1].facing, eg_direction (-45, -35.26), 1e-9);
}

static void
test_flat_shape (void)
{
  g_autoptr (EgArray) array = load_preset ("circular-8");
  EgShape shape = eg_array_shape (array);
  g_assert_cmpint (shape.kind, ==, EG_SHAPE_FLAT);
  assert_direction (eg_shape_fold (&shape, eg_direction (70, -25)), eg_direction (70, 25), 1e-6);
  assert_direction (eg_shape_fold (&shape, eg_direction (70, 25)), eg_direction (70, 25), 1e-6);

  const EgRotation upright = eg_rotation (0, 90, 0);
  eg_array_rotate (array, &upright);
  shape = eg_array_shape (array);
  assert_direction (eg_shape_fold (&shape, eg_direction (150, -25)), eg_direction (30, -25), 1e-6);
}

static void
test_line_and_solid (void)
{
  g_autoptr (EgArray) ring = load_preset ("circular-8");
  eg_array_keep (ring, (int[]){ 2, 6 }, 2);
  EgShape shape = eg_array_shape (ring);
  g_assert_cmpint (shape.kind, ==, EG_SHAPE_LINE);
  assert_direction (eg_shape_fold (&shape, eg_direction (-90, 60)), eg_direction (-30, 0), 1e-6);

  g_autoptr (EgArray) solid = load_preset ("ambeo");
  shape = eg_array_shape (solid);
  g_assert_cmpint (shape.kind, ==, EG_SHAPE_SOLID);
  assert_direction (eg_shape_fold (&shape, eg_direction (-140, -25)), eg_direction (-140, -25), 0);
}

static void
test_columns (void)
{
  static const char *const texts[] = {
    "x,y,z\n0,0.05,0\n0.04,0,-0.03\n",
    "Name;Z (mm);X (mm);Y (mm)\r\nMic 1;0;0;50\r\nMic 2;-30;40;0\r\n",
    "azimuth_deg,elevation_deg,radius_m\n90,0,0.05\n0,-36.869898,0.05\n",
    "R [cm]\tEL (\xb0)\tAz (\xb0)\n5\t0\t-270\n5\t-36,869898\t360\n",
    "az_rad el_rad r\n1.57079633 0 .05\n0 -0.64350111 .05\n",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (EgArray) array = load (texts[i], with_baffle (EG_BAFFLE_RIGID), NULL);
    g_assert_cmpint (array->count, ==, 2);
    assert_position (array, 0, 0, 0.05, 0);
    assert_position (array, 1, 0.04, 0, -0.03);
  }
}

static void
test_gain_and_delay (void)
{
  static const char *const texts[] = {
    "x,y,z,gain_db,delay_ms\n1,0,0,-1.5,0.25\n-1,0,0,,\n",
    "x,y,z,Delay (µs),Gain (dB)\n1,0,0,250,-1.5\n-1,0,0\n",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (EgArray) array = load (texts[i], NO_OPTIONS, NULL);
    assert_near (array->capsules[0].gain_db, -1.5, 0);
    assert_near (array->capsules[0].delay_s, 0.00025, 1e-12);
    assert_near (array->capsules[1].gain_db, 0, 0);
    assert_near (array->capsules[1].delay_s, 0, 0);
  }
}

static void
test_open_omnis_are_centred (void)
{
  g_autoptr (EgArray) array = load ("x,y,z\n10,20,1\n10.5,20,1\n", NO_OPTIONS, NULL);
  assert_position (array, 0, -0.25, 0, 0);
}

static void
test_millimetres (void)
{
  const char *text = "azimuth_deg,elevation_deg,radius_m\n0,0,42\n180,0,42\n";
  assert_refused (text, NO_OPTIONS, "a.csv", "42 m", "millimetres?", "--geometry-unit");
  EgGeometryOptions options = NO_OPTIONS;
  options.unit_m = 0.001;
  g_autoptr (EgArray) small = load (text, options, NULL);
  assert_position (small, 0, 0.042, 0, 0);
  options.unit_m = 1;
  g_autoptr (EgArray) large = load (text, options, NULL);
  assert_position (large, 0, 42, 0, 0);
}

static void
test_sphere_warning (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_free (load (TETRAHEDRON, with_baffle (EG_BAFFLE_OPEN), warnings));
  g_free (load (TETRAHEDRON "0,0,0\n", NO_OPTIONS, warnings));
  g_free (load ("x,y,z\n1,0,0\n0,1,0\n-1,0,0\n0,-1,0\n", NO_OPTIONS, warnings));
  assert_no_warning (warnings);
  g_free (load (TETRAHEDRON, NO_OPTIONS, warnings));
  assert_warning (warnings, "a.csv", "--baffle rigid");
}

static void
test_refused_names (void)
{
  GError *error = NULL;
  g_assert_null (eg_geometry_load ("em33", &NO_OPTIONS, NULL, &error));
  assert_refusal (error, "em33", "em32", "circular-8");
  g_assert_null (eg_geometry_load ("hydrophone-tetra", &NO_OPTIONS, NULL, &error));
  assert_refusal (error, "--radius");
}

static void
test_refused_tables (void)
{
  assert_refused ("x,y\n0,1\n1,0\n", NO_OPTIONS, "a.csv", "azimuth_deg", "x, y, z");
  assert_refused ("x,y,z\n0,0,1\n", NO_OPTIONS, "2 capsules", "lists 1");
  assert_refused ("x,y,z\n0,0,1\n0,one,0\n", NO_OPTIONS, "line 3", "y is “one”");
  assert_refused ("x,y,z\n0,0,1\n0,1\n", NO_OPTIONS, "line 3", "z is empty");
  assert_refused ("x,y,z,x_mm\n0,0,1,0\n1,0,0,1000\n", NO_OPTIONS, "two columns for x");
  assert_refused ("az,el\n0,0\n90,0\n", NO_OPTIONS, "directions only", "--radius");
  g_autoptr (GString) many = g_string_new ("x,y,z\n");
  for (int i = 0; i < 257; i++)
    g_string_append_printf (many, "0,0,0.%03d\n", i);
  assert_refused (many->str, NO_OPTIONS, "256");
}

static void
test_refused_ranges (void)
{
  assert_refused ("az,el,r\n0,0,1\n0,120,1\n", NO_OPTIONS, "line 3", "el is 120", "-90 to 90");
  assert_refused ("az,el,r\n0,0,-1\n0,0,1\n", NO_OPTIONS, "line 2", "r is -1");
  assert_refused ("x,y,z,gain_db\n1,0,0,94\n0,1,0,0\n", NO_OPTIONS, "-60 to 60");
  assert_refused ("x,y,z,delay_ms\n1,0,0,6\n0,1,0,0\n", NO_OPTIONS, "-5 to 5");
  assert_refused ("x,y,z,delay_s\n1,0,0,1\n0,1,0,0\n", NO_OPTIONS, "-0.005 to 0.005");
  assert_refused ("az,el_rad,r\n0,1.58,1\n0,0,1\n", NO_OPTIONS, "-1.571 to 1.571");
}

static void
test_refused_models (void)
{
  EgGeometryOptions rigid = with_baffle (EG_BAFFLE_RIGID), cardioids = NO_OPTIONS;
  cardioids.pressure_share = 0.5;
  assert_refused ("x,y,z\n0.04,0,0\n0,0.05,0\n", rigid, "0.0400", "0.0500", "no sphere");
  assert_refused (TETRAHEDRON "0,0,0\n", cardioids, "at the centre", "--pattern omni");
  assert_refused ("x,y,z\n1,0,0\n1,0,0\n", NO_OPTIONS, "one place");
  assert_refused ("x,y,z\n1,0,0\n1,0,0\n", rigid, "one place");
  assert_refused ("x,y,z\n1,0,0\n1,0,0\n", cardioids, "one place");
  rigid.pressure_share = 0.5;
  assert_refused (TETRAHEDRON, rigid, "--pattern omni", "--baffle open");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/geometry/presets", test_presets);
  g_test_add_func ("/geometry/flat-shape", test_flat_shape);
  g_test_add_func ("/geometry/line-and-solid", test_line_and_solid);
  g_test_add_func ("/geometry/columns", test_columns);
  g_test_add_func ("/geometry/gain-and-delay", test_gain_and_delay);
  g_test_add_func ("/geometry/open-omnis-are-centred", test_open_omnis_are_centred);
  g_test_add_func ("/geometry/millimetres", test_millimetres);
  g_test_add_func ("/geometry/sphere-warning", test_sphere_warning);
  g_test_add_func ("/geometry/refused-names", test_refused_names);
  g_test_add_func ("/geometry/refused-tables", test_refused_tables);
  g_test_add_func ("/geometry/refused-ranges", test_refused_ranges);
  g_test_add_func ("/geometry/refused-models", test_refused_models);
  return g_test_run ();
}

#include "eg-table.h"
#include "eg-test.h"

static bool
has_x_and_y (const char *const *names)
{
  return g_strv_contains (names, "x") && g_strv_contains (names, "y");
}

static EgTable *
parse (const char *text, GError **error)
{
  return eg_table_parse (text, "t.csv", has_x_and_y, "x, y", 3, error);
}

static double
number (const EgTable *table, int row, const char *name)
{
  double value = NAN;
  g_autoptr (GError) error = NULL;
  eg_table_number (table, row, eg_table_column (table, name), &value, &error);
  g_assert_no_error (error);
  return value;
}

static void
test_spellings (void)
{
  static const char *const texts[] = {
    "x,y\n1.5,-2\n3,4\n",
    "X ; Y\n1,5 ; -2\n3 ; 4",
    "y\tx\n-2\t1,5\n4\t3\n",
    "```csv\nx,y\n1.5,-2\n3,4\n```\n",
    "x|y\n1.5|-2\n3|4\n",
    "# x   y\n  1.5 \t -2 # channel 1\n  3     4 front left\n",
    "\"x\",\"y\"\n\"1,5\", \"-2\" \n\"3\",\"4\"\n",
    "sep=;\nMy array, 2024;;\n\n;x;y;\n;1,5;-2;\n;;;\n\n;3;4;\n;;;\n",
    "x,y,,\n'1.5,−2°,,\n# moved, see the log\n3\xc2\xa0,4,,\n",
    "name,x,y\n#1,1.5,-2\n#SPARE,0,0\n#2,3,4\n",
    "name,x,y\n1/2\" mic,1.5,-2\n\"big\" one,3,4\n",
  };
  for (size_t i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (GError) error = NULL;
    g_autoptr (EgTable) table = parse (texts[i], &error);
    g_assert_no_error (error);
    g_assert_cmpint (eg_table_rows (table), ==, 2);
    g_assert_cmpfloat (number (table, 0, "x"), ==, 1.5);
    g_assert_cmpfloat (number (table, 0, "y"), ==, -2);
    g_assert_cmpfloat (number (table, 1, "x"), ==, 3);
    g_assert_cmpfloat (number (table, 1, "y"), ==, 4);
  }
}

static void
test_names (void)
{
  g_autoptr (EgTable) table = parse ("x,y,Azimuth (°), Radius [mm],Delay (µs),Lag/μs\n", NULL);
  const char *const names[] = { "x", "y", "azimuth_deg", "radius_mm", "delay_us", "lag_us", NULL };
  g_assert_cmpstrv (eg_table_names (table), names);
  g_assert_cmpint (eg_table_column (table, "z"), ==, -1);
}

static void
test_quotes_and_lines (void)
{
  g_autoptr (EgTable) table = parse ("Title\nnote,x,y\n\"a,\n\"\"b\"\"\",1,2\n\nc,three\n", NULL);
  g_assert_cmpstr (eg_table_cell (table, 0, 0), ==, "a,\n\"b\"");
  g_assert_cmpint (eg_table_line (table, 0), ==, 3);
  GError *error = NULL;
  double value;
  g_assert_false (eg_table_number (table, 1, 1, &value, &error));
  assert_refusal (error, "t.csv, line 6", "x is “three”");
  g_assert_false (eg_table_number (table, 1, 2, &value, &error));
  assert_refusal (error, "t.csv, line 6", "y is empty");
}

static void
test_failed_formula_is_no_note (void)
{
  g_autoptr (EgTable) table = parse ("x,y\n#N/A,1\n#REF!,2\n# WHY?\n#NAME?,3\n", NULL);
  g_assert_cmpint (eg_table_rows (table), ==, 3);
  GError *error = NULL;
  double value;
  g_assert_false (eg_table_number (table, 1, 0, &value, &error));
  assert_refusal (error, "line 3", "#REF!");
}

static void
test_blank_in_a_name (void)
{
  GError *error = NULL;
  g_assert_null (parse ("name x y\nMic 1 0,5 0,25\n", &error));
  assert_refusal (error, "line 2", "4 cells", "quotes");
  g_autoptr (EgTable) table = parse ("name x y\n\"Mic 1\" 0,5 0,25\n", NULL);
  g_assert_cmpfloat (number (table, 0, "x"), ==, 0.5);
}

static void
test_unit_in_the_cell (void)
{
  g_autoptr (EgTable) table = parse ("x;y;r (m);gain_db\n0;0;0,5 m;-3dB\n0;0;42 mm\n", NULL);
  g_assert_cmpfloat (number (table, 0, "r_m"), ==, 0.5);
  g_assert_cmpfloat (number (table, 0, "gain_db"), ==, -3);
  GError *error = NULL;
  double value;
  g_assert_false (eg_table_number (table, 1, 2, &value, &error));
  assert_refusal (error, "line 3", "r_m is “42 mm”");
}

static void
test_thousands (void)
{
  static const char *const grouped[] = { "x;y\n1,500;0.5\n", "x;y\n-1.500;2\n3;0,125\n",
                                         "x;y\n1,500.5;2\n", "x;y\n1\u00a0500;2\n" };
  GError *error = NULL;
  for (size_t i = 0; i < G_N_ELEMENTS (grouped); i++) {
    g_autoptr (EgTable) table = parse (grouped[i], NULL);
    double value;
    g_assert_false (eg_table_number (table, 0, 0, &value, &error));
    assert_refusal (error, "line 2", "thousands");
  }
  static const char *const plain[] = { "x;y\n1,500;2\n", "x;y\n1.500;0.5\n",
                                       "x;y\n1,500;0,5\n2;0.5\n" };
  for (size_t i = 0; i < G_N_ELEMENTS (plain); i++) {
    g_autoptr (EgTable) table = parse (plain[i], NULL);
    g_assert_cmpfloat (number (table, 0, "x"), ==, 1.5);
  }
}

static void
test_refusals (void)
{
  GError *error = NULL;
  g_assert_null (parse ("", &error));
  assert_refusal (error, "t.csv", "header", "x, y");
  g_assert_null (parse ("1,2\n3,4\n", &error));
  assert_refusal (error, "header");
  g_assert_null (parse ("x,y\n1,2\n1,5,2,5\n", &error));
  assert_refusal (error, "line 3", "4 cells", "semicolons");
  g_assert_null (parse ("x,y\n1,2\n1,2\n1,2\n1,2\n", &error));
  assert_refusal (error, "more than 3 rows");
  g_assert_null (parse ("name,x,y\na,1,2\nb,3,4\nTotal:,4,6\n", &error));
  assert_refusal (error, "line 4", "“Total:”");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/table/spellings", test_spellings);
  g_test_add_func ("/table/names", test_names);
  g_test_add_func ("/table/quotes-and-lines", test_quotes_and_lines);
  g_test_add_func ("/table/failed-formula-is-no-note", test_failed_formula_is_no_note);
  g_test_add_func ("/table/blank-in-a-name", test_blank_in_a_name);
  g_test_add_func ("/table/unit-in-the-cell", test_unit_in_the_cell);
  g_test_add_func ("/table/thousands", test_thousands);
  g_test_add_func ("/table/refusals", test_refusals);
  return g_test_run ();
}

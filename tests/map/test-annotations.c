#include "eg-annotate-job.h"
#include "eg-test.h"

#define TIMES "Begin Time (s)\tEnd Time (s)"
#define BAND "\tLow Freq (Hz)\tHigh Freq (Hz)"
#define ANGLES "\tAzimuth (deg)\tElevation (deg)"

static EgAnnotations *
read_file (const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  EgAnnotations *annotations = eg_annotations_read (path, warnings, &error);
  g_assert_no_error (error);
  assert_no_warning (warnings);
  return annotations;
}

static EgAnnotations *
read_text (const char *text)
{
  return read_file (eg_test_write ("in.txt", text, -1));
}

static void
assert_written (const EgAnnotations *annotations, const char *path, const char *expected)
{
  g_autofree char *text = NULL;
  g_assert_true (eg_annotations_write (annotations, path, NULL));
  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  g_assert_cmpstr (text, ==, expected);
}

static void
assert_is_the_sample (const EgAnnotations *annotations)
{
  const EgAnnotation *items = eg_annotations_items (annotations);
  g_assert_cmpint (eg_annotations_count (annotations), ==, 4);
  g_assert_cmpstr (items[0].text, ==, "cod <b> & 5%");
  assert_near (items[0].begin_s, 0.25, 0);
  assert_near (items[0].end_s, 0.75, 0);
  g_assert_cmpint (items[0].waypoint_count, ==, 1);
  assert_direction (eg_annotation_direction (&items[0], 0.7), eg_direction (-40, 12.5), 1e-9);

  g_assert_cmpstr (items[1].text, ==, "\"Möwe\", a 12\" boat");
  assert_near (items[1].band.low_hz, 1326.3, 0);
  assert_near (items[1].band.high_hz, 3266.5, 0);
  g_assert_cmpint (items[1].waypoint_count, ==, 3);
  assert_direction (eg_annotation_direction (&items[1], 0), eg_direction (170, 30), 1e-9);
  const double top_deg = eg_degrees (atan (tan (eg_radians (30)) / cos (eg_radians (10))));
  assert_direction (eg_annotation_direction (&items[1], 1), eg_direction (180, top_deg), 1e-9);
  assert_direction (eg_annotation_direction (&items[1], 5), eg_direction (-150, 20), 1e-9);

  g_assert_cmpstr (items[2].text, ==, "Alpheus");
  assert_direction (items[2].waypoints[0].direction, eg_direction (-90, -35), 1e-9);
  g_assert_cmpstr (items[3].text, ==, "Selection 7");
  g_assert_cmpint (items[3].waypoint_count, ==, 0);
  assert_near (items[3].band.high_hz, 0, 0);
}

/* Every later release must open this file whole. Add another sample rather than change it. */
static void
test_sample (void)
{
  const char *path = g_test_get_filename (G_TEST_DIST, "samples", "annotations-1.txt", NULL);
  g_autoptr (EgAnnotations) annotations = read_file (path);
  assert_is_the_sample (annotations);
  g_autofree char *text = NULL;
  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  assert_written (annotations, "out.txt", text);

  g_assert_true (eg_annotations_write (annotations, "out.csv", NULL));
  g_autoptr (EgAnnotations) from_csv = read_file ("out.csv");
  assert_is_the_sample (from_csv);
  assert_written (from_csv, "out.txt", text);
}

static void
test_cells_survive (void)
{
  g_autoptr (EgAnnotations) annotations =
      read_text ("Note\tend time (s)\tBegin Time (s)\tKind\t\r\n"
                 "\"open\t2.50\t1\r\n"
                 "#shut\"\t4\t3\t\"a\"\tuntitled\r\n");
  g_assert_cmpstr (eg_annotations_items (annotations)[1].text, ==, "#shut\"");
  eg_annotations_set_direction (annotations, 0, &(EgWaypoint){ 1, eg_direction (20, -5) }, 1);
  assert_written (annotations, "out.txt",
                  "Note\tend time (s)\tBegin Time (s)\tKind\t" ANGLES "\n"
                  "\"open\t2.50\t1\t\t\t20.0\t-5.0\n"
                  "#shut\"\t4\t3\t\"a\"\tuntitled\t\t\n");

  g_autoptr (EgAnnotations) empty = read_text (TIMES "\tSpecies\t");
  g_assert_cmpint (eg_annotations_count (empty), ==, 0);
  assert_written (empty, "out.txt", TIMES "\tSpecies" ANGLES "\n");
}

static void
test_formulas_stay_text (void)
{
  static const char *const cells[][2] = {
    /* as it is, as it is written */
    { "=1+1", "'=1+1" },     { "+cod", "'+cod" }, { "-2+3", "'-2+3" },
    { "@A1", "'@A1" },       { "'=1", "''=1" },   { "'cod", "'cod" },
    { "'-5", "'-5" },        { "-", "-" },        { "-1.5e-3", "-1.5e-3" },
    { "+7", "+7" },          { "-Inf", "-Inf" },  { "-41.5;-40.2", "-41.5;-40.2" },
    { "-1;=A1", "'-1;=A1" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cells); i++) {
    g_autoptr (EgAnnotations) annotations = read_text (TIMES "\tAnnotation\t=B\n-1\t2\tx\n");
    EgAnnotation item = eg_annotations_items (annotations)[0];
    item.text = (char *) cells[i][0];
    eg_annotations_change (annotations, 0, &item);
    g_autofree char *expected =
        g_strconcat (TIMES "\tAnnotation\t'=B" ANGLES "\n-1\t2\t", cells[i][1], "\t\t\t\n", NULL);
    for (int is_csv = 0; is_csv <= 1; is_csv++) {
      const char *path = is_csv ? "out.csv" : "out.txt";
      assert_written (annotations, path, is_csv ? g_strdelimit (expected, "\t", ',') : expected);
      g_autoptr (EgAnnotations) again = read_file (path);
      g_assert_cmpstr (eg_annotations_items (again)->text, ==, cells[i][0]);
      g_assert_cmpstr (eg_annotations_title (again, 3), ==, "=B");
    }
  }
  /* A spreadsheet takes off the quotes, and reads decimal commas. */
  g_autoptr (EgAnnotations) quoted = read_text (TIMES "\tA\tB\n-1,5\t2\t\"=1\"\t=f(1,2)\n");
  assert_written (quoted, "out.txt", TIMES "\tA\tB" ANGLES "\n-1,5\t2\t'\"=1\"\t'=f(1,2)\t\t\n");
  g_autofree char *csv = eg_annotations_to_csv (quoted);
  g_assert_true (g_str_has_suffix (csv, "\n\"-1,5\",2,\"'\"\"=1\"\"\",\"'=f(1,2)\",,\n"));
}

static void
test_other_programs (void)
{
  static const char *const texts[] = {
    "Dive 3\n\nBegin Time (s);End Time (s);Annotation;Waypoints\n1,5;2;\"a; b\";1,5 s 30,5° 10°\n",
    "\"Begin Time (s)\"\t\"End Time (s)\"\t\"Annotation\"\t\"Low Freq (Hz)\"" ANGLES "\n"
    "1.5\t2\t\"a; b\"\tNA\t30.5\t10\n",
    TIMES "\tBegin File\tPeak Freq Contour (Hz)\tScore\tCall\tKind" ANGLES "\n"
          "1.5\t2\tx.wav\t1E3;NaN\t1e-3\ta; b\tsong\t30.5\t10\n",
  };
  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (EgAnnotations) annotations = read_text (texts[i]);
    const EgAnnotation *item = eg_annotations_items (annotations);
    g_assert_cmpstr (item->text, ==, "a; b");
    assert_near (item->begin_s, 1.5, 0);
    g_assert_cmpint (item->waypoint_count, ==, 1);
    assert_direction (item->waypoints[0].direction, eg_direction (30.5, 10), 1e-9);
  }
}

static void
test_rows_of_one_selection (void)
{
  g_autoptr (EgAnnotations) annotations = read_text ("Selection\tChannel\t" TIMES ANGLES "\n"
                                                     "1\t1\t0\t1\n"
                                                     "1\t1\t5\t6\n"
                                                     "1\t2\t0\t1\t10\t20\n"
                                                     "1\t1\t5\t6\n");
  g_assert_cmpint (eg_annotations_count (annotations), ==, 3);
  assert_direction (eg_annotations_items (annotations)->waypoints->direction, eg_direction (10, 20),
                    1e-9);
  eg_annotations_set_direction (annotations, 0, &(EgWaypoint){ 0, eg_direction (1, 2) }, 1);
  eg_annotations_set_level (annotations, 0, -20.04, "dBFS");
  assert_written (annotations, "out.txt",
                  "Selection\tChannel\t" TIMES ANGLES "\tLevel (dBFS)\n"
                  "1\t1\t0\t1\t1.0\t2.0\t-20.0\n"
                  "1\t1\t5\t6\t\t\t\n"
                  "1\t2\t0\t1\t1.0\t2.0\t-20.0\n"
                  "1\t1\t5\t6\t\t\t\n");
}

static void
test_from_nothing (void)
{
  g_autoptr (EgAnnotations) annotations = eg_annotations_new ();
  EgWaypoint path[] = { { 1, eg_direction (30, 10) }, { 2.25, eg_direction (-75, -5) } };
  char text[] = "two\tlines\nhere";
  eg_annotations_add (annotations,
                      &(EgAnnotation){ 1, 2.5, { 80, 400 }, text, 2, path, EG_UNDECIDED });
  g_assert_cmpint (eg_annotations_add (annotations, eg_annotations_items (annotations)), ==, 1);
  eg_annotations_set_level (annotations, 1, 90, "dBFS");
  eg_annotations_set_direction (annotations, 1, NULL, 0);
  assert_written (annotations, "out.txt",
                  "Selection\tView\tChannel\t" TIMES BAND "\tAnnotation" ANGLES
                  "\tWaypoints\tLevel (dBFS)\n"
                  "1\tSpectrogram 1\t1\t1\t2.5\t80\t400\ttwo lines here\t30.0\t10.0\t"
                  "1 s 30.0 10.0 | 2.25 s -75.0 -5.0\t\n"
                  "2\tSpectrogram 1\t1\t1\t2.5\t80\t400\ttwo lines here\t\t\t\t\n");

  g_autoptr (EgAnnotations) numbered = read_text ("Selection\t" TIMES "\n9\t0\t1\n4\t1\t2\n");
  const int index = eg_annotations_add (numbered, eg_annotations_items (annotations));
  g_assert_cmpstr (eg_annotations_selection (numbered, index), ==, "10");
}

static void
test_bad_rows (void)
{
  static const char *const cases[][2] = {
    { "2\t1", "end at 1 s lies before the begin at 2 s" },
    { "1", "“End Time (s)” is missing" },
    { "soon\t2", "“Begin Time (s)” is “soon”" },
    { "1\t2\t900\t300", "900 to 300 Hz" },
    { "1.5\t2\t1,200\t3,000", "thousands" },
    { "1\t2\t\t\t10\t90.5", "elevation 90.5°" },
    { "1\t2\t\t\t361\t0", "azimuth 361°" },
    { "1\t2\t\t\t10", "“Elevation (deg)” is missing" },
    { "1\t2\t\t\t\t10", "“Azimuth (deg)” is missing" },
    { "1\t2\t\t\tNaN\t10", "“NaN”" },
    { "1\t2\t\t\t\t\t1 s 2 3 | 2 s 4", "“2 s 4” is no waypoint" },
    { "1\t2\t\t\t\t\t1 s 2 3 4", "is no waypoint" },
    { "1\t2\t\t\t\t\t2 s 0 0 | 2 s 9 9", "not later" },
    { "0\t1\t\t\t50\t0\t\t1\t2", "another direction" },
    { "1\t2\t\t\t\t\t\t\t\tmore", "10 cells under a header of 9" },
  };
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *text = g_strconcat (
        TIMES BAND ANGLES "\tWaypoints\tSelection\tChannel\n0\t1\t\t\t360\t-90\t\t1\t1\n",
        cases[i][0], NULL);
    g_autoptr (GError) error = NULL;
    g_assert_null (eg_annotations_read (eg_test_write ("bad.txt", text, -1), NULL, &error));
    assert_refusal (error, "bad.txt, line 3", cases[i][1]);
  }
}

static void
test_doubtful_columns (void)
{
  g_autoptr (GError) error = NULL;
  g_assert_null (eg_annotations_read (eg_test_write ("a.txt", "0\t1\tcod\n", -1), NULL, &error));
  assert_refusal (error, "a.txt", "Begin Time (s)");
  g_assert_null (
      eg_annotations_read (eg_test_write ("a.txt", TIMES ANGLES ANGLES, -1), NULL, &error));
  assert_refusal (error, "two columns", "Azimuth (deg)");

  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  eg_test_write ("a.txt", TIMES ANGLES "\tWaypoints\tLow Freq (kHz)\n0\t1\t9\t9\t0 s 50 0\t2\n",
                 -1);
  g_autoptr (EgAnnotations) annotations = eg_annotations_read ("a.txt", warnings, NULL);
  assert_warning (warnings, "Low Freq (kHz)", "not used");
  assert_warning (warnings, "line 2", "first waypoint");
  assert_direction (eg_annotations_items (annotations)->waypoints->direction, eg_direction (50, 0),
                    1e-9);
}

static void
test_spreadsheet_quotes (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  eg_annotations_free (eg_annotations_parse (
      TIMES "\tAnnotation\n0\t1\t\"gull\"\n1\t2\t\"cod, far\"\n", "in.txt", warnings, NULL));
  assert_warning (warnings, "line 3", "\"cod, far\"", "CSV");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/annotations/sample", test_sample);
  g_test_add_func ("/annotations/cells-survive", test_cells_survive);
  g_test_add_func ("/annotations/formulas-stay-text", test_formulas_stay_text);
  g_test_add_func ("/annotations/other-programs", test_other_programs);
  g_test_add_func ("/annotations/rows-of-one-selection", test_rows_of_one_selection);
  g_test_add_func ("/annotations/from-nothing", test_from_nothing);
  g_test_add_func ("/annotations/bad-rows", test_bad_rows);
  g_test_add_func ("/annotations/doubtful-columns", test_doubtful_columns);
  g_test_add_func ("/annotations/spreadsheet-quotes", test_spreadsheet_quotes);
  return g_test_run ();
}

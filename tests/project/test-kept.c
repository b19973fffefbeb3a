/* Verdicts in a table, and the export of what is kept. */
#include "eg-annotate-job.h"
#include "eg-kept-job.h"
#include "eg-takes.h"
#include "eg-verdicts.h"

#define TIMES "Begin Time (s),End Time (s)"

static const EgWave CALL = { 70, 10, 80, { 710, 1410 }, 1 };

static EgAnnotations *
parse (const char *text)
{
  g_autoptr (GError) error = NULL;
  EgAnnotations *table = eg_annotations_parse (text, "test", NULL, &error);
  g_assert_no_error (error);
  return table;
}

static void
assert_text (const EgAnnotations *table, const char *expected)
{
  g_autofree char *text = eg_annotations_to_csv (table);
  g_assert_cmpstr (text, ==, expected);
}

static void
test_verdicts (void)
{
  g_autoptr (EgAnnotations) table =
      parse (TIMES ",Review Status\n0,1,unsure\n1,2,Rejected\n2,3,\n");
  g_assert_cmpint (eg_annotations_count_verdict (table, EG_UNDECIDED), ==, 2);
  g_assert_cmpstr (eg_annotations_items (table)[1].text, ==, "Selection 2");
  g_autofree char *before = eg_annotations_to_csv (table);
  g_autoptr (EgAnnotations) copy = eg_annotations_copy (table, NULL);
  eg_annotations_set_verdict (copy, 2, EG_KEPT);
  g_autoptr (EgAnnotations) kept = eg_annotations_kept (copy);
  assert_text (kept,
               TIMES ",Review Status,Azimuth (deg),Elevation (deg),Selection\n2,3,kept,,,3\n");
  assert_text (table, before);
}

static void
test_merge (void)
{
  g_autoptr (EgAnnotations) old =
      parse (TIMES ",Annotation,Review Status\n0,9,boat,\n1,2,,rejected\n3,4,,\n20,21,,\n");
  g_autoptr (EgAnnotations) found = parse ("Score," TIMES "\n7,1.1,2\n8,5,6\n");
  EgMerger merger;
  g_autoptr (EgAnnotations) both = eg_annotations_merge (old, found, NAN, NAN, &merger);
  g_assert_cmpint (eg_annotations_count (both), ==, 5);
  g_assert_true (merger.added == 1 && merger.known == 1 && merger.removed == 0);
  g_autoptr (EgAnnotations) renewed = eg_annotations_merge (old, found, 0, 10, &merger);
  g_assert_cmpint (merger.removed, ==, 1);
  assert_text (renewed,
               TIMES ",Annotation,Review Status,Azimuth (deg),Elevation (deg),Selection,Score\n"
                     "0,9,boat,,,,1,\n1,2,,rejected,,,2,\n20,21,,,,,4,\n5,6,,,,,5,8\n");
}

static void
test_corrections (void)
{
#define SURVEY                                                                                     \
  TIMES ",Azimuth (deg),Elevation (deg),Directionality,Bearing (deg),Level (dBFS),UTC\n"
  g_autoptr (EgAnnotations) table = parse (SURVEY "1,2,-170,0,0.9,350,-30,2026-06-01T03:00:01Z\n");
  eg_annotations_set_direction (table, 0, &(EgWaypoint){ 1, eg_direction (160, 5) }, 1);
  EgAnnotation event = *eg_annotations_items (table);
  eg_annotations_change (table, 0, &event);
  assert_text (table, SURVEY "1,2,160.0,5.0,0.9,20.0,-30,2026-06-01T03:00:01Z\n");
  event.begin_s = 1.5;
  eg_annotations_change (table, 0, &event);
  assert_text (table, SURVEY "1.5,2,160.0,5.0,0.9,20.0,,\n");
}

static void
test_exports (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &CALL, 1);
  g_autoptr (EgSettings) settings = eg_take_settings (
      eg_take_save (take, "take.wav"), "audio=ambix margin=0.1 fps=5 preset=ultrafast");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (GError) error = NULL;
  g_assert_null (eg_kept_clips_job (settings, "clips", NULL, warnings, &error));
  assert_refusal (error, "None", "kept");

  eg_settings_set (settings, EG_SET_ANNOTATION_TEXT,
                   TIMES ",Annotation,Review Status\n0.5,0.7,../cod,kept\n1,1.2,boat,rejected\n"
                         "50,51,late,kept\n",
                   NULL);
  g_autoptr (EgAnnotations) kept = eg_kept_table_job (settings, NULL, NULL, NULL);
  g_assert_cmpint (eg_annotations_count (kept), ==, 2);
  assert_direction (eg_annotations_items (kept)->waypoints->direction, eg_direction (70, 10), 1);
  g_autoptr (EgAnnotations) all = eg_annotate_job_in_trim (settings, NULL, NULL, NULL);
  g_autoptr (GArray) labels = eg_labels_between (all, 0, 2);
  g_assert_cmpuint (labels->len, ==, 1);

  g_autoptr (GPtrArray) paths = eg_kept_clips_job (settings, "clips", NULL, warnings, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (paths->len, ==, 1);
  g_assert_cmpstr (paths->pdata[0], ==, "clips/0001-cod-0.500s.mp4");
  assert_warning (warnings, "0003-late", "holds nothing");
  g_autoptr (EgMapResult) heard = eg_take_map (paths->pdata[0], "");
  assert_near (heard->to_s, 0.4, 0.05);
  assert_direction (heard->map->sources[0].direction, eg_direction (70, 10), 2);

  eg_test_write (paths->pdata[0], "mine", -1);
  g_autoptr (GPtrArray) again = eg_kept_clips_job (settings, "clips", NULL, warnings, NULL);
  g_assert_cmpuint (again->len, ==, 0);
  assert_warning (warnings, "already", "left as they are");
  g_autofree char *mine = NULL;
  g_assert_true (g_file_get_contents (paths->pdata[0], &mine, NULL, NULL));
  g_assert_cmpstr (mine, ==, "mine");

  g_autoptr (GCancellable) stop = g_cancellable_new ();
  g_cancellable_cancel (stop);
  g_assert_null (
      eg_kept_clips_job (settings, "none", &(EgProgress){ .cancellable = stop }, NULL, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_false (g_file_test ("none/0001-cod-0.500s.mp4", G_FILE_TEST_EXISTS));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/kept/verdicts", test_verdicts);
  g_test_add_func ("/kept/merge", test_merge);
  g_test_add_func ("/kept/corrections", test_corrections);
  g_test_add_func ("/kept/exports", test_exports);
  return g_test_run ();
}

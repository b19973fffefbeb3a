/* A survey's levels and times, and that no way of running it changes what it writes. */
#include "eg-parallel.h"
#include "survey-fixtures.h"

#define WATER "medium=water step=2 "

static const EgWave TONE = { 40, 20, 90, { 1000, 0 }, 1 };

/* Three files from noon. A call lies across the first two, and 8 s are missing before the third. */
static const EgReef *
card (void)
{
  static EgReef *reef;
  if (reef)
    return reef;
  reef = reef_with_calls (24, 20, 15, 1);
  const double cut_s = (reef->calls[1].begin_s + reef->calls[1].end_s) / 2;
  g_autofree char *second = g_strdup_printf ("card/probe_20260329_1200%02d.wav", (int) cut_s);
  g_mkdir ("card", 0777);
  eg_reef_save (reef, 0, cut_s, "card/probe_20260329_120000.wav");
  eg_reef_save (reef, cut_s, 12, second);
  eg_reef_save (reef, 12, 24, "card/probe_20260329_120020.wav");
  return reef;
}

static void
assert_same (const Survey *survey, const Survey *expected)
{
  g_assert_cmpstr (survey->table_text, ==, expected->table_text);
  g_assert_cmpstr (survey->events_text, ==, expected->events_text);
}

static void
test_levels (void)
{
  static const char *const ARRAYS[] = { "", "array=hydrophone-tetra radius=0.1 " };
  for (guint i = 0; i < G_N_ELEMENTS (ARRAYS); i++) {
    g_autofree char *pairs = g_strconcat (ARRAYS[i], WATER "heading=10", NULL);
    g_autofree EgTake *take = i ? eg_take_capsules (pairs, &TONE, 1) : eg_take_ambix (1, &TONE, 1);
    g_auto (Survey) survey = survey_of (eg_take_save (take, "tone.wav"), pairs);
    g_assert_cmpint (eg_table_rows (survey.table), ==, 1);
    g_assert_cmpstr (cell (survey.table, 0, "unit"), ==, "dB re 1 µPa");
    g_assert_cmpstr (cell (survey.table, 0, "utc"), ==, "");
    assert_near (number (survey.table, 0, "rms_db"), 90, 0.1);
    assert_near (number (survey.table, 0, "p50_db"), 90, 0.2);
    assert_near (number (survey.table, 0, "band_1000_hz"), 90, 0.1);
    assert_near (number (survey.table, 0, "peak_db"), 93.01, 0.1);
    assert_near (number (survey.table, 0, "exposure_db"), 93.01, 0.1);
    assert_near (number (survey.table, 0, "directionality"), 1, 0.05);
    assert_direction (direction_in (survey.table, 0), eg_direction (40, 20), 1);
    assert_near (number (survey.table, 0, "bearing"), 330, 1); /* 40° to the left of 10° */
  }
}

static void
test_one_hydrophone (void)
{
  g_autofree EgTake *take = eg_take_ambix (0, &TONE, 1);
  g_auto (Survey) survey = survey_of (eg_take_save (take, "one.wav"), WATER);
  assert_near (number (survey.table, 0, "rms_db"), 90, 0.1);
  g_assert_cmpstr (cell (survey.table, 0, "azimuth"), ==, "");

  g_autoptr (EgSettings) none = settings_of ("one.wav", WATER "references=1");
  GError *error = NULL;
  g_assert_false (
      eg_survey_job (none, (EgShare){ 0 }, &OUTPUTS, &survey.summary, NULL, NULL, &error));
  assert_refusal (error, "one.wav", "0 channels in use");
}

static void
test_flags (void)
{
  const char *pairs = WATER "array=hydrophone-tetra radius=0.1";
  g_autofree EgTake *take = eg_take_capsules (pairs, &TONE, 1);
  for (int i = 0; i < TAKE_FRAMES; i++)
    take->samples[4 * i + 2] = 0;
  g_auto (Survey) dead = survey_of (eg_take_save (take, "dead.wav"), pairs);
  g_assert_nonnull (strstr (cell (dead.table, 0, "flags"), "without-3"));
  assert_near (number (dead.table, 0, "rms_db"), 90, 0.1);
  for (int i = 0; i < 4 * TAKE_FRAMES; i++)
    take->samples[i] = CLAMP (100 * take->samples[i], -1, 1);
  g_auto (Survey) clipped = survey_of (eg_take_save (take, "clipped.wav"), pairs);
  g_assert_nonnull (strstr (cell (clipped.table, 0, "flags"), "clipped"));
}

static void
test_gaps (void)
{
  const EgReef *reef = card ();
  g_auto (Survey) survey = survey_of ("card", WATER);
  g_assert_cmpint (survey.summary.steps, ==, 16);
  g_assert_cmpint (survey.summary.empty_steps, ==, 4);
  for (int row = 0; row < 16; row++) {
    const bool is_gap = row >= 6 && row < 10;
    assert_near (number (survey.table, row, "sound_s"), is_gap ? 0 : 2, 0.001);
    g_assert_cmpint (*cell (survey.table, row, "rms_db") == '\0', ==, is_gap);
  }
  g_assert_cmpint (survey.summary.events, ==, reef->call_count);
  for (int i = 0; i < reef->call_count; i++) {
    const double gap_s = reef->calls[i].begin_s > 12 ? 8 : 0;
    assert_near (number (survey.events, i, "begin_time"), reef->calls[i].begin_s + gap_s, 0.15);
    assert_near (number (survey.events, i, "end_time"), reef->calls[i].end_s + gap_s, 0.15);
  }
  g_assert_cmpstr (cell (survey.events, 2, "begin_file"), ==, "probe_20260329_120020.wav");
  assert_near (number (survey.events, 2, "file_offset"), reef->calls[2].begin_s - 12, 0.15);
}

static void
test_unreadable_file (void)
{
  card ();
  g_auto (Survey) whole = survey_of ("card", WATER);
  eg_test_write ("card/probe_20260329_120014.wav", "RIFF and no more", -1);
  g_auto (Survey) survey = survey_of ("card", WATER);
  g_remove ("card/probe_20260329_120014.wav");
  assert_warning (survey.warnings, "probe_20260329_120014.wav");
  assert_same (&survey, &whole);
}

static GDateTime *
utc_in (const EgTable *table, int row)
{
  GDateTime *time = g_date_time_new_from_iso8601 (cell (table, row, "utc"), NULL);
  g_assert_nonnull (time);
  return time;
}

static void
assert_later (const EgTable *table, const EgTable *earlier, double by_s)
{
  g_assert_cmpint (eg_table_rows (table), ==, eg_table_rows (earlier));
  for (int row = 0; row < eg_table_rows (table); row++) {
    g_autoptr (GDateTime) time = utc_in (table, row);
    g_autoptr (GDateTime) other = utc_in (earlier, row);
    assert_near (g_date_time_difference (time, other) * 1e-6, by_s, 0.0011);
  }
}

static void
test_time_zones (void)
{
  card ();
  g_auto (Survey) plain = survey_of ("card", WATER);
  g_assert_true (g_str_has_prefix (cell (plain.table, 0, "utc"), "2026-03-29T12:00:00"));
  g_assert_cmpstr (cell (plain.table, 0, "utc_from"), ==, "name");

  /* The second changes to summer time at noon on that day. */
  static const char *const ZONES[] = { "NPT-5:45", "AAA8BBB,M3.5.0/12,M10.5.0" };
  for (guint i = 0; i < G_N_ELEMENTS (ZONES); i++) {
    g_setenv ("TZ", ZONES[i], TRUE);
    tzset ();
    g_auto (Survey) survey = survey_of ("card", WATER);
    assert_same (&survey, &plain);
  }

  g_auto (Survey) moved = survey_of ("card", WATER "utc-offset=-3:30:07");
  assert_later (moved.table, plain.table, 3.5 * 3600 + 7);
  assert_later (moved.events, plain.events, 3.5 * 3600 + 7);
}

static void
test_heading_table (void)
{
  const EgReef *reef = card ();
  eg_test_write ("heading.csv",
                 "utc,heading_deg\n2026-03-29T12:00:00Z,344\n2026-03-29T12:00:32Z,16\n", -1);
  g_auto (Survey) survey = survey_of ("card", WATER "heading-table=heading.csv");
  for (int i = 0; i < reef->call_count; i++) {
    const double heading_deg =
        344 + (number (survey.events, i, "begin_time") + number (survey.events, i, "end_time")) / 2;
    assert_near (remainder (number (survey.events, i, "bearing") +
                                number (survey.events, i, "azimuth") - heading_deg,
                            360),
                 0, 0.3);
  }
}

static void
test_threads_and_steps (void)
{
  card ();
  eg_parallel_set_threads (1);
  g_auto (Survey) one = survey_of ("card", WATER);
  eg_parallel_set_threads (3);
  g_auto (Survey) three = survey_of ("card", WATER);
  assert_same (&three, &one);
  g_auto (Survey) coarse = survey_of ("card", "medium=water step=7");
  g_assert_cmpstr (coarse.events_text, ==, one.events_text);
  assert_near (coarse.summary.rms_db, one.summary.rms_db, 0.01);
}

static void
write_shard (const char *pairs, EgShare share, const char *path)
{
  g_autoptr (EgSettings) settings = settings_of ("card", pairs);
  g_auto (Survey) survey = { .warnings = eg_warnings_new () };
  const EgSurveyOutputs outputs = { path, "part.txt", NULL };
  g_assert_true (
      eg_survey_job (settings, share, &outputs, &survey.summary, NULL, survey.warnings, NULL));
}

static void
test_shards (void)
{
  card ();
  g_auto (Survey) whole = survey_of ("card", WATER);
  for (int shards = 3; shards <= 20; shards += 17) { /* 20 is more than there are steps */
    g_auto (GStrv) backwards = g_new0 (char *, shards + 1);
    for (int shard = 1; shard <= shards; shard++) {
      backwards[shards - shard] = g_strdup_printf ("part-%d.csv", shard);
      write_shard (WATER, (EgShare){ shard, shards }, backwards[shards - shard]);
    }
    g_auto (Survey) merged = { .warnings = eg_warnings_new () };
    g_assert_true (eg_survey_merge ((const char *const *) backwards, &OUTPUTS, &merged.summary,
                                    merged.warnings, NULL));
    read_outputs (&merged);
    assert_same (&merged, &whole);
  }
}

static GError *
merge_refusal (const char *paths)
{
  g_auto (GStrv) shards = g_strsplit (paths, " ", -1);
  g_auto (Survey) merged = { .warnings = eg_warnings_new () };
  GError *error = NULL;
  g_assert_false (eg_survey_merge ((const char *const *) shards, &OUTPUTS, &merged.summary,
                                   merged.warnings, &error));
  g_assert_false (g_file_test (OUTPUTS.table, G_FILE_TEST_EXISTS));
  return error;
}

static void
test_wrong_shards (void)
{
  card ();
  write_shard (WATER, (EgShare){ 1, 3 }, "a.csv");
  write_shard (WATER, (EgShare){ 2, 3 }, "b.csv");
  write_shard (WATER, (EgShare){ 3, 3 }, "c.csv");
  write_shard (WATER "band=100:1000", (EgShare){ 2, 3 }, "other.csv");
  g_autofree char *text = NULL;
  gsize size = 0;
  g_assert_true (g_file_get_contents ("b.csv", &text, &size, NULL));
  eg_test_write ("cut.csv", text, (gssize) size - 100);

  GError *error = merge_refusal ("a.csv c.csv");
  assert_refusal (error, "2/3");
  error = merge_refusal ("a.csv other.csv c.csv");
  assert_refusal (error, "other.csv");
  error = merge_refusal ("a.csv cut.csv c.csv");
  assert_refusal (error, "cut.csv");
  error = merge_refusal ("a.csv b.csv b.csv c.csv");
  assert_refusal (error, "b.csv");
}

/* Every release merges the shards of version 1. */
static void
test_stored_shards (void)
{
  const char *const shards[] = {
    g_test_get_filename (G_TEST_DIST, "samples", "shard-1-second.csv", NULL),
    g_test_get_filename (G_TEST_DIST, "samples", "shard-1-first.csv", NULL),
    NULL,
  };
  g_auto (Survey) merged = { .warnings = eg_warnings_new () };
  g_assert_true (eg_survey_merge (shards, &OUTPUTS, &merged.summary, merged.warnings, NULL));
  read_outputs (&merged);
  g_assert_cmpint (eg_table_rows (merged.table), ==, 4);
  g_assert_cmpstr (cell (merged.table, 3, "utc"), ==, "2026-01-01T12:00:15.000Z");
  g_assert_cmpint (eg_table_rows (merged.events), ==, 3);
  g_assert_cmpstr (cell (merged.events, 2, "selection"), ==, "3");
}

static void
test_linked_files (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &TONE, 1);
  g_mkdir ("archive", 0777);
  g_assert_cmpint (
      link (eg_take_save (take, "archive/a_20260101_000000.wav"), "archive/a_20260101_000004.wav"),
      ==, 0);
  g_auto (Survey) survey = survey_of ("archive", WATER);
  assert_near (survey.summary.sound_s, 4, 0.001);
}

static void
cancel_halfway (double fraction, gpointer cancellable)
{
  if (fraction > 0.4)
    g_cancellable_cancel (cancellable);
}

static void
interrupt (const char *pairs)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  const EgProgress progress = { cancellable, cancel_halfway, cancellable, 0, 0 };
  g_autoptr (EgSettings) settings = settings_of ("card", pairs);
  g_auto (Survey) survey = { .warnings = eg_warnings_new () };
  GError *error = NULL;
  g_assert_false (eg_survey_job (settings, (EgShare){ 0 }, &OUTPUTS, &survey.summary, &progress,
                                 survey.warnings, &error));
  assert_refusal (error, "levels.csv.partial");
  g_assert_false (g_file_test (OUTPUTS.table, G_FILE_TEST_EXISTS));
}

static void
test_resuming (void)
{
  card ();
  eg_reef_save (card (), 0, 12, "card/probe_20260329_121000.wav");
  eg_parallel_set_threads (1);
  g_auto (Survey) whole = survey_of ("card", WATER);
  interrupt (WATER);
  eg_parallel_set_threads (2);
  FILE *journal = fopen ("levels.csv.partial", "a");
  fputs ("998.000,half a li", journal); /* as a power cut leaves it */
  fclose (journal);
  g_auto (Survey) resumed = survey_of ("card", WATER);
  g_assert_cmpint (resumed.summary.resumed_steps, >, 0);
  g_assert_cmpint (resumed.summary.resumed_steps, <, whole.summary.steps);
  assert_same (&resumed, &whole);
  g_assert_false (g_file_test ("levels.csv.partial", G_FILE_TEST_EXISTS));

  interrupt (WATER "band=100:1000");
  g_auto (Survey) anew = survey_of ("card", WATER);
  g_assert_cmpint (anew.summary.resumed_steps, ==, 0);
  assert_same (&anew, &whole);
  g_remove ("card/probe_20260329_121000.wav");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/survey/levels", test_levels);
  g_test_add_func ("/survey/one-hydrophone", test_one_hydrophone);
  g_test_add_func ("/survey/flags", test_flags);
  g_test_add_func ("/survey/gaps", test_gaps);
  g_test_add_func ("/survey/unreadable-file", test_unreadable_file);
  g_test_add_func ("/survey/time-zones", test_time_zones);
  g_test_add_func ("/survey/heading-table", test_heading_table);
  g_test_add_func ("/survey/threads-and-steps", test_threads_and_steps);
  eg_test_add_long ("/survey/shards", test_shards);
  g_test_add_func ("/survey/wrong-shards", test_wrong_shards);
  g_test_add_func ("/survey/stored-shards", test_stored_shards);
  g_test_add_func ("/survey/linked-files", test_linked_files);
  g_test_add_func ("/survey/resuming", test_resuming);
  return g_test_run ();
}

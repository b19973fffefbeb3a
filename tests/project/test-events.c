/* What a survey finds in a simulated dive. */
#include "eg-events-job.h"
#include "survey-fixtures.h"

typedef struct {
  int calls;
  int found;
  int located;  /* within 10° */
  int measured; /* exposure within 2 dB */
  int false_events;
} Score;

static bool
overlaps (const EgTable *events, int row, const EgReefCall *call)
{
  return number (events, row, "begin_time") < call->end_s &&
         number (events, row, "end_time") > call->begin_s;
}

/* A second event on one call counts as false. */
static void
score_dive (Score *score, int seconds, double snaps_per_s, int seed)
{
  g_autofree EgReef *reef = reef_with_calls (seconds, snaps_per_s, 6, seed);
  g_auto (Survey) survey = survey_of (eg_reef_save (reef, 0, seconds, "dive.wav"), "medium=water");
  const int rows = eg_table_rows (survey.events);
  score->false_events += rows;
  score->calls += reef->call_count;
  for (const EgReefCall *call = reef->calls; call < reef->calls + reef->call_count; call++) {
    int row = 0;
    while (row < rows && !overlaps (survey.events, row, call))
      row++;
    if (row == rows)
      continue;
    const double exposure_db =
        TAKE_FULL_SCALE_DB + 10 * log10 (call->power * (call->end_s - call->begin_s));
    score->found++;
    score->false_events--;
    score->located +=
        *cell (survey.events, row, "azimuth") &&
        eg_angle_between_deg (direction_in (survey.events, row), call->direction) < 10;
    score->measured += fabs (number (survey.events, row, "exposure") - exposure_db) < 2;
  }
}

static void
test_dives (void)
{
  static const double SNAPS_PER_S[] = { 10, 50, 300 };
  Score score = { 0 };
  for (int dive = 0; dive < 3; dive++)
    score_dive (&score, 120, SNAPS_PER_S[dive], 1 + dive);
  g_test_message ("%d calls: %d found, %d located, %d measured; %d false in 6 min", score.calls,
                  score.found, score.located, score.measured, score.false_events);
  g_assert_cmpint (score.calls, >, 60);
  g_assert_cmpint (score.found, >=, 0.9 * score.calls);
  g_assert_cmpint (score.false_events, <, 6);
  g_assert_cmpint (score.located, >=, 0.9 * score.found);
  g_assert_cmpint (score.measured, >=, 0.85 * score.found);
}

static void
test_shrimp_and_boat_are_background (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (4);
  g_autofree EgReef *reef = eg_reef_new (30, 100, random);
  g_auto (Survey) survey = survey_of (eg_reef_save (reef, 0, 30, "reef.wav"), "medium=water");
  g_assert_cmpint (survey.summary.events, ==, 0);
}

static void
test_knock (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  g_autofree EgReef *reef = eg_reef_new (12, 50, random);
  for (int i = 0; i < REEF_RATE_HZ / 25; i++) {
    const double time_s = (double) i / REEF_RATE_HZ;
    float *frame = reef->samples + (6 * REEF_RATE_HZ + i) * REEF_CHANNELS;
    const float sample = 0.2 * sin (2 * G_PI * 400 * time_s) * exp (-time_s / 0.008);
    frame[0] += sample;
    frame[1] -= sample; /* from the right */
  }
  g_auto (Survey) survey = survey_of (eg_reef_save (reef, 0, 12, "knock.wav"), "medium=water");
  g_assert_cmpint (survey.summary.events, ==, 1);
  assert_near (number (survey.events, 0, "begin_time"), 6, 0.06);
  assert_direction (direction_in (survey.events, 0), eg_direction (-90, 0), 5);
}

static void
test_window_finds_the_same (void)
{
  g_autofree EgReef *reef = reef_with_calls (20, 50, 12, 6);
  g_auto (Survey) survey = survey_of (eg_reef_save (reef, 0, 20, "same.wav"), "medium=water");
  g_autoptr (EgSettings) settings = eg_take_settings ("same.wav", "medium=water");
  g_autoptr (EgAnnotations) events = eg_events_job (settings, NULL, survey.warnings, NULL);
  g_assert_cmpint (eg_annotations_count (events), ==, reef->call_count);
  for (int i = 0; i < reef->call_count; i++) {
    const EgAnnotation *event = &eg_annotations_items (events)[i];
    assert_near (event->begin_s, number (survey.events, i, "begin_time"), 1e-4);
    assert_direction (event->waypoints[0].direction, reef->calls[i].direction, 5);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/events/dives", test_dives);
  eg_test_add_long ("/events/shrimp-and-boat-are-background", test_shrimp_and_boat_are_background);
  g_test_add_func ("/events/knock", test_knock);
  g_test_add_func ("/events/window-finds-the-same", test_window_finds_the_same);
  return g_test_run ();
}

#include <lo/lo.h>

#include "eg-audition.h"
#include "eg-number.h"
#include "eg-takes.h"
#include "eg-tracker.h"

enum {
  FRAMES = 12000
};

static const EgWave LEFT = { 90, 0, 80, { 3200, 5000 }, 1 };

static EgAudition *
audition_of (const char *pairs, EgHearing hearing)
{
  g_autofree EgTake *take = eg_take_ambix (2, &LEFT, 1);
  g_autoptr (EgSettings) settings = eg_take_settings (eg_take_save (take, "take.wav"), pairs);
  EgAudition *audition =
      eg_audition_new (settings, hearing, &(EgHealth){ .count = 9 }, NULL, NULL, NULL);
  g_assert_nonnull (audition);
  return audition;
}

static float *
read_from (EgAudition *audition, gint64 first_frame)
{
  float *stereo = g_new (float, 2 * FRAMES);
  g_assert_true (eg_audition_read (audition, first_frame, FRAMES, stereo, NULL));
  return stereo;
}

/* A jump back gives the same samples again, and none come before the chosen seconds. */
static void
test_any_frame (void)
{
  for (EgHearing hearing = EG_HEAR_PLAIN; hearing <= EG_HEAR_SCENE; hearing++) {
    g_autoptr (EgAudition) audition = audition_of ("trim=0.5:1.5", hearing);
    eg_audition_aim (audition, eg_direction (90, 0));
    g_autofree float *early = read_from (audition, TAKE_RATE_HZ / 2 - FRAMES / 2);
    g_autofree float *first = read_from (audition, TAKE_RATE_HZ / 2 + FRAMES / 2);
    g_autofree float *again = read_from (audition, TAKE_RATE_HZ / 2);
    double power = 0;
    for (int i = 0; i < FRAMES; i++) {
      g_assert_cmpfloat (early[i], ==, 0);
      assert_near (again[FRAMES + i], first[i], 1e-5);
      power += first[i] * first[i] / FRAMES;
    }
    g_assert_cmpfloat (power, >, 1e-5);
  }
}

static double
left_over_right_db (EgAudition *audition)
{
  g_autofree float *stereo = read_from (audition, TAKE_RATE_HZ);
  double powers[2] = { 0 };
  for (int i = FRAMES; i < 2 * FRAMES; i++)
    powers[i % 2] += stereo[i] * stereo[i];
  return eg_db_from_power (powers[0] / powers[1]);
}

static void
test_tracker_turns_on_from_the_view (void)
{
  EgTracker *finder = eg_tracker_open ("0", NULL);
  g_autofree char *port = g_strdup (strchr (eg_tracker_address (finder), ':') + 1);
  eg_tracker_free (finder);
  g_autofree char *pairs = g_strconcat ("osc=", port, NULL);
  g_autoptr (EgAudition) audition = audition_of (pairs, EG_HEAR_TRACKED);
  const EgRotation view = eg_rotation (90, 0, 0);
  eg_audition_turn (audition, &view);
  assert_near (left_over_right_db (audition), 0, 1);
  lo_address address = lo_address_new ("127.0.0.1", port);
  g_assert_cmpint (lo_send (address, "/ypr", "fff", 90.0, 0.0, 0.0), >, 0);
  lo_address_free (address);
  g_assert_cmpfloat (left_over_right_db (audition), <, -4);
}

static void
test_sensitivity_means_water (void)
{
  g_autofree EgTake *take = eg_take_new (4);
  g_autoptr (EgSettings) settings = eg_take_settings (
      eg_take_save (take, "take.wav"), "sensitivity=-170 input-range=1 temperature=14");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgAudition) audition =
      eg_audition_new (settings, EG_HEAR_PLAIN, &(EgHealth){ .count = 4 }, NULL, warnings, NULL);
  g_assert_nonnull (audition);
  assert_no_warning (warnings);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/audition/any-frame", test_any_frame);
  g_test_add_func ("/audition/tracker-turns-on-from-the-view", test_tracker_turns_on_from_the_view);
  g_test_add_func ("/audition/sensitivity-means-water", test_sensitivity_means_water);
  return g_test_run ();
}

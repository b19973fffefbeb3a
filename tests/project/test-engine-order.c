/* Maps of one engine order through a run-up. */
#include "cabin.h"
#include "eg-moving-job.h"

static const EgWave SECOND = { 40, 0, .level_db = 70 };
static const EgWave LOUD_NEIGHBOUR = { -90, 20, .level_db = 88 };

typedef double (*Tacho) (double turns);

/* From 900 to 6000 rpm. */
static double
turns_at (int frame)
{
  const double time_s = (double) frame / RATE;
  return 15 * time_s + 85.0 / 16 / 2 * time_s * time_s;
}

static double
one_pulse (double turns)
{
  return fmod (turns, 1) < 0.1 ? 0.5 : 0;
}

/* A coil at a wheel of 12 teeth less one: a sine that grows with speed, upside down. */
static double
toothed_wheel (double turns)
{
  return fmod (12 * turns, 12) < 11 ? 0.3 - (0.05 + turns / 2000) * sin (2 * G_PI * 12 * turns)
                                    : 0.3;
}

static double
lost_pulse (double turns)
{
  return (int) turns == 300 ? 0 : one_pulse (turns);
}

static double
late_and_brief (double turns)
{
  return turns < 100 || turns > 250 ? 0 : one_pulse (turns);
}

static const char *
save_run_up (Tacho tacho)
{
  g_autofree float *second = g_new0 (float, SIGNAL_FRAMES);
  g_autofree float *neighbour = g_new0 (float, SIGNAL_FRAMES);
  g_autofree float *pulses = g_new0 (float, SIGNAL_FRAMES);
  for (int i = 0; i < FRAMES; i++) {
    second[i] = sqrt (2 * power_of (SECOND.level_db)) * sin (2 * G_PI * 2 * turns_at (i));
    neighbour[i] =
        sqrt (2 * power_of (LOUD_NEIGHBOUR.level_db)) * cos (2 * G_PI * 2.5 * turns_at (i));
    pulses[i] = tacho (turns_at (i));
  }
  g_autofree Cabin *cabin = cabin_new (1, 1);
  cabin_hear (cabin, second, SECOND);
  cabin_hear (cabin, neighbour, LOUD_NEIGHBOUR);
  cabin_sense (cabin, 5, pulses, 1, 0);
  return cabin_save (cabin, "run-up.wav");
}

static void
test_orders_stay_apart (void)
{
  g_autoptr (EgMapResult) second = eg_take_map (save_run_up (one_pulse), "tacho=5 engine-order=2");
  g_assert_cmpint (second->map->source_count, ==, 1);
  assert_source (second, 0, SECOND, 1, 0.15);
  assert_no_warning (second->warnings);
  g_assert_true (g_str_has_prefix (second->part, "engine order 2 at 9"));
  g_autoptr (EgMapResult) half = eg_take_map ("run-up.wav", "tacho=5 engine-order=2.5 method=iv");
  assert_source (half, 0, LOUD_NEIGHBOUR, 1, 0.15);
  g_autoptr (EgMapResult) cut = eg_take_map ("run-up.wav", "tacho=5 engine-order=2 band=100:300");
  assert_warning (cut->warnings, "Order 2 runs from", "outside the band");
}

static void
test_toothed_wheel (void)
{
  g_autoptr (EgMapResult) result =
      eg_take_map (save_run_up (toothed_wheel),
                   "references=5 reference-names=crank tacho=crank pulses=11 engine-order=2");
  assert_source (result, 0, SECOND, 1, 0.15);
  GError *error = eg_take_refusal ("run-up.wav", "tacho=5 pulses=12 engine-order=2");
  assert_refusal (error, "gap", "--pulses 11");
}

static void
test_moving (void)
{
  g_autoptr (EgSettings) settings =
      eg_take_settings (save_run_up (one_pulse), "tacho=5 engine-order=2");
  g_autoptr (EgMovingJob) job = eg_moving_job_new (settings, NULL, NULL, NULL);
  for (int second = 14; second > 0; second -= 6) {
    g_autoptr (EgMap) map = NULL;
    g_assert_true (eg_moving_job_map (job, second, &map, NULL));
    assert_direction (map->sources[0].direction, eg_direction (SECOND.azimuth_deg, 0), 4);
    assert_near (eg_level_db (&eg_moving_job_overall (job)->levels, map->total_power), 70, 0.6);
  }
}

static void
test_faulty_tachometers (void)
{
  g_autoptr (EgMapResult) late =
      eg_take_map (save_run_up (late_and_brief), "tacho=5 engine-order=2");
  assert_warning (late->warnings, "channel 5", "pulses from 3.9");
  assert_source (late, 0, SECOND, 1, 0.15);

  GError *error = eg_take_refusal (save_run_up (lost_pulse), "tacho=5 engine-order=2");
  assert_refusal (error, "channel 5", "jumps", "8.1");
  error = eg_take_refusal ("run-up.wav", "tacho=5 engine-order=2 trim=0:0.3");
  assert_refusal (error, "channel 5", "turns");
  error = eg_take_refusal ("run-up.wav", "tacho=5 engine-order=90 trim=10:");
  assert_refusal (error, "order 90", "4000 Hz");
  error = eg_take_refusal ("run-up.wav", "references=5 engine-order=2");
  assert_refusal (error, "--tacho");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/engine-order/orders-stay-apart", test_orders_stay_apart);
  g_test_add_func ("/engine-order/toothed-wheel", test_toothed_wheel);
  g_test_add_func ("/engine-order/moving", test_moving);
  g_test_add_func ("/engine-order/faulty-tachometers", test_faulty_tachometers);
  return g_test_run ();
}

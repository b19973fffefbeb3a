/* Maps from moment to moment, and the table of their strongest source. */
#include "eg-moving-job.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-takes.h"

static const EgWave FIRST = { 100, 20, 80, { 1000, 0 }, 1 };
static const EgWave SECOND = { -40, -35, 68, { 1300, 0 }, 2 };

static EgMovingJob *
open_job (const char *path, const char *pairs, GPtrArray *warnings)
{
  g_test_message ("%s %s", path, pairs);
  g_autoptr (EgSettings) settings = eg_take_settings (path, pairs);
  g_autoptr (GError) error = NULL;
  EgMovingJob *job = eg_moving_job_new (settings, NULL, warnings, &error);
  g_assert_no_error (error);
  return job;
}

static EgMap *
map_at (EgMovingJob *job, double time_s)
{
  EgMap *map = NULL;
  g_assert_true (eg_moving_job_map (job, time_s, &map, NULL));
  return map;
}

static double
level_db (const EgMovingJob *job, double power)
{
  return eg_level_db (&eg_moving_job_overall (job)->levels, power);
}

static void
assert_heard (EgMovingJob *job, double time_s, EgWave wave)
{
  g_autoptr (EgMap) map = map_at (job, time_s);
  g_assert_cmpint (map->source_count, ==, 1);
  assert_direction (map->sources[0].direction, eg_direction (wave.azimuth_deg, wave.elevation_deg),
                    1);
  assert_near (level_db (job, map->sources[0].power), wave.level_db, 0.3);
  assert_near (level_db (job, eg_sphere_map_top (map->power).value), wave.level_db, 0.5);
}

/* FIRST until 0.8 s, SECOND until 1.5 s, then silence. */
static void
save_changing (const char *path, const char *array)
{
  g_autofree EgTake *take =
      array ? eg_take_capsules (array, &FIRST, 1) : eg_take_ambix (2, &FIRST, 1);
  g_autofree EgTake *later =
      array ? eg_take_capsules (array, &SECOND, 1) : eg_take_ambix (2, &SECOND, 1);
  g_autofree EgTake *silence = eg_take_new (take->channels);
  eg_take_splice (take, later, 0.8);
  eg_take_splice (take, silence, 1.5);
  eg_take_save (take, path);
}

static void
test_every_method (void)
{
  static const char *const methods[] = { "pwd", "iv", "mvdr", "music", "sps" };
  save_changing ("capsules.wav", "array=zylia-zm1");
  for (size_t i = 0; i < 2 * G_N_ELEMENTS (methods); i++) {
    g_autofree char *pairs = g_strdup_printf ("method=%s band=500:2000%s", methods[i / 2],
                                              i % 2 ? " array=zylia-zm1" : "");
    g_autoptr (EgMovingJob) job = open_job (i % 2 ? "capsules.wav" : "ambix.wav", pairs, NULL);
    assert_heard (job, 0, FIRST);
    assert_heard (job, 0.68, FIRST);
    assert_heard (job, 0.92, SECOND);
    g_assert_null (map_at (job, 1.8));
    g_assert_null (map_at (job, 2.5));
    assert_heard (job, 0.3, FIRST);
  }
}

/* At the change, half of the window holds each sound, however long the window is. */
static void
test_window_is_centred (void)
{
  static const char *const averages[] = { "average=0.05", "average=0.125", "average=1" };
  const double mean = (eg_power_from_db (FIRST.level_db) + eg_power_from_db (SECOND.level_db)) / 2;
  for (size_t i = 0; i < G_N_ELEMENTS (averages); i++) {
    g_autoptr (EgMovingJob) job = open_job ("ambix.wav", averages[i], NULL);
    g_autoptr (EgMap) map = map_at (job, 0.8);
    assert_near (level_db (job, map->total_power), 10 * log10 (mean), 0.15);
  }
}

static void
test_order_of_asking (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, 80, { 200, 8000 }, 1 }, 1);
  g_autoptr (EgMovingJob) job = open_job (eg_take_save (take, "noise.wav"), "", NULL);
  g_autoptr (EgMap) leapt_to = map_at (job, 1.7);
  for (int step = 0; step < 17; step++)
    eg_map_free (map_at (job, step / 10.0));
  g_autoptr (EgMap) walked_to = map_at (job, 1.7);
  assert_near (level_db (job, leapt_to->total_power), level_db (job, walked_to->total_power), 1e-3);
}

static void
test_top (void)
{
  g_autoptr (EgMovingJob) job = open_job ("ambix.wav", "", NULL);
  double top_db;
  g_assert_true (eg_moving_job_top_db (job, 0, 2, &top_db, NULL, NULL));
  assert_near (top_db, FIRST.level_db, 0.2);
  g_assert_true (eg_moving_job_top_db (job, 1, 9, &top_db, NULL, NULL));
  assert_near (top_db, SECOND.level_db, 0.2);
}

/* The search paints few windows, and must still find the highest. */
static void
test_top_among_several_sources (void)
{
  static const char *const methods[] = { "pwd", "mvdr", "sps", "iv" };
  const EgWave waves[] = { { 0, 0, 80, { 500, 2000 }, 1 }, { 120, 30, 79, { 500, 2000 }, 2 } };
  g_autofree EgTake *take = eg_take_ambix (2, waves, 2);
  eg_take_save (take, "two.wav");
  for (size_t i = 0; i < G_N_ELEMENTS (methods); i++) {
    g_autofree char *pairs = g_strdup_printf ("method=%s band=500:2000", methods[i]);
    g_autoptr (EgMovingJob) job = open_job ("two.wav", pairs, NULL);
    double top_db, top = 0;
    g_assert_true (eg_moving_job_top_db (job, 0, 1, &top_db, NULL, NULL));
    for (int step = 0; step <= 16; step++) {
      g_autoptr (EgMap) map = map_at (job, step / 16.0);
      top = fmax (top, eg_sphere_map_top (map->power).value);
    }
    assert_near (top_db, level_db (job, top), 0.01);
  }
}

static void
test_noise_is_no_source (void)
{
  g_autofree EgTake *take = eg_take_new (9);
  eg_take_add_hiss (take, 60);
  g_autoptr (EgMovingJob) job = open_job (eg_take_save (take, "hiss.wav"), "octave=1000", NULL);
  int listed = 0;
  for (int step = 0; step < 16; step++) {
    g_autoptr (EgMap) map = map_at (job, step / 8.0);
    listed += map->source_count;
  }
  g_assert_cmpint (listed, <=, 1);
}

static void
test_narrow_band_needs_longer (void)
{
  const EgWave waves[] = { { 30, 0, 70, { 50, 0 }, 1 }, { -90, 0, 80, { 80, 0 }, 2 } };
  g_autofree EgTake *take = eg_take_ambix (1, waves, 2);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgMovingJob) job =
      open_job (eg_take_save (take, "low.wav"), "third=50 average=0.01", warnings);
  assert_warning (warnings, "instead of 0.01 s");
  g_assert_cmpfloat (eg_moving_job_average_s (job), >, 0.05);
  assert_heard (job, 1, waves[0]);
}

static void
test_track (void)
{
  g_autoptr (EgMovingJob) job = open_job ("ambix.wav", "trim=0.5:2", NULL);
  g_assert_true (eg_moving_job_save_track (job, 1.6, "track.csv", NULL, NULL));
  g_autofree char *csv = NULL;
  g_assert_true (g_file_get_contents ("track.csv", &csv, NULL, NULL));
  g_assert_cmpstr (csv, ==,
                   "time_s,azimuth_deg,elevation_deg,level_db,top_db,total_db\n"
                   "0.5,100.0,20.0,80.00,80.00,80.00\n"
                   "1.125,-40.0,-35.0,68.00,68.00,68.00\n"
                   "1.75,,,,,\n");
}

/* Two threads each follow a second of their own, and meet within SECOND. */
static void
test_track_on_threads (void)
{
  g_auto (GStrv) alone = NULL;
  for (int threads = 1; threads <= 2; threads++) {
    eg_parallel_set_threads (threads);
    g_autoptr (EgMovingJob) job = open_job ("ambix.wav", "method=mvdr", NULL);
    g_assert_true (eg_moving_job_save_track (job, 25, "track.csv", NULL, NULL));
    g_autofree char *text = NULL;
    g_assert_true (g_file_get_contents ("track.csv", &text, NULL, NULL));
    g_auto (GStrv) cells = g_strsplit_set (text, ",\n", -1);
    g_assert_cmpuint (g_strv_length (cells), ==, 51 * 6 + 1);
    for (int i = 6; alone && i < 6 * 38; i++)
      assert_near (g_ascii_strtod (cells[i], NULL), g_ascii_strtod (alone[i], NULL),
                   i % 6 < 3 ? 0.11 : 0.011);
    if (!alone)
      alone = g_steal_pointer (&cells);
  }
  eg_parallel_set_threads (0);
}

typedef struct {
  GCancellable *cancellable;
  GThread *thread;
  double fraction;
} Stopper;

static void
stop_at_once (double fraction, gpointer user_data)
{
  Stopper *stopper = user_data;
  g_assert_true (g_thread_self () == stopper->thread);
  stopper->fraction = fraction;
  g_cancellable_cancel (stopper->cancellable);
}

static void
test_stopped_track (void)
{
  for (int threads = 1; threads <= 2; threads++) {
    eg_parallel_set_threads (threads);
    g_autoptr (EgMovingJob) job = open_job ("ambix.wav", "", NULL);
    g_autoptr (GCancellable) cancellable = g_cancellable_new ();
    Stopper stopper = { cancellable, g_thread_self (), 0 };
    const EgProgress progress = { .cancellable = cancellable,
                                  .report = stop_at_once,
                                  .user_data = &stopper };
    g_autoptr (GError) error = NULL;
    g_assert_false (eg_moving_job_save_track (job, 40, "stopped.csv", &progress, &error));
    g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_false (g_file_test ("stopped.csv", G_FILE_TEST_EXISTS));
    g_assert_cmpfloat (stopper.fraction, >, 0);
    if (threads == 1)
      assert_near (stopper.fraction, EG_MOST_MAPS_AT_ONCE / 80.0, 1e-9);
  }
  eg_parallel_set_threads (0);
}

/* In harmonics and in capsules, through silence and past the end, and more than wait at once. */
static void
test_many_at_once (void)
{
  enum {
    COUNT = 2 * EG_MOST_MAPS_AT_ONCE + 5
  };
  const EgWave waves[] = { { 20, 5, 80, { 2000, 6000 }, 1 }, { -120, 40, 78, { 2000, 6000 }, 2 } };
  g_autofree EgTake *take = eg_take_capsules ("array=zylia-zm1", waves, 2);
  g_autofree EgTake *silence = eg_take_new (take->channels);
  eg_take_add_hiss (take, 60);
  eg_take_splice (take, silence, 0.7);
  eg_take_save (take, "many.wav");
  double times_s[COUNT];
  for (int i = 0; i < COUNT; i++)
    times_s[i] = 0.03 * i;
  for (EgMethodId method = 0; method < EG_METHODS; method++) {
    g_autofree char *pairs = g_strdup_printf ("array=zylia-zm1 band=2000:6000 trim=0:1 method=%s",
                                              eg_method (method)->name);
    g_autoptr (EgMovingJob) job = open_job ("many.wav", pairs, NULL);
    EgMap *maps[COUNT];
    g_assert_true (eg_moving_job_numbers (job, times_s, COUNT, maps, NULL));
    g_assert_nonnull (maps[20]);
    g_assert_null (maps[30]);
    for (int i = 0; i < COUNT; i++) {
      g_autoptr (EgMap) together = maps[i], alone = i % 3 == 0 ? map_at (job, times_s[i]) : NULL;
      g_assert_true (i % 3 != 0 || !together == !alone);
      if (!alone)
        continue;
      assert_near (level_db (job, together->top_power), level_db (job, alone->top_power), 0.01);
      assert_near (level_db (job, together->total_power), level_db (job, alone->total_power), 1e-4);
      g_assert_cmpint (together->source_count, ==, alone->source_count);
      if (alone->source_count > 0)
        assert_direction (together->sources[0].direction, alone->sources[0].direction, 0.1);
    }
  }
}

/* So that it does not matter which thread takes a stretch of a track, or what it did before. */
static void
test_forgetting (void)
{
  const double times_s[] = { 0.5, 0.53, 0.56, 0.59, 0.62 };
  EgMap *first[G_N_ELEMENTS (times_s)], *again[G_N_ELEMENTS (times_s)];
  g_autoptr (EgMovingJob) job = open_job ("ambix.wav", "method=mvdr", NULL);
  g_assert_true (eg_moving_job_numbers (job, times_s, G_N_ELEMENTS (times_s), first, NULL));
  eg_map_free (map_at (job, 0.1));
  eg_moving_job_forget (job);
  g_assert_true (eg_moving_job_numbers (job, times_s, G_N_ELEMENTS (times_s), again, NULL));
  for (size_t i = 0; i < G_N_ELEMENTS (times_s); i++) {
    g_assert_cmpfloat (again[i]->top_power, ==, first[i]->top_power);
    g_assert_cmpfloat (again[i]->sources[0].power, ==, first[i]->sources[0].power);
    eg_map_free (first[i]);
    eg_map_free (again[i]);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  save_changing ("ambix.wav", NULL);
  g_test_add_func ("/moving/every-method", test_every_method);
  g_test_add_func ("/moving/window-is-centred", test_window_is_centred);
  g_test_add_func ("/moving/order-of-asking", test_order_of_asking);
  g_test_add_func ("/moving/top", test_top);
  g_test_add_func ("/moving/top-among-several-sources", test_top_among_several_sources);
  g_test_add_func ("/moving/noise-is-no-source", test_noise_is_no_source);
  g_test_add_func ("/moving/narrow-band-needs-longer", test_narrow_band_needs_longer);
  g_test_add_func ("/moving/many-at-once", test_many_at_once);
  g_test_add_func ("/moving/forgetting", test_forgetting);
  g_test_add_func ("/moving/stopped-track", test_stopped_track);
  g_test_add_func ("/moving/track", test_track);
  g_test_add_func ("/moving/track-on-threads", test_track_on_threads);
  return g_test_run ();
}

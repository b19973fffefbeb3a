/* What holds for any scene, tried on one that is drawn at random, with every map method.
 * EARGLOBE_TEST_SEED draws another. */
#include "eg-encode-job.h"
#include "eg-encoding.h"
#include "eg-moving-job.h"
#include "eg-parallel.h"
#include "eg-rotation.h"
#include "eg-stream.h"
#include "eg-table.h"
#include "eg-takes.h"
#include "eg-text.h"

enum {
  WAVES = 2,
  CAPSULES = 12,
  TRACK_FPS = 20,
};

#define SOUND "band=700:2800 trim=0.2:0.6 "
#define ARRAY "array=array.csv baffle=rigid "

static const double SAME_DB = 0.01;
static const double SHOWN_DB = 30; /* further under the top, a null's depth is all rounding */

static guint32 seed = 1;
static EgWave waves[WAVES];
static EgVector capsules[CAPSULES]; /* directions */
static int in_order[CAPSULES];
static EgTake *take;

static EgRotation
draw_rotation (GRand *random)
{
  const double yaw_deg = g_rand_double_range (random, -180, 180);
  const double pitch_deg = g_rand_double_range (random, -90, 90);
  return eg_rotation (yaw_deg, pitch_deg, g_rand_double_range (random, -180, 180));
}

static void
write_geometry (const char *name, const int *order)
{
  g_autoptr (GString) table = g_string_new ("azimuth_deg,elevation_deg,radius_m\n");
  for (int i = 0; i < CAPSULES; i++)
    g_string_append_printf (table, "%.6f,%.6f,0.05\n", eg_azimuth_deg (capsules[order[i]]),
                            eg_elevation_deg (capsules[order[i]]));
  eg_test_write (name, table->str, -1);
}

static void
aim (EgWave *wave, EgVector direction)
{
  wave->azimuth_deg = eg_azimuth_deg (direction);
  wave->elevation_deg = eg_elevation_deg (direction);
}

/* Two sources well apart, at an uneven spiral of capsules that has no symmetry to hide a fault. */
static void
draw_scene (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  const EgRotation pose = draw_rotation (random);
  for (int i = 0; i < WAVES; i++) {
    waves[i] = (EgWave){ .level_db = 80 - 4 * i, .band = { 500, 4000 }, .seed = (int) seed + i };
    aim (&waves[i],
         eg_rotate (&pose, eg_direction (i * g_rand_double_range (random, 100, 180), 0)));
  }
  for (int i = 0; i < CAPSULES; i++) {
    capsules[i] = eg_direction (137.5 * i + g_rand_double_range (random, -8, 8),
                                asin (1 - (2 * i + 1.0) / CAPSULES) * 180 / G_PI);
    in_order[i] = i;
  }
  write_geometry ("array.csv", in_order);
  take = eg_take_capsules (ARRAY, waves, WAVES);
  eg_take_add_hiss (take, 50);
  eg_take_save (take, "take.wav");
}

static EgSettings *
settings_by (EgMethodId method, const char *path, const char *pairs)
{
  EgSettings *settings = eg_take_settings (path, pairs);
  g_test_message ("%s by %s", path, eg_setting (EG_SET_METHOD)->words[method]);
  eg_settings_set (settings, EG_SET_METHOD, eg_setting (EG_SET_METHOD)->words[method], NULL);
  return settings;
}

static EgMapResult *
map_by (EgMethodId method, const char *path, const char *pairs)
{
  g_autoptr (EgSettings) settings = settings_by (method, path, pairs);
  g_autoptr (GError) error = NULL;
  EgMapResult *result = eg_map_job (settings, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpint (result->map->source_count, >, 0);
  return result;
}

/* Made once, on one thread. */
static const EgMap *
plain_map (EgMethodId method)
{
  static EgMapResult *results[EG_METHODS];
  if (!results[method]) {
    eg_parallel_set_threads (1);
    results[method] = map_by (method, "take.wav", SOUND ARRAY);
    eg_parallel_set_threads (0);
  }
  return results[method]->map;
}

static void
assert_higher_by (const EgMap *map, const EgMap *plain, double gain_db)
{
  assert_near (eg_db_from_power (map->total_power / plain->total_power), gain_db, SAME_DB);
  g_assert_cmpint (map->source_count, ==, plain->source_count);
  for (int i = 0; i < map->source_count; i++) {
    assert_direction (map->sources[i].direction, plain->sources[i].direction, 0.1);
    assert_near (eg_db_from_power (map->sources[i].power / plain->sources[i].power), gain_db,
                 SAME_DB);
  }
  const double least = eg_sphere_map_top (plain->power).value * eg_power_from_db (-SHOWN_DB);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    assert_near (
        eg_db_from_power (fmax (map->power->values[cell], least * eg_power_from_db (gain_db)) /
                          fmax (plain->power->values[cell], least)),
        gain_db, SAME_DB);
}

static void
test_gain (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  const double gain_db = g_rand_double_range (random, -60, 40);
  g_autofree EgTake *louder = eg_take_new (CAPSULES);
  for (int i = 0; i < TAKE_FRAMES * CAPSULES; i++)
    louder->samples[i] = take->samples[i] * eg_gain_from_db (gain_db);
  eg_take_save (louder, "gain.wav");
  for (EgMethodId method = 0; method < EG_METHODS; method++) {
    g_autoptr (EgMapResult) result = map_by (method, "gain.wav", SOUND ARRAY);
    assert_higher_by (result->map, plain_map (method), gain_db);
  }
}

static void
test_permutation (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  int order[CAPSULES] = { 0 };
  /* Sattolo's shuffle leaves no capsule in its place. */
  for (int i = 1; i < CAPSULES; i++) {
    const int other = g_rand_int_range (random, 0, i);
    order[i] = order[other];
    order[other] = i;
  }
  write_geometry ("shuffled.csv", order);
  g_autofree EgTake *shuffled = eg_take_new (CAPSULES);
  for (int i = 0; i < TAKE_FRAMES * CAPSULES; i++)
    shuffled->samples[i] = take->samples[i - i % CAPSULES + order[i % CAPSULES]];
  eg_take_save (shuffled, "shuffled.wav");
  for (EgMethodId method = 0; method < EG_METHODS; method++) {
    g_autoptr (EgMapResult) result =
        map_by (method, "shuffled.wav", SOUND "array=shuffled.csv baffle=rigid");
    assert_higher_by (result->map, plain_map (method), 0);
  }
}

/* Ambisonics has no direction of its own, so the sources alone are turned. */
static void
test_rotation (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed + 1);
  const EgRotation turn = draw_rotation (random);
  EgWave turned_waves[WAVES];
  for (int i = 0; i < WAVES; i++) {
    turned_waves[i] = waves[i];
    aim (&turned_waves[i],
         eg_rotate (&turn, eg_direction (waves[i].azimuth_deg, waves[i].elevation_deg)));
  }
  g_autofree EgTake *before = eg_take_ambix (3, waves, WAVES);
  g_autofree EgTake *after = eg_take_ambix (3, turned_waves, WAVES);
  eg_take_save (before, "before.wav");
  eg_take_save (after, "after.wav");
  for (EgMethodId method = 0; method < EG_METHODS; method++) {
    g_autoptr (EgMapResult) plain_result = map_by (method, "before.wav", SOUND);
    g_autoptr (EgMapResult) turned_result = map_by (method, "after.wav", SOUND);
    const EgMap *plain = plain_result->map, *turned = turned_result->map;
    assert_near (eg_db_from_power (turned->total_power / plain->total_power), 0, SAME_DB);
    g_assert_cmpint (turned->source_count, ==, plain->source_count);
    for (int i = 0; i < plain->source_count; i++) {
      assert_direction (turned->sources[i].direction,
                        eg_rotate (&turn, plain->sources[i].direction), 0.1);
      assert_near (eg_db_from_power (turned->sources[i].power / plain->sources[i].power), 0,
                   SAME_DB);
    }
    /* What is left is the error of reading a map between its whole degrees. */
    const double tolerance = (eg_method (method)->has_sharp_peaks ? 0.15 : 0.002) *
                             eg_sphere_map_top (plain->power).value;
    for (int cell = 0; cell < EG_MAP_CELLS; cell++)
      assert_near (
          eg_sphere_map_at (turned->power, eg_rotate (&turn, eg_sphere_map_direction (cell))),
          plain->power->values[cell], tolerance);
  }
}

static bool
any_header (G_GNUC_UNUSED const char *const *names)
{
  return true;
}

static EgTable *
track_by (EgMethodId method, int threads)
{
  g_autoptr (EgSettings) settings = settings_by (method, "take.wav", SOUND ARRAY);
  eg_parallel_set_threads (threads);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgMovingJob) job = eg_moving_job_new (settings, NULL, warnings, NULL);
  g_assert_true (eg_moving_job_save_track (job, TRACK_FPS, "track.csv", NULL, NULL));
  eg_parallel_set_threads (0);
  assert_higher_by (eg_moving_job_overall (job)->map, plain_map (method), 0);
  g_autofree char *text = eg_text_read ("track.csv", NULL);
  return eg_table_parse (text, "track", any_header, "", G_MAXINT, NULL);
}

static double
number_at (const EgTable *table, int row, const char *name)
{
  double value = NAN;
  g_assert_true (eg_table_number (table, row, eg_table_column (table, name), &value, NULL));
  return value;
}

static EgVector
direction_at (const EgTable *track, int row)
{
  return eg_direction (number_at (track, row, "azimuth_deg"),
                       number_at (track, row, "elevation_deg"));
}

/* The tolerances are one step of the table's last digit. */
static void
test_threads (void)
{
  for (EgMethodId method = 0; method < EG_METHODS; method++) {
    g_autoptr (EgTable) one = track_by (method, 1), three = track_by (method, 3);
    g_assert_cmpint (eg_table_rows (one), >=, 8);
    g_assert_cmpint (eg_table_rows (three), ==, eg_table_rows (one));
    for (int row = 0; row < eg_table_rows (one); row++) {
      assert_near (number_at (three, row, "time_s"), number_at (one, row, "time_s"), 0);
      assert_direction (direction_at (three, row), direction_at (one, row), 0.15);
      assert_near (number_at (three, row, "level_db"), number_at (one, row, "level_db"),
                   SAME_DB + 1e-9);
    }
  }
}

static bool
count_block (G_GNUC_UNUSED const float *samples, G_GNUC_UNUSED int frames, gpointer blocks,
             G_GNUC_UNUSED GError **error)
{
  ++*(int *) blocks;
  return true;
}

/* An observer sets the size of the blocks that an analysis reads. */
static void
test_blocks (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  for (EgMethodId method = 0; method < EG_METHODS; method++) {
    g_autoptr (EgSettings) settings = settings_by (method, "take.wav", SOUND ARRAY);
    g_autoptr (GPtrArray) warnings = eg_warnings_new ();
    const EgMapSteps steps = eg_map_steps (settings, EG_STUDY_TOTAL, NULL);
    g_autoptr (EgStudy) study = eg_study_open (settings, EG_STUDY_TOTAL, warnings, NULL);
    int blocks = 0;
    const EgAnalysisParams params = {
      .band = study->band,
      .weighting = study->weighting,
      .prefers_harmonics = steps.study.prefers_harmonics,
      .places_intensity = steps.study.places_intensity,
      .observer = { g_rand_int_range (random, 1, 1000), count_block, &blocks },
    };
    study->analysis = eg_analyse (study->input, &params, NULL, warnings, NULL);
    g_assert_cmpint (blocks, >=, study->input->frames / params.observer.block_frames);
    g_autoptr (EgMapResult) result =
        eg_map_of_study (study, &steps, g_steal_pointer (&warnings), NULL);
    assert_higher_by (result->map, plain_map (method), 0);
  }
}

/* `encode` on three threads against its filters on one, read in pieces of any size. */
static void
test_encode (void)
{
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", ARRAY "taps=1024");
  EgEncodeResult result;
  eg_parallel_set_threads (3);
  g_assert_true (eg_encode_job (settings, "ambix.wav", &result, NULL, NULL, NULL));
  g_assert_cmpint (result.frames, ==, TAKE_FRAMES);
  g_autoptr (EgRecording) file =
      eg_recording_open ((const char *const[]){ "ambix.wav", NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  g_autofree EgTake *written = eg_take_new (result.channels);
  g_assert_cmpint (eg_recording_read (file, written->samples, TAKE_FRAMES, NULL, NULL), ==,
                   TAKE_FRAMES);

  eg_parallel_set_threads (1);
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autoptr (EgInput) input = eg_input_open (settings, NULL, NULL);
  g_autoptr (EgFilters) filters = eg_encoding_filters (input, settings, result.usable);
  /* A later start moves every border between blocks. */
  const int first = g_rand_int_range (random, 1, 1000);
  g_autoptr (EgStream) stream = eg_stream_filtered (input, filters, first);
  const double tolerance =
      (eg_gain_from_db (SAME_DB) - 1) * eg_gain_from_db (waves[0].level_db - TAKE_FULL_SCALE_DB);
  for (int done = first, frames = 0; done < TAKE_FRAMES; done += frames) {
    const int wanted = g_rand_int_range (random, 1, 5000);
    const float *samples = eg_stream_next (stream, MIN (wanted, TAKE_FRAMES - done), &frames, NULL);
    for (int i = 0; i < frames * result.channels; i++)
      assert_near (samples[i], written->samples[done * result.channels + i], tolerance);
  }
  eg_parallel_set_threads (0);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  const char *chosen = g_getenv ("EARGLOBE_TEST_SEED");
  seed = chosen ? (guint32) g_ascii_strtoull (chosen, NULL, 10) : seed;
  draw_scene ();
  g_test_add_func ("/properties/rotation", test_rotation);
  g_test_add_func ("/properties/gain", test_gain);
  g_test_add_func ("/properties/permutation", test_permutation);
  g_test_add_func ("/properties/threads", test_threads);
  g_test_add_func ("/properties/blocks", test_blocks);
  g_test_add_func ("/properties/encode", test_encode);
  return g_test_run ();
}

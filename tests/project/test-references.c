/* Maps of what reference sensors explain, and of the rest. */
#include "cabin.h"
#include "eg-moving-job.h"
#include "eg-scene.h"

static const EgWave ENGINE = { 20, -10, .level_db = 80 };
static const EgWave ROAD = { -110, 15, .level_db = 68 };
static const double ENGINE_ATTAINABLE_DB = 12.27; /* 10 log (1 + 10^1.2) */

enum {
  ENGINE_LEAD = 60 * RATE / 1000,
  ROAD_LEAD = 4 * RATE / 1000,
};

/* Sensors 5 to 8: engine, road, the engine again with some road, and something unrelated. */
static Cabin *
usual_cabin (void)
{
  g_autofree float *engine = noise_of (ENGINE.level_db, 1);
  g_autofree float *road = noise_of (ROAD.level_db, 2);
  g_autofree float *other = noise_of (80, 3);
  Cabin *cabin = cabin_new (4, 4);
  cabin_hear (cabin, engine, ENGINE);
  cabin_hear (cabin, road, ROAD);
  cabin_sense (cabin, 5, engine, 2, ENGINE_LEAD);
  cabin_sense (cabin, 6, road, -0.5, ROAD_LEAD);
  cabin_sense (cabin, 7, engine, -0.7, ENGINE_LEAD);
  cabin_sense (cabin, 7, road, 1, ENGINE_LEAD);
  cabin_sense (cabin, 8, other, 1, 0);
  return cabin;
}

static EgMapResult *
map_cabin (const char *path, const char *pairs)
{
  g_autofree char *all = g_strconcat ("references=5-8 band=50:1600 ", pairs, NULL);
  return eg_take_map (path, all);
}

static double
total_db (const EgMapResult *result)
{
  return eg_level_db (&result->levels, result->map->total_power);
}

static void
test_every_method (void)
{
  for (EgMethodId id = 0; id < EG_METHODS; id++)
    for (int is_residual = 0; is_residual <= 1; is_residual++) {
      g_autofree char *pairs = g_strdup_printf ("method=%s %s", eg_method (id)->name,
                                                is_residual ? "without=5" : "coherent-with=6");
      g_autoptr (EgMapResult) result = map_cabin ("cabin.wav", pairs);
      g_assert_cmpint (result->map->source_count, ==, 1);
      assert_source (result, 0, ROAD, 3, 0.3);
      assert_near (total_db (result), ROAD.level_db, 0.3);
      assert_direction (eg_sphere_map_top (result->map->power).direction,
                        eg_direction (ROAD.azimuth_deg, ROAD.elevation_deg), 5);
    }
}

static void
test_each_source_counts_once (void)
{
  g_autoptr (EgMapResult) result = map_cabin ("cabin.wav", "coherent-with=all");
  g_assert_cmpint (result->map->source_count, ==, 2);
  assert_source (result, 0, ENGINE, 1, 0.1);
  assert_source (result, 1, ROAD, 1.5, 0.3);
  assert_no_warning (result->warnings);
}

static void
test_copies_count_once (void)
{
  g_autofree Cabin *cabin = usual_cabin ();
  for (int i = 0; i < FRAMES; i++)
    cabin->samples[i * 8 + 6] = -1e-4F * cabin->samples[i * 8 + 4];
  g_autoptr (EgMapResult) result = map_cabin (cabin_save (cabin, "copy.wav"), "coherent-with=5,7");
  assert_source (result, 0, ENGINE, 1, 0.1);
  assert_near (result->findings->floor, 1 / result->findings->averages, 1e-3);
}

/* Chance takes q / n of the rest, which one second makes large. */
static void
test_few_averages_leave_no_bias (void)
{
  g_autoptr (EgMapResult) whole = map_cabin ("cabin.wav", "trim=1:2");
  g_autoptr (EgMapResult) rest = map_cabin ("cabin.wav", "trim=1:2 without=6,8");
  g_assert_cmpfloat (rest->findings->floor, >, 0.1);
  assert_near (total_db (rest), total_db (whole) - 0.27, 0.2);
}

static void
test_unrelated (void)
{
  g_autoptr (EgMapResult) result = map_cabin ("cabin.wav", "coherent-with=8");
  g_assert_cmpint (result->map->source_count, ==, 0);
  g_assert_true (isnan (result->map->total_power));
  assert_warning (result->warnings, "chance", "coherence floor");
  const EgFindings *findings = result->findings;
  g_assert_true (isnan (findings->leads_s[0]));
  assert_near (eg_attainable_db (findings->ranking->all), 0, 0.03);
  g_autoptr (EgSettings) settings = eg_settings_new ();
  const double top_db = eg_map_result_top_db (result);
  g_assert_cmpfloat (eg_map_style_of (result, settings, top_db).low_db, >, top_db);
}

static void
test_ranking (void)
{
  g_autoptr (EgMapResult) result = map_cabin ("cabin.wav", "reference-names=engine,,mix");
  assert_source (result, 0, ENGINE, 1, 0.1);
  assert_near (result->from_s, 0, 0);
  const EgFindings *findings = result->findings;
  g_assert_cmpstr (eg_findings_sensor (findings, 0)->label, ==, "5 (engine)");
  assert_near (findings->leads_s[0], 0.060, 0.0005);
  assert_near (findings->leads_s[1], 0.004, 0.0005);
  assert_near (eg_findings_alone_db (findings, 0), ENGINE.level_db, 0.1);
  assert_near (eg_findings_added_db (findings, 0), ENGINE_ATTAINABLE_DB, 0.3);
  g_assert_cmpfloat (eg_findings_added_db (findings, 1), >, 8);
  g_assert_cmpstr (eg_findings_sensor (findings, 3)->label, ==, "8");
  assert_near (eg_findings_added_db (findings, 3), 0, 0.05);
  g_assert_true (isnan (eg_findings_alone_db (findings, 3)));
}

/* The engine's sensor lacks all above 500 Hz. */
static void
test_attainable_by_band (void)
{
  g_autofree float *low = g_new0 (float, SIGNAL_FRAMES);
  g_autofree float *road = noise_of (70, 2);
  g_autoptr (GRand) random = g_rand_new_with_seed (7);
  eg_add_pink_noise (low, SIGNAL_FRAMES, RATE, (EgBand){ 60, 300 }, power_of (76), random);
  g_autofree Cabin *cabin = cabin_new (1, 4);
  cabin_hear (cabin, low, ENGINE);
  cabin_hear (cabin, road, ROAD);
  cabin_sense (cabin, 5, low, 1, 0);
  g_autoptr (EgMapResult) result = eg_take_map (cabin_save (cabin, "low.wav"), "coherent-with=5");
  /* Both are pink, over ratios of 5 and 25: 6 dB in level and 3 dB in density. */
  assert_near (eg_findings_attainable_db (result->findings, 160), 10 * log10 (1 + 7.96), 0.5);
  assert_near (eg_findings_attainable_db (result->findings, 800), 0, 0.1);
}

/* A first-order beam hears (1 + 3 cos θ)² / 16 of the other source. */
static void
test_attainable_map (void)
{
  g_autoptr (EgMapResult) result = map_cabin ("cabin.wav", "coherent-with=5 attainable=true");
  const EgVector engine = eg_direction (ENGINE.azimuth_deg, ENGINE.elevation_deg);
  const EgVector road = eg_direction (ROAD.azimuth_deg, ROAD.elevation_deg);
  const double lobe = pow (1 + 3 * eg_vector_dot (engine, road), 2) / 16, ratio = pow (10, 1.2);
  assert_near (eg_db_from_power (eg_sphere_map_at (result->map->power, engine)),
               10 * log10 (1 + ratio / lobe), 0.5);
  assert_near (eg_db_from_power (eg_sphere_map_at (result->map->power, road)),
               10 * log10 (1 + ratio * lobe), 0.2);
  g_assert_cmpstr (eg_levels_unit (&result->levels), ==, "dB");
}

static void
test_normalised (void)
{
  for (EgMethodId id = 0; id < EG_METHODS; id++) {
    g_autofree char *pairs =
        g_strdup_printf ("coherent-with=5,6,8 normalise=true method=%s", eg_method (id)->name);
    g_autoptr (EgMapResult) result = map_cabin ("cabin.wav", pairs);
    g_assert_cmpint (result->map->source_count, ==, 2);
    assert_near (eg_map_result_top_db (result), 0, 1e-6);
    for (int k = 0; k < 2; k++) {
      const EgWave wave = k ? ENGINE : ROAD;
      const EgVector direction = eg_direction (wave.azimuth_deg, wave.elevation_deg);
      assert_near (eg_db_from_power (eg_sphere_map_at (result->map->power, direction)), 0, 0.4);
      assert_near (eg_db_from_power (result->map->sources[k].power), 0, 0.2);
    }
    g_assert_cmpstr (eg_levels_unit (&result->levels), ==, "dB rel.");
    assert_warning (result->warnings, "Reference 8", "not in the map");
  }
}

/* The road stops halfway; each frame has its own level by the whole selection's transfer functions.
 */
static void
test_moving (void)
{
  g_autofree float *engine = noise_of (74, 1);
  g_autofree float *road = tone_of (ROAD.level_db, 333);
  for (int i = FRAMES / 2; i < SIGNAL_FRAMES; i++)
    road[i] *= 0.5F;
  g_autofree Cabin *cabin = cabin_new (2, 4);
  cabin_hear (cabin, engine, ENGINE);
  cabin_hear (cabin, road, ROAD);
  cabin_sense (cabin, 5, engine, 2, ENGINE_LEAD);
  cabin_sense (cabin, 6, road, 3, 0);
  cabin_save (cabin, "moving.wav");
  static const char *const parts[] = { "without=5", "coherent-with=6",
                                       "coherent-with=6 normalise=true" };
  for (size_t turn = 0; turn < G_N_ELEMENTS (parts) * EG_METHODS; turn++) {
    const size_t i = turn / EG_METHODS;
    g_autofree char *pairs = g_strdup_printf ("references=5-6 third=315 average=2 method=%s %s",
                                              eg_method (turn % EG_METHODS)->name, parts[i]);
    g_autoptr (EgSettings) settings = eg_take_settings ("moving.wav", pairs);
    g_autoptr (EgMovingJob) job = eg_moving_job_new (settings, NULL, NULL, NULL);
    const double mean_db = ROAD.level_db + 10 * log10 (0.625);
    static const double times_s[] = { 12, 3, 3.1, 14.5 };
    for (size_t k = 0; k < G_N_ELEMENTS (times_s); k++) {
      g_autoptr (EgMap) map = NULL;
      g_assert_true (eg_moving_job_map (job, times_s[k], &map, NULL));
      assert_direction (map->sources[0].direction,
                        eg_direction (ROAD.azimuth_deg, ROAD.elevation_deg), 2);
      assert_near (eg_level_db (&eg_moving_job_overall (job)->levels, map->sources[0].power),
                   ROAD.level_db - (times_s[k] > 8 ? 6.02 : 0) - (i == 2 ? mean_db : 0), 0.7);
    }
  }
}

/* A sensor without hiss has huge transfer functions where it is empty, and a cut reaches there. */
static void
test_ends_stay_quiet (void)
{
  g_autofree float *engine = tone_of (90, 123.4);
  g_autofree float *road = noise_of (ROAD.level_db, 2);
  g_autofree Cabin *cabin = cabin_new (1, 4);
  cabin_hear (cabin, engine, ENGINE);
  cabin_hear (cabin, road, ROAD);
  for (int i = 0; i < FRAMES; i++)
    cabin->samples[5 * i + 4] = engine[i + 7];
  g_autoptr (EgSettings) settings =
      eg_take_settings (cabin_save (cabin, "pure.wav"), "without=5 average=0.5");
  g_autoptr (EgMovingJob) job = eg_moving_job_new (settings, NULL, NULL, NULL);
  double top_db;
  g_assert_true (eg_moving_job_top_db (job, 0, 16, &top_db, NULL, NULL));
  assert_near (top_db, ROAD.level_db + 0.5, 0.7);
  g_autoptr (EgMap) first = NULL;
  g_assert_true (eg_moving_job_map (job, 0, &first, NULL));
  assert_near (eg_level_db (&eg_moving_job_overall (job)->levels, first->total_power),
               ROAD.level_db, 1.5);
}

/* Road joints shake everything at once, which makes nothing coherent that was not. */
static void
test_shared_bursts (void)
{
  g_autofree float *heard = noise_of (60, 1);
  g_autofree float *other = noise_of (60, 2);
  for (int i = 0; i < FRAMES; i++)
    if (i % (6 * RATE) > 2 * RATE && i % (6 * RATE) < 2.25 * RATE) {
      heard[i] *= 10;
      other[i] *= 10;
    }
  g_autofree Cabin *cabin = cabin_new (4, 4);
  cabin_hear (cabin, heard, ROAD);
  cabin_sense (cabin, 5, other, 1, 0);
  cabin_sense (cabin, 6, heard, 1, ROAD_LEAD);
  g_autoptr (EgMapResult) unrelated =
      map_cabin (cabin_save (cabin, "joints.wav"), "coherent-with=5");
  g_assert_cmpint (unrelated->map->source_count, ==, 0);
  assert_warning (unrelated->warnings, "chance");
  assert_near (eg_attainable_db (unrelated->findings->ranking->all), 0, 0);
  g_autoptr (EgMapResult) related = map_cabin ("joints.wav", "coherent-with=6");
  g_autoptr (EgMapResult) whole = map_cabin ("joints.wav", "");
  assert_near (eg_level_db (&related->levels, related->map->sources[0].power), total_db (whole),
               0.1);
}

static void
test_longer_frames_hold_echoes (void)
{
  g_autofree float *engine = noise_of (ENGINE.level_db, 1);
  g_autofree Cabin *cabin = cabin_new (1, 4);
  cabin_hear (cabin, engine + RATE / 50, ENGINE);
  for (int i = 0; i < SIGNAL_FRAMES; i++)
    engine[i] *= 0.5F;
  cabin_hear (cabin, engine, ENGINE);
  cabin_sense (cabin, 5, engine, 1, RATE / 50);
  g_autoptr (EgMapResult) usual =
      eg_take_map (cabin_save (cabin, "echo.wav"), "without=5 band=50:1600");
  assert_warning (usual->warnings, "reverberation", "--reference-frame");
  g_autoptr (EgMapResult) longer =
      eg_take_map ("echo.wav", "without=5 band=50:1600 reference-frame=1");
  g_assert_cmpfloat (total_db (longer), <, total_db (usual) - 8);
}

/* Capsules with gains and delays of their own, and a dead one. */
static void
test_capsules (void)
{
  eg_test_write (
      "array.csv",
      "x,y,z,gain_db,delay_ms\n.05,.05,.05,6,0\n.05,-.05,-.05,0,0.25\n-.05,.05,-.05,0,0\n"
      "-.05,-.05,.05,0,0\n0,0,0.02,0,0\n",
      -1);
  g_autoptr (EgSettings) settings = eg_take_settings ("", "baffle=open");
  g_autoptr (EgArray) array = eg_input_load_array (settings, "array.csv", NULL, NULL);
  g_autofree float *engine = noise_of (ENGINE.level_db, 1);
  g_autofree float *road = noise_of (ROAD.level_db, 2);
  g_autoptr (EgScene) scene = eg_scene_new (array, FRAMES, RATE);
  eg_scene_add (scene, engine, eg_direction (ENGINE.azimuth_deg, ENGINE.elevation_deg));
  eg_scene_add (scene, road, eg_direction (ROAD.azimuth_deg, ROAD.elevation_deg));
  g_autofree Cabin *cabin = cabin_new (2, 4);
  eg_scene_mix (scene, cabin->samples, cabin->channels);
  cabin_sense (cabin, 6, engine, 1, ROAD_LEAD);
  for (int i = FRAMES - 1; i >= 2; i--) {
    cabin->samples[i * 6] *= eg_gain_from_db (6);
    cabin->samples[i * 6 + 1] = cabin->samples[(i - 2) * 6 + 1];
    cabin->samples[i * 6 + 4] = 0;
  }
  g_autoptr (EgMapResult) result =
      eg_take_map (cabin_save (cabin, "capsules.wav"),
                   "array=array.csv baffle=open without=6 method=iv trim=1:");
  assert_warning (result->warnings, "channel 5", "dead");
  assert_source (result, 0, ROAD, 2, 0.3);
  assert_near (eg_map_result_top_db (result), ROAD.level_db, 1);
}

/* The engine's sensor at 5 kHz, from `start_s` on, by a clock that is `ppm` fast. */
static void
save_sensor_file (double start_s, double seconds, double ppm)
{
  enum {
    FILE_RATE = 5000,
    REACH = 24
  };
  g_autofree float *engine = noise_of (ENGINE.level_db, 1);
  const int frames = (int) (seconds * FILE_RATE);
  g_autofree float *samples = g_new0 (float, frames);
  for (int i = 0; i < frames; i++) {
    const double place = (start_s + i / (FILE_RATE * (1 + 1e-6 * ppm))) * RATE + 1e-7;
    for (int k = MAX (0, (int) place - REACH + 1); k < MIN ((int) place + REACH, SIGNAL_FRAMES);
         k++)
      samples[i] += engine[k] * sin (G_PI * (place - k)) / (G_PI * (place - k)) *
                    pow (cos (G_PI / 2 * (place - k) / REACH), 2);
  }
  save_sound (samples, 1, frames, FILE_RATE, "sensor.wav");
}

static void
test_other_file (void)
{
  const char *pairs = "channels=1-4 band=50:1600 reference-file=sensor.wav without=9";
  save_sensor_file (0.1, 16.2, 0);
  g_autoptr (EgMapResult) result = eg_take_map ("cabin.wav", pairs);
  assert_source (result, 0, ROAD, 1, 0.2);
  assert_near (result->findings->leads_s[0], 0.1, 0.0005);
  assert_no_warning (result->warnings);

  save_sensor_file (0, 16.2, 60);
  g_autoptr (EgMapResult) drifting = eg_take_map ("cabin.wav", pairs);
  assert_warning (drifting->warnings, "sensor.wav", "ppm");
  assert_near (eg_attainable_db (drifting->findings->ranking->all), ENGINE_ATTAINABLE_DB, 0.2);

  save_sensor_file (4, 8, 0);
  g_autoptr (EgMapResult) lost = eg_take_map ("cabin.wav", pairs);
  assert_warning (lost->warnings, "sensor.wav", "--reference-offset");
  g_autofree char *placed = g_strconcat (pairs, " reference-offset=3.8 method=iv", NULL);
  g_autoptr (EgMapResult) part = eg_take_map ("cabin.wav", placed);
  assert_warning (part->warnings, "Reference 9", "shorter", "4.00 to 12.00 s");
  assert_source (part, 0, ROAD, 1, 0.3);
  assert_near (eg_map_result_top_db (part), ROAD.level_db, 0.5);
}

static void
test_faulty_sensors (void)
{
  g_autofree Cabin *cabin = usual_cabin ();
  for (int i = 0; i < FRAMES; i++) {
    float *frame = cabin->samples + i * 8;
    frame[4] = CLAMP (100 * frame[4], -1, 1);
    frame[5] = i < FRAMES / 2 ? frame[5] : 0;
    frame[6] = i % 5000 ? frame[6] : NAN;
    frame[7] = 0.25F;
  }
  g_autoptr (EgMapResult) result =
      map_cabin (cabin_save (cabin, "faulty.wav"), "coherent-with=all reference-names=engine");
  assert_warning (result->warnings, "Reference 5 (engine)", "clipped");
  assert_warning (result->warnings, "Reference 6", "only zeros for 50%", "about 8.0 s");
  assert_warning (result->warnings, "Reference 7", "NaN");
  assert_warning (result->warnings, "Reference 8", "silent");
  g_assert_cmpint (result->findings->ranking->count, ==, 3);
  GError *error = eg_take_refusal ("faulty.wav", "references=5-8 coherent-with=8");
  assert_refusal (error, "Reference 8", "silent");
}

static void
test_naming (void)
{
  g_autoptr (EgMapResult) named =
      map_cabin ("cabin.wav", "reference-names=motor,Straße coherent-with=STRASSE");
  assert_source (named, 0, ROAD, 3, 0.3);
  g_assert_cmpstr (named->part, ==, "coherent with 6 (Straße)");
  g_autoptr (EgMapResult) all = map_cabin ("cabin.wav", "tacho=8 without=all");
  g_assert_cmpstr (all->part, ==, "without 5, 6, 7");

  static const char *const refused[][3] = {
    { "references=5-8 coherent-with=9", "channel 9", "last is 8" },
    { "references=5-8 without=4-5", "“4-5”", "5, 6, 7, 8" },
    { "references=5-8 reference-names=a coherent-with=b", "“b”", "5 (a)" },
    { "references=5-8 reference-names=a,A", "“A”", "twice" },
    { "references=5-8 reference-names=7", "“7”", "channels" },
    { "references=5-8 reference-names=a,b,c,d,e", "5 names", "4 references" },
    { "channels=1-4 coherent-with=all", "no references", "--references" },
    { "channels=1-4 normalise=true", "no references", "--references" },
    { "references=5-8 without=5 normalise=true", "--normalise", "--without" },
    { "references=5-8 without=all trim=1:1.5", "averages", "more seconds" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (refused); i++) {
    GError *error = eg_take_refusal ("cabin.wav", refused[i][0]);
    assert_refusal (error, refused[i][1], refused[i][2]);
  }
}

/* A map of the total is made whatever its references are like. */
static void
test_total_needs_no_references (void)
{
  g_autoptr (EgMapResult) result = eg_take_map ("cabin.wav", "references=5-8 trim=1:1.5");
  assert_source (result, 0, ENGINE, 2, 1);
  g_assert_null (result->findings);
  assert_warning (result->warnings, "No references are ranked");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_autofree Cabin *cabin = usual_cabin ();
  cabin_save (cabin, "cabin.wav");
  g_test_add_func ("/references/every-method", test_every_method);
  g_test_add_func ("/references/each-source-counts-once", test_each_source_counts_once);
  g_test_add_func ("/references/copies-count-once", test_copies_count_once);
  g_test_add_func ("/references/few-averages-leave-no-bias", test_few_averages_leave_no_bias);
  g_test_add_func ("/references/unrelated", test_unrelated);
  g_test_add_func ("/references/ranking", test_ranking);
  g_test_add_func ("/references/attainable-by-band", test_attainable_by_band);
  g_test_add_func ("/references/attainable-map", test_attainable_map);
  g_test_add_func ("/references/normalised", test_normalised);
  g_test_add_func ("/references/moving", test_moving);
  g_test_add_func ("/references/ends-stay-quiet", test_ends_stay_quiet);
  g_test_add_func ("/references/shared-bursts", test_shared_bursts);
  g_test_add_func ("/references/longer-frames-hold-echoes", test_longer_frames_hold_echoes);
  g_test_add_func ("/references/capsules", test_capsules);
  g_test_add_func ("/references/other-file", test_other_file);
  g_test_add_func ("/references/faulty-sensors", test_faulty_sensors);
  g_test_add_func ("/references/naming", test_naming);
  g_test_add_func ("/references/total-needs-no-references", test_total_needs_no_references);
  return g_test_run ();
}

#include "eg-demo-scenes.h"

#include "eg-grids.h"
#include "eg-number.h"
#include "eg-scene.h"
#include "eg-signals.h"

enum {
  RATE = EG_DEMO_RATE_HZ,
  FRAMES = EG_DEMO_FRAMES,
  DIFFUSE_WAVES = 32,
  SQUEAKS = 16,
};

typedef enum {
  ENGINE_SENSOR,
  REAR_HUB_SENSOR,
  FRONT_HUB_SENSOR,
  TACHOMETER,
} Reference;

static const double ENGINE_HZ = 40; /* 2400 rpm */
static const double SENSOR_POWER = 1e-3;

static const struct {
  int order;
  double level_db;
  double anc_db;
} ENGINE_ORDERS[] = { { 2, 74, 12 }, { 4, 73, 10 }, { 6, 70, 6 }, { 8, 68, 0 } };

static const struct {
  EgBand band;
  double level_db;
  double anc_db;
} ROAD_BANDS[] = { { { 112, 355 }, 72, 5 }, { { 355, 1400 }, 72, 0 } };

static const EgVector ENGINE_DEG = { 5, -28, 0 }, ROAD_DEG = { 125, -30, 0 };
static const EgVector SQUEAK_FROM_DEG = { -60, -18, 0 }, SQUEAK_TO_DEG = { -85, -22, 0 };
static const EgVector GROUPER_DEG = { 50, -8, 0 }, BOAT_DEG = { -150, 50, 0 };
static const EgVector SHRIMP_DEG = { -70, -22, 0 };
static const EgVector DAMSELFISH_DEG = { -12, 14, 0 };
static const double CALLS_S[] = { 0.7, 3.2, 5.7 }, CHIRPS_S[] = { 2.2, 7.1 };

static EgVector
towards (EgVector angles_deg)
{
  return eg_direction (angles_deg.x, angles_deg.y);
}

static double
power_of (const EgDemoTake *take, double level_db)
{
  return eg_power_from_db (level_db - take->full_scale_db);
}

static JsonObject *
record_truth (const EgDemoTake *take, const char *name, EgVector direction, double power)
{
  JsonObject *source = eg_json_append_object (take->truth);
  eg_json_set_text (source, "name", name);
  eg_json_set_rounded (source, "azimuth_deg", eg_azimuth_deg (direction), 1);
  eg_json_set_rounded (source, "elevation_deg", eg_elevation_deg (direction), 1);
  eg_json_set_rounded (source, "level_db", take->full_scale_db + eg_db_from_power (power), 2);
  return source;
}

static void
add_reference (const EgDemoTake *take, Reference reference, const float *signal)
{
  for (size_t i = 0; i < FRAMES; i++)
    take->samples[i * take->channels + take->array->count + reference] += signal[i];
}

static void
add_diffuse (const EgDemoTake *take, EgScene *scene, EgBand band, double level_db, GRand *random)
{
  for (int i = 0; i < DIFFUSE_WAVES; i++) {
    g_autofree float *signal = g_new0 (float, FRAMES);
    eg_add_pink_noise (signal, FRAMES, RATE, band, power_of (take, level_db) / DIFFUSE_WAVES,
                       random);
    eg_scene_add (scene, signal, eg_grid_sps (DIFFUSE_WAVES)->directions[i]);
  }
}

static void
add_engine (const EgDemoTake *take, EgScene *scene, bool has_anc)
{
  const EgVector direction = towards (ENGINE_DEG);
  g_autofree float *sound = g_new0 (float, FRAMES);
  g_autofree float *vibration = g_new0 (float, FRAMES);
  g_autofree float *pulses = g_new0 (float, FRAMES);
  JsonArray *tones = json_array_new ();
  double total = 0;
  for (size_t i = 0; i < G_N_ELEMENTS (ENGINE_ORDERS); i++) {
    const double frequency_hz = ENGINE_ORDERS[i].order * ENGINE_HZ;
    const double level_db = ENGINE_ORDERS[i].level_db - (has_anc ? ENGINE_ORDERS[i].anc_db : 0);
    eg_add_tone (sound, FRAMES, RATE, frequency_hz, power_of (take, level_db));
    eg_add_tone (vibration, FRAMES, RATE, frequency_hz, SENSOR_POWER);
    total += power_of (take, level_db);
    JsonObject *tone = eg_json_append_object (tones);
    eg_json_set_rounded (tone, "frequency_hz", frequency_hz, 1);
    eg_json_set_rounded (tone, "level_db", level_db, 2);
  }
  for (int i = 0; i < FRAMES; i++)
    pulses[i] = fmod (i * ENGINE_HZ / RATE, 1) < 0.1 ? 0.5F : 0;
  eg_scene_add (scene, sound, direction);
  add_reference (take, ENGINE_SENSOR, vibration);
  add_reference (take, TACHOMETER, pulses);
  json_object_set_array_member (record_truth (take, "engine", direction, total), "tones", tones);
}

static void
add_road (const EgDemoTake *take, EgScene *scene, bool has_anc, GRand *random)
{
  const EgVector direction = towards (ROAD_DEG);
  double total = 0;
  for (size_t i = 0; i < G_N_ELEMENTS (ROAD_BANDS); i++) {
    const double power =
        power_of (take, ROAD_BANDS[i].level_db - (has_anc ? ROAD_BANDS[i].anc_db : 0));
    g_autofree float *rear = g_new0 (float, FRAMES);
    g_autofree float *front = g_new0 (float, FRAMES);
    eg_add_pink_noise (rear, FRAMES, RATE, ROAD_BANDS[i].band, SENSOR_POWER, random);
    eg_add_pink_noise (front, FRAMES, RATE, ROAD_BANDS[i].band, SENSOR_POWER, random);
    add_reference (take, REAR_HUB_SENSOR, rear);
    add_reference (take, FRONT_HUB_SENSOR, front);
    eg_set_mean_square (rear, FRAMES, power);
    eg_scene_add (scene, rear, direction);
    total += power;
  }
  record_truth (take, "road", direction, total);
}

/* A swell that glides in pitch and dies away again. */
static void
add_chirp (float *samples, int count, double from_hz, double to_hz, double amplitude)
{
  for (int i = 0; i < count; i++) {
    const double part = (double) i / count;
    const double turns = i * (from_hz + (to_hz - from_hz) * part / 2) / RATE;
    samples[i] += amplitude * pow (sin (G_PI * part), 2) * sin (2 * G_PI * turns);
  }
}

static void
add_squeak (const EgDemoTake *take, GRand *random)
{
  const int frames = FRAMES / SQUEAKS;
  const double power = power_of (take, 72);
  const EgVector from = towards (SQUEAK_FROM_DEG), to = towards (SQUEAK_TO_DEG);
  for (int i = 0; i < SQUEAKS; i++) {
    const double part = i / (SQUEAKS - 1.0), pitch_hz = g_rand_double_range (random, 1700, 1900);
    g_autofree float *signal = g_new0 (float, frames);
    add_chirp (signal + frames / 4, frames / 3, pitch_hz, pitch_hz + 500, 1);
    eg_set_mean_square (signal, frames, power);
    g_autoptr (EgScene) scene = eg_scene_new (take->array, frames, RATE);
    eg_scene_add (scene, signal,
                  eg_vector_unit (eg_vector_add (eg_vector_scaled (from, 1 - part), part, to)));
    eg_scene_mix (scene, take->samples + (size_t) i * frames * take->channels, take->channels);
  }
  JsonObject *squeak = record_truth (take, "squeak", eg_vector_add (from, 1, to), power);
  eg_json_set_rounded (squeak, "first_azimuth_deg", eg_azimuth_deg (from), 1);
  eg_json_set_rounded (squeak, "last_azimuth_deg", eg_azimuth_deg (to), 1);
}

static void
finish (const EgDemoTake *take, const EgScene *scene, double hiss_db, GRand *random)
{
  eg_scene_mix (scene, take->samples, take->channels);
  eg_add_white_noise (take->samples, (size_t) FRAMES * take->channels, power_of (take, hiss_db),
                      random);
}

static void
simulate_cabin (const EgDemoTake *take, bool has_anc)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1 + has_anc);
  g_autoptr (EgScene) scene = eg_scene_new (take->array, FRAMES, RATE);
  add_engine (take, scene, has_anc);
  add_road (take, scene, has_anc, random);
  add_squeak (take, random);
  add_diffuse (take, scene, (EgBand){ 50, 2500 }, 60, random);
  finish (take, scene, 28, random);
}

void
eg_simulate_cabin_anc_off (const EgDemoTake *take)
{
  simulate_cabin (take, false);
}

void
eg_simulate_cabin_anc_on (const EgDemoTake *take)
{
  simulate_cabin (take, true);
}

static void
add_source (const EgDemoTake *take, EgScene *scene, const char *name, float *signal,
            EgVector direction, double level_db)
{
  eg_set_mean_square (signal, FRAMES, power_of (take, level_db));
  eg_scene_add (scene, signal, direction);
  record_truth (take, name, direction, power_of (take, level_db));
}

void
eg_simulate_dive (const EgDemoTake *take)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  g_autoptr (EgScene) scene = eg_scene_new (take->array, FRAMES, RATE);

  g_autofree float *grunts = g_new0 (float, FRAMES);
  for (size_t call = 0; call < G_N_ELEMENTS (CALLS_S); call++)
    for (int pulse = 0; pulse < 4; pulse++)
      add_chirp (grunts + (int) ((CALLS_S[call] + 0.25 * pulse) * RATE), RATE / 5, 230 - 15 * pulse,
                 150 - 10 * pulse, 1);
  add_source (take, scene, "grouper", grunts, towards (GROUPER_DEG), 118);

  g_autofree float *motor = g_new0 (float, FRAMES);
  eg_add_pink_noise (motor, FRAMES, RATE, (EgBand){ 400, 1500 }, 1, random);
  for (int harmonic = 4; harmonic <= 8; harmonic++)
    eg_add_tone (motor, FRAMES, RATE, 110.0 * harmonic, 0.1);
  add_source (take, scene, "boat", motor, towards (BOAT_DEG), 115);

  g_autofree float *snaps = g_new0 (float, FRAMES);
  for (int snap = 0; snap < 200; snap++)
    add_chirp (snaps + g_rand_int_range (random, 0, FRAMES - RATE / 500), RATE / 500, 8000, 2000,
               g_rand_double_range (random, 0.2, 1));
  add_source (take, scene, "shrimp", snaps, towards (SHRIMP_DEG), 113);

  g_autofree float *chirps = g_new0 (float, FRAMES);
  for (size_t call = 0; call < G_N_ELEMENTS (CHIRPS_S); call++)
    for (int pulse = 0; pulse < 6; pulse++)
      add_chirp (chirps + (int) ((CHIRPS_S[call] + 0.07 * pulse) * RATE), RATE / 16, 300, 340, 1);
  add_source (take, scene, "damselfish", chirps, towards (DAMSELFISH_DEG), 111);

  add_diffuse (take, scene, (EgBand){ 50, 2500 }, 100, random);
  finish (take, scene, 70, random);
}

static void
label (EgAnnotations *annotations, const char *text, double begin_s, double end_s,
       EgVector angles_deg)
{
  EgWaypoint place = { begin_s, towards (angles_deg) };
  eg_annotations_add (annotations, &(EgAnnotation){ begin_s, end_s, .text = (char *) text,
                                                    .waypoint_count = 1, .waypoints = &place });
}

void
eg_annotate_cabin (EgAnnotations *annotations)
{
  const double end_s = (double) FRAMES / RATE, half_s = end_s / SQUEAKS / 2;
  const EgWaypoint path[] = { { half_s, towards (SQUEAK_FROM_DEG) },
                              { end_s - half_s, towards (SQUEAK_TO_DEG) } };
  label (annotations, _ ("Squeak"), 0, end_s, SQUEAK_FROM_DEG);
  eg_annotations_set_direction (annotations, 0, path, G_N_ELEMENTS (path));
  label (annotations, _ ("Engine"), 0, end_s, ENGINE_DEG);
  label (annotations, _ ("Road"), 0, end_s, ROAD_DEG);
}

void
eg_annotate_dive (EgAnnotations *annotations)
{
  const double end_s = (double) FRAMES / RATE;
  label (annotations, _ ("Grouper"), CALLS_S[0], CALLS_S[0] + 1, GROUPER_DEG);
  label (annotations, _ ("Boat"), 0, end_s, BOAT_DEG);
  label (annotations, _ ("Snapping shrimp"), 0, end_s, SHRIMP_DEG);
}

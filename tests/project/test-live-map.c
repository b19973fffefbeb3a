/* The map of a device's newest sound. */
#include <malloc.h>

#include "eg-live-map.h"
#include "eg-moving-job.h"
#include "eg-number.h"
#include "eg-takes.h"

enum {
  MAP_FRAMES = TAKE_RATE_HZ / 30
};

static const char ZYLIA[] = "array=zylia-zm1 band=500:2000";
static const EgWave FIRST = { 100, 20, 80, { 1000, 0 }, 1 };
static const EgWave SECOND = { -40, -35, 68, { 1300, 0 }, 2 };
static const EgWave NOISE = { 30, 10, 80, { 100, 16000 }, 3 };

static EgLiveMap *
open_live (const char *pairs, int inputs)
{
  g_test_message ("%s", pairs);
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, pairs);
  g_autoptr (GError) error = NULL;
  EgLiveMap *live = eg_live_map_new (settings, "Card", inputs, TAKE_RATE_HZ, NULL, &error);
  g_assert_no_error (error);
  return live;
}

/* The take repeats. */
static void
hear_in_blocks (EgLiveMap *live, const EgTake *take, double from_s, double to_s, int block_frames)
{
  const long end = lround (to_s * TAKE_RATE_HZ);
  for (long frame = lround (from_s * TAKE_RATE_HZ), run; frame < end; frame += run) {
    run = MIN (MIN (block_frames, end - frame), TAKE_FRAMES - frame % TAKE_FRAMES);
    eg_live_map_hear (live, take->samples + frame % TAKE_FRAMES * take->channels, (int) run);
  }
}

static void
hear (EgLiveMap *live, const EgTake *take, double from_s, double to_s)
{
  hear_in_blocks (live, take, from_s, to_s, MAP_FRAMES);
}

/* The same with maps on the way, as a window asks for them. */
static void
watch (EgLiveMap *live, const EgTake *take, double from_s, double to_s)
{
  const int maps = (int) ceil ((to_s - from_s) * TAKE_RATE_HZ / MAP_FRAMES);
  for (int i = 0; i < maps; i++) {
    eg_content_unref (eg_live_map_content (live, NULL));
    hear (live, take, from_s + (to_s - from_s) * i / maps,
          from_s + (to_s - from_s) * (i + 1) / maps);
  }
}

/* In decibels. */
static EgPeak
top_of (EgLiveMap *live)
{
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  g_assert_nonnull (content->level_db);
  return eg_sphere_map_top (content->level_db);
}

static void
assert_shown (EgLiveMap *live, EgWave wave, double tolerance_db)
{
  const EgPeak top = top_of (live);
  assert_direction (top.direction, eg_direction (wave.azimuth_deg, wave.elevation_deg), 2);
  assert_near (top.value, wave.level_db, tolerance_db);
}

static bool
has_map (EgLiveMap *live)
{
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  return content->level_db != NULL;
}

static bool
notes (EgLiveMap *live, const char *words)
{
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  g_autofree char *all = g_strjoinv ("\n", (char **) content->notes);
  return strstr (all, words) != NULL;
}

static EgMapStyle
style_of (EgLiveMap *live)
{
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  return content->style;
}

static EgTake *
with_gain (const EgTake *take, int channel, float gain)
{
  EgTake *copy = eg_take_new (take->channels);
  eg_take_splice (copy, take, 0);
  for (int i = 0; i < TAKE_FRAMES; i++)
    copy->samples[i * take->channels + channel] *= gain;
  return copy;
}

static void
test_every_method (void)
{
  for (int has_array = 0; has_array < 2; has_array++) {
    g_autofree EgTake *first =
        has_array ? eg_take_capsules (ZYLIA, &FIRST, 1) : eg_take_ambix (2, &FIRST, 1);
    g_autofree EgTake *second =
        has_array ? eg_take_capsules (ZYLIA, &SECOND, 1) : eg_take_ambix (2, &SECOND, 1);
    g_autofree EgTake *silence = eg_take_new (first->channels);
    for (EgMethodId id = 0; id < EG_METHODS; id++) {
      g_autofree char *pairs =
          g_strdup_printf ("method=%s %s", eg_method (id)->name, has_array ? ZYLIA : "");
      g_autoptr (EgLiveMap) live = open_live (pairs, first->channels);
      g_assert_false (has_map (live));
      hear (live, first, 0, 0.3);
      assert_shown (live, FIRST, 0.3);
      watch (live, second, 0.3, 0.55);
      assert_shown (live, SECOND, 0.3);
      g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
      g_assert_cmpint (content->marker_count, ==, 1);
      assert_near (content->markers[0].level_db, SECOND.level_db, 0.3);
      g_assert_cmpfloat (content->beam_width_deg, >, 1);
      hear (live, silence, 0.55, 0.8);
      g_assert_false (has_map (live));
    }
  }
}

/* Frame by frame the file's windows lie elsewhere, so they are long here. */
static void
assert_like_file (const EgTake *take, const char *pairs)
{
  g_autofree char *all = g_strconcat (pairs, " average=0.5", NULL);
  g_autoptr (EgSettings) settings = eg_take_settings (eg_take_save (take, "take.wav"), all);
  g_autoptr (EgMovingJob) job = eg_moving_job_new (settings, NULL, NULL, NULL);
  g_autoptr (EgMap) map = NULL;
  g_assert_true (eg_moving_job_map (job, 0.73, &map, NULL));
  g_autoptr (EgSphereMap) expected = eg_map_levels (map, &eg_moving_job_overall (job)->levels);
  g_autoptr (EgLiveMap) live = open_live (all, take->channels);
  hear (live, take, 0, 0.8);
  watch (live, take, 0.8, 1);
  g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
  const double top_db = eg_sphere_map_top (expected).value;
  assert_near (eg_sphere_map_top (content->level_db).value, top_db, 0.3);
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    if (expected->values[cell] > top_db - 10)
      assert_near (content->level_db->values[cell], expected->values[cell], 0.7);
}

static void
test_like_file (void)
{
  const EgWave waves[] = { NOISE, { -120, -30, 77, { 300, 8000 }, 4 } };
  g_autofree EgTake *take = eg_take_ambix (2, waves, 2);
  assert_like_file (take, "weighting=A array-rotation=30,10,0");
  assert_like_file (take, "method=sps octave=2000");
}

static void
test_whole_band_of_em32 (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=em32", &NOISE, 1);
  eg_take_add_hiss (take, 40);
  assert_like_file (take, "array=em32 weighting=A");
  for (EgMethodId id = 0; id < EG_METHODS; id++) {
    g_autofree char *pairs =
        g_strdup_printf ("array=em32 average=0.5 weighting=A method=%s", eg_method (id)->name);
    g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", pairs);
    g_autoptr (EgMovingJob) job = eg_moving_job_new (settings, NULL, NULL, NULL);
    g_autoptr (EgMap) map = NULL;
    g_assert_true (eg_moving_job_map (job, 0.73, &map, NULL));
    g_autoptr (EgLiveMap) live = open_live (pairs, take->channels);
    hear (live, take, 0, 0.8);
    watch (live, take, 0.8, 1);
    EgWave wave = NOISE;
    wave.level_db =
        eg_level_db (&eg_moving_job_overall (job)->levels, eg_sphere_map_top (map->power).value);
    assert_shown (live, wave, 0.3);
  }
}

static void
test_block_size (void)
{
  static const int sizes[] = { 1, 333, TAKE_FRAMES };
  g_autofree EgTake *take = eg_take_ambix (1, &NOISE, 1);
  g_autoptr (EgFigureContent) first = NULL;
  for (size_t i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_autoptr (EgLiveMap) live = open_live ("", 4);
    hear_in_blocks (live, take, 0, 0.9, sizes[i]);
    g_autoptr (EgFigureContent) content = eg_live_map_content (live, NULL);
    if (!first)
      first = eg_content_ref (content);
    g_assert_cmpmem (content->level_db, sizeof (EgSphereMap), first->level_db,
                     sizeof (EgSphereMap));
  }
}

/* 80 ms fill two thirds of the average, which is 2 dB short by itself. */
static void
test_burst_shows_in_time (void)
{
  static const char *const cases[] = { "", "octave=1000", "weighting=C method=mvdr", "method=iv" };
  const EgWave before = { -90, 0, 60, NOISE.band, 5 };
  g_autofree EgTake *quiet = eg_take_ambix (2, &before, 1);
  g_autofree EgTake *burst = eg_take_ambix (2, &FIRST, 1);
  for (size_t i = 0; i < 3 * G_N_ELEMENTS (cases); i++) {
    const double start_s = 0.6 + 0.004 * (double) (i % 3);
    g_autoptr (EgLiveMap) live = open_live (cases[i / 3], 9);
    hear (live, quiet, 0, start_s);
    watch (live, burst, start_s, start_s + 0.08);
    assert_shown (live, FIRST, 4);
  }
}

static void
test_dead_capsule (void)
{
  g_autofree EgTake *take = eg_take_capsules (ZYLIA, &FIRST, 1);
  g_autofree EgTake *dead = with_gain (take, 6, 0);
  g_autofree EgTake *pause = eg_take_new (take->channels);
  eg_take_add_hiss (dead, 20);
  eg_take_add_hiss (pause, 20);
  g_autoptr (EgLiveMap) live = open_live (ZYLIA, take->channels);
  hear (live, take, 0, 0.5);
  g_assert_false (notes (live, "Card"));
  hear (live, dead, 0.5, 0.8);
  g_assert_true (notes (live, "Card: the sound in channel 7 is unlike"));
  hear (live, dead, 0.8, 1.3);
  g_assert_true (notes (live, "Card: no sound in channel 7"));
  assert_shown (live, FIRST, 0.3);
  hear (live, pause, 1.3, 4);
  g_assert_true (notes (live, "no sound in channel 7"));
  hear (live, take, 4, 6.3);
  g_assert_false (notes (live, "Card"));
  assert_shown (live, FIRST, 0.3);
}

static void
test_loud_capsule (void)
{
  g_autofree EgTake *take = eg_take_capsules (ZYLIA, &FIRST, 1);
  g_autofree EgTake *loud = with_gain (take, 2, 20);
  g_autoptr (EgLiveMap) live = open_live (ZYLIA, take->channels);
  hear (live, take, 0, 0.4);
  hear (live, loud, 0.4, 0.6); /* a tap */
  hear (live, take, 0.6, 1);
  g_assert_false (notes (live, "Card"));
  hear (live, loud, 1, 1.8);
  g_assert_true (notes (live, "far more sound in channel 3"));
  assert_shown (live, FIRST, 0.3);
}

static void
test_one_capsule_left (void)
{
  g_autofree EgTake *take = eg_take_capsules (ZYLIA, &FIRST, 1);
  g_autofree EgTake *lone = with_gain (take, 0, 1);
  for (int i = 0; i < TAKE_FRAMES * take->channels; i++)
    lone->samples[i] *= (float) (i % take->channels == 0);
  g_autoptr (EgLiveMap) live = open_live (ZYLIA, take->channels);
  hear (live, lone, 0, 0.5);
  g_assert_false (has_map (live));
  g_assert_true (notes (live, "only 1 of 19"));
  eg_live_map_break (live);
  hear (live, take, 0.5, 2.8);
  assert_shown (live, FIRST, 0.3);
}

static void
test_clipping (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &FIRST, 1);
  g_autofree EgTake *clipped = with_gain (take, 0, 100);
  for (int i = 0; i < TAKE_FRAMES * 4; i++)
    clipped->samples[i] = CLAMP (clipped->samples[i], -1, 1);
  g_autoptr (EgLiveMap) live = open_live ("", 4);
  hear (live, clipped, 0, 0.1);
  hear (live, take, 0.1, 1);
  g_assert_true (notes (live, "clipping in channel 1"));
  hear (live, take, 1, 2.5);
  g_assert_false (notes (live, "clipping"));
}

static void
test_nan (void)
{
  g_autofree EgTake *take = eg_take_capsules (ZYLIA, &FIRST, 1);
  g_autofree EgTake *damaged = with_gain (take, 4, NAN);
  damaged->samples[TAKE_RATE_HZ / 5 * take->channels] = INFINITY;
  g_autoptr (EgLiveMap) live = open_live (ZYLIA, take->channels);
  hear (live, damaged, 0, 0.3);
  assert_shown (live, FIRST, 0.3);
  g_assert_true (notes (live, "(NaN) in channel 5; left out"));
  g_assert_true (notes (live, "(NaN) in channel 1 are read as silence"));
}

/* The rumble is 45 dB louder, and a short frame would leak it into the band. */
static void
test_rumble (void)
{
  const EgWave waves[] = { { 30, 0, 50, { 125, 0 }, 1 }, { -90, 0, 95, { 60, 0 }, 2 } };
  g_autofree EgTake *plain = eg_take_ambix (1, waves, 1);
  g_autofree EgTake *rumbling = eg_take_ambix (1, waves, 2);
  g_autoptr (EgLiveMap) live = open_live ("octave=125 average=0.05", 4);
  hear (live, plain, 0, 2);
  assert_shown (live, waves[0], 0.3);
  g_assert_false (notes (live, "instead of 0.05 s"));
  hear (live, rumbling, 2, 2.6);
  assert_shown (live, waves[0], 0.3);
  g_assert_true (notes (live, "instead of 0.05 s"));
  hear (live, plain, 2.6, 5);
  g_assert_true (notes (live, "instead of 0.05 s"));
  hear (live, plain, 5, 40);
  g_assert_false (notes (live, "instead of 0.05 s"));
}

static void
test_missing_orders (void)
{
  g_autofree EgTake *take = eg_take_ambix (2, &FIRST, 1);
  g_autofree EgTake *blunt = with_gain (take, 0, 1);
  for (int i = 0; i < TAKE_FRAMES * 9; i++)
    blunt->samples[i] *= (float) (i % 9 < 4);
  g_autoptr (EgLiveMap) live = open_live ("", 9);
  hear (live, blunt, 0, 1);
  assert_shown (live, FIRST, 0.3);
  g_assert_true (notes (live, "little of order 2"));
  g_autoptr (EgFigureContent) before = eg_live_map_content (live, NULL);
  hear (live, take, 1, 8);
  assert_shown (live, FIRST, 0.3);
  g_assert_false (notes (live, "little of order 2"));
  g_autoptr (EgFigureContent) after = eg_live_map_content (live, NULL);
  g_assert_cmpfloat (after->beam_width_deg, <, 0.8 * before->beam_width_deg);
}

static void
test_break (void)
{
  g_autofree EgTake *first = eg_take_ambix (1, &FIRST, 1);
  g_autofree EgTake *second = eg_take_ambix (1, &SECOND, 1);
  g_autoptr (EgLiveMap) live = open_live ("average=10", 4);
  hear (live, first, 0, 0.49);
  assert_shown (live, FIRST, 0.1);
  eg_live_map_break (live);
  hear (live, second, 0, 0.02);
  g_assert_false (has_map (live));
  hear (live, second, 0.02, 0.15);
  assert_shown (live, SECOND, 0.1);
}

static void
test_channels_and_calibration (void)
{
  g_autofree EgTake *take = eg_take_capsules (ZYLIA, &FIRST, 1);
  g_autofree EgTake *uneven = with_gain (take, 0, 2);
  g_autofree EgTake *wider = eg_take_new (20);
  for (int i = 0; i < TAKE_FRAMES * 20; i++)
    wider->samples[i] = i % 20 ? uneven->samples[i - i / 20 - 1] : (float) sin (0.1 * i);
  eg_test_write (
      "gains.json",
      "{\"format\": \"Earglobe calibration\", \"version\": 2, \"medium\": \"air\", "
      "\"full_scale_db\": 130, \"gains_db\": [6.02,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]}",
      -1);
  static const char *const choices[] = { "references=1 without=1", "channels=2-20" };
  for (size_t i = 0; i < G_N_ELEMENTS (choices); i++) {
    g_autofree char *pairs =
        g_strconcat (ZYLIA, " calibration=gains.json array-rotation=30,0,0 ", choices[i], NULL);
    g_autoptr (EgLiveMap) live = open_live (pairs, 20);
    hear (live, wider, 0, 0.3);
    assert_shown (live, (EgWave){ .azimuth_deg = 130, .elevation_deg = 20, .level_db = 90 }, 0.15);
    g_assert_false (notes (live, "Not calibrated"));
  }
  g_autoptr (EgSettings) plain = eg_settings_new ();
  g_autoptr (EgLiveMap) live = eg_live_map_new (plain, "Card", 4, TAKE_RATE_HZ, NULL, NULL);
  g_assert_true (notes (live, "Not calibrated"));
}

static void
test_scale (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &NOISE, 1);
  g_autofree EgTake *bang = eg_take_ambix (1, &(EgWave){ 0, 0, 105, NOISE.band, 6 }, 1);
  g_autoptr (EgLiveMap) live = open_live ("range=15", 4);
  watch (live, take, 0, 2);
  const EgMapStyle steady = style_of (live);
  assert_near (steady.high_db, NOISE.level_db + 1, 1);
  assert_near (steady.high_db - steady.low_db, 15, 1e-9);
  for (int step = 0; step < 25; step++) {
    hear (live, take, 2 + 0.1 * step, 2.1 + 0.1 * step);
    assert_near (style_of (live).high_db, steady.high_db, 0);
  }
  watch (live, bang, 4.5, 4.7);
  watch (live, take, 4.7, 5.5);
  assert_near (style_of (live).high_db, 105, 2);
  hear (live, take, 5.5, 12);
  assert_near (style_of (live).high_db, NOISE.level_db + 1, 2);

  g_autoptr (EgSettings) fixed = eg_take_settings (NULL, "scale=40:70");
  g_autoptr (EgSettings) other = eg_take_settings (NULL, "scale=0:10 octave=500");
  g_assert_true (eg_live_map_adopt (live, fixed));
  g_assert_false (eg_live_map_adopt (live, other));
  g_assert_true (has_map (live));
  assert_near (style_of (live).high_db, 70, 0);
}

static double
allocated_bytes (void)
{
  const struct mallinfo2 heap = mallinfo2 ();
  return (double) (heap.uordblks + heap.hblkhd);
}

static void
test_memory_is_bounded (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &NOISE, 1);
  g_autoptr (EgLiveMap) live = open_live ("", 4);
  hear (live, take, 0, 10);
  const double before = allocated_bytes ();
  hear (live, take, 10, 60);
  for (int i = 0; i < 20; i++) {
    eg_live_map_break (live);
    hear (live, take, 0, 0.5);
    g_assert_true (has_map (live));
  }
  g_assert_cmpfloat (allocated_bytes () - before, <, 1 << 20);
}

static GError *
refusal (const char *pairs, int inputs, double rate_hz)
{
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, pairs);
  GError *error = NULL;
  g_assert_null (eg_live_map_new (settings, "Card", inputs, rate_hz, NULL, &error));
  return error;
}

static void
test_refusals (void)
{
  GError *error = refusal ("", 32, 48000);
  g_assert_error (error, EG_ERROR, EG_ERROR_ARRAY_NEEDED);
  assert_refusal (error, "Card has 32 channels", "em32");
  error = refusal ("array=em32", 19, 48000);
  assert_refusal (error, "Card has 19 channels", "32 capsules");
  error = refusal ("channels=3-6", 4, 48000);
  assert_refusal (error, "--channels asks for channel 5");
  error = refusal ("references=9", 5, 48000);
  assert_refusal (error, "--references asks for channel 9");
  error = refusal ("octave=16000", 4, 8000);
  assert_refusal (error, "Card holds 0 to 4000 Hz");
  error = refusal ("calibration=absent.json", 4, 48000);
  assert_refusal (error, "absent.json");
  error = refusal ("", 300, 48000);
  assert_refusal (error, "300 inputs");
  error = refusal ("", 4, 0);
  assert_refusal (error, "at 0 Hz");

  g_autoptr (EgSettings) settings = eg_take_settings (NULL, "array=em32 references=33-34");
  g_autoptr (EgInput) input = eg_input_open_live (settings, "Card", 34, 48000, NULL, NULL);
  g_assert_cmpint (input->count, ==, 32);
  g_assert_null (input->recording);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/live-map/every-method", test_every_method);
  g_test_add_func ("/live-map/like-file", test_like_file);
  g_test_add_func ("/live-map/block-size", test_block_size);
  g_test_add_func ("/live-map/burst-shows-in-time", test_burst_shows_in_time);
  g_test_add_func ("/live-map/dead-capsule", test_dead_capsule);
  g_test_add_func ("/live-map/loud-capsule", test_loud_capsule);
  g_test_add_func ("/live-map/one-capsule-left", test_one_capsule_left);
  g_test_add_func ("/live-map/clipping", test_clipping);
  g_test_add_func ("/live-map/nan", test_nan);
  g_test_add_func ("/live-map/rumble", test_rumble);
  g_test_add_func ("/live-map/missing-orders", test_missing_orders);
  g_test_add_func ("/live-map/break", test_break);
  g_test_add_func ("/live-map/channels-and-calibration", test_channels_and_calibration);
  g_test_add_func ("/live-map/scale", test_scale);
  eg_test_add_long ("/live-map/memory-is-bounded", test_memory_is_bounded);
  g_test_add_func ("/live-map/refusals", test_refusals);
  eg_test_add_long ("/live-map/whole-band-of-em32", test_whole_band_of_em32);
  return g_test_run ();
}

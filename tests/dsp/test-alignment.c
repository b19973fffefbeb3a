/* Two listeners to one scene, each with a start, a clock and noise of its own. */
#include "eg-alignment.h"
#include "eg-signals.h"
#include "eg-test.h"

enum {
  RATE_HZ = EG_SIGNAL_RATE_HZ,
  SCENE_FRAMES = 1 << 20,
};

typedef struct {
  double start_s; /* in the scene */
  double length_s;
  double drift_ppm;
  double gain;
  double noise; /* mean square, where the scene's is 1 */
} Listener;

static float *
scene_new (int seed)
{
  float *scene = g_new0 (float, SCENE_FRAMES);
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  eg_add_pink_noise (scene, SCENE_FRAMES, RATE_HZ, (EgBand){ 100, 3000 }, 1, random);
  return scene;
}

static bool
read_memory (gint64 first_frame, int frames, float *samples, gpointer user_data,
             G_GNUC_UNUSED GError **error)
{
  const GArray *heard = user_data;
  for (gint64 at = first_frame; at < first_frame + frames; at++)
    *samples++ = at >= 0 && at < heard->len ? g_array_index (heard, float, at) : 0;
  return true;
}

static GArray *
hear (const float *scene, const Listener *listener, int seed)
{
  GArray *heard = g_array_new (FALSE, TRUE, sizeof (float));
  g_array_set_size (heard, (guint) (listener->length_s * RATE_HZ));
  float *samples = &g_array_index (heard, float, 0);
  for (guint i = 0; i < heard->len; i++) {
    const double at = listener->start_s * RATE_HZ + i * (1 + listener->drift_ppm * 1e-6);
    const int before = (int) at;
    g_assert_cmpint (before + 1, <, SCENE_FRAMES);
    samples[i] =
        listener->gain * (scene[before] + (at - before) * (scene[before + 1] - scene[before]));
  }
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  eg_add_white_noise (samples, heard->len, listener->noise, random);
  return heard;
}

static EgAlignment
align (const float *recorded, Listener recorder, const float *filmed, Listener camera)
{
  g_autoptr (GArray) recording = hear (recorded, &recorder, 101);
  g_autoptr (GArray) clip = hear (filmed, &camera, 102);
  EgAlignment alignment;
  g_assert_true (eg_align (&(EgSignal){ read_memory, recording, recording->len, RATE_HZ / 2.0 },
                           &(EgSignal){ read_memory, clip, clip->len, RATE_HZ / 2.0 }, &alignment,
                           NULL, NULL));
  return alignment;
}

static void
test_offset_and_drift (void)
{
  static const Listener pairs[][2] = {
    { { 0, 60, 0, 1, 0.01 }, { 7.3217, 40, 0, 1, 0.01 } },
    { { 12.5003, 30, 0, 1, 0.01 }, { 0, 60, 80, 0.01, 1e-6 } },
    { { 20, 40, 0, 1, 0.01 }, { 0.25, 39, -250, -1, 0.01 } },
    { { 0, 45, 0, 1, 0.01 }, { 15.1, 48, 500, 1, 30 } },
  };
  g_autofree float *scene = scene_new (1);
  for (size_t i = 0; i < G_N_ELEMENTS (pairs); i++) {
    const EgAlignment found = align (scene, pairs[i][0], scene, pairs[i][1]);
    g_assert_cmpint (found.verdict, ==, EG_ALIGNED);
    assert_near (found.fit.offset_s, pairs[i][1].start_s - pairs[i][0].start_s, 0.1e-3);
    g_assert_true (found.fit.has_drift);
    assert_near (found.fit.drift_ppm, pairs[i][1].drift_ppm, 3);
    g_assert_cmpint (found.fit.strays, ==, 0);
  }
}

static void
test_short_clip_tells_no_drift (void)
{
  g_autofree float *scene = scene_new (2);
  const EgAlignment found =
      align (scene, (Listener){ 0, 60, 0, 1, 0.01 }, scene, (Listener){ 41.2, 1, 20, 1, 0.01 });
  g_assert_cmpint (found.verdict, ==, EG_ALIGNED);
  assert_near (found.fit.offset_s, 41.2, 0.1e-3);
  g_assert_false (found.fit.has_drift);
  g_assert_cmpfloat (found.fit.drift_ppm, ==, 0);
}

static void
add_engine (float *scene)
{
  for (int order = 1; order <= 8; order++)
    eg_add_tone (scene, SCENE_FRAMES, RATE_HZ, 110 * order, 1000.0 / order);
}

static void
test_tones_do_not_mislead (void)
{
  const Listener recorder = { 0, 30, 0, 1, 0.01 }, camera = { 3.2041, 20, 0, 1, 0.01 };
  g_autofree float *scene = scene_new (3);
  add_engine (scene);
  const EgAlignment found = align (scene, recorder, scene, camera);
  g_assert_cmpint (found.verdict, ==, EG_ALIGNED);
  assert_near (found.fit.offset_s, camera.start_s, 0.1e-3);

  g_autofree float *other = scene_new (4);
  add_engine (other);
  g_assert_cmpint (align (scene, recorder, other, camera).verdict, !=, EG_ALIGNED);
}

static void
test_refusals (void)
{
  const Listener long_one = { 0, 30, 0, 1, 0.01 }, short_one = { 4, 10, 0, 1, 0.01 };
  g_autofree float *scene = scene_new (5);
  for (int length_s = 5; length_s < 50; length_s += 40) {
    const Listener deaf = { .length_s = length_s };
    g_assert_cmpint (align (scene, long_one, scene, deaf).verdict, ==, EG_CLIP_SILENT);
    g_assert_cmpint (align (scene, deaf, scene, long_one).verdict, ==, EG_RECORDING_SILENT);
  }
  g_autofree float *other = scene_new (6);
  g_assert_cmpint (align (scene, long_one, other, short_one).verdict, ==, EG_NO_MATCH);

  for (int i = 15 * RATE_HZ; i < SCENE_FRAMES; i++)
    scene[i] = scene[i - 15 * RATE_HZ];
  const EgAlignment looped = align (scene, long_one, scene, short_one);
  g_assert_cmpint (looped.verdict, ==, EG_SEVERAL_MATCHES);
  assert_near (fmin (looped.lag_s, looped.rival_lag_s), 4, 1e-3);
  assert_near (fmax (looped.lag_s, looped.rival_lag_s), 19, 1e-3);
}

static void
test_dropped_samples (void)
{
  g_autofree float *scene = scene_new (7);
  g_autofree float *cut = g_memdup2 (scene, SCENE_FRAMES * sizeof *scene);
  const int dropped = RATE_HZ / 50;
  for (int i = 45 * RATE_HZ; i + dropped < SCENE_FRAMES; i++)
    cut[i] = scene[i + dropped];
  const EgAlignment found =
      align (scene, (Listener){ 0, 64, 0, 1, 0.01 }, cut, (Listener){ 2, 58, 0, 1, 0.01 });
  g_assert_cmpint (found.verdict, ==, EG_ALIGNED);
  assert_near (found.fit.offset_s, 2, 0.1e-3);
  assert_near (found.fit.drift_ppm, 0, 3);
  g_assert_cmpint (found.fit.strays, >, 0);
  assert_near (found.fit.widest_stray_s, 0.02, 1e-3);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/alignment/offset-and-drift", test_offset_and_drift);
  eg_test_add_long ("/alignment/short-clip", test_short_clip_tells_no_drift);
  eg_test_add_long ("/alignment/tones", test_tones_do_not_mislead);
  eg_test_add_long ("/alignment/refusals", test_refusals);
  eg_test_add_long ("/alignment/dropped-samples", test_dropped_samples);
  return g_test_run ();
}

/* Clips that the ffmpeg program cuts from a take, as cameras store them. */
#include "../media/box-fixtures.h"
#include "eg-background.h"
#include "eg-takes.h"

#define PICTURES "-f lavfi -i color=gray:s=64x32:r=10:d=1.5 "

static const EgWave WAVE = { 30, 10, 90, { 200, 6000 }, 1 };

static bool
try_sync (const char *recording, const char *pairs, const char *clip, EgSync *sync,
          GPtrArray *warnings, GError **error)
{
  g_test_message ("%s %s %s", recording, pairs, clip);
  g_autoptr (EgSettings) settings = eg_take_settings (recording, pairs);
  return eg_sync_job (settings, clip, sync, NULL, warnings, error);
}

static double
offset_s (const char *recording, const char *pairs, const char *clip)
{
  g_autoptr (GError) error = NULL;
  EgSync sync;
  try_sync (recording, pairs, clip, &sync, NULL, &error);
  g_assert_no_error (error);
  assert_near (sync.confidence, 0.75, 0.25);
  return sync.offset_s;
}

static void
save_centre (const char *path, int seed)
{
  EgWave wave = WAVE;
  wave.seed = seed;
  g_autofree EgTake *take = eg_take_ambix (0, &wave, 1);
  eg_take_save (take, path);
}

/* The offset is that of the first picture, whatever a codec or the muxer puts before the sound. */
static void
test_containers (void)
{
  static const struct {
    const char *before, *after, *path;
    double offset_s;
  } cases[] = {
    { "-ss 0.4", "-c:a aac", "aac.mp4", 0.4 },
    { "-ss 0.4", "-c:a aac -ar 44100 -ac 2", "stereo.mp4", 0.4 },
    { "-ss 0.4", "-c:a pcm_s16le -ar 16000", "pcm.mov", 0.4 },
    { "-ss 0.4 -itsoffset 0.25", "-c:a aac -movie_timescale 48000", "late-sound.mp4", 0.15 },
    { "", "-af adelay=300 -c:a aac", "camera-first.mp4", -0.3 },
  };
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_take_save (take, "take.wav");
  save_centre ("centre.wav", WAVE.seed);
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    run_ffmpeg (PICTURES "%s -i centre.wav %s %s", cases[i].before, cases[i].after, cases[i].path);
    assert_near (offset_s ("take.wav", "", cases[i].path), cases[i].offset_s, 0.5e-3);
  }
  assert_near (offset_s ("take.wav", "trim=1:2", "aac.mp4"), 0.4, 0.5e-3);
}

static void
test_dead_first_channel (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=em32", &WAVE, 1);
  for (int i = 0; i < TAKE_FRAMES; i++)
    take->samples[i * take->channels] = 0;
  eg_take_save (take, "take.wav");
  save_centre ("centre.wav", WAVE.seed);
  run_ffmpeg (PICTURES "-ss 0.4 -i centre.wav clip.mp4");
  assert_near (offset_s ("take.wav", "array=em32", "clip.mp4"), 0.4, 0.5e-3);
  assert_near (offset_s ("take.wav", "", "clip.mp4"), 0.4, 0.5e-3);
}

/* Each capsule hears the wave milliseconds before or after the centre does. */
static void
test_wide_array (void)
{
  eg_test_write ("wide.csv", "x,y,z\n2,0,0\n0,2,0\n-2,0,1\n0,-2,-1\n", -1);
  g_autofree EgTake *take = eg_take_capsules ("array=wide.csv", &WAVE, 1);
  eg_take_save (take, "take.wav");
  save_centre ("centre.wav", WAVE.seed);
  run_ffmpeg (PICTURES "-ss 0.4 -i centre.wav clip.mp4");
  assert_near (offset_s ("take.wav", "array=wide.csv", "clip.mp4"), 0.4, 0.2e-3);
}

static void
test_edited_clip (void)
{
  run_ffmpeg ("-f lavfi -i anoisesrc=d=50:c=pink:seed=1:r=16000 long.wav");
  run_ffmpeg (PICTURES "-ss 1 -i long.wav -af \"aselect='not(between(t,36,38))',asetpts=N/SR/TB\" "
                       "edited.mp4");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  EgSync sync;
  g_assert_true (try_sync ("long.wav", "", "edited.mp4", &sync, warnings, NULL));
  assert_near (sync.offset_s, 1, 0.5e-3);
  assert_warning (warnings, "edited.mp4", "does not keep step");
}

static void
test_refusals (void)
{
  save_centre ("take.wav", 1);
  save_centre ("other.wav", 2);
  run_ffmpeg (PICTURES "-i other.wav other.mp4");
  run_ffmpeg (PICTURES "-i other.wav -af volume=0 silent.mp4");
  run_ffmpeg (PICTURES "mute.mp4");
  static const char *const cases[][2] = {
    { "other.mp4", "No sound of" },
    { "silent.mp4", "is silent" },
    { "mute.mp4", "without its sound" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    GError *error = NULL;
    g_assert_false (try_sync ("take.wav", "", cases[i][0], &(EgSync){ 0 }, NULL, &error));
    assert_refusal (error, cases[i][0], cases[i][1], "--offset");
  }
}

/* Only the clip's last seconds are in the recording, and they show no drift. */
static void
test_given_drift_keeps_the_match (void)
{
  save_centre ("take.wav", 1);
  run_ffmpeg (PICTURES "-i take.wav -af adelay=20000 -ar 16000 -c:a pcm_s16le early.mov");
  g_autoptr (EgSettings) settings = eg_take_settings ("take.wav", "drift=500");
  EgSync sync;
  g_assert_true (eg_background_align (settings, "early.mov", &sync, NULL, NULL, NULL));
  assert_near (sync.drift_ppm, 500, 0);
  assert_near (sync.offset_s + 21 * eg_sync_pace (&sync), 1, 1e-3);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/sync/containers", test_containers);
  eg_test_add_long ("/sync/dead-first-channel", test_dead_first_channel);
  eg_test_add_long ("/sync/wide-array", test_wide_array);
  g_test_add_func ("/sync/edited-clip", test_edited_clip);
  g_test_add_func ("/sync/refusals", test_refusals);
  g_test_add_func ("/sync/given-drift-keeps-the-match", test_given_drift_keeps_the_match);
  return g_test_run ();
}

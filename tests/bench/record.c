/* Recording 40 channels from a JACK server, with the live map of the em32 among them.
 *
 *   record delay [SETTINGS]  from a sound to the painted map that has it at the top, and to the one
 *                            that has its level within 3 dB
 *   record load              processor time of `earglobe-cli record`, with --live and without
 *   record long [SECONDS]    every sample, with the live map on and a core kept busy */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/time.h>

#include "eg-live-view.h"
#include "eg-number.h"
#include "eg-program.h"
#include "eg-shot.h"
#include "eg-studio.h"

enum {
  ONSETS = 9,
  SHOT_WIDTH = 1280,
  LOAD_S = 15,
  REPEATS = 3,
  POLL_US = 5000, /* as the window's */
};

static const EgWave QUIET = { -100, 10, 70, { 20, 20000 }, 1 },
                    LOUD = { 40, -20, 80, { 20, 20000 }, 2 };

/* The scene's loop begins with the loud wave, and its second half has the quiet one. */
static GArray *
watch_for_loud (EgLiveView *view, double seconds, double within_db)
{
  GArray *seen_s = g_array_new (FALSE, FALSE, sizeof (double));
  g_autoptr (EgShotMaker) maker = eg_shot_maker_new ();
  bool was_loud = true;
  for (const double end_s = eg_monotonic_s () + seconds; eg_monotonic_s () < end_s;
       g_usleep (POLL_US)) {
    g_autoptr (EgFigureContent) content = eg_live_view_take (view);
    if (!content || content->marker_count == 0)
      continue;
    eg_shot_unref (eg_shot_new (maker, content, SHOT_WIDTH));
    const bool is_loud =
        content->markers->level_db > LOUD.level_db - within_db &&
        eg_angle_between_deg (content->markers->direction,
                              eg_direction (LOUD.azimuth_deg, LOUD.elevation_deg)) < 15;
    if (is_loud && !was_loud)
      g_array_append_vals (seen_s, &(double){ eg_monotonic_s () }, 1);
    was_loud = is_loud;
  }
  return seen_s;
}

/* In the take's seconds, by the counter on its last channel. */
static GArray *
find_onsets (const char *path)
{
  g_autoptr (EgRecording) recording =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  const int channels = eg_recording_info (recording)->channels;
  g_autofree float *samples = g_new (float, (size_t) TAKE_FRAMES *channels);
  GArray *onsets_s = g_array_new (FALSE, FALSE, sizeof (double));
  for (int got, done = 0;
       (got = eg_recording_read (recording, samples, TAKE_FRAMES, NULL, NULL)) > 0; done += got)
    for (int frame = 0; frame < got; frame++)
      if (lroundf (samples[(size_t) (frame + 1) * channels - 1] * COUNTER_SCALE) % TAKE_FRAMES == 1)
        g_array_append_vals (onsets_s, &(double){ (double) (done + frame) / TAKE_RATE_HZ }, 1);
  return onsets_s;
}

static void
measure_delay (const char *pairs, double within_db)
{
  g_autofree EgTake *scene = eg_studio_scene (&LOUD), *quiet = eg_studio_scene (&QUIET);
  eg_take_splice (scene, quiet, 1);
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = eg_studio_sound (eg_take_save (scene, "scene.wav"));
  g_autofree char *all = g_strconcat ("array=em32 references=33-40 ", pairs, NULL);
  g_autoptr (EgSettings) settings = eg_take_settings (NULL, all);
  g_autoptr (EgRecorder) recorder =
      eg_recorder_open (&(EgSoundInputParams){ .device = "scene" }, NULL, NULL);
  g_autoptr (EgLiveView) view = eg_live_view_new ();
  eg_live_view_set (view, &(EgLiveScene){ .settings = settings, .recorder = recorder });
  g_array_unref (watch_for_loud (view, 3, within_db));

  g_autoptr (EgTakeSound) take =
      eg_take_sound_create ("take.wav", eg_recorder_input (recorder), NULL, INFINITY, NULL);
  eg_recorder_attach (recorder, take);
  eg_take_sound_start_at (take, eg_monotonic_s ());
  g_autoptr (GArray) seen_s = watch_for_loud (view, 2.0 * ONSETS, within_db);
  eg_recorder_attach (recorder, NULL);
  g_autoptr (EgTakeLog) log = eg_take_log_new ();
  const double origin_s = eg_take_sound_report (take, log);
  eg_meter_free (eg_take_sound_close (take));

  g_autoptr (GArray) onsets_s = find_onsets ("take.wav");
  remove ("take.wav");
  double delays_s[ONSETS + 1];
  int count = 0;
  for (guint i = 0; i < onsets_s->len; i++)
    for (guint k = 0; k < seen_s->len && count <= ONSETS; k++) {
      const double delay_s =
          g_array_index (seen_s, double, k) - origin_s - g_array_index (onsets_s, double, i);
      if (delay_s > 0 && delay_s < 1) {
        delays_s[count++] = delay_s;
        break;
      }
    }
  g_assert_cmpint (count, >, 0);
  const double median_s = eg_median (delays_s, count);
  printf ("%-14s %-11s %3.0f ms (%.0f to %.0f), %.1f times the average's 125 ms; %d of %u onsets\n",
          pairs, isinf (within_db) ? "at the top" : "level", 1000 * median_s, 1000 * delays_s[0],
          1000 * delays_s[count - 1], median_s / 0.125, count, onsets_s->len);
}

/* Returns the processor time that it took, with that of earglobe-input. */
static double
record (const char *options, int seconds, const char *folder)
{
  g_autofree char *program = eg_program_built_file ("../earglobe-cli");
  g_autofree char *line = g_strdup_printf (
      "'%s' record --device scene --array em32 --references 33-40 --duration %d -o %s %s", program,
      seconds, folder, options);
  struct rusage before, after;
  g_autofree char *output = NULL;
  int status = 0;
  getrusage (RUSAGE_CHILDREN, &before);
  g_assert_true (g_spawn_command_line_sync (line, &output, NULL, &status, NULL) && status == 0);
  getrusage (RUSAGE_CHILDREN, &after);
  timeradd (&before.ru_utime, &before.ru_stime, &before.ru_utime);
  timeradd (&after.ru_utime, &after.ru_stime, &after.ru_utime);
  timersub (&after.ru_utime, &before.ru_utime, &after.ru_utime);
  return (double) after.ru_utime.tv_sec + 1e-6 * (double) after.ru_utime.tv_usec;
}

static void
measure_load (void)
{
  g_autofree EgTake *scene = eg_studio_scene (&LOUD);
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = eg_studio_sound (eg_take_save (scene, "scene.wav"));
  for (int repeat = 0; repeat < REPEATS; repeat++) {
    g_autofree char *plain = g_strdup_printf ("plain-%d", repeat),
                    *live = g_strdup_printf ("live-%d", repeat);
    const double plain_s = record ("", LOAD_S, plain), live_s = record ("--live", LOAD_S, live);
    printf ("recording alone %.1f%% of a core, with the live map %.1f%%, ratio %.1f\n",
            100 * plain_s / LOAD_S, 100 * live_s / LOAD_S, live_s / plain_s);
  }
}

static bool
record_long (int seconds)
{
  g_autofree EgTake *scene = eg_studio_scene (&LOUD);
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = eg_studio_sound (eg_take_save (scene, "scene.wav"));
  G_GNUC_UNUSED g_autoptr (EgLoad) load = eg_load_new ();
  record ("--live", seconds, "long");
  const EgStudioTally tally = eg_studio_tally ("long/long.wav", scene);
  printf ("%d s: %" G_GINT64_FORMAT " frames, %d skips, %" G_GINT64_FORMAT
          " wrong samples, %.3f s of silence\n",
          seconds, tally.frames, tally.skips, tally.wrong_samples,
          (double) tally.silent_frames / TAKE_RATE_HZ);
  return tally.frames == (gint64) seconds * TAKE_RATE_HZ && tally.skips == 0 &&
         tally.wrong_samples == 0;
}

int
main (int argc, char **argv)
{
  eg_test_enter_folder ();
  const char *what = argc > 1 ? argv[1] : "";
  if (g_str_equal (what, "long"))
    return !record_long (argc > 2 ? (int) g_ascii_strtoll (argv[2], NULL, 10) : 600);
  if (g_str_equal (what, "load")) {
    measure_load ();
    return 0;
  }
  const char *pairs = argc > 2 ? argv[2] : "method=pwd";
  measure_delay (pairs, INFINITY);
  measure_delay (pairs, 3);
  return 0;
}

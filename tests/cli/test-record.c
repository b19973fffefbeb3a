/* `record` and `devices` on a real JACK server, with real GStreamer sources. */
#include <glib/gstdio.h>
#include <sched.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/resource.h>

#include "cli-fixtures.h"
#include "eg-clip.h"
#include "eg-number.h"
#include "eg-project.h"
#include "eg-sound-wire.h"
#include "eg-studio.h"

#define SCENE "record --device scene --inputs 40 --array em32 --references 33-40 --full-scale 120 "

enum {
  NO_NAMESPACES = 77,
  FRAME_BYTES = 40 * sizeof (float),
};

static const EgWave WAVE = { 40, -20, 80, { 300, 5000 }, 1 };
static EgTake *scene;

static EgStudioPart
play_scene (void)
{
  if (!scene)
    eg_take_save (scene = eg_studio_scene (&WAVE), "scene.wav");
  return eg_studio_sound ("scene.wav");
}

/* `script` is for the shell, in which $0 is the program. */
static GSubprocess *
start_script (const char *script, GSpawnChildSetupFunc setup)
{
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
  g_subprocess_launcher_set_child_setup (launcher, setup, NULL, NULL);
  g_test_message ("%s", script);
  return g_subprocess_launcher_spawn (launcher, NULL, "sh", "-c", script, g_getenv ("EARGLOBE_CLI"),
                                      NULL);
}

static void
allow_interrupts (G_GNUC_UNUSED gpointer unused)
{
  signal (SIGINT, SIG_DFL);
}

static GSubprocess *
start_cli (const char *arguments)
{
  g_autofree char *script = g_strconcat ("exec \"$0\" ", arguments, NULL);
  return start_script (script, allow_interrupts);
}

static Run
finish (GSubprocess *process)
{
  Run run = { 0 };
  g_assert_true (g_subprocess_communicate_utf8 (process, NULL, NULL, &run.out, &run.err, NULL));
  run.status = g_subprocess_get_if_exited (process) ? g_subprocess_get_exit_status (process) : -1;
  g_object_unref (process);
  g_test_message ("%s", run.err);
  return run;
}

static gint64
size_of (const char *path)
{
  GStatBuf status;
  return g_stat (path, &status) == 0 ? status.st_size : 0;
}

/* Returns the monotonic time by which the take had begun, which it then lets run. */
static double
await_take (const char *sound, double length_s)
{
  for (int wait = 0; size_of (sound) < 4096; wait++) {
    g_assert_cmpint (wait, <, 6000);
    g_usleep (5000);
  }
  const double begun_s = eg_monotonic_s ();
  g_usleep ((gulong) (length_s * G_USEC_PER_SEC));
  return begun_s;
}

static double
lost_s (JsonObject *take)
{
  double sum_s = 0;
  for (guint i = 0; i < length (take, "overruns"); i++)
    sum_s += eg_json_get_number (element (take, "overruns", i), "lost_s");
  return sum_s;
}

static bool
warns (JsonObject *reply, const char *words)
{
  JsonArray *warnings = json_object_get_array_member (reply, "warnings");
  for (guint i = 0; i < json_array_get_length (warnings); i++)
    if (strstr (json_array_get_string_element (warnings, i), words))
      return true;
  return false;
}

/* It holds the scene without a fault, and its map finds the wave and gives this warning. Returns
 * its seconds. */
static double
assert_opens (const char *name, const char *warning)
{
  g_autofree char *sound = g_strdup_printf ("%s/%s.wav", name, name);
  const EgStudioTally tally = eg_studio_tally (sound, scene);
  g_assert_cmpint (tally.skips, ==, 0);
  g_assert_cmpint (tally.wrong_samples, ==, 0);
  g_autofree char *arguments = g_strdup_printf ("map %s --octave 1000", name);
  g_autoptr (JsonObject) map = run_json (arguments);
  g_assert_cmpstr (eg_json_get_text (map, "unit"), ==, "dB re 20 µPa");
  assert_direction (direction_of (element (map, "sources", 0)), eg_direction (40, -20), 1);
  g_assert_true (!warning || warns (map, warning));
  return (double) tally.frames / TAKE_RATE_HZ;
}

/* On a busy computer the dummy driver itself loses time, though no sample. The take then has marked
 * silence of that length. */
static JsonObject *
record_every_sample (int duration_s)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  G_GNUC_UNUSED g_autoptr (EgLoad) load = eg_load_new ();
  g_autofree char *arguments = g_strdup_printf (
      SCENE "--live --average 1 --reference-names engine --reference-sensitivities 100mV/g "
            "--input-range 10 --duration %d -o whole-%d",
      duration_s, duration_s);
  g_autoptr (JsonObject) take = run_json (arguments);
  g_clear_pointer (&load, eg_load_free);
  const EgStudioTally tally = eg_studio_tally (eg_json_get_text (take, "sound"), scene);
  g_test_message ("%u overruns, %.3f s of silence", length (take, "overruns"), lost_s (take));
  g_assert_cmpint (tally.frames, ==, duration_s * TAKE_RATE_HZ);
  g_assert_cmpint (tally.skips, ==, 0);
  g_assert_cmpint (tally.wrong_samples, ==, 0);
  assert_near ((double) tally.silent_frames / TAKE_RATE_HZ, lost_s (take), 1e-3);
  g_remove (eg_json_get_text (take, "sound"));

  JsonObject *engine = element (take, "channels", 32);
  const double sounding = 1 - lost_s (take) / duration_s;
  g_assert_cmpstr (eg_json_get_text (engine, "name"), ==, "engine");
  g_assert_cmpstr (eg_json_get_text (engine, "unit"), ==, "g");
  assert_near (eg_json_get_number (engine, "rms"), 100 * pow (10, -26.0 / 20) * sqrt (sounding),
               0.1);
  return g_steal_pointer (&take);
}

static void
test_every_sample (void)
{
  json_object_unref (record_every_sample (2));
}

static void
test_every_sample_of_a_minute (void)
{
  g_autoptr (JsonObject) take = record_every_sample (60);
  JsonObject *live = json_object_get_object_member (take, "last_live_source");
  assert_direction (direction_of (live), eg_direction (40, -20), 2);
  assert_near (eg_json_get_number (live, "level_db"), 80, 1);
}

/* ALSA's plug-in for JACK gives PortAudio's ALSA code a device. */
static void
test_through_alsa (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  g_autoptr (GString) text =
      g_string_new ("pcm.absent { type absent } pcm.scenery { type jack; capture_ports {");
  for (int port = 0; port < 40; port++)
    g_string_append_printf (text, " %d scene:out_%d;", port, port + 1);
  eg_test_write ("alsa.conf", g_string_append (text, " } }\n")->str, -1);
  g_auto (Run) run = finish (start_script ("ALSA_CONFIG_PATH=$PWD/alsa.conf \"$0\" " SCENE
                                           "--device scenery --duration 1 -o alsa",
                                           NULL));
  g_assert_nonnull (strstr (run.out, "“ALSA: scenery”"));
  g_assert_cmpfloat (assert_opens ("alsa", NULL), ==, 1);
}

static void
test_interrupt_and_no_overwriting (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  GSubprocess *recorder = start_cli (SCENE "-o kept");
  const double begun_s = await_take ("kept/kept.wav", 0.7), stopped_s = eg_monotonic_s ();
  g_subprocess_send_signal (recorder, SIGINT);
  g_auto (Run) run = finish (recorder);
  g_assert_cmpint (run.status, ==, 0);
  g_assert_nonnull (strstr (run.out, "Wrote kept/kept.earglobe"));
  const double length_s = assert_opens ("kept", NULL);
  g_assert_cmpfloat (length_s, >=, stopped_s - begun_s);

  g_auto (Run) again = run_cli (SCENE "--duration 0.1 -o kept/");
  g_assert_cmpint (again.status, ==, 1);
  g_assert_nonnull (strstr (again.err, "kept-001"));
  g_auto (Run) on_file = run_cli (SCENE "--duration 0.1 -o kept/kept.wav");
  g_assert_cmpint (on_file.status, ==, 1);
  g_assert_cmpfloat (assert_opens ("kept", NULL), ==, length_s);
}

/* Gives the recording's times of the pictures with which flashes begin, and returns that of the
 * last picture. */
static double
find_flashes (const char *path, double start_s, GArray *flashes_s)
{
  const EgLayout layout = { EG_PROJECTION_AS_TAGGED, EG_STEREO_AS_TAGGED, false };
  g_autoptr (EgClip) clip = eg_clip_open (path, &layout, NULL, NULL);
  g_assert_nonnull (clip);
  double time_s = NAN;
  bool was_lit = true;
  for (EgClipPicture picture; eg_clip_read (clip, &picture, NULL, NULL) > 0;) {
    const bool is_lit = *eg_yuv_address (&picture.pixels, 0, 100, 50) > 128;
    time_s = start_s + picture.time_s;
    if (is_lit && !was_lit && flashes_s)
      g_array_append_val (flashes_s, time_s);
    was_lit = is_lit;
  }
  return time_s;
}

static double
offset_of (const char *folder)
{
  g_autoptr (EgSettings) project = eg_project_open ((const char *const[]){ folder, NULL }, NULL);
  g_assert_nonnull (project);
  return eg_settings_number (project, EG_SET_OFFSET);
}

static void
test_kill (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  g_auto (EgStudioPart) raw = eg_studio_camera ("raw", 0), rtsp = eg_studio_camera ("rtsp", 0);
  g_autofree char *arguments =
      g_strdup_printf (SCENE "--camera '%s' --camera %s -o killed", raw.source, rtsp.source);
  GSubprocess *recorder = start_cli (arguments);
  const double begun_s = await_take ("killed/killed.wav", 2.5);
  const double length_s = eg_monotonic_s () - begun_s;
  g_subprocess_force_exit (recorder);
  g_auto (Run) run = finish (recorder);
  g_assert_cmpint (run.status, ==, -1);
  g_assert_cmpfloat (assert_opens ("killed", "never stopped"), >, length_s - 1);
  g_assert_cmpfloat (find_flashes ("killed/killed-camera-1.mkv", offset_of ("killed"), NULL), >,
                     length_s - 1);
  g_autoptr (JsonObject) log =
      eg_json_document_read ("killed/killed.take.json", "Earglobe take", 1, NULL);
  JsonObject *second = element (log, "cameras", 1);
  g_assert_cmpfloat (
      find_flashes ("killed/killed-camera-2.mkv", eg_json_get_number (second, "start_s"), NULL), >,
      length_s - 1);
  g_assert_null (strstr (eg_json_get_text (second, "source"), "secret"));
  g_autoptr (JsonObject) video = run_json ("video killed --octave 1000 --trim 0:1 -o killed.mp4");
  g_assert_true (warns (video, "never stopped"));
}

static bool
write_text (const char *path, const char *text)
{
  const int file = open (path, O_WRONLY);
  return write (file, text, strlen (text)) > 0 && close (file) == 0;
}

static char user_map[64], group_map[64];

static void
mount_small_disk (G_GNUC_UNUSED gpointer unused)
{
  if (unshare (CLONE_NEWUSER | CLONE_NEWNS) != 0 || !write_text ("/proc/self/setgroups", "deny") ||
      !write_text ("/proc/self/uid_map", user_map) ||
      !write_text ("/proc/self/gid_map", group_map) ||
      mount ("small", "disk", "tmpfs", 0, "size=12m") != 0)
    _exit (NO_NAMESPACES);
}

static void
test_full_disk (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  g_auto (EgStudioPart) camera = eg_studio_camera ("raw", 0);
  g_snprintf (user_map, sizeof user_map, "%u %u 1", getuid (), getuid ());
  g_snprintf (group_map, sizeof group_map, "%u %u 1", getgid (), getgid ());
  g_mkdir ("disk", 0777);
  g_autofree char *script = g_strdup_printf (
      "\"$0\" " SCENE "--camera '%s' -o disk/full; status=$?; cp -r disk/full .; "
      "cat /dev/zero >disk/rest 2>/dev/null; \"$0\" " SCENE "-o disk/more; ls disk; exit $status",
      camera.source);
  g_auto (Run) run = finish (start_script (script, mount_small_disk));
  if (run.status == NO_NAMESPACES) {
    g_test_skip ("This system lets no user mount a disk of their own");
    return;
  }
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, "full.wav: No space left on device"));
  g_assert_nonnull (strstr (run.err, "more.wav: No space left on device"));
  g_assert_cmpstr (run.out, ==, "full\nrest\n");
  const double length_s = assert_opens ("full", "No space left on device");
  g_assert_cmpfloat (length_s, >, 10.5e6 / FRAME_BYTES / TAKE_RATE_HZ);
  g_assert_cmpfloat (find_flashes ("full/full-camera-1.mkv", offset_of ("full"), NULL), >,
                     length_s - 1);
}

static void
limit_file_size (G_GNUC_UNUSED gpointer unused)
{
  setrlimit (RLIMIT_FSIZE, &(struct rlimit){ 5000001, 5000001 });
}

/* As on FAT32. */
static void
test_largest_file (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  g_auto (Run) run = finish (start_script ("\"$0\" " SCENE "-o large", limit_file_size));
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, "File too large"));
  assert_near (assert_opens ("large", "File too large"), 5e6 / FRAME_BYTES / TAKE_RATE_HZ, 0.025);
}

static void
test_server_death (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  GSubprocess *recorder = start_cli (SCENE "-o dead");
  const double begun_s = await_take ("dead/dead.wav", 1.5), length_s = eg_monotonic_s () - begun_s;
  kill (sound.server, SIGKILL);
  g_auto (Run) run = finish (recorder);
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, "ended early"));
  g_assert_nonnull (strstr (run.err, "JACK: scene"));
  g_assert_cmpfloat (assert_opens ("dead", "ended early"), >, length_s - 1);
}

static void
test_camera_loss (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  g_auto (EgStudioPart) raw = eg_studio_camera ("raw", 0), rtsp = eg_studio_camera ("rtsp", 0);
  g_autofree char *arguments = g_strdup_printf (
      SCENE "--camera '%s' --camera %s --duration 4.5 --json -o blind", raw.source, rtsp.source);
  GSubprocess *recorder = start_cli (arguments);
  const double begun_s = await_take ("blind/blind.wav", 1.5),
               lost_at_s = eg_monotonic_s () - begun_s;
  eg_studio_stop (&raw);
  eg_studio_stop (&rtsp);
  g_auto (Run) run = finish (recorder);
  g_assert_cmpint (run.status, ==, 0);
  g_autoptr (JsonObject) take = parse (run.out);
  g_assert_true (warns (take, "Camera 1 was lost at"));
  g_assert_true (warns (take, "Camera 2 was lost at"));
  g_assert_cmpfloat (assert_opens ("blind", "Camera 1 was lost at"), ==, 4.5);
  for (guint i = 0; i < 2; i++) {
    JsonObject *camera = element (take, "cameras", i);
    g_autofree char *path = g_build_filename ("blind", eg_json_get_text (camera, "file"), NULL);
    const double last_s = find_flashes (path, eg_json_get_number (camera, "start_s"), NULL);
    g_assert_cmpfloat (last_s, >, lost_at_s - 1);
    assert_near (eg_json_get_number (camera, "last_s"), last_s, 0.002);
  }
}

static GArray *
find_clicks (const char *path)
{
  g_autoptr (EgRecording) recording =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  const int frames = (int) eg_recording_info (recording)->frames;
  g_autofree float *samples = g_new (float, 2 * (size_t) frames);
  g_assert_cmpint (eg_recording_read (recording, samples, frames, NULL, NULL), ==, frames);
  GArray *clicks_s = g_array_new (FALSE, FALSE, sizeof (double));
  for (int frame = 0; frame < frames; frame++)
    if (samples[2 * (size_t) frame] > 0.5F)
      g_array_append_vals (clicks_s, &(double){ (double) frame / WORLD_RATE_HZ }, 1);
  return clicks_s;
}

/* The median, since a busy computer may hold up any one picture of the test's own camera. */
static double
flash_after_click_s (const char *folder, JsonObject *camera, const GArray *clicks_s)
{
  g_autofree char *path = g_build_filename (folder, eg_json_get_text (camera, "file"), NULL);
  g_autoptr (GArray) flashes_s = g_array_new (FALSE, FALSE, sizeof (double));
  find_flashes (path, eg_json_get_number (camera, "start_s"), flashes_s);
  g_autoptr (GArray) lags_s = g_array_new (FALSE, FALSE, sizeof (double));
  for (guint i = 0; i < flashes_s->len; i++)
    for (guint k = 0; k < clicks_s->len; k++) {
      const double lag_s =
          g_array_index (flashes_s, double, i) - g_array_index (clicks_s, double, k);
      if (fabs (lag_s) < 0.5)
        g_array_append_val (lags_s, lag_s);
    }
  g_assert_cmpint (lags_s->len, >=, 3);
  const double median_s = eg_median (&g_array_index (lags_s, double, 0), (int) lags_s->len);
  g_test_message ("%s: the flash is %.1f ms after the click", path, 1000 * median_s);
  return median_s;
}

/* The first camera is 0.3 s late, which only its sound can show. */
static void
test_flash_and_click (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = eg_studio_sound (NULL);
  g_auto (EgStudioPart) late = eg_studio_camera ("sound", 300), raw = eg_studio_camera ("raw", 0),
                        rtsp = eg_studio_camera ("rtsp", 0);
  g_autofree char *arguments = g_strdup_printf (
      "record --device scene --camera %s --camera '%s' --camera %s --duration 6 -o flash",
      late.source, raw.source, rtsp.source);
  g_autoptr (JsonObject) take = run_json (arguments);
  g_autoptr (GArray) clicks_s = find_clicks ("flash/flash.wav");
  for (guint i = 0; i < 3; i++) {
    JsonObject *camera = element (take, "cameras", i);
    assert_near (flash_after_click_s ("flash", camera, clicks_s), 0, 1.0 / WORLD_FPS);
    g_assert_cmpstr (eg_json_get_text (camera, "aligned_by"), ==, i == 0 ? "sound" : "clock");
    g_assert_cmpfloat (eg_json_get_number (camera, "start_s"), <=, 0.01);
  }
  assert_near (offset_of ("flash"), eg_json_get_number (element (take, "cameras", 0), "start_s"),
               1e-6);

  /* Our own encoder would have chosen another distance between key frames. */
  g_autofree char *keys = NULL;
  g_assert_true (g_spawn_command_line_sync (
      "ffprobe -v error -show_entries packet=flags -of csv=p=0 flash/flash-camera-3.mkv", &keys,
      NULL, NULL, NULL));
  g_auto (GStrv) packets = g_strsplit (keys, "\n", -1);
  for (int i = 0, since_key = 0; packets[i] && *packets[i]; i++) {
    since_key = *packets[i] == 'K' ? 0 : since_key + 1;
    g_assert_cmpint (since_key, <, 15);
  }
}

/* A server that stands still loses that time, as a sound card's overrun does. */
static void
test_overrun (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = eg_studio_sound (NULL);
  GSubprocess *recorder = start_cli ("record --device scene --duration 4 --json -o gap");
  await_take ("gap/gap.wav", 1.2);
  kill (sound.server, SIGSTOP);
  g_usleep (400000);
  kill (sound.server, SIGCONT);
  g_auto (Run) run = finish (recorder);
  g_autoptr (JsonObject) take = parse (run.out);
  g_assert_cmpfloat (lost_s (take), >, 0.35);
  g_assert_true (warns (take, "Silence stands in"));
  g_autoptr (GArray) clicks_s = find_clicks ("gap/gap.wav");
  const double span_s =
      g_array_index (clicks_s, double, clicks_s->len - 1) - g_array_index (clicks_s, double, 0);
  g_assert_cmpfloat (span_s, >, 1.5);
  assert_near (remainder (span_s, 1), 0, 1.0 / WORLD_FPS);
  g_autoptr (JsonObject) info = run_json ("info gap/gap.wav");
  g_assert_true (warns (info, "Silence stands in"));
}

static void
test_devices_and_refusals (void)
{
  G_GNUC_UNUSED g_auto (EgStudioPart) sound = play_scene ();
  g_autoptr (JsonObject) list = run_json ("devices");
  int found = 0;
  for (guint i = 0; i < length (list, "devices"); i++) {
    JsonObject *device = element (list, "devices", i);
    found += g_str_equal (eg_json_get_text (device, "name"), "JACK: scene") &&
             eg_json_get_number (device, "inputs") == 40 && length (device, "rates_hz") == 1;
  }
  g_assert_cmpint (found, ==, 1);

  static const struct {
    const char *arguments;
    int status;
    const char *words;
  } cases[] = {
    { "--device scene --rate 44100", 1, "44100 Hz; it offers 40 inputs at 48000 Hz" },
    { "--device scene --inputs 41", 1, "41 inputs at 48000 Hz; it offers 40 inputs at 48000 Hz" },
    { "--device scene --inputs 129", 2, "1 to 128" },
    { "--device nothing", 1, "“JACK: scene” (40 inputs at 48000 Hz)" },
    { "--device jack:", 1, "fits several" },
    { "--device scene --array em32", 1, "40 channels and the array em32 has 32" },
    { "--device scene --references 41", 1, "channel 41" },
    { "--device scene --references 40 --reference-sensitivities 5", 2, "100 mV/g" },
    { "--device scene --references 40 --reference-sensitivities 5mV/g", 2, "--input-range" },
    { "--device scene --live", 2, "--array" },
    { "--device scene --duration 0", 2, "--duration" },
    { "--device scene --trim 1:2", 2, "--trim" },
    { "--device scene --camera nothing", 1, "no camera “nothing”" },
    { "--device scene --camera '/absent/a=b ! c'", 1, "no camera “/absent/a=b ! c”" },
    { "--device scene --camera thetauvcsrc", 1, "Ricoh Theta" },
    { "--device scene --camera 'filesrc location=missing.mkv'", 1, "missing.mkv" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *arguments =
        g_strconcat ("record -o refused --duration 1 ", cases[i].arguments, NULL);
    g_auto (Run) run = run_cli (arguments);
    if (run.status != cases[i].status || !strstr (run.err, cases[i].words))
      g_error ("%s gave %d: %s", arguments, run.status, run.err);
    g_assert_false (g_file_test ("refused", G_FILE_TEST_EXISTS));
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/record/every-sample", test_every_sample);
  eg_test_add_long ("/record/every-sample-of-a-minute", test_every_sample_of_a_minute);
  eg_test_add_long ("/record/through-alsa", test_through_alsa);
  g_test_add_func ("/record/interrupt-and-no-overwriting", test_interrupt_and_no_overwriting);
  eg_test_add_long ("/record/kill", test_kill);
  g_test_add_func ("/record/full-disk", test_full_disk);
  eg_test_add_long ("/record/largest-file", test_largest_file);
  g_test_add_func ("/record/server-death", test_server_death);
  eg_test_add_long ("/record/camera-loss", test_camera_loss);
  g_test_add_func ("/record/flash-and-click", test_flash_and_click);
  eg_test_add_long ("/record/overrun", test_overrun);
  g_test_add_func ("/record/devices-and-refusals", test_devices_and_refusals);
  return g_test_run ();
}

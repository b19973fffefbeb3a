#include <signal.h>
#include <string.h>

#include "../media/box-fixtures.h"
#include "cli-fixtures.h"

static const EgWave WAVE = { -120, 15, 80, { 720, 1400 }, 1 };

static void
test_map (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_take_save (take, "Prüf 50%.wav");
  g_autoptr (JsonObject) map =
      run_json ("map 'Prüf 50%.wav' --full-scale 120 --octave=1000 --scale "
                "-10:90 --camera-rotation -5,0,0 -o a.svg --grid a.csv");
  g_assert_cmpstr (eg_json_get_text (map, "unit"), ==, "dB re 20 µPa");
  assert_near (json_array_get_double_element (json_object_get_array_member (map, "band_hz"), 0),
               707.95, 0.01);
  assert_near (eg_json_get_number (map, "total_db"), 80, 0.05);
  assert_direction (direction_of (element (map, "sources", 0)), eg_direction (-120, 15), 0.15);
  assert_near (eg_json_get_number (element (map, "sources", 0), "level_db"), 80, 0.05);
  g_assert_cmpuint (length (map, "warnings"), ==, 0);
  g_assert_true (g_file_test ("a.csv", G_FILE_TEST_EXISTS));
  g_autofree char *svg = NULL;
  g_assert_true (g_file_get_contents ("a.svg", &svg, NULL, NULL));
  g_assert_nonnull (strstr (svg, "--octave 1000"));

  g_auto (Run) text = run_cli ("map 'Prüf 50%.wav' --trim 0:5");
  g_assert_nonnull (strstr (text.out, "-120.0°      15.0°   -40.0 dBFS"));
  g_assert_true (g_str_has_prefix (text.err, "Warning: Prüf 50%.wav ends at 2 s"));
}

static void
test_annotate (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_take_save (take, "call.wav");
  eg_test_write ("notes.txt",
                 "Begin Time (s)\tEnd Time (s)\tAnnotation\tAzimuth (deg)\tElevation (deg)\n"
                 "0\t2\tcod\n0\t1\tboat\t350\t5\n7\t8\tlate\n",
                 -1);
  g_autoptr (JsonObject) report =
      run_json ("annotate call.wav --annotations notes.txt --full-scale 120 -o out.txt");
  g_assert_cmpstr (eg_json_get_text (report, "unit"), ==, "dB re 20 µPa");
  assert_direction (direction_of (element (report, "annotations", 0)), eg_direction (-120, 15),
                    0.15);
  assert_near (eg_json_get_number (element (report, "annotations", 0), "level_db"), 80, 0.05);
  assert_near (eg_json_get_number (element (report, "annotations", 1), "azimuth_deg"), -10, 0);
  g_assert_true (json_object_get_null_member (element (report, "annotations", 2), "azimuth_deg"));
  g_assert_cmpuint (length (report, "warnings"), ==, 1);
  g_auto (Run) again = run_cli ("annotate call.wav --annotations out.txt -o again.txt");
  g_assert_cmpstr (again.out, ==, "again.txt: 0 located, 2 kept as given, 1 without direction\n");

  g_auto (Run) over_table = run_cli ("annotate call.wav --annotations notes.txt -o ./notes.txt");
  g_assert_cmpint (over_table.status, ==, 1);
  g_assert_nonnull (strstr (over_table.err, "is one of the inputs"));
  g_auto (Run) without_table = run_cli ("annotate call.wav -o out.txt");
  g_assert_cmpint (without_table.status, ==, 2);

  g_autoptr (JsonObject) map = run_json ("map call.wav --annotations notes.txt --bare -o a.svg");
  g_assert_cmpuint (length (map, "warnings"), ==, 1);
  g_autofree char *svg = NULL;
  g_assert_true (g_file_get_contents ("a.svg", &svg, NULL, NULL));
  g_assert_nonnull (strstr (svg, "glyph"));
}

static void
test_silence_and_info (void)
{
  g_autofree EgTake *take = eg_take_new (5);
  eg_take_save (take, "five.wav");
  g_autoptr (JsonObject) map = run_json ("map five.wav --channels 1-4 -o a.pdf --grid a.csv");
  g_assert_true (json_object_get_null_member (map, "total_db"));
  g_assert_cmpuint (length (map, "sources"), ==, 0);

  g_autoptr (JsonObject) unknown = run_json ("info five.wav");
  assert_near (eg_json_get_number (unknown, "channels"), 5, 0);
  assert_near (eg_json_get_number (unknown, "frames"), TAKE_FRAMES, 0);
  assert_near (eg_json_get_number (unknown, "rate_hz"), TAKE_RATE_HZ, 0);
  g_assert_true (json_object_get_null_member (unknown, "read_as"));
  g_autoptr (JsonObject) named = run_json ("info five.wav --array ambeo --references 5");
  g_assert_cmpstr (eg_json_get_text (named, "read_as"), ==, "ambeo");
  g_autoptr (JsonObject) arrays = run_json ("arrays");
  g_assert_cmpstr (eg_json_get_text (element (arrays, "arrays", 0), "name"), ==, "em32");
}

static void
test_calibrate_and_encode (void)
{
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &WAVE, 1);
  eg_take_save (take, "take.wav");
  g_autoptr (JsonObject) calibration =
      run_json ("calibrate take.wav --array ambeo --level 74 -o c.json");
  assert_near (eg_json_get_number (calibration, "full_scale_db"), 114, 0.1);
  g_autoptr (JsonObject) encoded = run_json ("encode take.wav --array ambeo -o b.caf --threads 1");
  assert_near (eg_json_get_number (encoded, "frames"), TAKE_FRAMES, 0);
  g_assert_cmpfloat (eg_json_get_number (element (encoded, "orders", 0), "high_hz"), >, 2000);
}

/* Two cameras that start 0.4 s apart, and hear the recording. */
static void
test_stitch_and_sync (void)
{
  const EgWave wave = { 0, 0, 100, { 200, 8000 }, 1 };
  g_autofree EgTake *take = eg_take_ambix (1, &wave, 1);
  eg_take_save (take, "heard.wav");
  for (int i = 0; i < 2; i++)
    run_ffmpeg ("-f lavfi -i color=gray:s=64x64:r=5 -ss 0.%d -i heard.wav -af pan=1c|c0=c0 -t 1.4 "
                "-c:a pcm_s16le %d.mov",
                1 + 4 * i, i);
  g_autoptr (JsonObject) sync = run_json ("sync heard.wav --background 0.mov --background 1.mov");
  assert_near (eg_json_get_number (sync, "offset_s"), 0.1, 1e-3);
  assert_near (
      json_array_get_double_element (json_object_get_array_member (sync, "clip_starts_s"), 1), 0.4,
      1e-3);
  g_autoptr (JsonObject) stitched =
      run_json ("stitch 0.mov 1.mov --rig dual-fisheye --clip-starts 0,0.4 -o both.mp4");
  assert_near (eg_json_get_number (stitched, "frames"), 5, 0);
  assert_near (eg_json_get_number (stitched, "audio_channels"), 1, 0);
  g_auto (Run) rigless =
      run_cli ("map heard.wav --background 0.mov --background both.mp4 --offset 0.5 -o last.png");
  g_assert_nonnull (strstr (rigless.err, "only both.mp4 is shown"));

  /* The copy has no sound to be aligned by, so the project's offset is all there is. */
  run_ffmpeg ("-i both.mp4 -an -c copy copy.mp4");
  eg_test_write (
      "both.earglobe",
      "{\"format\": \"Earglobe project\", \"version\": 1, \"recording\": [\"heard.wav\"], "
      "\"settings\": {\"background\": \"both.mp4\", \"offset\": \"0.25\"}}",
      -1);
  g_autoptr (JsonObject) copied =
      run_json ("video both.earglobe --background both.mp4 --background copy.mp4 -o seen.mp4");
  assert_near (eg_json_get_number (copied, "offset_s"), 0.25, 0);
  g_autofree char *said = eg_json_to_text (copied);
  g_assert_nonnull (strstr (said, "give --offset unless this clip is a copy"));
}

static void
test_exit_statuses (void)
{
  static const struct {
    const char *arguments;
    int status;
    const char *word;
  } cases[] = {
    { "--version", 0, "Earglobe 0" },
    { "--help", 0, "calibrate" },
    { "map --help", 0, "--method=pwd|iv|mvdr|music|sps" },
    { "", 2, "Usage" },
    { "paint", 2, "paint" },
    { "map", 2, "REC" },
    { "map take.wav --colour red", 2, "--colour" },
    { "map take.wav --method beam", 2, "pwd" },
    { "map take.wav --band 1:2 --octave 500", 2, "either" },
    { "map take.wav -o a.gif", 2, "a.gif" },
    { "map take.wav -o a.png --camera-offset 0,0,20", 2, "--distance" },
    { "encode take.wav --array ambeo", 2, "-o FILE" },
    { "video take.wav -o a.avi", 2, "a.avi" },
    { "sync take.wav", 2, "CLIP" },
    { "map missing.wav", 1, "missing.wav" },
    { "map take.wav --grid ./take.wav", 1, "inputs" },
    { "map take.wav -o nowhere/a.png", 1, "nowhere" },
  };
  g_autofree EgTake *take = eg_take_new (4);
  eg_take_save (take, "take.wav");
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_auto (Run) run = run_cli (cases[i].arguments);
    g_assert_cmpint (run.status, ==, cases[i].status);
    g_assert_nonnull (strstr (run.status ? run.err : run.out, cases[i].word));
    g_assert_cmpstr (run.status ? run.out : run.err, ==, "");
  }
}

static int
count_files (const char *folder)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  int count = 0;
  while (g_dir_read_name (listing))
    count++;
  return count;
}

static void
test_listening (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ -120, 0, 80, { 500, 2000 }, 1 }, 1);
  eg_take_save (take, "scene.wav");
  g_autoptr (JsonObject) render = run_json (
      "render scene.wav --full-scale 120 --speakers -120,0,120 --method dirac -o feeds.wav");
  g_assert_cmpstr (eg_json_get_text (render, "method"), ==, "dirac");
  assert_near (eg_json_get_number (render, "frames"), TAKE_FRAMES, 0);
  assert_near (eg_json_get_number (element (render, "outputs", 0), "level_db"), 80, 0.1);
  g_auto (Run) both = run_cli ("render scene.wav --binaural --toward 0,0 -o feeds.wav");
  g_assert_cmpint (both.status, ==, 2);
  g_assert_nonnull (strstr (both.err, "either --toward or --binaural"));
  g_auto (Run) onto_input = run_cli ("render scene.wav --binaural -o scene.wav");
  g_assert_cmpint (onto_input.status, ==, 1);

  g_autoptr (JsonObject) ears = run_json ("ears --rate 44100 -o ears.wav");
  assert_near (eg_json_get_number (ears, "channels"), 16, 0);

  /* Wired straight to the recorder, each side is a perfect headphone. */
  g_autoptr (JsonObject) sweeps =
      run_json ("sweeps --speakers headphones --sweep 0.5 -o sweeps.wav");
  assert_near (eg_json_get_number (sweeps, "channels"), 2, 0);
  g_autoptr (JsonObject) measured =
      run_json ("measure sweeps.wav --speakers headphones --sweep 0.5 -o phones.wav");
  g_assert_cmpstr (eg_json_get_text (measured, "kind"), ==, "headphones");
  g_autoptr (JsonObject) heard =
      run_json ("render scene.wav --binaural --headphones phones.wav -o heard.wav");
  g_assert_cmpfloat (eg_json_get_number (element (heard, "outputs", 1), "level_db"), >,
                     eg_json_get_number (element (heard, "outputs", 0), "level_db") + 3);

  g_autoptr (JsonObject) pattern = run_json ("pattern --source-azimuth 36 -o pattern.svg");
  assert_near (eg_json_get_number (pattern, "largest_delay_ms"), 0.312, 0.001);
  g_assert_cmpuint (length (element (pattern, "patterns", 0), "coefficients"), ==, 7);
  assert_near (eg_json_get_number (element (pattern, "patterns", 2), "azimuth_deg"), 36, 0.01);
  g_autofree char *svg = NULL;
  g_assert_true (g_file_get_contents ("pattern.svg", &svg, NULL, NULL));
  g_assert_nonnull (strstr (svg, "<image"));
}

static void
test_progress_on_a_terminal (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_take_save (take, "watched.wav");
  const int terminal = posix_openpt (O_RDWR | O_NOCTTY);
  g_assert_true (terminal >= 0 && grantpt (terminal) == 0 && unlockpt (terminal) == 0);
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_NONE);
  g_subprocess_launcher_take_stderr_fd (launcher, open (ptsname (terminal), O_WRONLY | O_NOCTTY));
  g_autoptr (GSubprocess) cli =
      g_subprocess_launcher_spawn (launcher, NULL, g_getenv ("EARGLOBE_CLI"), "video",
                                   "watched.wav", "--slow", "1000", "-o", "watched.mp4", NULL);
  g_subprocess_launcher_close (launcher);

  g_autoptr (GString) shown = g_string_new (NULL);
  char bytes[256];
  for (ssize_t size;
       !strstr (shown->str, " left") && (size = read (terminal, bytes, sizeof bytes)) > 0;)
    g_string_append_len (shown, bytes, size);
  g_subprocess_force_exit (cli);
  g_assert_true (g_subprocess_wait (cli, NULL, NULL));
  close (terminal);
  g_assert_true (g_regex_match_simple ("\\[#* +\\] +\\d+%  [\\d:]+:\\d\\d left", shown->str, 0, 0));
}

static void
test_interrupted_video (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &WAVE, 1);
  eg_take_save (take, "long.wav");
  g_assert_cmpint (g_mkdir_with_parents ("films", 0777), ==, 0);
  eg_test_write ("films/a.mp4", "earlier", -1);
  /* A shell that starts the tests in the background makes them ignore the signal. */
  signal (SIGINT, SIG_DFL);
  g_autoptr (GSubprocess) cli =
      g_subprocess_new (G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL, g_getenv ("EARGLOBE_CLI"), "video",
                        "long.wav", "--slow", "10000", "-o", "films/a.mp4", NULL);
  while (count_files ("films") == 1 && g_subprocess_get_identifier (cli))
    g_usleep (10000);
  g_subprocess_send_signal (cli, SIGINT);
  g_assert_true (g_subprocess_wait (cli, NULL, NULL));
  g_assert_cmpint (g_subprocess_get_exit_status (cli), ==, 1);
  g_assert_cmpint (count_files ("films"), ==, 1);
  g_autofree char *kept = NULL;
  g_assert_true (g_file_get_contents ("films/a.mp4", &kept, NULL, NULL));
  g_assert_cmpstr (kept, ==, "earlier");
}

static void
assert_truth_is_found (JsonObject *map, const char *truth_path)
{
  g_autofree char *text = NULL;
  g_assert_true (g_file_get_contents (truth_path, &text, NULL, NULL));
  g_autoptr (JsonObject) truth = parse (text);
  g_assert_cmpuint (length (map, "sources"), ==, length (truth, "sources"));
  for (guint i = 0; i < length (truth, "sources"); i++) {
    JsonObject *real = element (truth, "sources", i);
    double level_db = NAN;
    for (guint j = 0; j < length (map, "sources"); j++)
      if (eg_angle_between_deg (direction_of (element (map, "sources", j)), direction_of (real)) <
          3)
        level_db = eg_json_get_number (element (map, "sources", j), "level_db");
    assert_near (level_db, eg_json_get_number (real, "level_db"), 0.7);
  }
}

/* The simulation takes 12, 10, 6 and 0 dB off the engine's orders, and 5 dB off the road's rumble.
 */
static void
assert_reductions_are_found (JsonObject *comparison)
{
  static const double reductions_db[] = { 12, 10, 6, 0 };
  g_assert_true (g_file_test (eg_json_get_text (comparison, "report"), G_FILE_TEST_EXISTS));
  g_assert_cmpuint (length (comparison, "tones"), ==, G_N_ELEMENTS (reductions_db));
  for (guint i = 0; i < G_N_ELEMENTS (reductions_db); i++) {
    JsonObject *tone = element (comparison, "tones", i);
    assert_near (eg_json_get_number (tone, "frequency_hz"), 80 * (i + 1), 0.1);
    assert_near (eg_json_get_number (tone, "reduction_db"), reductions_db[i], 0.3);
  }
  static const double bands[][3] = { { 4, 125, 5 }, { 6, 200, 5 }, { 11, 630, 0 } };
  for (guint i = 0; i < G_N_ELEMENTS (bands); i++) {
    JsonObject *band = element (comparison, "bands", (guint) bands[i][0]);
    assert_near (eg_json_get_number (band, "centre_hz"), bands[i][1], 0);
    assert_near (eg_json_get_number (band, "reduction_db"), bands[i][2], 0.3);
  }
  g_assert_cmpstr (eg_json_get_text (element (comparison, "references", 0), "name"), ==, "engine");
}

static void
test_spectrum_and_compare (void)
{
  for (int level_db = 70; level_db <= 80; level_db += 10) {
    g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 0, 0, level_db, { 1000, 0 }, 1 }, 1);
    eg_take_save (take, level_db == 80 ? "off.wav" : "on.wav");
  }
  g_autoptr (JsonObject) spectrum = run_json ("spectrum off.wav --third 1000 -o bands.csv");
  assert_near (eg_json_get_number (element (spectrum, "bands", 0), "level_db"), -40, 0.02);
  g_assert_true (g_file_test ("bands.csv", G_FILE_TEST_EXISTS));

  g_autoptr (JsonObject) comparison = run_json ("compare off.wav on.wav --third 1000 --csv c.csv");
  assert_near (eg_json_get_number (comparison, "total_reduction_db"), 10, 0.02);
  g_autofree char *csv = NULL;
  g_assert_true (g_file_get_contents ("c.csv", &csv, NULL, NULL));
  g_assert_nonnull (strstr (csv, "\n1000,891.251,1122.018,-40.00,-50.00,10.00,0.0"));

  g_auto (Run) alone = run_cli ("compare off.wav");
  g_assert_cmpint (alone.status, ==, 2);
  g_auto (Run) over = run_cli ("compare off.wav on.wav --csv on.wav");
  g_assert_cmpint (over.status, ==, 1);
  g_assert_nonnull (strstr (over.err, "on.wav"));
}

static void
test_demo (void)
{
  static const char *const truths[] = { "d/cabin-anc-off-truth.json", "d/cabin-anc-on-truth.json",
                                        "d/dive-truth.json" };
  g_autoptr (JsonObject) report = run_json ("demo d");
  g_assert_cmpuint (length (report, "warnings"), ==, 0);
  for (guint i = 0; i < G_N_ELEMENTS (truths); i++) {
    JsonObject *demo = element (report, "demos", i);
    g_assert_true (json_object_get_boolean_member (demo, "simulated"));
    g_assert_true (g_file_test (eg_json_get_text (demo, "figure"), G_FILE_TEST_EXISTS));
    assert_truth_is_found (demo, truths[i]);
    g_assert_true (g_file_test (eg_json_get_text (demo, "video"), G_FILE_TEST_EXISTS));
    assert_near (eg_json_get_number (json_object_get_object_member (demo, "export"), "offset_s"),
                 0.6, 0.001);
  }
  assert_reductions_are_found (json_object_get_object_member (report, "comparison"));
  g_autoptr (JsonObject) engine = run_json ("map d/cabin-anc-on.earglobe --third 80");
  assert_near (eg_json_get_number (element (engine, "sources", 0), "level_db"), 74 - 12, 0.3);

  eg_test_write ("cabin-anc-off.wav", "mine", -1);
  g_auto (Run) run = run_cli ("demo .");
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, "is no demo"));
}

static void
test_fit (void)
{
  static const EgWave waves[] = { { 78, -14, 80, { 100, 9000 }, 1 },
                                  { -100, 30, 77, { 100, 9000 }, 2 } };
  g_autofree EgTake *take = eg_take_capsules ("array=circular-8", waves, 2);
  eg_take_save (take, "ring.wav");
  g_autoptr (JsonObject) right = run_json ("info ring.wav --array circular-8");
  g_assert_cmpstr (eg_json_get_text (json_object_get_object_member (right, "fit"), "verdict"), ==,
                   "fits");
  g_autoptr (JsonObject) wrong =
      run_json ("info ring.wav --array circular-8 --channels 5,2-4,1,6-8");
  JsonObject *fit = json_object_get_object_member (wrong, "fit");
  g_assert_cmpstr (eg_json_get_text (fit, "verdict"), ==, "misfit");
  g_assert_cmpstr (eg_json_get_text (fit, "cause"), ==, "wiring");
  g_assert_cmpstr (eg_json_get_text (fit, "remedy"), ==, "--channels 1-8");
  g_assert_cmpuint (length (fit, "misplaced_channels"), ==, 2);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/cli/map", test_map);
  g_test_add_func ("/cli/annotate", test_annotate);
  g_test_add_func ("/cli/silence-and-info", test_silence_and_info);
  g_test_add_func ("/cli/calibrate-and-encode", test_calibrate_and_encode);
  g_test_add_func ("/cli/spectrum-and-compare", test_spectrum_and_compare);
  g_test_add_func ("/cli/listening", test_listening);
  eg_test_add_long ("/cli/stitch-and-sync", test_stitch_and_sync);
  g_test_add_func ("/cli/exit-statuses", test_exit_statuses);
  g_test_add_func ("/cli/progress-on-a-terminal", test_progress_on_a_terminal);
  g_test_add_func ("/cli/interrupted-video", test_interrupted_video);
  eg_test_add_long ("/cli/demo", test_demo);
  g_test_add_func ("/cli/fit", test_fit);
  return g_test_run ();
}

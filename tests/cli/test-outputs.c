/* Every command's every output, when the disk is full and when Ctrl-C comes as it is written. */
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>

#include "../array/bodies.h"
#include "../media/box-fixtures.h"
#include "cli-fixtures.h"

#define TAKE "take.wav --array ambeo --trim 0:0.3 "
#define MAP TAKE "--octave 1000 "
#define SURVEY "survey take.wav --array ambeo --octave 1000 "
#define BALL "simulate ball.obj --capsules ambeo --placement projected --band 20:300 "
#define SWEEPS "--speakers 0,90,180,-90 --sweep 0.5 --decay 0.15 --sweep-band 100:3000 "

static const char OLD[] = "the old file";

typedef struct {
  const char *arguments; /* which the output's path follows */
  const char *name;
  bool is_late; /* its writer finishes or goes back over the file, so the last byte is tried too */
} Case;

static const Case CASES[] = {
  { "map " MAP "-o", "map.svg", false },
  { "map " MAP "--grid", "grid.csv", false },
  { "map " MAP "--fps 10 --track", "track.csv", false },
  { "video " MAP "--fps 5 --background lens.png --stretched -o", "video.mp4", true },
  { "spectrum " MAP "-o", "spectrum.pdf", false },
  { "spectrum " MAP "--csv", "spectrum.csv", false },
  { "compare take.wav " MAP "-o", "report.svg", false },
  { "compare take.wav " MAP "--csv", "changes.csv", false },
  { "render " TAKE "--toward 0,0 -o", "beam.w64", true },
  { "encode " TAKE "--taps 256 -o", "ambix.caf", true },
  { "annotate " MAP "--annotations labels.txt -o", "labels.txt", false },
  { "calibrate take.wav --array ambeo --level 74 -o", "calibration.json", false },
  { "design --array ambeo --taps 256 -o", "filters.wav", true },
  { "design --array ambeo --taps 256 --report", "filters.pdf", false },
  { "stitch lens.png lens.png --rig dual-fisheye -o", "panorama.jpg", false },
  { "stitch lens.mov lens.mov --rig dual-fisheye --clip-starts 0,0 -o", "panorama.mov", false },
  { BALL "-o", "ball.sofa", true },
  { "simulate --merge shard.sofa -o", "merged.sofa", false },
  { "sweeps " SWEEPS "--rate 8000 -o", "sweeps.wav", false },
  { "measure heard.wav " SWEEPS "-o", "head.sofa", true },
  { "ears --order 1 --rate 8000 -o", "ears.wav", false },
  { "pattern -o", "pattern.svg", false },
  { SURVEY "-o", "levels.csv", false },
  { SURVEY "--shard 1/1 -o", "shard.csv", false },
  { "survey --merge shard.csv -o", "merged.csv", false },
  { "survey --merge shard.csv -o levels.csv --events", "events.txt", false },
  { "survey --merge shard.csv -o levels.csv --plot", "plot.svg", false },
};

static void
write_inputs (void)
{
  const EgWave wave = { 30, 10, 80, { 720, 1400 }, 1 };
  g_autofree EgTake *take = eg_take_capsules ("array=ambeo", &wave, 1);
  eg_take_save (take, "take.wav");
  g_autoptr (EgMesh) ball = ball_new (0.014, 2);
  write_obj ("ball.obj", ball);
  eg_test_write ("labels.txt", "Begin Time (s)\tEnd Time (s)\n0\t0.2\n", -1);
  assert_done ("sweeps " SWEEPS "--rate 8000 -o sweeps.wav");
  run_ffmpeg ("-i sweeps.wav -f lavfi -i color=gray:s=64x64:r=5:d=0.4 -map 0 -af "
              "pan=2c|c0<c0+2*c1+c2+c3|c1<c0+c1+c2+2*c3 heard.wav -map 1 lens.mov -map 1 "
              "-frames:v 1 lens.png");
  assert_done (BALL "--shard 1/1 -o shard.sofa");
  assert_done (SURVEY "--shard 1/1 -o shard.csv --events events.txt");
  g_assert_cmpint (g_mkdir ("out", 0777), ==, 0);
}

/* A write beyond this size fails, as one on a full disk does. */
static void
leave_room (gpointer bytes)
{
  const rlim_t most = *(const rlim_t *) bytes;
  signal (SIGXFSZ, SIG_DFL);
  setrlimit (RLIMIT_FSIZE, &(struct rlimit){ most, most });
}

/* The kernel itself sends the signal when the program makes a file in the folder, so no clock is
 * needed. */
static void
arm_signal (gpointer data)
{
  const int number = *(const int *) data;
  signal (number, SIG_DFL);
  const int folder = open ("out", O_RDONLY | O_DIRECTORY);
  if (folder < 0 || fcntl (folder, F_SETSIG, number) != 0 ||
      fcntl (folder, F_NOTIFY, DN_CREATE) != 0)
    _exit (99);
}

/* Runs a case over an old file, which must be all that the folder then holds. */
static Run
run_in_vain (const Case *one, GSpawnChildSetupFunc prepare, gconstpointer user_data)
{
  g_autofree char *path = g_build_filename ("out", one->name, NULL), *text = NULL;
  g_autofree char *arguments = g_strconcat (one->arguments, " ", path, NULL);
  eg_test_write (path, OLD, -1);
  const Run run = run_cli_after (prepare, user_data, arguments);
  g_test_message ("%d %s", run.status, run.err);
  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  g_assert_true (g_str_equal (text, OLD));
  g_remove (path);
  /* A survey resumes from its journal. */
  g_autofree char *journal = g_strconcat (path, ".partial", NULL);
  if (g_str_has_prefix (arguments, SURVEY))
    g_remove (journal);
  g_autoptr (GDir) folder = g_dir_open ("out", 0, NULL);
  g_assert_cmpstr (g_dir_read_name (folder), ==, NULL);
  return run;
}

static void
assert_full_at (const Case *one, rlim_t bytes)
{
  g_auto (Run) run = run_in_vain (one, leave_room, &bytes);
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, one->name));
  g_assert_nonnull (strstr (run.err, "File too large"));
  g_assert_cmpstr (strchr (run.err, '\n'), ==, "\n");
}

static void
test_full_disk (void)
{
  for (const Case *one = CASES; one < CASES + G_N_ELEMENTS (CASES); one++)
    assert_full_at (one, 40);
}

static void
test_last_byte (void)
{
  for (const Case *one = CASES; one < CASES + G_N_ELEMENTS (CASES); one++) {
    if (!one->is_late)
      continue;
    g_autofree char *path = g_build_filename ("out", one->name, NULL);
    g_autofree char *arguments = g_strconcat (one->arguments, " ", path, NULL);
    assert_done (arguments);
    GStatBuf whole;
    g_assert_cmpint (g_stat (path, &whole), ==, 0);
    assert_full_at (one, whole.st_size - 1);
  }
}

static void
assert_cancelled (const Case *one, int number)
{
  g_auto (Run) run = run_in_vain (one, arm_signal, &number);
  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, "cancelled"));
}

static void
test_interrupt (void)
{
  for (const Case *one = CASES; one < CASES + G_N_ELEMENTS (CASES); one++)
    assert_cancelled (one, SIGINT);
}

static const Case SOUND = { "encode take.wav --array ambeo --taps 256 -o", "ambix.wav", false };

static void
test_other_signals (void)
{
  assert_cancelled (&SOUND, SIGTERM);
  assert_cancelled (&SOUND, SIGHUP);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  write_inputs ();
  g_test_add_func ("/outputs/full-disk", test_full_disk);
  g_test_add_func ("/outputs/last-byte", test_last_byte);
  g_test_add_func ("/outputs/interrupt", test_interrupt);
  g_test_add_func ("/outputs/other-signals", test_other_signals);
  return g_test_run ();
}

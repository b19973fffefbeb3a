/* File names that a library would take for a protocol, a pattern or a stream are local files. */
#include <glib/gstdio.h>

#include "../array/bodies.h"
#include "../media/box-fixtures.h"
#include "cli-fixtures.h"
#include "eg-sofa.h"

static const char *const STEMS[] = { "concat:a%d", "pipe:1", "file:x[b];c='d'#mode=zarr" };

/* Each @ is the stem. */
static void
assert_done_with (const char *stem, const char *arguments)
{
  g_autofree char *quoted = g_shell_quote (stem);
  g_autoptr (GString) line = g_string_new (arguments);
  g_string_replace (line, "@", quoted, 0);
  assert_done (line->str);
}

static void
assert_filled (const char *stem, const char *extension)
{
  g_autofree char *name = g_strconcat (stem, extension, NULL);
  GStatBuf status;
  g_assert_cmpint (g_stat (name, &status), ==, 0);
  g_assert_cmpint (status.st_size, >, 100);
}

/* Each is written by one of the libraries, and then read by one. */
static void
test_written_and_read (void)
{
  for (size_t i = 0; i < G_N_ELEMENTS (STEMS); i++) {
    assert_done_with (STEMS[i], "encode take.wav --input ambix --trim 0:0.3 -o @.wav");
    assert_done_with (STEMS[i], "stitch lens.png --rig dual-fisheye -o @.png");
    assert_done_with (STEMS[i], "video @.wav --octave 1000 --fps 4 --background @.png -o @.mp4");
    assert_done_with (STEMS[i], "simulate --merge shard.sofa -o @.sofa");
    assert_done_with (STEMS[i], "sync @.wav @.mp4 --array @.sofa");
    static const char *const extensions[] = { ".wav", ".png", ".mp4", ".sofa" };
    for (size_t k = 0; k < G_N_ELEMENTS (extensions); k++)
      assert_filled (STEMS[i], extensions[k]);
  }
}

/* Standard input is empty, and standard output must hold nothing but the JSON. */
static void
test_dash (void)
{
  static const char *const cases[][2] = {
    { "take.wav", "info -" },
    { "lens.png", "stitch - --rig dual-fisheye -o dash.png" },
    { "lens.mov", "stitch - --rig dual-fisheye -o dash.mp4" },
    { NULL, "ears --order 1 --rate 8000 --hrtf - -o dash.wav" },
  };
  g_autofree char *head = eg_sofa_default_head (NULL);
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_assert_cmpint (symlink (cases[i][0] ? cases[i][0] : head, "-"), ==, 0);
    assert_done (cases[i][1]);
    g_remove ("-");
  }
  g_autoptr (JsonObject) map = run_json ("map take.wav --octave 1000 --grid -");
  g_assert_cmpuint (length (map, "sources"), ==, 1);
  assert_filled ("-", "");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 30, 10, 80, { 200, 4000 }, 1 }, 1);
  eg_take_save (take, "take.wav");
  run_ffmpeg ("-f lavfi -i color=gray:s=128x64:r=5:d=0.2 lens.mov lens.png");
  g_autoptr (EgMesh) ball = ball_new (0.014, 2);
  write_obj ("ball.obj", ball);
  assert_done ("simulate ball.obj --capsules ambeo --placement projected --band 20:300 --shard 1/1 "
               "-o shard.sofa");
  g_test_add_func ("/names/written-and-read", test_written_and_read);
  g_test_add_func ("/names/dash", test_dash);
  return g_test_run ();
}

#include <string.h>

#include "../array/bodies.h"
#include "cli-fixtures.h"
#include "eg-sofa.h"

#define BALL "simulate ball.obj --capsules em32 --band 20:1000 "

static void
assert_ends (const char *arguments, int status, const char *words)
{
  g_auto (Run) run = run_cli (arguments);
  g_assert_cmpint (run.status, ==, status);
  if (!strstr (status == 0 ? run.out : run.err, words))
    g_error ("“%s” is not in “%s%s”", words, run.out, run.err);
}

static void
write_ball (double radius_m)
{
  g_autoptr (EgMesh) mesh = ball_new (radius_m, 4);
  write_obj ("ball.obj", mesh);
}

static void
test_shards_merge_into_the_whole (void)
{
  write_ball (0.042);
  g_autoptr (JsonObject) whole = run_json (BALL "-o whole.sofa");
  assert_near (eg_json_get_number (whole, "capsules"), 32, 0);
  assert_near (eg_json_get_number (whole, "radius_m"), 0.042, 0);
  assert_near (eg_json_get_number (whole, "frequencies"), 8, 0);
  assert_ends (BALL "-o 1.sofa --shard 1/5", 0, "1 frequencies from 20 to 20 Hz");
  assert_ends (BALL "-o 2.sofa --shard 2/5 --threads 1", 0, "2 frequencies");
  assert_ends (BALL "-o 3.sofa --shard 3/5 --memory 500", 0, "3.sofa");
  assert_ends (BALL "-o 4.sofa --shard 4/5", 0, "4.sofa");
  assert_ends (BALL "-o 5.sofa --shard 5/5", 0, "to 1000 Hz");
  g_autoptr (JsonObject) merged =
      run_json ("simulate --merge 5.sofa 1.sofa 4.sofa 2.sofa 3.sofa -o merged.sofa");
  assert_near (eg_json_get_number (merged, "frequencies"), 8, 0);

  g_autoptr (EgResponseTable) a = eg_sofa_read_table ("whole.sofa", NULL, NULL);
  g_autoptr (EgResponseTable) b = eg_sofa_read_table ("merged.sofa", NULL, NULL);
  g_assert_null (b->shard);
  g_assert_cmpint (a->direction_count, ==, b->direction_count);
  assert_near (b->sound_speed_m_s, 343, 0);
  const size_t size = sizeof (float complex) * a->direction_count * 32 * 8;
  g_assert_cmpmem (a->values, size, b->values, size);
  g_assert_cmpmem (a->frequencies_hz, 8 * sizeof (double), b->frequencies_hz, 8 * sizeof (double));
  for (int i = 0; i < a->direction_count; i++)
    assert_direction (a->directions[i], b->directions[i], 1e-4);
  for (int i = 0; i < a->capsule_count; i++)
    assert_near (eg_distance (a->positions_m[i], b->positions_m[i]), 0, 1e-9);

  assert_ends ("simulate --merge 1.sofa 3.sofa -o m.sofa", 1, "--shard 2/5");
  assert_ends ("simulate --merge 1.sofa 1.sofa -o m.sofa", 1, "both shard 1/5");
  assert_ends ("simulate --merge 1.sofa whole.sofa -o m.sofa", 1, "whole.sofa is no shard");
  assert_ends ("simulate --merge 1.sofa 2.sofa -o 2.sofa", 1, "2.sofa");
  write_ball (0.0421);
  assert_ends (BALL "-o other.sofa --shard 2/5", 0, "other.sofa");
  assert_ends ("simulate --merge 1.sofa other.sofa -o m.sofa", 1, "different simulations");
  g_assert_false (g_file_test ("m.sofa", G_FILE_TEST_EXISTS));
}

static void
test_wrong_usage (void)
{
  write_ball (0.042);
  assert_ends ("simulate ball.obj -o a.sofa", 2, "--capsules");
  assert_ends (BALL "-o a.wav", 2, ".sofa");
  assert_ends (BALL "ball.obj -o a.sofa", 2, "one mesh");
  assert_ends (BALL "-o a.sofa --shard 3/2", 2, "K/N");
  assert_ends (BALL "-o a.sofa --shard 3/9", 1, "8 frequencies");
  assert_ends (BALL "-o a.sofa --merge", 2, "belongs to the shards");
  assert_ends ("simulate none.stl --capsules em32 -o a.sofa", 1, "none.stl");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/simulate/shards-merge-into-the-whole", test_shards_merge_into_the_whole);
  g_test_add_func ("/simulate/wrong-usage", test_wrong_usage);
  return g_test_run ();
}

#include <glib/gstdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "eg-file-order.h"
#include "eg-file-time.h"
#include "sound-fixtures.h"

static void
assert_layout (const char *const *paths, EgJoin join, int needed_channels, int side_by_side,
               int in_time)
{
  g_autoptr (EgRecording) recording = open_recording (paths, join, needed_channels, NULL);
  g_assert_cmpint (eg_recording_info (recording)->files_side_by_side, ==, side_by_side);
  g_assert_cmpint (eg_recording_info (recording)->parts_in_time, ==, in_time);
}

static void
test_side_by_side (void)
{
  const char *const *paths =
      PATHS (write_sound ("a.wav", (Sound){ .channels = 1, .frames = 9600 }),
             write_sound ("b.wav", (Sound){ .channels = 2, .frames = 9550, .first_channel = 1 }),
             write_sound ("c.wav", (Sound){ .channels = 1, .frames = 9600, .first_channel = 3 }));
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording = open_recording (paths, EG_JOIN_AUTO, 4, warnings);
  assert_sound (recording, 4, 9550, warnings);
  assert_no_warning (warnings);
  g_assert_cmpstr (eg_recording_info (recording)->name, ==, "a.wav and 2 more");

  write_sound ("c.wav", (Sound){ .channels = 1, .frames = 4800, .first_channel = 3 });
  g_autoptr (EgRecording) uneven = open_recording (paths, EG_JOIN_AUTO, 0, warnings);
  assert_sound (uneven, 4, 4800, warnings);
  assert_warning (warnings, "a.wav", "0.200 s", "c.wav", "0.100 s");
}

static void
test_in_time (void)
{
  const char *const *paths =
      PATHS (write_sound ("z.wav", (Sound){ .channels = 4, .frames = 5000 }),
             write_sound ("y.flac", (Sound){ SF_FORMAT_FLAC | SF_FORMAT_PCM_16, .channels = 4,
                                             .frames = 700, .first_frame = 5000 }));
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording = open_recording (paths, EG_JOIN_AUTO, 0, warnings);
  assert_sound (recording, 4, 5700, warnings);
  assert_no_warning (warnings);
  for (int frame = 4999; frame <= 5001; frame++) {
    g_assert_true (eg_recording_seek (recording, frame, NULL));
    g_assert_cmpint (read_to_end (recording, frame, NULL), ==, 5700);
  }
  GError *error = NULL;
  g_assert_false (eg_recording_seek (recording, 48000, &error));
  assert_refusal (error, "z.wav", "1.000 s");

  assert_layout (paths, EG_JOIN_AUTO, 4, 1, 2);
  assert_layout (paths, EG_JOIN_AUTO, 8, 2, 1);
  assert_layout (paths, EG_JOIN_CHANNELS, 4, 2, 1);
  assert_layout (paths, EG_JOIN_TIME, 8, 1, 2);

  g_assert_cmpint (g_remove ("z.wav"), ==, 0);
  g_assert_true (eg_recording_seek (recording, 0, NULL));
  g_assert_cmpint (eg_recording_read (recording, (float[4]){ 0 }, 1, NULL, &error), ==, -1);
  assert_refusal (error, "z.wav");
}

static void
test_time_stamps (void)
{
  static const char *const CASES[][2] = {
    { "AMAR173.1.20190920T163858Z.wav", "20190920163858" },
    { "67416073.190920163858.wav", "190920163858" },
    { "H2_2019-09-20_16-38-58.wav", "20190920163858" },
    { "M\xe4rz_20190920_163858250.wav", "20190920163858250" },
    { "20190920T163858/ch1.wav", NULL },
    { "190920_001_Tr1.WAV", NULL },
  };
  for (guint i = 0; i < G_N_ELEMENTS (CASES); i++) {
    g_autofree char *stamp = eg_file_time_stamp (CASES[i][0]);
    g_assert_cmpstr (stamp, ==, CASES[i][1]);
  }
}

static void
test_groups (void)
{
  const char *const *paths = PATHS ("h1.20240101T000000.wav", "h1.20240101T003000.wav",
                                    "h2.20240101T000000.wav", "h2.20240101T003000.wav");
  for (int i = 0; i < 4; i++)
    write_sound (paths[i], (Sound){ .channels = 1,
                                    .frames = 100,
                                    .first_channel = i / 2,
                                    .first_frame = i % 2 * 100 });
  for (int needed = 0; needed <= 2; needed += 2) {
    g_autoptr (EgRecording) recording = open_recording (paths, EG_JOIN_AUTO, needed, NULL);
    assert_sound (recording, 2, 200, NULL);
  }
  assert_layout (paths, EG_JOIN_AUTO, 3, 2, 2);
  assert_layout (paths, EG_JOIN_AUTO, 4, 4, 1);
  assert_layout (PATHS (paths[0], paths[1]), EG_JOIN_AUTO, 0, 1, 2);
  assert_layout (PATHS (paths[0], paths[3]), EG_JOIN_AUTO, 2, 2, 1);
  GError *error = refusal_of (PATHS (paths[0], paths[1], paths[2]), EG_JOIN_AUTO, 2);
  assert_refusal (error, paths[0], "2 channels", paths[1], "have 1");
}

static void
assert_order (const char *given, const char *expected)
{
  g_auto (GStrv) names = g_strsplit (given, " ", -1);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  eg_file_order_mend ((const char **) names, g_strv_length (names), warnings);
  g_autofree char *order = g_strjoinv (" ", names);
  g_assert_cmpstr (order, ==, expected ? expected : given);
  g_assert_cmpuint (warnings->len, ==, expected ? 1 : 0);
}

static void
test_order (void)
{
  assert_order ("ch1.wav ch10.wav ch11.wav ch2.wav", "ch1.wav ch2.wav ch10.wav ch11.wav");
  assert_order ("ch10.wav ch1.wav ch2.wav Ref.wav", "ch1.wav ch2.wav ch10.wav Ref.wav");
  assert_order ("ch2.wav ch10.wav ch1.wav", NULL);
  assert_order ("ch1.wav ch2.wav ch10.wav", NULL);
  assert_order ("ch01.wav ch02.wav ch10.wav", NULL);
  assert_order ("5D8A19FF.WAV 5D8A1A00.WAV", NULL);

  const char *const *paths =
      PATHS (write_sound ("ch10.wav", (Sound){ .channels = 1, .frames = 9, .first_channel = 1 }),
             write_sound ("ch9.wav", (Sound){ .channels = 1, .frames = 9 }));
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording = open_recording (paths, EG_JOIN_AUTO, 2, warnings);
  assert_sound (recording, 2, 9, warnings);
  assert_warning (warnings, "from ch9.wav to ch10.wav");
}

static void
test_mismatches (void)
{
  write_sound ("a.wav", (Sound){ .channels = 4, .frames = 9 });
  write_sound ("b.wav", (Sound){ .rate_hz = 44100, .channels = 4, .frames = 9 });
  write_sound ("c.wav", (Sound){ .channels = 255, .frames = 9 });
  g_assert_cmpint (symlink ("a.wav", "link.wav"), ==, 0);
  GError *error = refusal_of (PATHS ("a.wav", "b.wav"), EG_JOIN_AUTO, 0);
  assert_refusal (error, "a.wav", "48000 Hz", "b.wav", "44100 Hz");
  error = refusal_of (PATHS ("a.wav", "c.wav"), EG_JOIN_AUTO, 0);
  assert_refusal (error, "a.wav has 4", "c.wav has 255", "--join channels");
  error = refusal_of (PATHS ("a.wav", "c.wav"), EG_JOIN_CHANNELS, 0);
  assert_refusal (error, "259", "256", "--join time");
  error = refusal_of (PATHS ("a.wav", "link.wav"), EG_JOIN_AUTO, 0);
  assert_refusal (error, "a.wav", "link.wav", "twice");

  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  write_sound ("d.amb", (Sound){ .channels = 4, .frames = 9 });
  eg_recording_free (open_recording (PATHS ("a.wav", "d.amb"), EG_JOIN_AUTO, 0, warnings));
  assert_warning (warnings, "tags of d.amb", "a.wav");
}

static void
test_thousands_of_parts (void)
{
  g_auto (GStrv) paths = g_new0 (char *, 2001);
  for (int i = 0; i < 2000; i++) {
    paths[i] = g_strdup_printf ("part%d.wav", i);
    write_sound (paths[i], (Sound){ .channels = 4, .frames = 7, .first_frame = 7 * i });
  }
  struct rlimit usual;
  g_assert_cmpint (getrlimit (RLIMIT_NOFILE, &usual), ==, 0);
  g_assert_cmpint (setrlimit (RLIMIT_NOFILE, &(struct rlimit){ 64, usual.rlim_max }), ==, 0);
  g_autoptr (EgRecording) recording =
      open_recording ((const char *const *) paths, EG_JOIN_AUTO, 0, NULL);
  assert_sound (recording, 4, 14000, NULL);
  g_assert_cmpint (setrlimit (RLIMIT_NOFILE, &usual), ==, 0);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/recording/side-by-side", test_side_by_side);
  g_test_add_func ("/recording/in-time", test_in_time);
  g_test_add_func ("/recording/time-stamps", test_time_stamps);
  g_test_add_func ("/recording/groups", test_groups);
  g_test_add_func ("/recording/order", test_order);
  g_test_add_func ("/recording/mismatches", test_mismatches);
  g_test_add_func ("/recording/thousands-of-parts", test_thousands_of_parts);
  return g_test_run ();
}

/* Files at the times in their names and bext chunks. */
#include "eg-file-time.h"
#include "sound-fixtures.h"

static const char *
write_second (const char *path, const char *bext_time)
{
  write_sound (path, (Sound){ .channels = 4, .frames = 48000 });
  if (!bext_time)
    return path;
  g_autoptr (GString) wav = load_bytes (path);
  char bext[602] = { 0 };
  g_strlcpy (bext + 320, bext_time, 19); /* OriginationDate and OriginationTime */
  insert_chunk (wav, 12, "bext", bext, sizeof bext);
  return save_bytes (path, wav);
}

static void
assert_time (const EgRecording *recording, double at_s, const char *utc)
{
  const EgNumberText text =
      eg_utc_text (eg_recording_place (recording, llround (at_s * 48000)).time_s);
  g_assert_cmpstr (text.text, ==, utc);
}

static void
test_names (void)
{
  static const char *const CASES[][2] = {
    { "AMAR173.1.20190920T163858Z.wav", "2019-09-20T16:38:58.000Z" },
    { "67416073.190920163858.wav", "2019-09-20T16:38:58.000Z" },
    { "20190920_163858.WAV", "2019-09-20T16:38:58.000Z" },
    { "20010101_000000/2019-09-20_16-38-58.wav", "2019-09-20T16:38:58.000Z" },
    { "a_20190920T163858+0530.wav", "2019-09-20T11:08:58.000Z" },
    { "20190920_163858-0100.wav", "2019-09-20T16:38:58.000Z" }, /* a count, without the T */
    { "20190231_163858.wav", "" },
    { "take-12.wav", "" },
  };
  for (guint i = 0; i < G_N_ELEMENTS (CASES); i++) {
    const EgNumberText text = eg_utc_text (eg_file_name_time_s (CASES[i][0]));
    g_assert_cmpstr (text.text, ==, CASES[i][1]);
  }
}

static void
test_bext (void)
{
  const char *const paths[] = { write_second ("a.wav", "2026-01-0100:00:04"),
                                write_second ("b.wav", "2025:12:3123-59-59"), NULL };
  g_autoptr (EgRecording) recording = open_recording (paths, EG_JOIN_CLOCK, 0, NULL);
  g_assert_cmpint (eg_recording_info (recording)->time_source, ==, EG_TIME_FROM_BEXT);
  g_assert_cmpint (eg_recording_info (recording)->frames, ==, 6 * 48000);
  assert_time (recording, 0, "2025-12-31T23:59:59.000Z");
  assert_time (recording, 5.5, "2026-01-01T00:00:04.500Z");
}

static void
test_name_against_bext (void)
{
  const char *const paths[] = { write_second ("20260101_120000.wav", "2026-01-0114:00:00"), NULL };
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording = open_recording (paths, EG_JOIN_CLOCK, 0, warnings);
  assert_time (recording, 0, "2026-01-01T12:00:00.000Z");
  assert_warning (warnings, "bext", "14:00:00");
}

static void
test_clock_not_set (void)
{
  const char *const paths[] = { write_second ("20000101_000000.wav", NULL),
                                write_second ("20260101_000000.wav", NULL), NULL };
  GError *error = refusal_of (paths, EG_JOIN_CLOCK, 0);
  assert_refusal (error, "20000101_000000.wav", "days");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/clock/names", test_names);
  g_test_add_func ("/clock/bext", test_bext);
  g_test_add_func ("/clock/name-against-bext", test_name_against_bext);
  g_test_add_func ("/clock/not-set", test_clock_not_set);
  return g_test_run ();
}

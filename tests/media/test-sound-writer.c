#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "eg-sound-writer.h"
#include "sound-fixtures.h"

static const char *const NAMES[] = { "out.wav", "out.W64", "out.caf" };

static bool
write_take (const char *name, Sound sound, EgSampleFormat format, const EgSoundTags *tags,
            GError **error)
{
  g_autofree float *samples = make_samples (sound);
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_open (name, sound.channels, RATE_HZ, format, tags, error);
  return writer && eg_sound_writer_write (writer, samples, 1, error) &&
         eg_sound_writer_write (writer, samples + sound.channels, sound.frames - 1, error) &&
         eg_sound_writer_commit (writer, error);
}

static void
test_samples (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (NAMES); i++)
    for (EgSampleFormat format = EG_SAMPLES_FLOAT; format <= EG_SAMPLES_24_BIT; format++)
      for (int channels = 1; channels <= 25; channels += 3) {
        const Sound sound = { .channels = channels, .frames = 1001 };
        g_assert_true (write_take (NAMES[i], sound, format, NULL, NULL));
        assert_file (NAMES[i], channels, 1001, NULL);
        SF_INFO info = { 0 };
        g_assert_cmpint (sf_close (sf_open (NAMES[i], SFM_READ, &info)), ==, 0);
        g_assert_cmpint (info.frames, ==, 1001);
      }
}

static void
test_above_full_scale (void)
{
  for (EgSampleFormat format = EG_SAMPLES_FLOAT; format <= EG_SAMPLES_24_BIT; format++) {
    float samples[2] = { 1000.5f, -1.5f };
    g_autoptr (EgSoundWriter) writer =
        eg_sound_writer_open ("loud.wav", 2, RATE_HZ, format, NULL, NULL);
    g_assert_true (eg_sound_writer_write (writer, samples, 1, NULL));
    g_assert_true (eg_sound_writer_commit (writer, NULL));
    g_autoptr (EgRecording) recording = open_recording (PATHS ("loud.wav"), EG_JOIN_AUTO, 0, NULL);
    g_assert_cmpint (eg_recording_read (recording, samples, 1, NULL, NULL), ==, 1);
    assert_near (samples[0], format == EG_SAMPLES_FLOAT ? 1000.5 : 1, 1e-6);
    assert_near (samples[1], format == EG_SAMPLES_FLOAT ? -1.5 : -1, 1e-6);
  }
}

static void
test_tags (void)
{
  static const EgSoundTags CASES[] = {
    { .content = EG_CONTENT_UNKNOWN },
    { .content = EG_CONTENT_AMBISONICS, .convention = EG_FUMA, .simulated = true },
    { .content = EG_CONTENT_CAPSULES, .preset = "em32", .mounting = EG_MOUNTED_END_FIRE_INVERTED },
    { .content = EG_CONTENT_AMBISONICS,
      .convention = EG_N3D,
      .usable_orders = 7,
      .usable = { { 31.25, 8000.125 }, { 0, 0 }, { 1000 / 3.0, 2e4 / 3 }, [6] = { 5e3, 6e3 } } },
  };
  for (guint i = 0; i < G_N_ELEMENTS (NAMES); i++)
    for (const EgSoundTags *tags = CASES; tags < CASES + G_N_ELEMENTS (CASES); tags++) {
      const Sound sound = { .channels = 4, .frames = 9 };
      g_assert_true (write_take (NAMES[i], sound, EG_SAMPLES_FLOAT, tags, NULL));
      assert_file (NAMES[i], 4, 9, NULL);
      const EgSoundTags read = tags_of (NAMES[i]);
      g_assert_cmpint (read.content, ==, tags->content);
      g_assert_cmpint (read.convention, ==, tags->convention);
      g_assert_cmpstr (read.preset, ==, tags->preset);
      g_assert_cmpint (read.mounting, ==, tags->mounting);
      g_assert_cmpint (read.simulated, ==, tags->simulated);
      g_assert_cmpint (read.usable_orders, ==, tags->usable_orders);
      for (int order = 0; order < EG_MAX_ORDER; order++) {
        assert_near (read.usable[order].low_hz, tags->usable[order].low_hz, 0);
        assert_near (read.usable[order].high_hz, tags->usable[order].high_hz, 0);
      }
    }
}

static void
test_plain_wav_without_loudspeakers (void)
{
  for (int channels = 4; channels <= 8; channels += 2) {
    const Sound sound = { .channels = channels, .frames = 9 };
    g_assert_true (write_take ("out.wav", sound, EG_SAMPLES_24_BIT, NULL, NULL));
    g_autoptr (GString) wav = load_bytes ("out.wav");
    g_assert_cmpmem (wav->str, 4, "RIFF", 4);
    g_assert_cmpmem (wav->str + offset_of (wav, "fmt ") + 28, 4, "\0\0\0\0", 4);
  }
}

static void
test_refusals (void)
{
  GError *error = NULL;
  g_assert_null (eg_sound_writer_open ("out.mp3", 4, RATE_HZ, EG_SAMPLES_FLOAT, NULL, &error));
  assert_refusal (error, "out.mp3", ".wav", ".w64", ".caf");
  g_assert_null (eg_sound_writer_open ("no/out.wav", 4, RATE_HZ, EG_SAMPLES_FLOAT, NULL, &error));
  assert_refusal (error, "no/out.wav");
  g_assert_null (eg_sound_writer_open ("out.wav", 257, RATE_HZ, EG_SAMPLES_FLOAT, NULL, &error));
  assert_refusal (error, "257", "256");
}

/* A limit on the size of files stands in for the full disk. */
static void
test_full_disk (void)
{
  struct rlimit usual;
  g_assert_cmpint (getrlimit (RLIMIT_FSIZE, &usual), ==, 0);
  g_assert_true (signal (SIGXFSZ, SIG_IGN) != SIG_ERR);
  g_assert_cmpint (g_mkdir ("disk", 0700), ==, 0);
  for (guint i = 0; i < G_N_ELEMENTS (NAMES); i++)
    for (rlim_t room_bytes = 10; room_bytes < 100000; room_bytes *= 20) {
      g_autofree char *name = g_build_filename ("disk", NAMES[i], NULL);
      eg_test_write (name, "earlier", -1);
      GError *error = NULL;
      setrlimit (RLIMIT_FSIZE, &(struct rlimit){ room_bytes, usual.rlim_max });
      const bool written = write_take (name, (Sound){ .channels = 4, .frames = 9000 },
                                       EG_SAMPLES_24_BIT, NULL, &error);
      setrlimit (RLIMIT_FSIZE, &usual);
      g_assert_false (written);
      assert_refusal (error, name, g_strerror (EFBIG));
      g_autoptr (GString) kept = load_bytes (name);
      g_assert_cmpstr (kept->str, ==, "earlier");
      g_assert_cmpint (g_remove (name), ==, 0);
    }
  /* Only an empty folder can be removed. */
  g_assert_cmpint (g_rmdir ("disk"), ==, 0);
}

enum {
  LARGE_CHANNELS = 40,
  LARGE_BLOCK = 1 << 16,
  LARGE_BYTES = LARGE_BLOCK * LARGE_CHANNELS * sizeof (float),
  BLOCKS_IN_4_GB = 409,
};

/* As any other program, and we, would find the file if the recorder were killed now. */
static void
assert_large (const char *container, int blocks, const float *last_block)
{
  char start[5] = "";
  const int file = open ("large.wav", O_RDONLY);
  g_assert_cmpint (read (file, start, 4), ==, 4);
  g_assert_cmpstr (start, ==, container);
  close (file);
  SF_INFO info = { 0 };
  g_assert_cmpint (sf_close (sf_open ("large.wav", SFM_READ, &info)), ==, 0);
  g_assert_cmpint (info.frames, ==, (gint64) blocks * LARGE_BLOCK);

  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording = eg_recording_open ((const char *const[]){ "large.wav", NULL },
                                                         EG_JOIN_AUTO, 0, warnings, NULL);
  g_assert_cmpint (eg_recording_info (recording)->frames, ==, info.frames);
  g_assert_cmpstr (eg_recording_info (recording)->tags.preset, ==, "em32");
  g_autofree float *samples = g_malloc (LARGE_BYTES);
  g_assert_true (eg_recording_seek (recording, info.frames - LARGE_BLOCK, NULL));
  g_assert_cmpint (eg_recording_read (recording, samples, LARGE_BLOCK, warnings, NULL), ==,
                   LARGE_BLOCK);
  g_assert_cmpmem (samples, LARGE_BYTES, last_block, LARGE_BYTES);
  assert_no_warning (warnings);
}

/* The disk is given back the room of what is not read again. */
static void
test_in_place_beyond_4_gb (void)
{
  const EgSoundTags tags = { .content = EG_CONTENT_CAPSULES, .preset = "em32" };
  g_autofree float *samples =
      make_samples ((Sound){ .channels = LARGE_CHANNELS, .frames = LARGE_BLOCK });
  g_autoptr (EgSoundWriter) writer =
      eg_sound_writer_create_in_place ("large.wav", LARGE_CHANNELS, RATE_HZ, &tags, NULL);
  const int file = open ("large.wav", O_WRONLY);
  for (int blocks = 1; blocks <= BLOCKS_IN_4_GB + 2; blocks++) {
    fallocate (file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 4096,
               (off_t) blocks * LARGE_BYTES);
    samples[0] = (float) blocks;
    g_assert_true (eg_sound_writer_write (writer, samples, LARGE_BLOCK, NULL));
    g_assert_true (eg_sound_writer_update_header (writer, NULL));
    if (blocks == 1 || blocks > BLOCKS_IN_4_GB)
      assert_large (blocks == 1 ? "RIFF" : "RF64", blocks, samples);
  }
  close (file);
  g_assert_true (eg_sound_writer_commit (writer, NULL));
  g_autoptr (GError) error = NULL;
  g_assert_null (eg_sound_writer_create_in_place ("large.wav", 1, RATE_HZ, NULL, &error));
  assert_refusal (error, "large.wav", "exists");
  assert_large ("RF64", BLOCKS_IN_4_GB + 2, samples);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/sound-writer/samples", test_samples);
  g_test_add_func ("/sound-writer/above-full-scale", test_above_full_scale);
  g_test_add_func ("/sound-writer/tags", test_tags);
  g_test_add_func ("/sound-writer/plain-wav", test_plain_wav_without_loudspeakers);
  g_test_add_func ("/sound-writer/refusals", test_refusals);
  g_test_add_func ("/sound-writer/full-disk", test_full_disk);
  eg_test_add_long ("/sound-writer/in-place-beyond-4-gb", test_in_place_beyond_4_gb);
  return g_test_run ();
}

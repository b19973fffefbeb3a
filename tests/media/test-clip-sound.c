/* Every clip comes from 2.4 s of pictures with a flash, and of sound with a click, both at 1.2 s.
 */
#include <unistd.h>

#include "box-fixtures.h"

enum {
  FPS = 25,
  SOURCE_FRAMES = 115200,
  CLICK_FRAME = 57600,
  PICTURE_BYTES = 64 * 32,
};

#define H264 "-c:v libx264 -g 12 -bf 3 -x264-params scenecut=0:b-adapt=0"
#define PCM H264 " -c:a pcm_s16le"
/* Noise substitution would make the decoder draw random numbers. */
#define AAC H264 " -c:a aac -aac_pns 0"
#define LATE_PICTURES " -vf trim=start=0.4"
#define LATE_SOUND " -af atrim=start=0.2"
#define GAP " -af asetnsamples=480,aselect='not(between(t\\,0.3\\,0.595))'"

typedef struct {
  const char *name;
  const char *options;
  const char *copy_of; /* and its options; NULL if it is encoded from the source */
  double tolerance_ms; /* 0 for one sample */
  gint64 frames;       /* 0 where the file does not tell padding from sound */
  const char *warning;
} Case;

/* Matroska's stamps are whole milliseconds. */
static const Case CASES[] = {
  { "pcm.mov", PCM " -movflags faststart", .frames = SOURCE_FRAMES },
  { "pcm.mkv", PCM, .frames = SOURCE_FRAMES },
  { "pcm.avi", PCM, .frames = SOURCE_FRAMES },
  { "float.mov", "-c:v mjpeg -c:a pcm_f32be -ar 96000", .frames = 2 * SOURCE_FRAMES },
  { "alac.mov", H264 " -c:a alac", .frames = SOURCE_FRAMES },
  { "flac.mkv", H264 " -c:a flac", .frames = SOURCE_FRAMES },
  { "aac.mp4", AAC " -movflags faststart", .tolerance_ms = 0.1, .frames = SOURCE_FRAMES },
  { "aac.insv", AAC " -ar 44100 -f mp4", .tolerance_ms = 0.1, .frames = 105840 },
  { "aac.mkv", AAC, .tolerance_ms = 0.6 },
  { "aac.m4a", "-vn -c:a aac -aac_pns 0", .tolerance_ms = 0.1, .frames = SOURCE_FRAMES },
  { "mp3.mp4", H264 " -c:a libmp3lame", .tolerance_ms = 0.1, .frames = SOURCE_FRAMES },
  { "opus.mp4", H264 " -c:a libopus", .tolerance_ms = 0.1, .frames = SOURCE_FRAMES },
  { "opus.mka", "-vn -c:a libopus", .tolerance_ms = 0.1, .frames = SOURCE_FRAMES },
  { "speech.mp4", H264 " -c:a libopus -application voip -b:a 24k -cutoff 4000 -frame_duration 40",
    .tolerance_ms = 0.1, .frames = SOURCE_FRAMES },
  { "ac3.mp4", H264 " -c:a ac3", .tolerance_ms = 0.1 },
  { "vorbis.mkv", H264 " -c:a libvorbis", .tolerance_ms = 0.6 },
  { "fragments.mp4", AAC " -movflags frag_keyframe+delay_moov", .tolerance_ms = 0.1 },
  { "unedited.mov", PCM " -use_editlist 0 -bf 0", .frames = SOURCE_FRAMES },
  { "late-pictures.mov", PCM LATE_PICTURES, .frames = SOURCE_FRAMES - 19200 },
  { "late-pictures.mkv", PCM LATE_PICTURES, .frames = SOURCE_FRAMES - 19200 },
  { "late-pictures.mp4", AAC LATE_PICTURES, .tolerance_ms = 0.1, .frames = SOURCE_FRAMES - 19200 },
  { "late-sound.mov", PCM LATE_SOUND, .frames = SOURCE_FRAMES, .warning = "0.200 s" },
  { "late-sound.mp4", AAC LATE_SOUND " -movie_timescale 48000", .tolerance_ms = 0.1,
    .frames = SOURCE_FRAMES, .warning = "without sound" },
  { "late-both.mkv", PCM " -output_ts_offset 1000", .frames = SOURCE_FRAMES },
  { "gap.mkv", PCM GAP, .frames = SOURCE_FRAMES, .warning = "gaps of 0.300 s" },
  { "gap.mp4", AAC GAP, .tolerance_ms = 0.1, .warning = "gaps of 0.300 s" },
  { "open.mkv", PCM " -x264-params scenecut=0:b-adapt=0:open-gop=1", .frames = SOURCE_FRAMES },
  { "jitter.mkv", PCM " -af asetnsamples=480,asetpts=PTS+96*mod(N/480\\\\,3)",
    .frames = SOURCE_FRAMES },
  { "leading.mov",
    "-c:v libx265 -x265-params "
    "log-level=none:keyint=12:min-keyint=12:scenecut=0:open-gop=0:radl=2:b-adapt=0 -c:a pcm_s16le",
    .frames = SOURCE_FRAMES },
  /* The edit list starts between two pictures, and the first to show is that at 0.64 s. */
  { "cut.mp4", "", "-ss 0.61 -i aac.mp4", .tolerance_ms = 0.1 },
  { "cut.mov", "", "-ss 0.61 -i pcm.mov", .frames = SOURCE_FRAMES - 30720 },
  { "cut-late.mp4", "", "-ss 1.13 -i aac.mp4", .tolerance_ms = 0.1 },
  /* Its first pictures are stored after a later one. */
  { "cut-leading.mkv", "", "-ss 0.7 -i leading.mov", .tolerance_ms = 0.6 },
  /* These start with pictures that cannot be decoded. */
  { "cut-open.mkv", "", "-ss 0.7 -i open.mkv", .tolerance_ms = 0.6 },
  { "cut-keyless.mkv", "-ss 0.2 -copyinkf", "-i pcm.mkv", .tolerance_ms = 0.6 },
};

static void
write_click (void)
{
  SF_INFO info = { .samplerate = RATE_HZ, .channels = 2, .format = WAV_24 };
  SNDFILE *file = sf_open ("click.wav", SFM_WRITE, &info);
  for (int i = 0; i < SOURCE_FRAMES; i++) {
    /* The sweep makes every stretch of the sound unlike any other. */
    const float frame[] = { 0.8 * exp (-pow ((i - CLICK_FRAME) / 4.0, 2)),
                            0.1 * sin (0.02 * i + 1e-6 * i * i) };
    sf_writef_float (file, frame, 1);
  }
  g_assert_cmpint (sf_close (file), ==, 0);
}

/* Each in its own file, and its pictures as grey bytes beside it. Starting ffmpeg is slow. */
static void
make_clips (void)
{
  g_autoptr (GString) encoded = g_string_new (NULL), copied = g_string_new (NULL);
  g_autoptr (GString) originals = g_string_new (NULL);
  g_autoptr (GString) clips = g_string_new (NULL), pictures = g_string_new (NULL);
  int copies = 0, films = 0;
  for (const Case *c = CASES; c < CASES + G_N_ELEMENTS (CASES); c++) {
    if (c->copy_of) {
      g_string_append_printf (originals, " %s", c->copy_of);
      g_string_append_printf (copied, " -map %d -c copy %s %s", copies++, c->options, c->name);
    } else {
      g_string_append_printf (encoded, " -fps_mode passthrough %s %s", c->options, c->name);
    }
    if (strstr (c->options, "-vn"))
      continue;
    g_string_append_printf (clips, " -i %s", c->name);
    g_string_append_printf (pictures,
                            " -map %d:v -fps_mode passthrough -pix_fmt gray -f rawvideo %s.raw",
                            films++, c->name);
  }
  write_click ();
  run_ffmpeg (
      "-f lavfi -i color=black:s=64x32:r=25:d=2.4,negate=enable='eq(n\\,30)' -i click.wav %s",
      encoded->str);
  run_ffmpeg ("%s %s", originals->str, copied->str);
  run_ffmpeg ("-v fatal %s %s", clips->str, pictures->str);
}

/* From the first picture that ffmpeg shows. */
static double
flash_s (const Case *c)
{
  if (strstr (c->options, "-vn"))
    return (double) CLICK_FRAME / RATE_HZ;
  g_autofree char *name = g_strconcat (c->name, ".raw", NULL);
  g_autoptr (GString) pixels = load_bytes (name);
  int picture = 0;
  while ((guint8) pixels->str[picture * PICTURE_BYTES] < 128)
    g_assert_cmpuint (++picture * PICTURE_BYTES, <, pixels->len);
  return (double) picture / FPS;
}

static float *
read_all (EgRecording *recording, GPtrArray *warnings)
{
  const EgRecordingInfo *info = eg_recording_info (recording);
  float *samples = g_new (float, info->frames * info->channels);
  g_assert_cmpint (eg_recording_read (recording, samples, info->frames, warnings, NULL), ==,
                   info->frames);
  return samples;
}

static gint64
click_frame (const float *samples, gint64 first, gint64 end)
{
  gint64 top = first;
  for (gint64 i = first; i < end; i++)
    top = samples[2 * i] > samples[2 * top] ? i : top;
  g_assert_cmpfloat (samples[2 * top], >, 0.2);
  return top;
}

static void
assert_any_start (EgRecording *recording, const float *whole, double tolerance)
{
  const gint64 total = eg_recording_info (recording)->frames;
  g_autoptr (GRand) random = g_rand_new_with_seed (total);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  float samples[2 * 3000];
  for (int round = 0; round < 20; round++) {
    const gint64 first = round == 0   ? total - 10
                         : round == 1 ? 0
                                      : g_rand_int_range (random, 0, total);
    g_assert_true (eg_recording_seek (recording, first, NULL));
    const int got = eg_recording_read (recording, samples, 3000, warnings, NULL);
    g_assert_cmpint (got, ==, MIN (3000, total - first));
    for (int i = 0; i < 2 * got; i++)
      assert_near (samples[i], whole[2 * first + i], tolerance);
  }
  assert_no_warning (warnings);
}

static void
test_timing (gconstpointer data)
{
  const Case *c = data;
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording = open_recording (PATHS (c->name), EG_JOIN_AUTO, 0, warnings);
  const EgRecordingInfo *info = eg_recording_info (recording);
  g_assert_true (info->is_clip && info->channels == 2 && info->tags.content == EG_CONTENT_UNKNOWN);
  g_autofree float *whole = read_all (recording, warnings);
  assert_near (click_frame (whole, 0, info->frames), flash_s (c) * info->rate_hz,
               c->tolerance_ms * info->rate_hz / 1000 + 0.01);
  if (c->frames)
    g_assert_cmpint (info->frames, ==, c->frames);
  assert_near (info->frames / info->rate_hz, flash_s (c) + 1.2, 0.025);
  g_assert_cmpuint (warnings->len, ==, c->warning ? 1 : 0);
  if (c->warning)
    assert_warning (warnings, c->name, c->warning);
  /* On a tone, the pitch predictor of Opus's speech mode never forgets where decoding began. */
  if (!strstr (c->options, "voip"))
    assert_any_start (recording, whole, c->tolerance_ms > 0 ? 1e-5 : 0);
}

static float *
samples_of (const char *name)
{
  g_autoptr (EgRecording) recording = open_recording (PATHS (name), EG_JOIN_AUTO, 0, NULL);
  return read_all (recording, NULL);
}

/* Rounded stamps must not tear the sound, and what is missing must be silent. */
static void
test_every_sample (void)
{
  g_autofree float *source = samples_of ("click.wav");
  static const struct {
    const char *name;
    int silent_from, silent_to;
  } FILES[] = { { "pcm.mov", 0, 0 },        { "pcm.mkv", 0, 0 },    { "pcm.avi", 0, 0 },
                { "flac.mkv", 0, 0 },       { "jitter.mkv", 0, 0 }, { "late-sound.mov", 0, 9600 },
                { "gap.mkv", 14400, 28800 } };
  for (guint f = 0; f < G_N_ELEMENTS (FILES); f++) {
    g_autofree float *samples = samples_of (FILES[f].name);
    for (int i = 0; i < 2 * SOURCE_FRAMES; i++) {
      const bool is_silent = i / 2 >= FILES[f].silent_from && i / 2 < FILES[f].silent_to;
      assert_near (samples[i], is_silent ? 0 : source[i], 1.0 / 32768);
    }
  }
}

/* The decoder holds the end of a packet of speech until it is drained. With the encoder's delay of
 * 312 frames, this sound fills its last packet. */
static void
test_last_samples (void)
{
  run_ffmpeg ("-i click.wav -af atrim=end_sample=18888 -c:a libopus -application voip -b:a 8k "
              "-cutoff 4000 -movie_timescale 48000 unpadded.mp4");
  run_ffmpeg ("-i unpadded.mp4 -f f32le sound.raw");
  g_autoptr (EgRecording) recording =
      open_recording (PATHS ("unpadded.mp4"), EG_JOIN_AUTO, 0, NULL);
  const gint64 count = 2 * eg_recording_info (recording)->frames;
  g_autofree float *samples = read_all (recording, NULL);
  g_autoptr (GString) expected = load_bytes ("sound.raw");
  g_assert_cmpint (expected->len, >=, count * sizeof *samples);
  g_assert_cmpfloat (samples[count - 1], !=, 0);
  for (gint64 i = 0; i < count; i++)
    assert_near (samples[i], ((const float *) expected->str)[i], 1e-6);
}

/* The sound's list becomes: 0.5 s from 1 s, a pause of 0.1 s, and 0.4 s from 1.1 s. */
static void
test_several_edits (void)
{
  static const guint32 ROWS[] = { 3, 500, 48000, 0x10000, 100, -1, 0x10000, 400, 52800, 0x10000 };
  g_autoptr (GString) bytes = load_bytes ("alac.mov");
  const gsize list = last_box (bytes, "elst");
  g_string_insert_len (bytes, list + 16, (const char[24]){ 0 }, 24);
  for (guint i = 0; i < G_N_ELEMENTS (ROWS); i++)
    set_number (bytes, list + 12 + 4 * i, ROWS[i], 4);
  for (const char *const *type = PATHS ("elst", "edts", "trak", "moov"); *type; type++)
    set_number (bytes, last_box (bytes, *type), number_at (bytes, last_box (bytes, *type), 4) + 24,
                4);
  g_autoptr (EgRecording) recording =
      open_recording (PATHS (save_bytes ("edited.mov", bytes)), EG_JOIN_AUTO, 0, NULL);
  g_assert_cmpint (eg_recording_info (recording)->frames, ==, 48000);
  g_autofree float *samples = read_all (recording, NULL);
  g_assert_cmpint (click_frame (samples, 0, 24000), ==, 9600);
  g_assert_cmpint (click_frame (samples, 24000, 48000), ==, 33600);
  assert_any_start (recording, samples, 0);
}

static void
test_cut_short (void)
{
  for (const char *const *name =
           PATHS ("pcm.mov", "pcm.mkv", "pcm.avi", "aac.mp4", "fragments.mp4");
       *name; name++) {
    g_autofree float *whole = samples_of (*name);
    g_autoptr (GString) bytes = load_bytes (*name);
    g_autoptr (GPtrArray) warnings = eg_warnings_new ();
    save_bytes ("part", g_string_truncate (bytes, bytes->len * 2 / 3));
    g_autoptr (EgRecording) recording = open_recording (PATHS ("part"), EG_JOIN_AUTO, 0, warnings);
    const gint64 frames = eg_recording_info (recording)->frames;
    assert_near (frames, 0.6 * SOURCE_FRAMES, 0.15 * SOURCE_FRAMES);
    g_autofree float *part = read_all (recording, warnings);
    g_assert_cmpmem (part, 2 * frames * sizeof *part, whole, 2 * frames * sizeof *whole);
    assert_warning (warnings, "part", "cut short");
    g_assert_cmpuint (warnings->len, ==, 1);
  }
}

/* A file that shrinks once it is open fails as a bad disk does. */
static void
test_failed_read_is_no_end (void)
{
  for (const char *const *name =
           PATHS ("pcm.mov", "pcm.mkv", "pcm.avi", "aac.mp4", "fragments.mp4");
       *name; name++) {
    g_autoptr (GString) bytes = load_bytes (*name);
    g_autoptr (EgRecording) recording =
        open_recording (PATHS (save_bytes ("part", bytes)), EG_JOIN_AUTO, 0, NULL);
    const EgRecordingInfo *info = eg_recording_info (recording);
    g_autofree float *samples = g_new (float, info->frames * info->channels);
    g_autoptr (GError) error = NULL;
    g_assert_cmpint (eg_recording_read (recording, samples, 1, NULL, NULL), ==, 1);
    g_assert_cmpint (truncate ("part", bytes->len * 2 / 3), ==, 0);
    g_assert_cmpint (eg_recording_read (recording, samples, info->frames, NULL, &error), ==, -1);
    assert_refusal (error, "Cannot read part");
  }
}

static void
test_damaged_packets_keep_time (void)
{
  g_autoptr (GString) bytes = load_bytes ("aac.m4a");
  memset (bytes->str + bytes->len / 5, 0xff, bytes->len / 20);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (EgRecording) recording =
      open_recording (PATHS (save_bytes ("hurt.m4a", bytes)), EG_JOIN_AUTO, 0, warnings);
  g_autofree float *samples = read_all (recording, warnings);
  g_assert_cmpint (click_frame (samples, RATE_HZ, SOURCE_FRAMES), ==, CLICK_FRAME);
  assert_warning (warnings, "hurt.m4a", "cannot be decoded");
}

static void
test_clips_follow_each_other (void)
{
  g_autoptr (EgRecording) recording =
      open_recording (PATHS ("aac.mp4", "pcm.mkv"), EG_JOIN_TIME, 0, NULL);
  g_autofree float *samples = read_all (recording, NULL);
  g_assert_cmpint (click_frame (samples, SOURCE_FRAMES, 2 * SOURCE_FRAMES), ==,
                   SOURCE_FRAMES + CLICK_FRAME);
  assert_any_start (recording, samples, 1e-5);
}

static void
test_refusals (void)
{
  run_ffmpeg ("-i aac.mp4 -an -c copy mute.mp4 -an -c copy mute.mkv");
  for (const char *const *name = PATHS ("mute.mp4", "mute.mkv"); *name; name++) {
    GError *error = refusal_of (PATHS (*name), EG_JOIN_AUTO, 0);
    g_assert_error (error, EG_ERROR, EG_ERROR_NO_SOUND);
    assert_refusal (error, *name, "no sound track");
  }
  g_autoptr (GString) bytes = load_bytes ("alac.mov");
  g_string_overwrite (bytes, last_box (bytes, "stsd") + 20, "????");
  GError *error = refusal_of (PATHS (save_bytes ("codec.mov", bytes)), EG_JOIN_AUTO, 0);
  g_assert_error (error, EG_ERROR, EG_ERROR_INPUT);
  assert_refusal (error, "codec.mov", "cannot be decoded");
  error = refusal_of (PATHS (save_bytes ("flat.mov", g_string_truncate (bytes, 5000))),
                      EG_JOIN_AUTO, 0);
  g_assert_error (error, EG_ERROR, EG_ERROR_INPUT);
  assert_refusal (error, "flat.mov", "moov", "5000 bytes");
}

/* Each is refused by name, or can be read at its start and at its end. */
static void
test_any_bytes (void)
{
  static const char *const NAMES[] = { "aac.mp4", "opus.mp4",     "fragments.mp4", "late-sound.mov",
                                       "aac.mkv", "cut-open.mkv", "pcm.avi" };
  g_autoptr (GRand) random = g_rand_new_with_seed (7);
  int opened = 0;
  for (guint round = 0; round < 350; round++) {
    g_autoptr (GString) bytes = load_bytes (NAMES[round % G_N_ELEMENTS (NAMES)]);
    save_damaged ("damaged", bytes, random);
    g_autoptr (GError) error = NULL;
    g_autoptr (EgRecording) recording =
        eg_recording_open (PATHS ("damaged"), EG_JOIN_AUTO, 0, NULL, &error);
    if (recording) {
      const EgRecordingInfo *info = eg_recording_info (recording);
      g_autofree float *samples = g_new (float, 2000 * info->channels);
      opened++;
      if (eg_recording_read (recording, samples, 2000, NULL, &error) >= 0 &&
          eg_recording_seek (recording, info->frames - 1, &error) &&
          eg_recording_read (recording, samples, 2000, NULL, &error) >= 0)
        continue;
    }
    assert_refusal (error, "damaged");
  }
  g_assert_cmpint (opened, >, 200);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  make_clips ();
  for (guint i = 0; i < G_N_ELEMENTS (CASES); i++) {
    g_autofree char *path = g_strconcat ("/clip-sound/timing/", CASES[i].name, NULL);
    g_test_add_data_func (path, &CASES[i], test_timing);
  }
  g_test_add_func ("/clip-sound/every-sample", test_every_sample);
  g_test_add_func ("/clip-sound/last-samples", test_last_samples);
  g_test_add_func ("/clip-sound/several-edits", test_several_edits);
  g_test_add_func ("/clip-sound/cut-short", test_cut_short);
  g_test_add_func ("/clip-sound/failed-read-is-no-end", test_failed_read_is_no_end);
  g_test_add_func ("/clip-sound/damaged-packets-keep-time", test_damaged_packets_keep_time);
  g_test_add_func ("/clip-sound/clips-follow-each-other", test_clips_follow_each_other);
  g_test_add_func ("/clip-sound/refusals", test_refusals);
  g_test_add_func ("/clip-sound/any-bytes", test_any_bytes);
  return g_test_run ();
}

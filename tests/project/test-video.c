/* Exports, decoded by the ffmpeg program. */
#include "../media/box-fixtures.h"
#include "eg-hearing.h"
#include "eg-render-job.h"
#include "eg-video-job.h"

enum {
  WIDTH = 360,
  HEIGHT = 180,
  FRAME_BYTES = 3 * WIDTH * HEIGHT,
  GREY = 128,
};

#define SPOT "bare=true scale=78:80 isolines=0 opacity=1 "

static const EgWave LEFT = { 90, 0, 80, { 710, 1410 }, 1 },
                    RIGHT = { -90, 0, 80, { 710, 1410 }, 2 };

static EgVideoResult
export_warned (const char *recording, const char *pairs, const char *path, GPtrArray *warnings)
{
  g_test_message ("%s %s %s", recording, pairs, path);
  g_autoptr (EgSettings) settings = eg_take_settings (recording, pairs);
  g_autoptr (GError) error = NULL;
  EgVideoResult result;
  eg_video_job (settings, path, &result, NULL, warnings, &error);
  g_assert_no_error (error);
  return result;
}

static EgVideoResult export(const char *recording, const char *pairs, const char *path)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  const EgVideoResult result = export_warned (recording, pairs, path, warnings);
  assert_no_warning (warnings);
  return result;
}

/* [frames][HEIGHT][WIDTH][RGB] */
static GString *
decode (const char *path)
{
  run_ffmpeg ("-i %s -vsync passthrough -s %dx%d -pix_fmt rgb24 -f rawvideo frames.rgb", path,
              WIDTH, HEIGHT);
  return load_bytes ("frames.rgb");
}

/* The mean direction of all that is not the grey background; of length 0 if there is none. */
static EgVector
painted (const GString *frames, int frame)
{
  g_assert_cmpuint (frames->len, >=, (frame + 1) * FRAME_BYTES);
  const guint8 *pixel = (const guint8 *) frames->str + frame * FRAME_BYTES;
  EgVector sum = { 0 };
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++, pixel += 3) {
      const EgVector at = eg_direction (179.5 - x, 89.5 - y);
      const bool is_painted =
          abs (pixel[0] - GREY) + abs (pixel[1] - GREY) + abs (pixel[2] - GREY) > 60;
      const double area = is_painted * hypot (at.x, at.y);
      sum = (EgVector){ sum.x + area * at.x, sum.y + area * at.y, sum.z + area * at.z };
    }
  return eg_vector_scaled (sum, 1 / fmax (1e-9, eg_vector_length (sum)));
}

static void
assert_painted (const GString *frames, int frame, EgVector direction)
{
  assert_near (eg_vector_length (painted (frames, frame)), 1, 1e-6);
  assert_direction (painted (frames, frame), direction, 2);
}

static EgMapResult *
heard (const char *path, const char *pairs)
{
  run_ffmpeg ("-i %s -c:a pcm_f32le heard.wav", path);
  return eg_take_map ("heard.wav", pairs);
}

static void
test_six_directions (void)
{
  static const double directions_deg[][2] = { { 0, 0 },   { 90, 0 }, { 180, 0 },
                                              { -90, 0 }, { 0, 90 }, { 0, -90 } };
  for (size_t i = 0; i < 2 * G_N_ELEMENTS (directions_deg); i++) {
    const char *path = i % 2 ? "out.mov" : "out.mp4";
    const EgWave wave = { directions_deg[i / 2][0], directions_deg[i / 2][1], 80, LEFT.band, 1 };
    g_autofree EgTake *take = eg_take_ambix (3, &wave, 1);
    const EgVideoResult result =
        export(eg_take_save (take, "take.wav"),
               SPOT "background=grey.png fps=2 average=1 audio=ambix", path);
    g_assert_cmpint (result.sound_channels, ==, i % 2 ? 16 : 4);
    g_autoptr (GString) frames = decode (path);
    assert_painted (frames, 2, eg_direction (wave.azimuth_deg, wave.elevation_deg));
    g_autoptr (EgMapResult) sound = heard (path, "");
    assert_source (sound, 0, wave, 1, 0.3);
  }
}

/* A camera that is turned left by 60° and then tilted up by 20° looks at this source. */
static void
test_turned_camera (void)
{
  g_autofree EgTake *take =
      eg_take_capsules ("array=em32", &(EgWave){ 60, 20, 80, { 2000, 4000 }, 1 }, 1);
  export(eg_take_save (take, "take.wav"),
         SPOT "array=em32 band=2000:4000 background=grey.png fps=2 average=1 audio=ambix "
              "camera-rotation=60,20,35",
         "out.mov");
  g_autoptr (GString) frames = decode ("out.mov");
  assert_painted (frames, 2, eg_direction (0, 0));
  g_autoptr (EgMapResult) sound = heard ("out.mov", "");
  assert_source (sound, 0, ((EgWave){ 0, 0, 80, { 0, 0 }, 0 }), 1, 0.5);
}

/* The source is ahead, so a camera that is turned to its left has it on the right. */
static void
test_binaural_sound (void)
{
  g_autofree EgTake *take =
      eg_take_capsules ("array=ambeo", &(EgWave){ 0, 0, 80, { 2000, 6000 }, 1 }, 1);
  g_autoptr (EgSettings) settings =
      eg_take_settings (eg_take_save (take, "take.wav"), "array=ambeo binaural=true head=90,0,0");
  eg_render_result_free (eg_render_job (settings, "ears.wav", NULL, NULL, NULL));
  g_autofree EgTake *rendered = eg_take_load ("ears.wav");
  g_assert_cmpfloat (eg_take_level_db (rendered, 1), >, eg_take_level_db (rendered, 0) + 8);
  const EgVideoResult result = export(
      "take.wav",
      SPOT
      "array=ambeo octave=4000 background=grey.png fps=2 audio=binaural camera-rotation=90,0,0",
      "out.mp4");
  g_assert_cmpint (result.sound_channels, ==, 2);
  run_ffmpeg ("-i out.mp4 -af atrim=end_sample=%d -c:a pcm_f32le heard.wav", TAKE_FRAMES);
  g_autofree EgTake *decoded = eg_take_load ("heard.wav");
  g_assert_cmpfloat (eg_take_error_db (decoded, rendered), <, -20);
}

/* The clip starts 0.5 s into the recording, so the source changes sides in its frame 5. */
static void
test_clip_found_by_sound (void)
{
  run_ffmpeg ("-loop 1 -r 10 -i grey.png -ss 0.5 -i turn.wav -af pan=mono|c0=c0 -t 2.5 "
              "-pix_fmt yuv420p late.mp4");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  const EgVideoResult result = export_warned (
      "turn.wav", "bare=true scale=74:80 background=late.mp4 audio=ambix", "out.mov", warnings);
  assert_warning (warnings, "covers 1.5 s of the 2.5 s");
  assert_near (result.sync.offset_s, 0.5, 1e-3);
  g_autoptr (GString) frames = decode ("out.mov");
  g_assert_cmpuint (frames->len, ==, 25 * FRAME_BYTES);
  assert_painted (frames, 4, eg_direction (90, 0));
  assert_painted (frames, 6, eg_direction (-90, 0));
  assert_near (eg_vector_length (painted (frames, 20)), 0, 0);
  g_autoptr (EgMapResult) before = heard ("out.mov", "trim=0.4:0.499");
  g_autoptr (EgMapResult) after = eg_take_map ("heard.wav", "trim=0.501:0.6");
  assert_source (before, 0, LEFT, 0.5, 2);
  assert_source (after, 0, RIGHT, 0.5, 2);
}

static void
test_slow_and_trimmed (void)
{
  run_ffmpeg ("-loop 1 -r 10 -i grey.png -t 2 -pix_fmt yuv420p mute.mp4");
  const EgVideoResult result = export("turn.wav",
                                      "bare=true scale=72:80 background=mute.mp4 offset=0 "
                                      "trim=0.9:1.1 slow=10 average=0.02 audio=ambix",
                                      "out.mov");
  assert_near (result.duration_s, 2, 1e-6);
  g_autoptr (GString) frames = decode ("out.mov");
  g_assert_cmpuint (frames->len, ==, 20 * FRAME_BYTES);
  assert_painted (frames, 7, eg_direction (90, 0));
  assert_painted (frames, 13, eg_direction (-90, 0));
  g_autoptr (EgMapResult) sound = heard ("out.mov", "trim=1.05:2 band=60:160");
  assert_source (sound, 0, RIGHT, 0.5, 2);
}

/* The second half is 20 dB quieter, and so under the scale that the first half sets. */
static void
test_one_scale (void)
{
  g_autofree EgTake *take = eg_take_ambix (3, &(EgWave){ 90, 0, 80, { 1000, 0 }, 1 }, 1);
  g_autofree EgTake *quiet = eg_take_ambix (3, &(EgWave){ 90, 0, 60, { 1000, 0 }, 1 }, 1);
  eg_take_splice (take, quiet, 1);
  const EgVideoResult result =
      export(eg_take_save (take, "take.wav"), "bare=true background=grey.png fps=2", "out.mp4");
  assert_near (result.high_db, 80, 0.1);
  assert_near (result.low_db, 70, 0.1);
  g_autoptr (GString) frames = decode ("out.mp4");
  assert_painted (frames, 1, eg_direction (90, 0));
  assert_near (eg_vector_length (painted (frames, 3)), 0, 0);
}

static void
test_legend_makes_way (void)
{
  static const struct {
    double source_deg;
    const char *pairs;
    double legend_deg[2];
  } cases[] = { { 40, "", { 0, -35 } },
                { -35, "", { 0, 35 } },
                { 40, " legend=180,10", { 180, 10 } } };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree EgTake *take =
        eg_take_ambix (2, &(EgWave){ 0, cases[i].source_deg, 80, LEFT.band, 1 }, 1);
    g_autofree EgTake *silence = eg_take_new (take->channels);
    eg_take_splice (take, silence, 1);
    g_autofree char *pairs = g_strconcat ("background=grey.png fps=2", cases[i].pairs, NULL);
    export(eg_take_save (take, "take.wav"), pairs, "out.mp4");
    g_autoptr (GString) frames = decode ("out.mp4");
    assert_direction (painted (frames, 3),
                      eg_direction (cases[i].legend_deg[0], cases[i].legend_deg[1]), 10);
  }
}

static void
test_waveform_is_flat (void)
{
  const EgVideoResult sphere = export("turn.wav", "background=grey.png fps=1", "sphere.mp4");
  const EgVideoResult flat =
      export("turn.wav", "background=grey.png fps=1 waveform=true audio=none", "flat.mp4");
  g_assert_cmpint (flat.height, >, sphere.height);
  g_autofree char *tagged = run_tool ("ffprobe", "-show_streams sphere.mp4");
  g_autofree char *untagged = run_tool ("ffprobe", "-show_streams flat.mp4");
  g_assert_true (strstr (tagged, "equirectangular") && strstr (tagged, "channels=1"));
  g_assert_false (strstr (untagged, "equirectangular") || strstr (untagged, "channels="));
}

static void
test_sound_never_clips (void)
{
  g_autofree EgTake *take = eg_take_ambix (1, &(EgWave){ 45, 0, 126, { 1000, 0 }, 1 }, 1);
  const EgVideoResult result = export_warned (
      eg_take_save (take, "take.wav"), "background=grey.png fps=1 audio=ambix", "out.mov", NULL);
  /* The tone's peak is 9 dB over full scale, and ends 1 dB under it. */
  assert_near (result.sound_gain_db, -10, 0.15);
  g_autoptr (EgMapResult) sound = heard ("out.mov", "");
  assert_source (sound, 0, ((EgWave){ 45, 0, 126 + result.sound_gain_db, { 0, 0 }, 0 }), 0.2, 0.05);
}

static void
test_refusals (void)
{
  static const char *const cases[][3] = {
    { "background=mute.mp4", "refused.mp4", "--offset" },
    { "background=mute.mp4 offset=7", "refused.mp4", "check --offset" },
    { "background=mute.mp4 offset=0", "mute.mp4", "inputs" },
    { "codec=vp9", "refused.mov", ".mp4" },
  };
  run_ffmpeg ("-loop 1 -r 10 -i grey.png -t 2 -pix_fmt yuv420p mute.mp4");
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (EgSettings) settings = eg_take_settings ("turn.wav", cases[i][0]);
    GError *error = NULL;
    g_assert_false (
        eg_video_job (settings, cases[i][1], &(EgVideoResult){ 0 }, NULL, NULL, &error));
    assert_refusal (error, cases[i][2]);
  }
  g_assert_false (g_file_test ("refused.mp4", G_FILE_TEST_EXISTS));
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  run_ffmpeg ("-f lavfi -i color=c=0x808080:s=720x360 -frames 1 grey.png");
  g_autofree EgTake *turn = eg_take_ambix (3, &LEFT, 1), *later = eg_take_ambix (3, &RIGHT, 1);
  eg_take_splice (turn, later, 1);
  eg_take_save (turn, "turn.wav");
  eg_test_add_long ("/video/six-directions", test_six_directions);
  eg_test_add_long ("/video/turned-camera", test_turned_camera);
  g_test_add_func ("/video/binaural-sound", test_binaural_sound);
  g_test_add_func ("/video/clip-found-by-sound", test_clip_found_by_sound);
  g_test_add_func ("/video/slow-and-trimmed", test_slow_and_trimmed);
  g_test_add_func ("/video/one-scale", test_one_scale);
  g_test_add_func ("/video/legend-makes-way", test_legend_makes_way);
  g_test_add_func ("/video/waveform-is-flat", test_waveform_is_flat);
  g_test_add_func ("/video/sound-never-clips", test_sound_never_clips);
  g_test_add_func ("/video/refusals", test_refusals);
  return g_test_run ();
}

/* Views that the test cuts from a panorama are stitched back to it. */
#include "eg-background.h"
#include "eg-number.h"
#include "eg-panorama.h"
#include "eg-project.h"
#include "eg-stitch-job.h"
#include "eg-takes.h"
#include "eg-video-job.h"
#include "views.h"

#define CODED "-c:v libx264 -preset ultrafast -qp 4 -pix_fmt yuv420p "
#define RIG(lens) "{ \"format\": \"Earglobe rig\", \"version\": 1, \"lenses\": [ " lens " ] }"
#define FINE "crf=4 preset=ultrafast "

enum {
  CAMERAS = 8
};

static const double LEAST_PSNR_DB = 42;
static const double RING_REACH_DEG = 55; /* of elevation; the ring sees no pole */
static const EgLayout AS_TAGGED = { EG_PROJECTION_AS_TAGGED, EG_STEREO_AS_TAGGED, false };
static const View PAIR[] = { { 256, 256, true, .fov_deg = 195 },
                             { 256, 256, true, 195, .yaw_deg = 180 } };
static const char *const RING_CLIPS[] = { "1.mov", "2.mov", "3.mov", "4.mov", "5.mov",
                                          "6.mov", "7.mov", "8.mov", NULL };
static const char *const RING_STILLS[] = { "1.png", "2.png", "3.png", "4.png", "5.png",
                                           "6.png", "7.png", "8.png", NULL };

static EgSettings *
settings_of (const char *const *files, const char *pairs)
{
  EgSettings *settings = eg_take_settings ("take.wav", pairs);
  eg_settings_set_paths (settings, EG_SET_BACKGROUND, files);
  return settings;
}

/* Without a list for them there must be no warnings. */
static EgStitchResult
stitch (const char *const *files, const char *pairs, const char *path, GPtrArray *warnings)
{
  g_autoptr (EgSettings) settings = settings_of (files, pairs);
  g_autoptr (GPtrArray) unwanted = eg_warnings_new ();
  g_autoptr (GError) error = NULL;
  EgStitchResult result;
  eg_stitch_job (settings, path, &result, NULL, warnings ? warnings : unwanted, &error);
  g_assert_no_error (error);
  assert_no_warning (unwanted);
  return result;
}

static GError *
refusal (const char *const *files, const char *pairs, const char *path)
{
  g_autoptr (EgSettings) settings = settings_of (files, pairs);
  GError *error = NULL;
  EgStitchResult result;
  g_assert_false (eg_stitch_job (settings, path, &result, NULL, NULL, &error));
  return error;
}

/* `time_s` is the file's, and `scene_s` when that was filmed. */
static double
file_psnr_db (const char *path, double time_s, double scene_s, double most_elevation_deg)
{
  g_autoptr (cairo_surface_t) panorama = eg_is_clip (path)
                                             ? eg_clip_still (path, &AS_TAGGED, time_s, NULL, NULL)
                                             : eg_panorama_read (path, &AS_TAGGED, NULL, NULL);
  return psnr_db (panorama, scene_s, most_elevation_deg);
}

static void
assert_stitches_back (const char *const *files, const char *pairs, double scene_s,
                      double most_elevation_deg)
{
  stitch (files, pairs, "out.png", NULL);
  g_assert_cmpfloat (file_psnr_db ("out.png", 0, scene_s, most_elevation_deg), >, LEAST_PSNR_DB);
}

static View
ring_view (int index)
{
  return (View){ 160, 90, true, 122.64, 72.22, 45.0 * index, .roll_deg = 90, .ahead = 0.093 / 2.5 };
}

/* The recording, which every camera hears. */
static void
write_take (void)
{
  run_ffmpeg ("-f lavfi -i anoisesrc=d=4:c=pink:a=0.2:seed=1 -af %s take.wav",
              "pan=4c|c0=c0|c1=c0|c2=0*c0|c3=0*c0");
}

static void
film_with_sound (const View *view, double start_s, int frames, const char *path)
{
  g_autofree char *options = g_strdup_printf (
      "-ss %s -i take.wav -af pan=1c|c0=c0 -t %s -c:a pcm_s16le " CODED "%s",
      eg_number (start_s).text, eg_number ((double) frames / SCENE_FPS).text, path);
  film (view, 1, start_s, frames, options);
}

static void
test_ring_of_clips (void)
{
  static const double STARTS_S[CAMERAS] = { 0.3, 0, 0.5, 0.2, 0.7, 0.1, 0.4, 0.6 };
  write_take ();
  for (int i = 0; i < CAMERAS; i++) {
    const View view = ring_view (i);
    film_with_sound (&view, STARTS_S[i], 25, RING_CLIPS[i]);
  }
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  const EgStitchResult result = stitch (RING_CLIPS, FINE "rig=ring-8", "ring.mp4", warnings);
  g_assert_cmpuint (warnings->len, ==, 1);
  assert_warning (warnings, "1.8 s", "--uncut");
  for (int i = 0; i < CAMERAS; i++)
    assert_near (result.starts_s[i], STARTS_S[i] - STARTS_S[0], 1e-3);
  assert_near (result.from_s, 0.4, 1e-6);
  g_assert_cmpint (result.frames, ==, 18);
  g_assert_cmpfloat (file_psnr_db ("ring.mp4", 0, 0.7, RING_REACH_DEG), >, LEAST_PSNR_DB);
  g_assert_cmpfloat (file_psnr_db ("ring.mp4", 1.7, 2.4, RING_REACH_DEG), >, LEAST_PSNR_DB);
  g_autofree char *streams = run_tool ("ffprobe", "-show_streams %s", "ring.mp4");
  g_assert_nonnull (strstr (streams, "projection=equirectangular"));

  /* Its sound is that of its pictures. */
  g_autoptr (EgSettings) settings = settings_of (RING_CLIPS, FINE "rig=ring-8 trim=1.1:1.6");
  EgSync sync;
  g_assert_true (eg_sync_job (settings, "ring.mp4", &sync, NULL, NULL, NULL));
  assert_near (sync.offset_s, 0.7, 1e-3);

  /* A project keeps the starts, and a map has the picture of its moment. */
  eg_background_pin (settings, NULL, NULL);
  g_assert_true (eg_project_save (settings, "ring.earglobe", NULL));
  g_autoptr (EgSettings) project = eg_project_open (PATHS ("ring.earglobe"), NULL);
  double stored_s[EG_MAX_LENSES];
  g_assert_cmpint (eg_settings_list (project, EG_SET_CLIP_STARTS, stored_s), ==, CAMERAS);
  assert_near (stored_s[4], 0.4, 1e-3);
  g_autoptr (cairo_surface_t) panorama = NULL;
  g_assert_true (eg_background_read (project, &panorama, NULL, NULL, NULL));
  g_assert_cmpfloat (psnr_db (panorama, 1.3, RING_REACH_DEG), >, LEAST_PSNR_DB);

  /* So has a video, whose map is out of the way. */
  g_autoptr (EgSettings) hidden = eg_take_settings ("", "scale=190:200 bare=true trim=1.15:1.6");
  eg_settings_override (project, hidden);
  EgVideoResult video;
  g_assert_true (eg_video_job (project, "map.mp4", &video, NULL, NULL, NULL));
  g_assert_cmpfloat (file_psnr_db ("map.mp4", 0.2, 1.3, RING_REACH_DEG), >, LEAST_PSNR_DB);
}

static void
film_ring (double way, double roll_deg, const double *dimmings)
{
  for (int i = 0; i < CAMERAS; i++) {
    View view = ring_view (i);
    view.yaw_deg *= way;
    view.roll_deg = roll_deg;
    view.dimming = dimmings ? dimmings[i] : 0;
    film (&view, 1, 0, 1, RING_STILLS[i]);
  }
}

static void
test_ring_either_way (void)
{
  film_ring (-1, -90, NULL);
  assert_stitches_back (RING_STILLS, "rig=ring-8-clockwise", 0, RING_REACH_DEG);
  film_ring (1, -90, NULL);
  assert_stitches_back (RING_STILLS, "rig=ring-8", 0, RING_REACH_DEG);

  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  stitch (PATHS ("1.png", "4.png", "7.png", "2.png", "5.png", "8.png", "3.png", "6.png"),
          "rig=ring-8", "out.png", warnings);
  assert_warning (warnings, "do not match", "order");
}

static void
test_exposure (void)
{
  film_ring (1, 90, (const double[]){ 0, 0.3, 0, 0, 0.4, 0, 0.15, 0 });
  assert_stitches_back (RING_STILLS, "rig=ring-8", 0, RING_REACH_DEG);
}

static void
test_packagings_of_a_pair (void)
{
  write_take ();
  film (PAIR, 2, 0, 3, CODED "frame.mp4");
  assert_stitches_back (PATHS ("frame.mp4"), "rig=dual-fisheye at=0.2", 0.2, 90);

  film_with_sound (&PAIR[0], 0, 20, "front.mov");
  film_with_sound (&PAIR[1], 0.4, 20, "back.mov");
  assert_stitches_back (PATHS ("front.mov", "back.mov"), "rig=dual-fisheye at=1", 1, 90);

  run_ffmpeg ("-i front.mov -itsoffset 0.4 -i back.mov -map 0:v -map 1:v -c copy -f mp4 %s",
              "tracks.insv");
  assert_stitches_back (PATHS ("tracks.insv"), "rig=dual-fisheye at=1", 1, 90);
}

static void
test_crooked_pair_is_refined (void)
{
  static const View CROOKED[] = {
    { 256, 256, true, 203, .right_pixels = 1.5, .down_pixels = -1 },
    { 256, 256, true, 203, 0, 181.5, -2, 1.2, .right_pixels = 1.5, .down_pixels = 1 },
  };
  film (CROOKED, 2, 0, 1, "crooked.png");
  assert_stitches_back (PATHS ("crooked.png"), "rig=dual-fisheye", 0, 90);

  /* Its true numbers, as JSON. */
  eg_test_write (
      "true.json",
      "{ \"lenses\": [ { \"model\": \"fisheye\", \"fov_deg\": 203, \"round\": true,"
      "\"area\": [0.00293, -0.0039, 0.5, 1] }, { \"model\": \"fisheye\", \"fov_deg\": "
      "203, \"round\": true, \"source\": 1, \"area\": [0.50293, 0.0039, 0.5, 1], "
      "\"rotation_deg\": [181.5, -2, 1.2] } ], \"format\": \"Earglobe rig\", \"version\": 1 }",
      -1);
  assert_stitches_back (PATHS ("crooked.png"), "rig=true.json", 0, 90);

  run_ffmpeg ("-f lavfi -i color=gray:s=256x128 -frames 1 %s", "blank.png");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  stitch (PATHS ("blank.png"), "rig=dual-fisheye", "out.png", warnings);
  assert_warning (warnings, "too little in common", "195°");
}

static void
test_jpeg_of_a_width (void)
{
  film (PAIR, 2, 0, 1, "pair.png");
  const EgStitchResult result =
      stitch (PATHS ("pair.png"), "rig=dual-fisheye panorama-width=300", "out.jpg", NULL);
  g_assert_cmpint (result.width, ==, 300);
  g_assert_cmpfloat (file_psnr_db ("out.jpg", 0, 0, 90), >, LEAST_PSNR_DB);
  g_autoptr (GString) file = load_bytes ("out.jpg");
  assert_near (eg_gpano_find ((const guint8 *) file->str, file->len).full_width, 300, 0);
}

/* In Hugin, yaw and d are to the right, pitch is up, roll is clockwise and e is down. */
static void
test_hugin (void)
{
  static const View VIEWS[] = {
    { 200, 240, false, 110, 0, -30, 5, 10, .right_pixels = 8, .down_pixels = -6 },
    { 200, 240, false, 110, 0, 60, -5, -20, .right_pixels = 8, .down_pixels = -6 },
    { 280, 280, true, 220, .yaw_deg = -165 },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (VIEWS); i++)
    film (&VIEWS[i], 1, 0, 1, RING_STILLS[i]);
  eg_test_write ("rig.pto",
                 "# hugin project file\r\np f2 w3000 h1500 v360 n\"TIFF_m c:LZW\"\r\nm i0\r\n"
                 "i w400 h480 f0 v110 Ra0 Eev0 Er1 r10 p5 y30 TrX0 TrY0 TrZ0 Tpy0 j0 a0 b0 c0 d16 "
                 "e-12 g0 t0 Va1 Vm5 n\"my pictures/a y9.jpg\"\r\n"
                 "i w400 h480 f0 v=0 r-20 p-5 y-60 a=0 b=0 c=0 d=0 e=0 n\"b.jpg\"\r\n"
                 "i w280 h280 f2 v220 r0 p0 y165 S0,280,0,280 n\"c.jpg\"\r\n"
                 "v y1\r\nc n0 N1 x1 y2 X3 Y4 t0\r\n",
                 -1);
  assert_stitches_back (PATHS ("1.png", "2.png", "3.png"), "rig=rig.pto", 0, 35);
}

/* It asks for no refining, which takes time. */
static void
write_rig_of_pair (void)
{
  eg_test_write (
      "pair.json",
      RIG ("{ \"model\": \"fisheye\", \"fov_deg\": 195 },"
           "{ \"model\": \"fisheye\", \"fov_deg\": 195, \"rotation_deg\": [180, 0, 0] }"),
      -1);
}

/* As a recorded take: no sound, given starts, and a camera that was lost. */
static void
test_silent_clips (void)
{
  write_rig_of_pair ();
  film (&PAIR[0], 1, 0, 6, CODED "front.mkv");
  film (&PAIR[1], 1, 0.2, 15, CODED "back.mkv");
  const char *const *files = PATHS ("front.mkv", "back.mkv");
  g_autoptr (EgSettings) settings = settings_of (files, "rig=pair.json trim=1.3:1.4");
  eg_background_set_clips (settings, files, (const double[]){ 1, 1.2 }, 2);
  write_take ();
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (cairo_surface_t) panorama = NULL;
  g_assert_true (eg_background_read (settings, &panorama, NULL, warnings, NULL));
  assert_no_warning (warnings);
  g_assert_cmpfloat (psnr_db (panorama, 0.3, 90), >, LEAST_PSNR_DB);

  g_assert_cmpint (stitch (files, "rig=pair.json clip-starts=5,5.2", "cut.mp4", warnings).frames,
                   ==, 4);
  assert_warning (warnings, "0.4 s", "--uncut", "1.7 s");
  assert_warning (warnings, "silent", "front.mkv has no sound track");
  const EgStitchResult uncut =
      stitch (files, "rig=pair.json clip-starts=0,0.2 uncut=true", "uncut.mp4", warnings);
  g_assert_cmpint (uncut.frames, ==, 17);
  assert_warning (warnings, "black", "front.mkv");
  g_autoptr (cairo_surface_t) last = eg_clip_still ("uncut.mp4", &AS_TAGGED, 1.6, NULL, NULL);
  const guint32 *horizon = eg_image_row (last, uncut.height / 2);
  g_assert_cmpuint (horizon[uncut.width / 2] >> 8 & 0xff, <, 4);
  assert_near (horizon[0] >> 8 & 0xff, scene_at (0.5 / uncut.width, 0.5, 1.6, 1), 12);

  stitch (files, "rig=pair.json", "out.png", warnings);
  assert_warning (warnings, "front.mkv has no sound track", "--clip-starts");
}

static void
test_refusals (void)
{
  write_rig_of_pair ();
  film (&PAIR[0], 1, 0, 1, "a.png");
  film (&PAIR[0], 1, 0, 2, CODED "a.mkv");
  eg_test_write ("wide.pto", "i w400 h200 f0 v90\n", -1);
  const struct {
    const char *files[4];
    const char *pairs;
    const char *path;
    const char *words[2];
  } CASES[] = {
    { { "a.png", "a.png", "a.png" }, "rig=ring-8", "no.png", { "takes 8", "has 3" } },
    { { "a.png", "a.png", "a.png" }, "rig=dual-fisheye", "no.png", { "takes 2", "has 3" } },
    { { "a.png" }, "", "no.png", { "--rig", "dual-fisheye" } },
    { { "a.png" }, "rig=wide.pto", "no.png", { "2.00:1", "256 × 256" } },
    { { "a.png", "a.mkv" }, "rig=pair.json", "no.png", { "a.png is a still", "a.mkv" } },
    { { "a.png", "gone.png" }, "rig=pair.json", "no.png", { "gone.png", "" } },
    { { "a.png", "a.png" }, "rig=pair.json", "no.mp4", { "Still pictures", ".png" } },
    { { "a.png", "a.png" }, "rig=pair.json", "no.gif", { "no.gif", ".jpg" } },
    { { "a.mkv", "a.mkv" }, "rig=pair.json clip-starts=0,1,2", "no.png", { "has 3", "for 2" } },
    { { "a.mkv", "a.mkv" }, "rig=pair.json clip-starts=0,9", "no.mp4", { "0.20 s", "9.00 s" } },
    { { "a.mkv", "a.mkv" }, "rig=pair.json at=9", "no.png", { "--at", "0.20 s" } },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (CASES); i++) {
    g_autoptr (GError) error = refusal (CASES[i].files, CASES[i].pairs, CASES[i].path);
    assert_refusal (error, CASES[i].words[0], CASES[i].words[1]);
    g_assert_false (g_file_test (CASES[i].path, G_FILE_TEST_EXISTS));
  }
  g_autoptr (GError) error = refusal (PATHS ("a.mkv", "a.png"), "rig=pair.json", "a.png");
  assert_refusal (error, "a.png", "input");
}

static void
test_bad_rigs (void)
{
  static const char *const CASES[][4] = {
    { "a.json", RIG (""), "“lenses”", "not 0" },
    { "a.json", RIG ("{ \"model\": \"fisheye\" }"), "lens 1", "fov_deg" },
    { "a.json", RIG ("{ \"model\": \"zoom\", \"fov_deg\": 90 }"), "“model”", "rectilinear" },
    { "a.json", RIG ("{ \"model\": \"rectilinear\", \"fov_deg\": 190 }"), "190°", "178°" },
    { "a.json", RIG ("{ \"model\": \"fisheye\", \"fov_deg\": 90, \"yaw\": 4 }"), "“yaw”",
      "rotation_deg" },
    { "a.json", RIG ("{ \"model\": \"fisheye\", \"fov_deg\": 90, \"rotation_deg\": [1] }"),
      "rotation_deg", "3 numbers" },
    { "a.json", "{ \"lenses\": [] }", "“format”", "“version”" },
    { "a.pto", "p f2 w100 h50\n", "no Hugin project", "“i”" },
    { "a.pto", "\ni w100 h50 f0 v=3\n", "line 2", "v=3" },
    { "a.pto", "i w100 h50 f0 v9x\n", "line 1", "v9x" },
    { "a.pto", "i w100 h50 f4 v90\n", "f4", "fisheye" },
    { "a.pto", "i w100 h50 f0 v90 TrX0.5\n", "TrX", "0.5" },
    { "a.pto", "i f0 v90\n", "no size", "w and h" },
  };
  g_autoptr (GError) error = NULL;
  for (size_t i = 0; i < G_N_ELEMENTS (CASES); i++) {
    g_assert_null (eg_rig_load (eg_test_write (CASES[i][0], CASES[i][1], -1), &error));
    assert_refusal (error, CASES[i][0], CASES[i][2], CASES[i][3]);
  }
  g_assert_null (eg_rig_load ("fisheyes", &error));
  assert_refusal (error, "fisheyes", "dual-fisheye");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  eg_test_add_long ("/stitch/ring-of-clips", test_ring_of_clips);
  eg_test_add_long ("/stitch/ring-either-way", test_ring_either_way);
  g_test_add_func ("/stitch/exposure", test_exposure);
  eg_test_add_long ("/stitch/packagings-of-a-pair", test_packagings_of_a_pair);
  eg_test_add_long ("/stitch/crooked-pair-is-refined", test_crooked_pair_is_refined);
  g_test_add_func ("/stitch/jpeg-of-a-width", test_jpeg_of_a_width);
  g_test_add_func ("/stitch/hugin", test_hugin);
  g_test_add_func ("/stitch/silent-clips", test_silent_clips);
  g_test_add_func ("/stitch/refusals", test_refusals);
  g_test_add_func ("/stitch/bad-rigs", test_bad_rigs);
  return g_test_run ();
}

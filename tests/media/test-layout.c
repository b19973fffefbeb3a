/* Every pixel of these pictures holds the direction that it shows, as its three components. */
#include <locale.h>

#include "clip-fixtures.h"
#include "eg-image.h"
#include "eg-panorama.h"
#include "eg-reshaper.h"

#define LOSSLESS "-sws_flags area -pix_fmt yuv420p -c:v libx264 -qp 0 -preset ultrafast"

static const double AMPLITUDE = 100;

/* Each face's middle and top, along the rows. */
typedef EgVector Faces[6][2];

#define FRONT                                                                                      \
  {                                                                                                \
    1, 0, 0                                                                                        \
  }
#define BACK                                                                                       \
  {                                                                                                \
    -1, 0, 0                                                                                       \
  }
#define LEFT                                                                                       \
  {                                                                                                \
    0, 1, 0                                                                                        \
  }
#define RIGHT                                                                                      \
  {                                                                                                \
    0, -1, 0                                                                                       \
  }
#define UP                                                                                         \
  {                                                                                                \
    0, 0, 1                                                                                        \
  }
#define DOWN                                                                                       \
  {                                                                                                \
    0, 0, -1                                                                                       \
  }

static const Faces PLAIN_CUBE = { { RIGHT, UP },   { LEFT, UP },  { UP, BACK },
                                  { DOWN, FRONT }, { FRONT, UP }, { BACK, UP } };
static const Faces TAGGED_CUBE = { { RIGHT, UP },  { LEFT, UP },  { UP, FRONT },
                                   { DOWN, BACK }, { FRONT, UP }, { BACK, UP } };
static const Faces EAC = { { LEFT, UP },    { FRONT, UP },   { RIGHT, UP },
                           { DOWN, RIGHT }, { BACK, RIGHT }, { UP, RIGHT } };

typedef struct {
  int width;
  int height;
  const EgVector (*faces)[2]; /* NULL for a panorama */
  int padding;
} Scene;

static EgVector
direction_at (Scene scene, int x, int y)
{
  const double across = (x + 0.5) / scene.width, down = (y + 0.5) / scene.height;
  if (!scene.faces)
    return eg_direction (180 - 360 * across, 90 - 180 * down);
  const EgVector *face = scene.faces[(int) (2 * down) * 3 + (int) (3 * across)];
  const double reach = 1 / (1 - 2 * scene.padding / (scene.width / 3.0));
  double u = reach * (2 * fmod (3 * across, 1) - 1), v = reach * (1 - 2 * fmod (2 * down, 1));
  if (scene.faces == EAC) {
    u = tan (u * G_PI / 4);
    v = tan (v * G_PI / 4);
  }
  const EgVector right = eg_vector_cross (face[0], face[1]);
  const double length = sqrt (1 + u * u + v * v);
  return (EgVector){ (face[0].x + u * right.x + v * face[1].x) / length,
                     (face[0].y + u * right.y + v * face[1].y) / length,
                     (face[0].z + u * right.z + v * face[1].z) / length };
}

/* The components go into these planes' format: yuv444p for clips, gbrp for stills. */
static void
film (Scene scene, const char *planes, const char *output)
{
  const int pixels = scene.width * scene.height;
  g_autoptr (GString) bytes = g_string_set_size (g_string_new (NULL), 3 * pixels);
  for (int i = 0; i < pixels; i++) {
    const EgVector direction = direction_at (scene, i % scene.width, i / scene.width);
    const double components[] = { direction.x, direction.y, direction.z };
    for (int plane = 0; plane < 3; plane++)
      bytes->str[plane * pixels + i] = (char) lround (128 + AMPLITUDE * components[plane]);
  }
  run_ffmpeg ("-f rawvideo -pix_fmt %s -s %dx%d -i %s %s", planes, scene.width, scene.height,
              save_bytes ("scene.raw", bytes), output);
}

static void
film_panorama (const char *output)
{
  film ((Scene){ .width = 384, .height = 192 }, "yuv444p", output);
}

static void
assert_shows (EgVector levels, Scene panorama, int x, int y)
{
  const EgVector shown = { levels.x - 128, levels.y - 128, levels.z - 128 };
  assert_near (eg_vector_length (shown), AMPLITUDE, 5);
  assert_direction (shown, direction_at (panorama, x, y), 2);
}

/* Outside `area` the panorama must be black. */
static void
assert_part (const char *name, EgLayout layout, int width, int height, EgPanoramaArea area,
             GPtrArray *warnings)
{
  g_test_message ("%s", name);
  g_autoptr (EgClip) clip = open_clip (name, layout, warnings);
  const EgYuv pixels = first_pixels (clip);
  g_assert_cmpint (pixels.format.width, ==, width);
  g_assert_cmpint (pixels.format.height, ==, height);
  for (int y = 3; y < height; y += 14)
    for (int x = 3; x < width; x += 14) {
      const EgVector levels = { level_at (&pixels, 0, x, y), level_at (&pixels, 1, x, y),
                                level_at (&pixels, 2, x, y) };
      const double across = fmod ((x + 0.5) / width - area.left + 1, 1);
      const double down = (y + 0.5) / height - area.top;
      if (across < area.width && down > 0 && down < area.height)
        assert_shows (levels, (Scene){ .width = width, .height = height }, x, y);
      else
        g_assert_true (levels.x == (pixels.format.is_full_range ? 0 : 16) && levels.y == 128);
    }
}

static void
assert_whole (const char *name, EgLayout layout, int width, int height)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  assert_part (name, layout, width, height, (EgPanoramaArea){ 0, 0, 1, 1 }, warnings);
  assert_no_warning (warnings);
}

/* Appends a box to the last track, or to its sample entry. `moov` must be the file's last box. */
static const char *
add_box (const char *name, bool is_in_entry, const char *type, const char *body, gsize size)
{
  g_autoptr (GString) bytes = load_bytes (name);
  const gsize parent = last_box (bytes, is_in_entry ? "avc1" : "trak");
  const gsize end = parent + number_at (bytes, parent, 4);
  for (const char *const *outer =
           is_in_entry ? PATHS ("moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1")
                       : PATHS ("moov", "trak");
       *outer; outer++) {
    const gsize start = last_box (bytes, *outer);
    set_number (bytes, start, number_at (bytes, start, 4) + 8 + size, 4);
  }
  g_string_insert_len (bytes, end, body, size);
  g_string_insert (bytes, end, type);
  g_string_insert (bytes, end, "size");
  set_number (bytes, end, 8 + size, 4);
  return save_bytes ("tagged.mp4", bytes);
}

/* fields: [4], the bounds of `equi`, or the layout and padding of `cbmp` */
static const char *
tag_version_2 (const char *name, const char *projection, const guint32 *fields, int yaw_deg)
{
  static const char BOXES[] = "\0\0\0\15svhd\0\0\0\0\0"
                              "\0\0\0\74proj"
                              "\0\0\0\30prhd\0\0\0\0yaw \0\0\0\0\0\0\0\0"
                              "\0\0\0\34type\0\0\0\0four fields here";
  g_autoptr (GString) body = g_string_new_len (BOXES, sizeof BOXES - 1);
  set_number (body, offset_of (body, "yaw "), (guint32) yaw_deg << 16, 4);
  g_string_overwrite (body, offset_of (body, "type"), projection);
  for (int i = 0; i < 4; i++)
    set_number (body, body->len - 16 + 4 * i, fields[i], 4);
  return add_box (name, true, "sv3d", body->str, body->len);
}

static const char *
tag_version_1 (const char *name, const char *more)
{
  g_autoptr (GString) body = g_string_new_len ((const char *) EG_SPHERICAL_UUID, 16);
  g_string_append_printf (
      body,
      "<GSpherical:Spherical>true<GSpherical:Stitched>true"
      "<GSpherical:StitchingSoftware><GSpherical:ProjectionType>equirectangular%s",
      more);
  return add_box (name, false, "uuid", body->str, body->len);
}

static void
test_shapes (void)
{
  film_panorama ("-vf scale=384:194,setsar=1 " LOSSLESS " nearly.mp4 "
                 "-vf scale=384:216,setsar=1 " LOSSLESS " wide.mp4 "
                 "-vf scale=384:288,setsar=1.5 " LOSSLESS " anamorphic.mp4 "
                 "-vf crop=384:96,scale=in_range=full:out_range=full -color_range pc " LOSSLESS
                 " belt.mp4 "
                 "-vf crop=192:192 -pix_fmt yuv420p10 -c:v ffv1 square.mkv");
  assert_whole ("nearly.mp4", AS_TAGGED, 384, 194);
  assert_whole ("anamorphic.mp4", AS_TAGGED, 384, 192);
  assert_whole ("wide.mp4", (EgLayout){ .is_stretched = true }, 384, 192);
  assert_whole (tag_version_1 ("wide.mp4", ""), AS_TAGGED, 384, 192);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  assert_part ("belt.mp4", AS_TAGGED, 384, 192, (EgPanoramaArea){ 0, 0.25, 1, 0.5 }, warnings);
  assert_warning (warnings, "belt.mp4", "384 × 96", "--stretched");
  assert_part ("square.mkv", AS_TAGGED, 384, 192, (EgPanoramaArea){ 0.25, 0, 0.5, 1 }, warnings);
  assert_warning (warnings, "square.mkv", "--stereo");
}

static void
test_bounds_and_pose (void)
{
  film_panorama ("-vf crop=192:96:48:24 " LOSSLESS " a.mp4 "
                 "-vf split,hstack,crop=192:96:288:24 " LOSSLESS " seam.mp4");
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  const guint32 eighth = 1u << 29, bounds[] = { eighth, 3 * eighth, eighth, 3 * eighth };
  assert_part (tag_version_2 ("a.mp4", "equi", bounds, 0), AS_TAGGED, 384, 192,
               (EgPanoramaArea){ 0.125, 0.125, 0.5, 0.5 }, warnings);
  tag_version_1 ("seam.mp4",
                 "<GSpherical:FullPanoWidthPixels>384<GSpherical:FullPanoHeightPixels>192"
                 "<GSpherical:CroppedAreaImageWidthPixels>192<GSpherical:CroppedAreaLeftPixels>288"
                 "<GSpherical:CroppedAreaImageHeightPixels>96<GSpherical:CroppedAreaTopPixels>24");
  assert_part ("tagged.mp4", AS_TAGGED, 384, 192, (EgPanoramaArea){ 0.75, 0.125, 0.5, 0.5 },
               warnings);
  assert_no_warning (warnings);
  eg_clip_free (open_clip (tag_version_2 ("a.mp4", "equi", bounds, -30), AS_TAGGED, warnings));
  assert_warning (warnings, "tagged.mp4", "yaw -30°", "--camera-rotation");
}

static void
test_stereo (void)
{
  film_panorama (
      "-vf pad=384:384 " LOSSLESS " above.mp4 "
      "-vf scale=192:192,setsar=1,pad=384:192 " LOSSLESS " beside.mp4 "
      "-vf scale=384:108,setsar=1,pad=384:216 -metadata:s:v stereo_mode=top_bottom " LOSSLESS
      " above.mkv");
  assert_whole ("above.mp4", (EgLayout){ .stereo = EG_STEREO_TOP_BOTTOM }, 384, 192);
  assert_whole ("beside.mp4", (EgLayout){ .stereo = EG_STEREO_LEFT_RIGHT }, 384, 192);
  assert_whole ("above.mkv", AS_TAGGED, 384, 192);
  assert_whole (tag_version_1 ("above.mp4", "<GSpherical:StereoMode>top-bottom"), AS_TAGGED, 384,
                192);
  assert_whole (add_box ("beside.mp4", true, "st3d", "\0\0\0\0\2", 5), AS_TAGGED, 384, 192);

  /* The user's word overrules the tag. */
  film_panorama (LOSSLESS " mono.mp4");
  assert_whole (add_box ("mono.mp4", true, "st3d", "\0\0\0\0\1", 5),
                (EgLayout){ .stereo = EG_STEREO_MONO }, 384, 192);
}

static void
test_rotation (void)
{
  static const struct {
    const char *stored;
    int matrix[4];
  } CASES[] = { { "transpose=cclock", { 0, 1, -1, 0 } },
                { "transpose=clock", { 0, -1, 1, 0 } },
                { "hflip,vflip", { -1, 0, 0, -1 } },
                { "vflip", { 1, 0, 0, -1 } } };
  for (guint i = 0; i < G_N_ELEMENTS (CASES); i++) {
    g_autofree char *output = g_strdup_printf ("-vf %s " LOSSLESS " a.mp4", CASES[i].stored);
    film_panorama (output);
    g_autoptr (GString) bytes = load_bytes ("a.mp4");
    for (int k = 0; k < 4; k++)
      set_number (bytes, last_box (bytes, "tkhd") + 48 + 4 * (k + k / 2),
                  (guint32) CASES[i].matrix[k] << 16, 4);
    assert_whole (save_bytes ("a.mp4", bytes), AS_TAGGED, 384, 192);
  }
}

static void
test_cubes (void)
{
  film ((Scene){ 288, 192, PLAIN_CUBE, 0 }, "yuv444p", LOSSLESS " a.mp4");
  assert_whole ("a.mp4", (EgLayout){ .projection = EG_PROJECTION_CUBEMAP }, 384, 192);
  film ((Scene){ 576, 384, TAGGED_CUBE, 9 }, "yuv444p", LOSSLESS " a.mp4");
  assert_whole (tag_version_2 ("a.mp4", "cbmp", (const guint32[4]){ 0, 9 }, 0), AS_TAGGED, 768,
                384);
  film ((Scene){ 1280, 720, EAC, 0 }, "yuv444p", LOSSLESS " a.mp4");
  assert_whole ("a.mp4", (EgLayout){ .projection = EG_PROJECTION_EAC }, 1280, 640);
}

/* The window takes on the user's locale, by which libavfilter then reads its options. */
static void
test_decimal_comma (void)
{
  film ((Scene){ 576, 384, TAGGED_CUBE, 9 }, "yuv444p", LOSSLESS " a.mp4");
  const char *name = tag_version_2 ("a.mp4", "cbmp", (const guint32[4]){ 0, 9 }, 0);
  /* It complains of the categories that are left out. */
  eg_test_write ("comma.txt", "LC_NUMERIC\ndecimal_point \",\"\nEND LC_NUMERIC\n", -1);
  g_autofree char *complaint = NULL, *folder = g_get_current_dir ();
  g_assert_true (g_spawn_command_line_sync ("localedef -c -i ./comma.txt ./comma", NULL, &complaint,
                                            NULL, NULL));
  g_setenv ("LOCPATH", folder, TRUE);
  g_assert_nonnull (setlocale (LC_NUMERIC, "comma"));
  g_unsetenv ("LOCPATH");
  g_assert_cmpstr (localeconv ()->decimal_point, ==, ",");
  assert_whole (name, AS_TAGGED, 768, 384);
  g_assert_nonnull (setlocale (LC_NUMERIC, "C"));
}

/* The live view goes on with the next picture after one has failed. */
static void
test_fails_again (void)
{
  g_autoptr (AVFrame) frame = eg_frame_new ();
  eg_frame_describe (frame, &(EgYuvFormat){ 64, 32, 8, false, EG_YUV_BT709 });
  g_assert_cmpint (av_frame_get_buffer (frame, 0), ==, 0);
  const EgPlacement beyond = { 128, 64, EG_PROJECTION_EAC, .area = { 0, 0, 1, 1 }, .columns = 128 };
  EgReshaper *reshaper = eg_reshaper_new (frame, (EgTurn){ 0 }, &beyond);
  for (int i = 0; i < 2; i++)
    g_assert_cmpint (eg_reshaper_run (reshaper, frame), ==, AVERROR (EINVAL));
  eg_reshaper_free (reshaper);
}

static void
assert_still (Scene scene, const char *output, EgLayout layout, int width)
{
  film (scene, "gbrp", output);
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (cairo_surface_t) image = eg_panorama_read ("a.png", &layout, warnings, NULL);
  assert_no_warning (warnings);
  g_assert_cmpint (cairo_image_surface_get_width (image), ==, width);
  g_assert_cmpint (cairo_image_surface_get_height (image), ==, width / 2);
  for (int y = 3; y < width / 2; y += 14)
    for (int x = 3; x < width; x += 14) {
      const guint32 rgb = eg_image_row (image, y)[x];
      assert_shows ((EgVector){ rgb >> 8 & 255, rgb & 255, rgb >> 16 & 255 },
                    (Scene){ .width = width, .height = width / 2 }, x, y);
    }
}

static void
test_stills (void)
{
  assert_still ((Scene){ 768, 432, EAC, 0 }, "a.png", (EgLayout){ .projection = EG_PROJECTION_EAC },
                768);
  assert_still ((Scene){ 288, 192, PLAIN_CUBE, 0 }, "-vf pad=288:384 a.png",
                (EgLayout){ EG_PROJECTION_CUBEMAP, EG_STEREO_TOP_BOTTOM, false }, 384);
  assert_still ((Scene){ .width = 192, .height = 192 }, "-vf pad=384:192 a.png",
                (EgLayout){ .stereo = EG_STEREO_LEFT_RIGHT }, 384);
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/layout/shapes", test_shapes);
  g_test_add_func ("/layout/bounds-and-pose", test_bounds_and_pose);
  g_test_add_func ("/layout/stereo", test_stereo);
  g_test_add_func ("/layout/rotation", test_rotation);
  g_test_add_func ("/layout/cubes", test_cubes);
  g_test_add_func ("/layout/decimal-comma", test_decimal_comma);
  g_test_add_func ("/layout/fails-again", test_fails_again);
  g_test_add_func ("/layout/stills", test_stills);
  return g_test_run ();
}

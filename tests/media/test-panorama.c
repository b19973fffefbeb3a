#include <glib/gstdio.h>
#include <libavcodec/avcodec.h>
#include <libavutil/pixdesc.h>
#include <sys/stat.h>
#include <unistd.h>

#include "eg-cairo.h"
#include "eg-panorama.h"
#include "eg-test.h"

enum {
  BLACK = 0,
  GREY = 0x808080,
  WHITE = 0xffffff,
  ORANGE = 0xc86432,
};

/* One colour, with another in the top left quarter. Values are in the format's own components. */
typedef struct {
  enum AVCodecID codec;
  enum AVPixelFormat format;
  guint16 colour[4];
  guint16 corner[4];
} Picture;

static const Picture JPEG = {
  AV_CODEC_ID_MJPEG, AV_PIX_FMT_YUVJ420P, { 128, 128, 128 }, { 255, 128, 128 }
};
static const Picture PNG = {
  AV_CODEC_ID_PNG, AV_PIX_FMT_RGB24, { 128, 128, 128 }, { 255, 255, 255 }
};

static void
fill (AVFrame *frame, const Picture *picture)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (picture->format);
  for (int i = 0; i < AV_NUM_DATA_POINTERS && frame->buf[i]; i++)
    memset (frame->buf[i]->data, 0, frame->buf[i]->size);
  for (int component = 0; component < layout->nb_components; component++) {
    const int width = frame->width >> (component > 0 ? layout->log2_chroma_w : 0);
    const int height = frame->height >> (component > 0 ? layout->log2_chroma_h : 0);
    for (int y = 0; y < height; y++)
      for (int x = 0; x < width; x++) {
        const guint16 *values = x < width / 2 && y < height / 2 ? picture->corner : picture->colour;
        av_write_image_line (values + component, frame->data, frame->linesize, layout, x, y,
                             component, 1);
      }
  }
  if (picture->format == AV_PIX_FMT_PAL8)
    memcpy (frame->data[1], (const guint32[]){ 0xff000000 | ORANGE, WHITE }, 8);
}

static GString *
encode (const Picture *picture, int width, int height)
{
  AVCodecContext *encoder = avcodec_alloc_context3 (avcodec_find_encoder (picture->codec));
  AVFrame *frame = av_frame_alloc ();
  AVPacket *packet = av_packet_alloc ();
  frame->width = encoder->width = width;
  frame->height = encoder->height = height;
  frame->format = encoder->pix_fmt = picture->format;
  frame->color_range = encoder->color_range = AVCOL_RANGE_JPEG;
  encoder->time_base = (AVRational){ 1, 1 };
  encoder->flags |= AV_CODEC_FLAG_QSCALE;
  frame->quality = FF_QP2LAMBDA;
  g_assert_cmpint (av_frame_get_buffer (frame, 0), ==, 0);
  fill (frame, picture);
  g_assert_cmpint (avcodec_open2 (encoder, NULL, NULL), ==, 0);
  g_assert_cmpint (avcodec_send_frame (encoder, frame), ==, 0);
  g_assert_cmpint (avcodec_receive_packet (encoder, packet), ==, 0);
  GString *bytes = g_string_new_len ((const char *) packet->data, packet->size);
  av_packet_free (&packet);
  av_frame_free (&frame);
  avcodec_free_context (&encoder);
  return bytes;
}

static void
insert_app1 (GString *jpeg, const char *body, gsize size)
{
  const char head[] = { '\xff', '\xe1', (char) ((size + 2) >> 8), (char) (size + 2) };
  g_string_insert_len (jpeg, 2, body, size);
  g_string_insert_len (jpeg, 2, head, sizeof head);
}

/* Takes `bytes`. The name would mean a protocol and a numbered sequence to libav. */
static cairo_surface_t *
read_bytes (GString *bytes, bool stretched, GPtrArray *warnings, GError **error)
{
  const char *name = eg_test_write ("concat:hall %03d.img", bytes->str, bytes->len);
  g_string_free (bytes, TRUE);
  const EgLayout layout = { EG_PROJECTION_AS_TAGGED, EG_STEREO_AS_TAGGED, stretched };
  cairo_surface_t *image = eg_panorama_read (name, &layout, warnings, error);
  g_assert_cmpint (g_remove (name), ==, 0);
  return image;
}

static cairo_surface_t *
read_sized (GString *bytes, bool stretched, GPtrArray *warnings, int width)
{
  g_autoptr (GError) error = NULL;
  cairo_surface_t *image = read_bytes (bytes, stretched, warnings, &error);
  g_assert_no_error (error);
  g_assert_cmpint (cairo_image_surface_get_format (image), ==, CAIRO_FORMAT_RGB24);
  g_assert_cmpint (cairo_image_surface_get_width (image), ==, width);
  g_assert_cmpint (cairo_image_surface_get_height (image), ==, width / 2);
  return image;
}

static guint32
pixel (cairo_surface_t *image, int x, int y)
{
  const guint8 *row =
      cairo_image_surface_get_data (image) + y * cairo_image_surface_get_stride (image);
  return ((const guint32 *) row)[x] & WHITE;
}

#define assert_pixel(image, x, y, colour) g_assert_cmphex (pixel (image, x, y), ==, colour)

static void
test_formats (void)
{
  const struct {
    Picture picture;
    guint32 colour;
    guint32 corner;
  } cases[] = {
    { JPEG, GREY, WHITE },
    { { AV_CODEC_ID_MJPEG, AV_PIX_FMT_YUVJ444P, { 124, 86, 182 }, { 16, 128, 128 } },
      ORANGE,
      0x101010 },
    { PNG, GREY, WHITE },
    { { AV_CODEC_ID_PNG, AV_PIX_FMT_GRAY8, { 128 }, { 16 } }, GREY, 0x101010 },
    { { AV_CODEC_ID_PNG, AV_PIX_FMT_GRAY16BE, { 0x8000 }, { 0xffff } }, GREY, WHITE },
    { { AV_CODEC_ID_PNG, AV_PIX_FMT_RGB48BE, { 0x8000, 0x8000, 0x8000 }, { 0 } }, GREY, BLACK },
    { { AV_CODEC_ID_PNG, AV_PIX_FMT_PAL8, { 0 }, { 1 } }, ORANGE, BLACK },
    { { AV_CODEC_ID_PNG, AV_PIX_FMT_RGBA, { 255, 255, 255, 128 }, { 9, 9, 9, 0 } }, GREY, BLACK },
    { { AV_CODEC_ID_TIFF, AV_PIX_FMT_RGB24, { 200, 100, 50 }, { 0 } }, ORANGE, BLACK },
    { { AV_CODEC_ID_BMP, AV_PIX_FMT_BGR24, { 200, 100, 50 }, { 0 } }, ORANGE, BLACK },
  };
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_test_message ("%s", av_get_pix_fmt_name (cases[i].picture.format));
    g_autoptr (cairo_surface_t) image =
        read_sized (encode (&cases[i].picture, 64, 32), false, warnings, 64);
    assert_pixel (image, 0, 0, cases[i].corner);
    assert_pixel (image, 63, 0, cases[i].colour);
    assert_pixel (image, 0, 31, cases[i].colour);
  }
  assert_no_warning (warnings);
}

static void
test_webp (void)
{
  /* 64 × 32, orange, lossless; libav has no encoder of its own. */
  static const guint8 BYTES[] = {
    0x52, 0x49, 0x46, 0x46, 0x24, 0x00, 0x00, 0x00, 0x57, 0x45, 0x42, 0x50, 0x56, 0x50, 0x38,
    0x4c, 0x17, 0x00, 0x00, 0x00, 0x2f, 0x3f, 0xc0, 0x07, 0x00, 0x07, 0x50, 0xb2, 0x22, 0x57,
    0xa6, 0xff, 0x01, 0x20, 0x21, 0xfc, 0x3f, 0xaf, 0x46, 0xf4, 0x3f, 0xf5, 0x01, 0x00
  };
  g_autoptr (cairo_surface_t) image =
      read_sized (g_string_new_len ((const char *) BYTES, sizeof BYTES), false, NULL, 64);
  assert_pixel (image, 63, 31, ORANGE);
}

static void
test_orientation (void)
{
  static const int CORNERS[8][2] = { { 0, 0 }, { 63, 0 }, { 63, 31 }, { 0, 31 },
                                     { 0, 0 }, { 63, 0 }, { 63, 31 }, { 0, 31 } };
  for (int orientation = 1; orientation <= 8; orientation++) {
    char exif[] = "Exif\0\0MM\0*\0\0\0\10\0\1\1\22\0\3\0\0\0\1\0?\0\0\0\0\0\0";
    exif[25] = orientation;
    GString *jpeg = orientation < 5 ? encode (&JPEG, 64, 32) : encode (&JPEG, 32, 64);
    insert_app1 (jpeg, exif, sizeof exif - 1);
    g_autoptr (cairo_surface_t) image = read_sized (jpeg, false, NULL, 64);
    const int x = CORNERS[orientation - 1][0], y = CORNERS[orientation - 1][1];
    assert_pixel (image, x, y, WHITE);
    assert_pixel (image, 63 - x, y, GREY);
    assert_pixel (image, x, 31 - y, GREY);
  }
}

static void
test_scaled_to_fit (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  static const int HEIGHTS[] = { 98, 101, 102, 40, 300 };
  for (guint i = 0; i < G_N_ELEMENTS (HEIGHTS); i++) {
    const bool stretched = abs (HEIGHTS[i] - 100) > 2;
    g_autoptr (cairo_surface_t) image =
        read_sized (encode (&PNG, 200, HEIGHTS[i]), stretched, warnings, 200);
    assert_pixel (image, 0, 0, WHITE);
    assert_pixel (image, 0, 47, WHITE);
    assert_pixel (image, 0, 53, GREY);
    assert_pixel (image, 199, 99, GREY);
  }
  assert_no_warning (warnings);
}

static void
test_black_bands (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  g_autoptr (cairo_surface_t) wide = read_sized (encode (&PNG, 200, 40), false, warnings, 200);
  assert_warning (warnings, "hall", "200 × 40", "--stretched");
  assert_pixel (wide, 0, 29, BLACK);
  assert_pixel (wide, 0, 30, WHITE);
  assert_pixel (wide, 199, 69, GREY);
  assert_pixel (wide, 199, 70, BLACK);

  g_autoptr (cairo_surface_t) square = read_sized (encode (&PNG, 100, 100), false, warnings, 200);
  assert_warning (warnings, "100 × 100", "--stretched");
  assert_pixel (square, 49, 0, BLACK);
  assert_pixel (square, 50, 0, WHITE);
  assert_pixel (square, 149, 99, GREY);
  assert_pixel (square, 150, 99, BLACK);
}

/* Tags for 960 × 320 of 2000 × 1000, in both of XMP's spellings. */
static GString *
encode_cropped (int width, int height, int left)
{
  g_autofree char *xmp = g_strdup_printf (
      "<rdf:Description GPano:FullPanoWidthPixels=\"2000\" GPano:FullPanoHeightPixels='1000' "
      "GPano:CroppedAreaImageWidthPixels=\"960\" GPano:CroppedAreaImageHeightPixels=\"320\">"
      "<GPano:CroppedAreaLeftPixels>%d</GPano:CroppedAreaLeftPixels>"
      "<GPano:CroppedAreaTopPixels>100</GPano:CroppedAreaTopPixels></rdf:Description>",
      left);
  GString *jpeg = encode (&JPEG, width, height);
  insert_app1 (jpeg, xmp, strlen (xmp));
  return jpeg;
}

static void
test_gpano (void)
{
  g_autoptr (GPtrArray) warnings = eg_warnings_new ();
  for (int left = 30; left < 200; left += 120) {
    g_autoptr (cairo_surface_t) image =
        read_sized (encode_cropped (96, 32, 10 * left), false, warnings, 200);
    assert_pixel (image, left, 10, WHITE);
    assert_pixel (image, left - 1, 10, BLACK);
    assert_pixel (image, left, 9, BLACK);
    assert_pixel (image, (left + 95) % 200, 41, GREY);
    assert_pixel (image, (left + 96) % 200, 41, BLACK);
    assert_pixel (image, left, 42, BLACK);
  }
  assert_no_warning (warnings);
  cairo_surface_destroy (read_sized (encode_cropped (96, 16, 0), false, warnings, 96));
  assert_warning (warnings, "--stretched");
}

static void
test_refusals (void)
{
  GError *error = NULL;
  g_assert_null (eg_panorama_read ("missing.png", &(EgLayout){ 0 }, NULL, &error));
  assert_refusal (error, "missing.png");
  g_assert_cmpint (mkfifo ("fifo.png", 0600), ==, 0);
  g_assert_null (eg_panorama_read ("fifo.png", &(EgLayout){ 0 }, NULL, &error));
  assert_refusal (error, "fifo.png", "pipe");
  g_assert_null (
      read_bytes (g_string_new ("ffconcat version 1.0\nfile a.png\n"), false, NULL, &error));
  assert_refusal (error, "hall", "not a JPEG");

  GString *jpeg = encode (&JPEG, 64, 32);
  g_assert_null (read_bytes (g_string_truncate (jpeg, jpeg->len - 9), false, NULL, &error));
  assert_refusal (error, "hall", "cut short");

  /* Without its pixels, only the header can give the size. */
  g_assert_null (read_bytes (g_string_truncate (encode (&PNG, 16385, 2), 33), false, NULL, &error));
  assert_refusal (error, "16385 × 2", "16384");
  g_assert_null (read_bytes (encode (&JPEG, 16400, 16), false, NULL, &error));
  assert_refusal (error, "16400 × 16", "16384");
}

/* The holes make the files too large to be loaded, so their headers must be read first. */
static void
test_sizes_before_pixels (void)
{
  static const char FILES[][48] = {
    "II*\0\10\0\0\0\2\0\0\1\3\0\1\0\0\0\x40\x9c\0\0\1\1\4\0\1\0\0\0\x20\x4e",
    "MM\0*\0\0\0\10\0\2\1\0\0\3\0\0\0\1\x9c\x40\0\0\1\1\0\4\0\0\0\1\0\0\x4e\x20",
    "RIFFsizeWEBPVP8X\12\0\0\0\0\0\0\0\x3f\x9c\0\x1f\x4e",
    "BMsize\0\0\0\0\x36\0\0\0\x28\0\0\0\x40\x9c\0\0\xe0\xb1\xff\xff",
    "\x89PNG\r\n\x1a\n\0\0\0\15IHDR\0\0\x9c\x40\0\0\x4e\x20",
    "\xff\xd8\xff\xc0\0\21\10\x4e\x20\x9c\x40",
  };
  for (guint i = 0; i < G_N_ELEMENTS (FILES); i++) {
    g_remove ("huge");
    g_assert_cmpint (truncate (eg_test_write ("huge", FILES[i], sizeof FILES[i]), 2400000000), ==,
                     0);
    GError *error = NULL;
    g_assert_null (eg_panorama_read ("huge", &(EgLayout){ 0 }, NULL, &error));
    assert_refusal (error, "40000 × 20000", "16384");
  }
}

static void
test_quiet (void)
{
  if (g_test_subprocess ()) {
    GError *error = NULL;
    g_assert_null (read_bytes (g_string_truncate (encode (&PNG, 64, 32), 70), false, NULL, &error));
    assert_refusal (error, "hall", "Cannot decode");
    return;
  }
  g_test_trap_subprocess (NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
  g_test_trap_assert_passed ();
  g_test_trap_assert_stderr ("");
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/panorama/formats", test_formats);
  g_test_add_func ("/panorama/webp", test_webp);
  g_test_add_func ("/panorama/orientation", test_orientation);
  g_test_add_func ("/panorama/scaled-to-fit", test_scaled_to_fit);
  g_test_add_func ("/panorama/black-bands", test_black_bands);
  g_test_add_func ("/panorama/gpano", test_gpano);
  g_test_add_func ("/panorama/refusals", test_refusals);
  g_test_add_func ("/panorama/sizes-before-pixels", test_sizes_before_pixels);
  g_test_add_func ("/panorama/quiet", test_quiet);
  return g_test_run ();
}

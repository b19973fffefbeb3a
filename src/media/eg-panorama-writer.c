#include "eg-panorama-writer.h"

#include <libavcodec/avcodec.h>

#include "eg-frames.h"
#include "eg-output.h"
#include "eg-png.h"
#include "eg-reshaper.h"
#include "eg-text.h"

enum {
  JPEG_QUANTISER = 2,
  MARKER_BYTES = 2,
};

static const char XMP_NAME[] = "http://ns.adobe.com/xap/1.0/";

bool
eg_panorama_is_writable (const char *path)
{
  return eg_has_extension (path, ".png") || eg_has_extension (path, ".jpg") ||
         eg_has_extension (path, ".jpeg");
}

static GBytes *
encode_png (cairo_surface_t *panorama, const char *settings, GError **error)
{
  g_autoptr (EgPng) png = eg_png_new (cairo_image_surface_get_width (panorama),
                                      cairo_image_surface_get_height (panorama), NULL, settings);
  return eg_png_add_rows (png, panorama, error) ? eg_png_finish (png, error) : NULL;
}

static int
encode_frame (AVFrame *frame, AVPacket *packet)
{
  const AVCodec *codec = avcodec_find_encoder (AV_CODEC_ID_MJPEG);
  AVCodecContext *encoder = codec ? avcodec_alloc_context3 (codec) : NULL;
  if (!encoder)
    return AVERROR_ENCODER_NOT_FOUND;
  encoder->width = frame->width;
  encoder->height = frame->height;
  encoder->pix_fmt = frame->format = AV_PIX_FMT_YUVJ420P;
  encoder->color_range = AVCOL_RANGE_JPEG;
  encoder->time_base = (AVRational){ 1, 1 };
  encoder->flags |= AV_CODEC_FLAG_QSCALE;
  encoder->global_quality = frame->quality = JPEG_QUANTISER * FF_QP2LAMBDA;
  int status = avcodec_open2 (encoder, codec, NULL);
  if (status >= 0)
    status = avcodec_send_frame (encoder, frame);
  if (status >= 0)
    status = avcodec_send_frame (encoder, NULL);
  if (status >= 0)
    status = avcodec_receive_packet (encoder, packet);
  avcodec_free_context (&encoder);
  return status;
}

/* The tags go into an APP1 segment, after the start of the image and after JFIF's APP0. */
static GBytes *
with_tags (const AVPacket *jpeg, int width, int height)
{
  g_autofree char *xmp = g_strdup_printf (
      "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">"
      "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">"
      "<rdf:Description rdf:about=\"\" xmlns:GPano=\"http://ns.google.com/photos/1.0/panorama/\" "
      "GPano:ProjectionType=\"equirectangular\" GPano:StitchingSoftware=\"" EG_SOFTWARE "\" "
      "GPano:FullPanoWidthPixels=\"%d\" GPano:FullPanoHeightPixels=\"%d\" "
      "GPano:CroppedAreaImageWidthPixels=\"%d\" GPano:CroppedAreaImageHeightPixels=\"%d\" "
      "GPano:CroppedAreaLeftPixels=\"0\" GPano:CroppedAreaTopPixels=\"0\"/></rdf:RDF></x:xmpmeta>",
      width, height, width, height);
  const guint8 *next = jpeg->data + MARKER_BYTES;
  const guint head = MARKER_BYTES + (next[1] == 0xE0 ? MARKER_BYTES + (next[2] << 8 | next[3]) : 0);
  const guint length = 2 + sizeof XMP_NAME + strlen (xmp);
  const guint8 marker[] = { 0xFF, 0xE1, length >> 8, length & 0xFF };
  GByteArray *file = g_byte_array_new ();
  g_byte_array_append (file, jpeg->data, head);
  g_byte_array_append (file, marker, sizeof marker);
  g_byte_array_append (file, (const guint8 *) XMP_NAME, sizeof XMP_NAME);
  g_byte_array_append (file, (const guint8 *) xmp, strlen (xmp));
  g_byte_array_append (file, jpeg->data + head, jpeg->size - head);
  return g_byte_array_free_to_bytes (file);
}

static GBytes *
encode_jpeg (cairo_surface_t *panorama, const char *path, GError **error)
{
  const EgYuvFormat format = { cairo_image_surface_get_width (panorama),
                               cairo_image_surface_get_height (panorama), 8, true, EG_YUV_BT601 };
  g_autofree char *chain = eg_scale_chain (NULL, &format, format.width, format.height);
  g_autoptr (AVFrame) frame = eg_frame_new ();
  AVPacket *packet = av_packet_alloc ();
  int status = packet ? eg_frame_from_image (frame, panorama, chain) : AVERROR (ENOMEM);
  if (status >= 0)
    status = encode_frame (frame, packet);
  GBytes *file = status >= 0 ? with_tags (packet, format.width, format.height) : NULL;
  av_packet_free (&packet);
  eg_frame_check (status, path, error);
  return file;
}

bool
eg_panorama_write (cairo_surface_t *panorama, const char *path, const char *settings,
                   GError **error)
{
  g_autoptr (GBytes) file = eg_has_extension (path, ".png") ? encode_png (panorama, settings, error)
                                                            : encode_jpeg (panorama, path, error);
  return file &&
         eg_output_write (path, g_bytes_get_data (file, NULL), g_bytes_get_size (file), error);
}

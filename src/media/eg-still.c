#include "eg-still.h"

#include <errno.h>
#include <libavcodec/avcodec.h>
#include <libswscale/swscale.h>

#include "eg-libav-io.h"
#include "eg-limits.h"
#include "eg-still-header.h"

enum {
  MAX_FILE_BYTES = 2000 * 1000 * 1000 /* a packet's size is an int */
};

typedef struct {
  EgStillHeader header;
  AVPacket *packet; /* the whole file */
  AVCodecContext *decoder;
  AVFrame *stored;
  AVFrame *argb;
} Reading;

static void
clear_reading (Reading *reading)
{
  av_frame_free (&reading->argb);
  av_frame_free (&reading->stored);
  avcodec_free_context (&reading->decoder);
  av_packet_free (&reading->packet);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reading, clear_reading)

static int
decode (Reading *reading)
{
  const AVCodec *codec = avcodec_find_decoder (reading->header.codec);
  if (!codec)
    return AVERROR_DECODER_NOT_FOUND;
  reading->decoder = avcodec_alloc_context3 (codec);
  reading->stored = av_frame_alloc ();
  if (!reading->decoder || !reading->stored)
    return AVERROR (ENOMEM);
  int status = avcodec_open2 (reading->decoder, codec, NULL);
  if (status >= 0)
    status = avcodec_send_packet (reading->decoder, reading->packet);
  av_packet_unref (reading->packet);
  if (status >= 0)
    status = avcodec_send_packet (reading->decoder, NULL);
  return status < 0 ? status : avcodec_receive_frame (reading->decoder, reading->stored);
}

static int
convert (Reading *reading)
{
  const AVFrame *stored = reading->stored;
  AVFrame *argb = reading->argb = av_frame_alloc ();
  if (!argb)
    return AVERROR (ENOMEM);
  argb->format = AV_PIX_FMT_RGB32;
  argb->width = stored->width;
  argb->height = stored->height;
  int status = av_frame_get_buffer (argb, 0);
  if (status < 0)
    return status;
  /* The default, faster arithmetic is off by a level or two. */
  struct SwsContext *scaler = sws_getContext (
      stored->width, stored->height, stored->format, argb->width, argb->height, argb->format,
      SWS_BILINEAR | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP, NULL, NULL, NULL);
  if (!scaler)
    return AVERROR_PATCHWELCOME;
  if (stored->color_range == AVCOL_RANGE_JPEG) {
    const int *coefficients = sws_getCoefficients (SWS_CS_ITU601);
    sws_setColorspaceDetails (scaler, coefficients, 1, coefficients, 1, 0, 1 << 16, 1 << 16);
  }
  status = sws_scale (scaler, (const uint8_t *const *) stored->data, stored->linesize, 0,
                      stored->height, argb->data, argb->linesize);
  sws_freeContext (scaler);
  av_frame_free (&reading->stored);
  return status;
}

static guint32
over_black (guint32 argb)
{
  const guint32 alpha = argb >> 24;
  if (alpha == 255)
    return argb;
  guint32 result = 0xff000000;
  for (int shift = 0; shift < 24; shift += 8)
    result |= ((argb >> shift & 255) * alpha + 127) / 255 << shift;
  return result;
}

cairo_surface_t *
eg_still_new (int width, int height, const char *path, GError **error)
{
  cairo_surface_t *image = cairo_image_surface_create (CAIRO_FORMAT_RGB24, width, height);
  if (cairo_surface_status (image) == CAIRO_STATUS_SUCCESS)
    return image;
  cairo_surface_destroy (image);
  eg_set_error (error, EG_ERROR_INPUT, _ ("There is not enough memory for %s at %d × %d pixels"),
                path, width, height);
  return NULL;
}

static cairo_surface_t *
copy_upright (const AVFrame *argb, int orientation, const char *path, GError **error)
{
  const bool transposed = orientation >= 5;
  const bool from_right = orientation % 4 >= 2;
  const bool from_bottom = (orientation - 1) % 4 >= 2;
  const int width = transposed ? argb->height : argb->width;
  const int height = transposed ? argb->width : argb->height;
  cairo_surface_t *image = eg_still_new (width, height, path, error);
  if (!image)
    return NULL;
  const ptrdiff_t stride = cairo_image_surface_get_stride (image) / sizeof (guint32);
  const ptrdiff_t across = from_right ? -1 : 1, down = from_bottom ? -stride : stride;
  guint32 *corner = (guint32 *) cairo_image_surface_get_data (image) +
                    (from_right ? width - 1 : 0) + (from_bottom ? (height - 1) * stride : 0);
  const ptrdiff_t x_step = transposed ? down : across, y_step = transposed ? across : down;
  for (ptrdiff_t y = 0; y < argb->height; y++) {
    const guint32 *row = (const guint32 *) (argb->data[0] + y * argb->linesize[0]);
    for (int x = 0; x < argb->width; x++)
      corner[y * y_step + x * x_step] = over_black (row[x]);
  }
  cairo_surface_mark_dirty (image);
  return image;
}

static bool
check_status (const char *path, int status, GError **error)
{
  return status >= 0 ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("Cannot decode the picture %s (%s); save it again as JPEG or PNG"), path,
                  av_err2str (status));
}

static bool
check_size (const char *path, gint64 width, gint64 height, GError **error)
{
  return MAX (width, height) <= EG_MAX_PANORAMA_PIXELS ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has %u × %u pixels; scale it down to at most %d on its longer side"), path,
                  (guint) width, (guint) height, EG_MAX_PANORAMA_PIXELS);
}

static bool
check_header (const EgInputFile *file, const EgStillHeader *header, GError **error)
{
  const char *path = file->path;
  if (header->codec == AV_CODEC_ID_NONE && eg_input_file_is_clip (file))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is a video clip; save one of its frames as JPEG or PNG"), path);
  if (header->codec == AV_CODEC_ID_NONE)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is not a JPEG, PNG, TIFF, WebP or BMP picture"),
                    path);
  return check_size (path, header->width, header->height, error) &&
         (file->size <= MAX_FILE_BYTES ||
          EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is larger than %d MB; save it as JPEG or PNG"),
                   path, MAX_FILE_BYTES / 1000000));
}

static bool
load (Reading *reading, const char *path, GError **error)
{
  g_autoptr (EgInputFile) file = eg_input_file_open (path, error);
  if (!file)
    return false;
  reading->header = eg_still_header_read (file);
  if (!check_header (file, &reading->header, error))
    return false;
  AVPacket *packet = reading->packet = av_packet_alloc ();
  if (!packet || av_new_packet (packet, (int) file->size) < 0)
    return check_status (path, AVERROR (ENOMEM), error);
  packet->flags |= AV_PKT_FLAG_KEY;
  errno = 0;
  if (!eg_input_file_read (file, 0, packet->data, packet->size))
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("Cannot read %s: %s"), path,
                    g_strerror (errno ? errno : EIO));
  return !eg_still_is_cut_short (&reading->header, packet->data, packet->size) ||
         EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is cut short after %d bytes; copy it again"), path,
                  packet->size);
}

cairo_surface_t *
eg_still_read (const char *path, EgGpano *gpano, GError **error)
{
  eg_libav_silence ();
  g_auto (Reading) reading = { 0 };
  if (!load (&reading, path, error))
    return NULL;
  *gpano = eg_gpano_find (reading.packet->data, reading.packet->size);
  if (!check_status (path, decode (&reading), error) ||
      !check_size (path, reading.stored->width, reading.stored->height, error) ||
      !check_status (path, convert (&reading), error))
    return NULL;
  return copy_upright (reading.argb, reading.header.orientation, path, error);
}

#include "eg-video-writer.h"

#include <libavutil/threadmessage.h>

#include "eg-frames.h"
#include "eg-libav-io.h"
#include "eg-text.h"
#include "eg-video-codecs.h"
#include "eg-video-sound.h"

enum {
  STEREO = 2,
  QUEUED_PICTURES = 2,
  HIGHEST_MP4_ORDER = 1,
  HIGHEST_MOV_ORDER = 3,
};

/* In the encoder's ticks. */
typedef struct {
  gint64 start;
  gint64 duration;
} Span;

typedef struct {
  AVFrame *frame;
  Span span;
} Picture;

struct EgVideoWriter {
  char *path;
  EgYuvFormat format;
  EgSpatialTags tags;
  EgMuxer *muxer;
  EgVideoSound *sound;
  AVBufferPool *pool;
  AVFrame *canvas;
  gint64 last_start; /* -1 before the first picture */

  AVThreadMessageQueue *queue; /* of Picture */
  GThread *thread;

  /* The thread's own while it runs. */
  AVCodecContext *encoder;
  int track;
  AVPacket *packet;
  GArray *spans; /* of the pictures inside the encoder, which does not pass on durations */
  int status;
};

static bool
is_mov (const char *path)
{
  return eg_has_extension (path, ".mov");
}

bool
eg_video_check (const char *path, const EgEncoding *encoding, int *highest_order, GError **error)
{
  if (!is_mov (path) && !eg_has_extension (path, ".mp4"))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("The name of the video %s must end in .mp4 or .mov"),
                    path);
  *highest_order = is_mov (path) ? HIGHEST_MOV_ORDER : HIGHEST_MP4_ORDER;
  return eg_video_codec_check (encoding, is_mov (path), path, error);
}

static gint64
take_duration (GArray *spans, gint64 start)
{
  for (guint i = 0; i < spans->len; i++) {
    const Span span = g_array_index (spans, Span, i);
    if (span.start == start) {
      g_array_remove_index_fast (spans, i);
      return span.duration;
    }
  }
  return 0;
}

/* NULL ends the track. Players drop a last picture whose packet has no duration. */
static int
encode (EgVideoWriter *writer, const AVFrame *frame)
{
  int status = avcodec_send_frame (writer->encoder, frame);
  while (status >= 0 && (status = avcodec_receive_packet (writer->encoder, writer->packet)) >= 0) {
    writer->packet->duration = take_duration (writer->spans, writer->packet->pts);
    status = eg_muxer_write (writer->muxer, writer->track, writer->encoder, writer->packet);
  }
  return status == AVERROR (EAGAIN) || status == AVERROR_EOF ? 0 : status;
}

static gpointer
encode_queue (gpointer user_data)
{
  EgVideoWriter *writer = user_data;
  int status = 0;
  Picture picture;
  while (status >= 0 && (status = av_thread_message_queue_recv (writer->queue, &picture, 0)) >= 0) {
    g_array_append_val (writer->spans, picture.span);
    status = encode (writer, picture.frame);
    av_frame_free (&picture.frame);
  }
  writer->status = status == AVERROR_EOF ? encode (writer, NULL) : status;
  av_thread_message_queue_set_err_send (writer->queue, status);
  return NULL;
}

static void
free_picture (gpointer message)
{
  av_frame_free (&((Picture *) message)->frame);
}

static int
start (EgVideoWriter *writer, const EgVideoParams *params)
{
  writer->packet = av_packet_alloc ();
  if (!writer->packet)
    return AVERROR (ENOMEM);
  int status = writer->track = eg_muxer_add_track (writer->muxer, writer->encoder,
                                                   eg_video_codec_tag (params->encoding.codec));
  if (status >= 0 && params->sound_channels > 0)
    status = eg_video_sound_open (&writer->sound, writer->muxer, params->sound_channels,
                                  params->sound_channels > STEREO && is_mov (writer->path),
                                  params->sound_rate_hz / params->sound_stretch);
  if (status >= 0)
    status = eg_muxer_start (writer->muxer, params->title, params->settings);
  if (status >= 0)
    status = av_thread_message_queue_alloc (&writer->queue, QUEUED_PICTURES, sizeof (Picture));
  if (status < 0)
    return status;
  av_thread_message_queue_set_free_func (writer->queue, free_picture);
  writer->thread = g_thread_new ("eg-encode", encode_queue, writer);
  return 0;
}

static bool
check_params (const char *path, const EgVideoParams *params, int *order, GError **error)
{
  int highest_order = 0;
  if (!eg_video_check (path, &params->encoding, &highest_order, error))
    return false;
  const int side = (int) sqrt (params->sound_channels);
  *order = MAX (0, side - 1);
  return params->sound_channels == STEREO ||
         (side * side == params->sound_channels && *order <= highest_order) ||
         EG_FAIL (
             error, EG_ERROR_USAGE,
             _ ("%s cannot hold %d channels of sound, only mono, stereo or AmbiX up to order %d"),
             path, params->sound_channels, highest_order);
}

EgVideoWriter *
eg_video_writer_open (const char *path, const EgVideoParams *params, GPtrArray *warnings,
                      GError **error)
{
  int order = 0;
  if (!check_params (path, params, &order, error))
    return NULL;
  eg_libav_silence ();
  g_autoptr (EgVideoWriter) writer = g_new0 (EgVideoWriter, 1);
  writer->path = g_strdup (path);
  writer->format = params->pictures.format;
  writer->tags = (EgSpatialTags){ params->is_spherical, order };
  writer->pool = eg_frame_pool_new (&writer->format);
  writer->last_start = -1;
  writer->spans = g_array_new (FALSE, FALSE, sizeof (Span));
  writer->muxer = eg_muxer_open (path, is_mov (path), error);
  if (writer->muxer)
    writer->encoder = eg_video_codec_open (&params->encoding, &params->pictures, path, error);
  if (!writer->encoder || !eg_muxer_check (writer->muxer, start (writer, params), error))
    return NULL;
  if (params->encoding.codec == EG_CODEC_H264 && writer->format.bits > 8)
    eg_warn (warnings,
             _ ("%s keeps the clip's 10 bits, which many players cannot show in H.264; --codec "
                "hevc is the usual choice for them"),
             path);
  return g_steal_pointer (&writer);
}

bool
eg_video_writer_canvas (EgVideoWriter *writer, EgYuv *canvas, GError **error)
{
  av_frame_free (&writer->canvas);
  writer->canvas = eg_frame_new ();
  const int status = eg_frame_from_pool (writer->canvas, writer->pool, &writer->format);
  *canvas = eg_frame_pixels (writer->canvas, &writer->format);
  return eg_muxer_check (writer->muxer, status, error);
}

bool
eg_video_writer_add_picture (EgVideoWriter *writer, double time_s, double duration_s,
                             GError **error)
{
  g_return_val_if_fail (writer->canvas, false);
  const double ticks_per_s = writer->encoder->time_base.den;
  const gint64 first_tick = MAX (llround (time_s * ticks_per_s), writer->last_start + 1);
  const gint64 end_tick = MAX (llround ((time_s + duration_s) * ticks_per_s), first_tick + 1);
  Picture picture = { g_steal_pointer (&writer->canvas), { first_tick, end_tick - first_tick } };
  picture.frame->pts = writer->last_start = first_tick;
  picture.frame->color_primaries = writer->encoder->color_primaries;
  picture.frame->color_trc = writer->encoder->color_trc;
  const int status = av_thread_message_queue_send (writer->queue, &picture, 0);
  if (status < 0)
    free_picture (&picture);
  return eg_muxer_check (writer->muxer, status, error);
}

bool
eg_video_writer_add_sound (EgVideoWriter *writer, const float *samples, int frames, GError **error)
{
  return !writer->sound ||
         eg_muxer_check (writer->muxer, eg_video_sound_add (writer->sound, samples, frames), error);
}

/* The thread empties the queue and then sees `reason`. */
static void
stop_thread (EgVideoWriter *writer, int reason)
{
  av_thread_message_queue_set_err_recv (writer->queue, reason);
  g_thread_join (g_steal_pointer (&writer->thread));
}

bool
eg_video_writer_commit (EgVideoWriter *writer, GError **error)
{
  g_return_val_if_fail (writer->thread, false);
  if (writer->last_start < 0)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("There is no picture to write to %s"), writer->path);
  const int sound_status = writer->sound ? eg_video_sound_finish (writer->sound) : 0;
  stop_thread (writer, AVERROR_EOF);
  return eg_muxer_check (writer->muxer, sound_status < 0 ? sound_status : writer->status, error) &&
         eg_muxer_commit (writer->muxer, &writer->tags, error);
}

void
eg_video_writer_free (EgVideoWriter *writer)
{
  if (writer->thread) {
    av_thread_message_flush (writer->queue);
    stop_thread (writer, AVERROR_EXIT);
  }
  av_thread_message_queue_free (&writer->queue);
  avcodec_free_context (&writer->encoder);
  av_packet_free (&writer->packet);
  av_frame_free (&writer->canvas);
  av_buffer_pool_uninit (&writer->pool);
  g_clear_pointer (&writer->sound, eg_video_sound_free);
  g_clear_pointer (&writer->muxer, eg_muxer_free);
  g_array_unref (writer->spans);
  g_free (writer->path);
  g_free (writer);
}

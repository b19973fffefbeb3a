#include "eg-clip.h"

#include <libavutil/threadmessage.h>

#include "eg-clip-source.h"
#include "eg-footage.h"
#include "eg-image.h"
#include "eg-libav-io.h"
#include "eg-reshaper.h"

enum {
  QUEUED_PICTURES = 2,
  MOST_STILL_ROWS = 4096,
  PLAIN_ROWS = 960,
  PLAIN_GREY = 0x404040,
  MOST_RATE_TERM = 1000000,
};

/* A time this close before a picture's is taken for it. */
static const double ROUNDING_PICTURES = 1e-6;

struct EgClip {
  EgClipInfo info;
  double start_s;
  AVFrame *shown;
  double shown_s;

  /* For a still picture. */
  gint64 next_repeat;

  /* For a file. The last two are the thread's own while it runs. */
  AVThreadMessageQueue *queue; /* of EgTimedFrame */
  GThread *thread;
  bool has_ended;
  EgClipSource *source;
  GError *failure;
};

bool
eg_is_clip (const char *path)
{
  g_autoptr (EgInputFile) file = eg_input_file_open (path, NULL);
  return file && eg_input_file_is_clip (file);
}

static void
free_timed_frame (gpointer message)
{
  av_frame_free (&((EgTimedFrame *) message)->frame);
}

static bool
open_queue (EgClip *clip, const char *path, GError **error)
{
  if (!eg_frame_check (
          av_thread_message_queue_alloc (&clip->queue, QUEUED_PICTURES, sizeof (EgTimedFrame)),
          path, error))
    return false;
  av_thread_message_queue_set_free_func (clip->queue, free_timed_frame);
  return true;
}

EgClip *
eg_clip_open (const char *path, const EgLayout *layout, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgClip) clip = g_new0 (EgClip, 1);
  clip->source = eg_clip_source_open (path, layout, &clip->info, warnings, error);
  if (!clip->source || !eg_clip_source_measure (clip->source, &clip->info, error) ||
      !open_queue (clip, path, error))
    return NULL;
  return g_steal_pointer (&clip);
}

EgClip *
eg_clip_of_footage (EgFootage *footage, GError **error)
{
  g_autoptr (EgClip) clip = g_new0 (EgClip, 1);
  clip->info = eg_footage_info (footage)->pictures;
  clip->source = eg_clip_source_of_footage (footage, error);
  return clip->source && open_queue (clip, _ ("the background"), error) ? g_steal_pointer (&clip)
                                                                        : NULL;
}

static cairo_surface_t *
plain_image (void)
{
  cairo_surface_t *image = eg_image_new (1, 1);
  *eg_image_row (image, 0) = PLAIN_GREY;
  return image;
}

EgClip *
eg_clip_of_still (cairo_surface_t *panorama, double fps, double duration_s, GError **error)
{
  eg_libav_silence ();
  const int given_rows = panorama ? cairo_image_surface_get_height (panorama) : PLAIN_ROWS;
  const int rows = CLAMP (given_rows + given_rows % 2, 2, MOST_STILL_ROWS);
  const AVRational rate = av_d2q (fps, MOST_RATE_TERM);
  g_autoptr (EgClip) clip = g_new0 (EgClip, 1);
  clip->info = (EgClipInfo){ .format = { 2 * rows, rows, 8, false, EG_YUV_BT709 },
                             .primaries = AVCOL_PRI_BT709,
                             .transfer = AVCOL_TRC_BT709,
                             .duration_s = duration_s,
                             .fps = av_q2d (rate),
                             .ticks_per_s = rate.num };
  clip->shown = eg_frame_new ();
  g_autoptr (cairo_surface_t) plain = panorama ? NULL : plain_image ();
  g_autofree char *chain = eg_scale_chain (NULL, &clip->info.format, 2 * rows, rows);
  const int status = eg_frame_from_image (clip->shown, panorama ? panorama : plain, chain);
  return eg_frame_check (status, _ ("the background"), error) ? g_steal_pointer (&clip) : NULL;
}

void
eg_clip_stop (EgClip *clip, GPtrArray *warnings)
{
  if (!clip->thread)
    return;
  av_thread_message_queue_set_err_send (clip->queue, AVERROR_EXIT);
  g_clear_pointer (&clip->thread, g_thread_join);
  clip->has_ended = true;
  eg_clip_source_warn (clip->source, clip->shown_s, warnings);
}

void
eg_clip_free (EgClip *clip)
{
  eg_clip_stop (clip, NULL);
  av_thread_message_queue_free (&clip->queue);
  av_frame_free (&clip->shown);
  g_clear_pointer (&clip->source, eg_clip_source_free);
  g_clear_error (&clip->failure);
  g_free (clip);
}

const EgClipInfo *
eg_clip_info (const EgClip *clip)
{
  return &clip->info;
}

void
eg_clip_start_at (EgClip *clip, double time_s)
{
  g_return_if_fail (!clip->thread && !clip->has_ended);
  clip->start_s = fmax (0, time_s);
  clip->next_repeat = (gint64) fmin (clip->start_s * clip->info.fps + ROUNDING_PICTURES, 1e18);
}

static gpointer
decode_ahead (gpointer user_data)
{
  EgClip *clip = user_data;
  EgTimedFrame next;
  bool goes_on = eg_clip_source_seek (clip->source, clip->start_s, &clip->failure);
  while (goes_on && eg_clip_source_read (clip->source, &next, &clip->failure) > 0) {
    goes_on = next.time_s + (1 - ROUNDING_PICTURES) * next.duration_s > clip->start_s &&
              av_thread_message_queue_send (clip->queue, &next, 0) >= 0;
    if (!goes_on)
      free_timed_frame (&next);
  }
  av_thread_message_queue_set_err_recv (clip->queue, AVERROR_EOF);
  return NULL;
}

static int
read_repeat (EgClip *clip, EgClipPicture *picture)
{
  const EgClipInfo *info = &clip->info;
  if (clip->next_repeat >= fmax (1, info->duration_s * info->fps - ROUNDING_PICTURES))
    return 0;
  *picture = (EgClipPicture){ eg_frame_pixels (clip->shown, &info->format),
                              clip->next_repeat++ / info->fps, 1 / info->fps };
  return 1;
}

int
eg_clip_read (EgClip *clip, EgClipPicture *picture, GPtrArray *warnings, GError **error)
{
  if (!clip->source)
    return read_repeat (clip, picture);
  av_frame_free (&clip->shown);
  if (!clip->thread && !clip->has_ended)
    clip->thread = g_thread_new ("eg-decode", decode_ahead, clip);
  EgTimedFrame next;
  if (av_thread_message_queue_recv (clip->queue, &next, 0) >= 0) {
    clip->shown = next.frame;
    clip->shown_s = next.time_s;
    *picture = (EgClipPicture){ eg_frame_pixels (next.frame, &clip->info.format), next.time_s,
                                next.duration_s };
    return 1;
  }
  clip->has_ended = true;
  g_clear_pointer (&clip->thread, g_thread_join);
  eg_clip_source_warn (clip->source, INFINITY, warnings);
  if (clip->failure)
    g_propagate_error (error, g_error_copy (clip->failure));
  return clip->failure ? -1 : 0;
}

cairo_surface_t *
eg_clip_still (const char *path, const EgLayout *layout, double time_s, GPtrArray *warnings,
               GError **error)
{
  EgClipInfo info;
  EgTimedFrame picture;
  g_autoptr (EgClipSource) source = eg_clip_source_open (path, layout, &info, warnings, error);
  if (!source || !eg_clip_source_seek (source, time_s, error) ||
      eg_clip_source_read (source, &picture, error) <= 0)
    return NULL;
  eg_clip_source_warn (source, INFINITY, warnings);
  g_autoptr (AVFrame) frame = picture.frame;
  const int width = info.format.width;
  g_autofree char *chain = eg_scale_chain (&info.format, NULL, width, width / 2);
  return eg_frame_to_image (frame, chain, path, error);
}

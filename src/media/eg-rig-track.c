#include "eg-rig-track.h"

#include <math.h>

#include "eg-picture-track.h"
#include "eg-reshaper.h"
#include "eg-rig.h"
#include "eg-still.h"

static const double ROUNDING_S = 1e-6;

struct EgRigTrack {
  const EgRigSource *source;
  EgTimedFrame shown;

  /* Of a video track. */
  EgInputFile *input;
  EgPictureTimeline *timeline;
  EgReshaper *reshaper;

  EgYuvFormat own;          /* of the upright pictures */
  EgFrameFilter *converter; /* to the source's format, once there is need of one */
};

/* The reshaper leaves the size of what it takes for a panorama. */
static EgReshaper *
reshaper_of (const EgRigTrack *track)
{
  const AVFrame *first = eg_picture_timeline_first (track->timeline);
  const EgTurn turn = eg_clip_turn (eg_picture_timeline_stream (track->timeline));
  const int width = turn.transposes ? first->height : first->width;
  const int height = turn.transposes ? first->width : first->height;
  return eg_reshaper_new (first, turn,
                          &(EgPlacement){ .eye_width = MAX (2, width / 2 * 2),
                                          .eye_height = MAX (2, height / 2 * 2),
                                          .projection = EG_PROJECTION_EQUIRECT,
                                          .area = { 0, 0, 1, 1 },
                                          .is_panorama = true });
}

/* With 10 bits, the way through YUV costs no level of the picture's 8. */
static EgYuvFormat
still_format (int width, int height)
{
  return (EgYuvFormat){ width + width % 2, height + height % 2, 10, false, EG_YUV_BT709 };
}

EgRigTrack *
eg_rig_track_open (const EgRigSource *source, GError **error)
{
  g_autoptr (EgRigTrack) track = g_new0 (EgRigTrack, 1);
  track->source = source;
  if (source->still) {
    track->own = still_format (source->still->width, source->still->height);
    return g_steal_pointer (&track);
  }
  if (!(track->input = eg_input_file_open (source->path, error)) ||
      !(track->timeline = eg_picture_timeline_open (track->input, source->stream, error)))
    return NULL;
  track->reshaper = reshaper_of (track);
  track->own = *eg_reshaper_format (track->reshaper);
  return g_steal_pointer (&track);
}

void
eg_rig_track_free (EgRigTrack *track)
{
  av_frame_free (&track->shown.frame);
  g_clear_pointer (&track->converter, eg_frame_filter_free);
  g_clear_pointer (&track->reshaper, eg_reshaper_free);
  g_clear_pointer (&track->timeline, eg_picture_timeline_free);
  g_clear_pointer (&track->input, eg_input_file_free);
  g_free (track);
}

static bool
find_still (GArray *sources, const char *path, GError **error)
{
  EgGpano gpano;
  g_autoptr (cairo_surface_t) image = eg_still_read (path, &gpano, error);
  if (!image)
    return false;
  const EgYuvFormat format =
      still_format (cairo_image_surface_get_width (image), cairo_image_surface_get_height (image));
  const EgRigSource source = { path, .still = eg_frame_new (), .info.format = format };
  g_array_append_val (sources, source);
  g_autofree char *chain = eg_scale_chain (NULL, &format, format.width, format.height);
  return eg_frame_check (eg_frame_from_image (source.still, image, chain), path, error);
}

/* `*origin_s` is where the track starts on the clock that the file's tracks share. */
static bool
measure (EgRigSource *source, double *origin_s, GError **error)
{
  g_autoptr (EgRigTrack) track = eg_rig_track_open (source, error);
  if (!track)
    return false;
  const AVFrame *first = eg_picture_timeline_first (track->timeline);
  EgClipInfo *info = &source->info;
  *info =
      (EgClipInfo){ track->own, first->color_primaries, first->color_trc,
                    .ticks_per_s = eg_picture_timeline_stream (track->timeline)->time_base.den };
  *origin_s = eg_picture_timeline_origin_s (track->timeline);
  return eg_picture_timeline_measure (track->timeline, &info->duration_s, &info->fps, error);
}

bool
eg_rig_sources_find (GArray *sources, const char *path, double start_s, GError **error)
{
  g_autoptr (EgInputFile) input = eg_input_file_open (path, error);
  if (!input)
    return false;
  if (!eg_input_file_is_clip (input))
    return find_still (sources, path, error);
  int streams[EG_MAX_LENSES];
  double origins_s[EG_MAX_LENSES];
  const int count = eg_picture_track_list (input, streams, EG_MAX_LENSES, error);
  for (int i = 0; i < count; i++) {
    EgRigSource source = { path, .stream = streams[i] };
    if (!measure (&source, &origins_s[i], error))
      return false;
    source.start_s = start_s + origins_s[i] - origins_s[0];
    g_array_append_val (sources, source);
  }
  return count > 0;
}

static int
convert (EgRigTrack *track, AVFrame *frame)
{
  const EgYuvFormat *format = &track->source->info.format;
  int status = track->reshaper ? eg_reshaper_run (track->reshaper, frame) : 0;
  if (status < 0 || eg_yuv_formats_equal (&track->own, format))
    return status;
  if (!track->converter) {
    g_autofree char *chain = eg_scale_chain (&track->own, format, format->width, format->height);
    status = eg_frame_filter_open (&track->converter, frame, chain);
  }
  return status < 0 ? status : eg_frame_filter_run (track->converter, frame);
}

/* Returns 1 with another picture, 0 if it stays the same, or -1 with an error. */
static int
advance (EgRigTrack *track, double time_s, GError **error)
{
  EgTimedFrame *shown = &track->shown;
  if (!shown->frame && !eg_picture_timeline_seek (track->timeline, time_s, error))
    return -1;
  bool has_moved = false;
  while (!shown->frame || shown->time_s + shown->duration_s <= time_s + ROUNDING_S) {
    EgTimedFrame next;
    const int found = eg_picture_timeline_read (track->timeline, &next, error);
    if (found <= 0)
      return found < 0 ? -1 : has_moved;
    av_frame_free (&shown->frame);
    *shown = next;
    has_moved = true;
  }
  return has_moved;
}

const EgTimedFrame *
eg_rig_track_reach (EgRigTrack *track, double time_s, GError **error)
{
  const int moved = track->timeline ? advance (track, time_s, error) : !track->shown.frame;
  if (moved <= 0)
    return moved == 0 ? &track->shown : NULL;
  int status = 0;
  if (!track->timeline) {
    track->shown = (EgTimedFrame){ eg_frame_new (), 0, INFINITY };
    status = av_frame_ref (track->shown.frame, track->source->still);
  }
  if (status >= 0)
    status = convert (track, track->shown.frame);
  return eg_frame_check (status, track->source->path, error) ? &track->shown : NULL;
}

void
eg_rig_track_warn (const EgRigTrack *track, GPtrArray *warnings)
{
  if (track->timeline)
    eg_picture_timeline_warn (track->timeline, warnings);
}

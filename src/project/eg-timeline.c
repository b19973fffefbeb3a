#include "eg-timeline.h"

#include "eg-cairo.h"
#include "eg-input.h"
#include "eg-number.h"

static const double ROUNDING_S = 1e-6;
static const double UNREMARKED_GAP_S = 0.5;

struct EgTimeline {
  EgTimelineInfo info;
  EgClip *clip;
  EgClipPicture picture; /* the last that was read */
  double slow;           /* 1 for a still picture, which is repeated at the video's own pace */
  double begin_s;        /* on the clip's clock, as is the next */
  double end_s;
  gint64 frames; /* given so far */
};

static bool
open_still (EgTimeline *timeline, const EgSettings *settings, const char *path, GPtrArray *warnings,
            GError **error)
{
  EgTimelineInfo *info = &timeline->info;
  g_autoptr (cairo_surface_t) panorama =
      path ? eg_background_read_still (settings, path, warnings, error) : NULL;
  if (path && !panorama)
    return false;
  info->sync.confidence = NAN;
  info->pace = 1 / eg_settings_number (settings, EG_SET_SLOW);
  info->from_s = info->heard_from_s;
  info->to_s = info->heard_to_s;
  timeline->slow = 1;
  timeline->end_s = INFINITY;
  timeline->clip = eg_clip_of_still (panorama, eg_settings_number (settings, EG_SET_FPS),
                                     (info->to_s - info->from_s) / info->pace, error);
  return timeline->clip && eg_clip_read (timeline->clip, &timeline->picture, warnings, error) > 0;
}

static bool
refuse_apart (const EgTimelineInfo *info, const char *path, double duration_s, GError **error)
{
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s covers %s to %s s of the recording, and the chosen sound lasts from %s to "
                     "%s s; check --offset and --trim"),
                  path, eg_number_fixed (info->sync.offset_s, 2).text,
                  eg_number_fixed (info->sync.offset_s + duration_s, 2).text,
                  eg_number_fixed (info->heard_from_s, 2).text,
                  eg_number_fixed (info->heard_to_s, 2).text);
}

static bool
open_clip (EgTimeline *timeline, const EgSettings *settings, const char *path,
           const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  EgTimelineInfo *info = &timeline->info;
  const EgProgress waiting = eg_progress_part (progress, 0, 0);
  if (!(timeline->clip = eg_background_open_clip (settings, path, &waiting, warnings, error)) ||
      !eg_background_align (settings, path, &info->sync, progress, warnings, error))
    return false;
  if (eg_settings_has (settings, EG_SET_FPS))
    eg_warn (warnings, _ ("The video keeps the frame times of %s; --fps is for a still picture"),
             path);

  const double offset_s = info->sync.offset_s, clock = eg_sync_pace (&info->sync);
  const double duration_s = eg_clip_info (timeline->clip)->duration_s;
  double from_s = offset_s, to_s = INFINITY;
  eg_settings_span (settings, EG_SET_TRIM, &from_s, &to_s);
  timeline->slow = eg_settings_number (settings, EG_SET_SLOW);
  timeline->end_s = (to_s - offset_s) / clock;
  if (from_s > offset_s)
    eg_clip_start_at (timeline->clip, (from_s - offset_s) / clock);
  const int status = eg_clip_read (timeline->clip, &timeline->picture, warnings, error);
  if (status <= 0)
    return status == 0 && refuse_apart (info, path, duration_s, error);

  /* Slow motion has frames between the pictures, so it can start just where it is asked to. */
  timeline->begin_s =
      timeline->slow > 1 ? fmax (0, from_s - offset_s) / clock : timeline->picture.time_s;
  info->pace = clock / timeline->slow;
  info->from_s = offset_s + timeline->begin_s * clock;
  info->to_s = offset_s + fmin (timeline->end_s, duration_s) * clock;
  const double shared_s =
      fmin (info->to_s, info->heard_to_s) - fmax (info->from_s, info->heard_from_s);
  if (shared_s <= 0)
    return refuse_apart (info, path, duration_s, error);
  if (info->to_s - info->from_s - shared_s > UNREMARKED_GAP_S)
    eg_warn (warnings, _ ("The recording covers %s s of the %s s of %s; the rest has no map"),
             eg_number_fixed (shared_s, 1).text,
             eg_number_fixed (info->to_s - info->from_s, 1).text, path);
  return true;
}

EgTimeline *
eg_timeline_new (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                 GError **error)
{
  g_autoptr (EgInput) input = eg_input_open (settings, warnings, error);
  if (!input || !eg_background_check (settings, error))
    return NULL;
  g_autoptr (EgTimeline) timeline = g_new0 (EgTimeline, 1);
  timeline->info.heard_from_s = (double) input->first_frame / input->info->rate_hz;
  timeline->info.heard_to_s = (double) (input->first_frame + input->frames) / input->info->rate_hz;
  const char *path = eg_background_path (settings, warnings);
  if (!(path && eg_is_clip (path) ? open_clip (timeline, settings, path, progress, warnings, error)
                                  : open_still (timeline, settings, path, warnings, error)))
    return NULL;
  timeline->info.pictures = *eg_clip_info (timeline->clip);
  return g_steal_pointer (&timeline);
}

void
eg_timeline_free (EgTimeline *timeline)
{
  g_clear_pointer (&timeline->clip, eg_clip_free);
  g_free (timeline);
}

const EgTimelineInfo *
eg_timeline_info (const EgTimeline *timeline)
{
  return &timeline->info;
}

static int
next_picture (EgTimeline *timeline, EgTimelineFrame *frame, GPtrArray *warnings, GError **error)
{
  EgClipPicture *picture = &timeline->picture;
  const int status =
      timeline->frames > 0 ? eg_clip_read (timeline->clip, picture, warnings, error) : 1;
  if (status <= 0)
    return status;
  *frame = (EgTimelineFrame){ &picture->pixels, picture->time_s - timeline->begin_s,
                              picture->duration_s };
  return picture->time_s < timeline->end_s - ROUNDING_S;
}

/* Frames come at the clip's mean rate, each with the picture that shows at its moment. */
static int
next_slowed (EgTimeline *timeline, EgTimelineFrame *frame, GPtrArray *warnings, GError **error)
{
  EgClipPicture *picture = &timeline->picture;
  const double fps = timeline->info.pictures.fps;
  *frame = (EgTimelineFrame){ &picture->pixels, (double) timeline->frames / fps, 1 / fps };
  const double moment_s = timeline->begin_s + frame->time_s / timeline->slow + ROUNDING_S;
  int status = moment_s < timeline->end_s;
  while (status > 0 && moment_s >= picture->time_s + picture->duration_s)
    status = eg_clip_read (timeline->clip, picture, warnings, error);
  return status;
}

int
eg_timeline_next (EgTimeline *timeline, EgTimelineFrame *frame, GPtrArray *warnings, GError **error)
{
  const int status = timeline->slow > 1 ? next_slowed (timeline, frame, warnings, error)
                                        : next_picture (timeline, frame, warnings, error);
  timeline->frames += status > 0;
  if (status == 0)
    eg_clip_stop (timeline->clip, warnings);
  return status;
}

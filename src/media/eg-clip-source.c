#include "eg-clip-source.h"

#include "eg-footage-reader.h"
#include "eg-number.h"
#include "eg-picture-track.h"
#include "eg-reshaper.h"
#include "eg-strips.h"

/* Tracks may round the same moment differently, to as little as 1/600 s. */
static const double SAME_MOMENT_S = 0.002;

struct EgClipSource {
  EgFootageReader *stitched; /* for a rig, which needs nothing else */

  EgInputFile *input;
  EgPictureTimeline *main;
  EgReshaper *reshaper; /* unless there are strips */

  /* For a GoPro Max, whose back strip follows the times of the main one. */
  EgStrips *strips;
  EgPictureTimeline *back;
  EgTimedFrame back_shown; /* has no frame before the first read */
  double unpaired_s;       /* the first picture without a back strip of its own time, or NAN */
};

static void
prepare_reshaper (EgClipSource *source, const EgLayout *layout, GPtrArray *warnings)
{
  const AVStream *stream = eg_picture_timeline_stream (source->main);
  const AVFrame *first = eg_picture_timeline_first (source->main);
  const EgLayoutTags tags = eg_clip_tags (stream, first, source->input, warnings);
  const EgPlacement placement = eg_layout_place (layout, &tags, source->input->path, warnings);
  source->reshaper = eg_reshaper_new (first, eg_clip_turn (stream), &placement);
}

/* No tag is read: the camera gives the back strip a display matrix of zeros. */
static bool
prepare_strips (EgClipSource *source, int back_stream, const EgLayout *layout, GPtrArray *warnings,
                GError **error)
{
  const char *path = source->input->path;
  const AVFrame *first = eg_picture_timeline_first (source->main);
  if (!eg_is_strip_size (first->width, first->height))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is damaged: its pictures have %d × %d pixels, which is not what its "
                       "list of tracks says; copy it again"),
                    path, first->width, first->height);
  source->back = eg_picture_timeline_open (source->input, back_stream, error);
  if (!source->back)
    return false;
  source->strips = eg_strips_new (first);
  eg_warn (warnings,
           _ ("%s is read as a GoPro Max clip by published descriptions of its layout, untried on "
              "a camera's file; check the map against a source whose place you know"),
           path);
  if (layout->projection != EG_PROJECTION_AS_TAGGED || layout->stereo != EG_STEREO_AS_TAGGED ||
      layout->is_stretched)
    eg_warn (warnings, _ ("--projection, --stereo and --stretched do not apply to %s"), path);
  return true;
}

EgClipSource *
eg_clip_source_open (const char *path, const EgLayout *layout, EgClipInfo *info,
                     GPtrArray *warnings, GError **error)
{
  g_autoptr (EgClipSource) source = g_new0 (EgClipSource, 1);
  source->unpaired_s = NAN;
  source->input = eg_input_file_open (path, error);
  EgPictureTracks tracks;
  if (!source->input || !eg_picture_track_choose (source->input, &tracks, error))
    return NULL;
  source->main = eg_picture_timeline_open (source->input, tracks.main, error);
  if (!source->main)
    return NULL;
  if (tracks.back_strip < 0)
    prepare_reshaper (source, layout, warnings);
  else if (!prepare_strips (source, tracks.back_strip, layout, warnings, error))
    return NULL;
  const AVFrame *first = eg_picture_timeline_first (source->main);
  *info = (EgClipInfo){ .format = source->strips ? *eg_strips_format (source->strips)
                                                 : *eg_reshaper_format (source->reshaper),
                        .primaries = first->color_primaries,
                        .transfer = first->color_trc,
                        .ticks_per_s = eg_picture_timeline_stream (source->main)->time_base.den };
  return g_steal_pointer (&source);
}

EgClipSource *
eg_clip_source_of_footage (EgFootage *footage, GError **error)
{
  g_autoptr (EgClipSource) source = g_new0 (EgClipSource, 1);
  source->stitched = eg_footage_reader_open (footage, error);
  return source->stitched ? g_steal_pointer (&source) : NULL;
}

void
eg_clip_source_free (EgClipSource *source)
{
  g_clear_pointer (&source->stitched, eg_footage_reader_free);
  av_frame_free (&source->back_shown.frame);
  g_clear_pointer (&source->back, eg_picture_timeline_free);
  g_clear_pointer (&source->strips, eg_strips_free);
  g_clear_pointer (&source->reshaper, eg_reshaper_free);
  g_clear_pointer (&source->main, eg_picture_timeline_free);
  g_clear_pointer (&source->input, eg_input_file_free);
  g_free (source);
}

bool
eg_clip_source_measure (const EgClipSource *source, EgClipInfo *info, GError **error)
{
  return eg_picture_timeline_measure (source->main, &info->duration_s, &info->fps, error);
}

bool
eg_clip_source_seek (EgClipSource *source, double time_s, GError **error)
{
  if (source->stitched)
    eg_footage_reader_seek (source->stitched, time_s);
  return source->stitched || eg_picture_timeline_seek (source->main, time_s, error);
}

/* Goes on to the back strip that shows at this time of the clip, or to the nearest. Pairing by time
 * keeps the strips in step when one has lost a picture. */
static bool
follow (EgClipSource *source, double time_s, GError **error)
{
  EgTimedFrame *shown = &source->back_shown;
  const double own_s = time_s + eg_picture_timeline_origin_s (source->main) -
                       eg_picture_timeline_origin_s (source->back);
  if (!shown->frame && !eg_picture_timeline_seek (source->back, own_s, error))
    return false;
  while (!shown->frame || shown->time_s + shown->duration_s <= own_s + SAME_MOMENT_S) {
    EgTimedFrame next;
    const int found = eg_picture_timeline_read (source->back, &next, error);
    if (found < 0)
      return false;
    if (found == 0)
      break;
    av_frame_free (&shown->frame);
    *shown = next;
  }
  if (isnan (source->unpaired_s) && fabs (shown->time_s - own_s) > SAME_MOMENT_S)
    source->unpaired_s = time_s;
  return true;
}

static bool
make_panorama (EgClipSource *source, const EgTimedFrame *picture, GError **error)
{
  const char *path = source->input->path;
  if (!source->strips)
    return eg_frame_check (eg_reshaper_run (source->reshaper, picture->frame), path, error);
  return follow (source, picture->time_s, error) &&
         eg_frame_check (eg_strips_join (source->strips, picture->frame, source->back_shown.frame),
                         path, error);
}

int
eg_clip_source_read (EgClipSource *source, EgTimedFrame *picture, GError **error)
{
  if (source->stitched)
    return eg_footage_reader_read (source->stitched, picture, error);
  const int found = eg_picture_timeline_read (source->main, picture, error);
  if (found <= 0 || make_panorama (source, picture, error))
    return found;
  av_frame_free (&picture->frame);
  return -1;
}

void
eg_clip_source_warn (const EgClipSource *source, double before_s, GPtrArray *warnings)
{
  if (source->stitched) {
    eg_footage_reader_warn (source->stitched, before_s, warnings);
    return;
  }
  eg_picture_timeline_warn (source->main, warnings);
  /* The tracks of a cut file end a picture or two apart, and one warning tells of that. */
  if (source->back && !eg_container_is_cut (source->input))
    eg_picture_timeline_warn (source->back, warnings);
  if (!isnan (source->unpaired_s))
    eg_warn (warnings,
             _ ("The second video track of %s lacks pictures, first at %s s; there, the back, top "
                "and bottom are of another moment"),
             source->input->path, eg_number_fixed (source->unpaired_s, 2).text);
}

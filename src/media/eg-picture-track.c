#include "eg-picture-track.h"

#include "eg-box.h"
#include "eg-limits.h"
#include "eg-number.h"
#include "eg-strips.h"
#include "eg-text.h"

static const double LONE_PICTURE_FPS = 30;

static bool
refuse_unstitched (const char *path, GError **error)
{
  return EG_FAIL (
      error, EG_ERROR_INPUT,
      _ ("%s holds the pictures of a camera's lenses before stitching; give --rig, such as "
         "dual-fisheye, or export an equirectangular clip with the camera's own program"),
      path);
}

static bool
check_container (const EgInputFile *input, GError **error)
{
  const EgContainerKind kind = eg_container_of (input);
  if (kind == EG_CONTAINER_NONE)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is not an MP4, MOV, Matroska, WebM or AVI clip"),
                    input->path);
  const EgMp4Box root = eg_box_root (input);
  EgMp4Box moov;
  if (kind == EG_CONTAINER_MP4 && (!eg_box_find (&root, 0, "moov", &moov) || moov.is_cut))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s ends after %s bytes without its index (the moov box), so it was cut "
                       "short or never finished; copy it again, or let the camera repair it"),
                    input->path, eg_number ((double) input->size).text);
  return true;
}

/* -1 for a stream that is no moving picture. */
static gint64
pixels_of (const AVStream *stream)
{
  const bool is_video = stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
                        !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
  return is_video ? (gint64) stream->codecpar->width * stream->codecpar->height : -1;
}

static bool
check_stream (const AVStream *stream, const char *path, GError **error)
{
  const AVCodecParameters *codec = stream->codecpar;
  if (MAX (codec->width, codec->height) > EG_MAX_PANORAMA_PIXELS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %u × %u pixels; scale it down to at most %d on its longer side"),
                    path, codec->width, codec->height, EG_MAX_PANORAMA_PIXELS);
  return avcodec_find_decoder (codec->codec_id) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("This system's FFmpeg libraries cannot decode the video of %s (%s); save it "
                     "as H.264"),
                  path, avcodec_get_name (codec->codec_id));
}

static bool
is_strip (const AVStream *stream)
{
  return eg_is_strip_size (stream->codecpar->width, stream->codecpar->height);
}

bool
eg_picture_track_choose (const EgInputFile *input, EgPictureTracks *tracks, GError **error)
{
  g_autoptr (EgContainer) all =
      check_container (input, error) ? eg_container_open (input, -1, error) : NULL;
  if (!all)
    return false;
  const AVStream *largest = NULL, *last_equal = NULL;
  int equals = 0;
  for (guint i = 0; i < all->format->nb_streams; i++) {
    const AVStream *stream = all->format->streams[i];
    if (pixels_of (stream) > (largest ? pixels_of (largest) : -1)) {
      largest = stream;
      equals = 0;
    }
    if (largest && pixels_of (stream) == pixels_of (largest)) {
      last_equal = stream;
      equals++;
    }
  }
  if (!largest)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has no video track"), input->path);
  const bool has_strips = equals == 2 && is_strip (largest) && is_strip (last_equal);
  if (!has_strips && eg_has_extension (input->path, ".360"))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s lacks the two strips of a GoPro Max in a known size (largest video "
                       "tracks: %d of %d × %d pixels); export it as an equirectangular clip with "
                       "the camera's own program"),
                    input->path, equals, largest->codecpar->width, largest->codecpar->height);
  if ((!has_strips && equals > 1) || eg_has_extension (input->path, ".insv"))
    return refuse_unstitched (input->path, error);
  *tracks = (EgPictureTracks){ largest->index, has_strips ? last_equal->index : -1 };
  return check_stream (largest, input->path, error) &&
         (!has_strips || check_stream (last_equal, input->path, error));
}

int
eg_picture_track_list (const EgInputFile *input, int *streams, int most, GError **error)
{
  g_autoptr (EgContainer) all =
      check_container (input, error) ? eg_container_open (input, -1, error) : NULL;
  if (!all)
    return 0;
  gint64 most_pixels = 0;
  for (guint i = 0; i < all->format->nb_streams; i++)
    most_pixels = MAX (most_pixels, pixels_of (all->format->streams[i]));
  int count = 0;
  for (guint i = 0; i < all->format->nb_streams && count < most; i++) {
    if (pixels_of (all->format->streams[i]) < most_pixels)
      continue;
    if (!check_stream (all->format->streams[i], input->path, error))
      return 0;
    streams[count++] = (int) i;
  }
  if (count == 0)
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s has no video track"), input->path);
  return count;
}

/* `fps` comes in as the header's, or 0, and is kept if the stamps agree with it: those of Matroska
 * are rounded to milliseconds. */
static void
count_packets (EgContainer *video, double *duration_s, double *fps)
{
  const double tick_s = av_q2d (video->stream->time_base);
  double first_s = INFINITY, last_s = -INFINITY, steps = -1;
  while (eg_container_next (video)) {
    const AVPacket *packet = video->packet;
    const bool has_pts = packet->pts != AV_NOPTS_VALUE && video->kind != EG_CONTAINER_AVI;
    const gint64 ticks = has_pts ? packet->pts : packet->dts;
    if (ticks == AV_NOPTS_VALUE)
      continue;
    first_s = fmin (first_s, ticks * tick_s);
    last_s = fmax (last_s, ticks * tick_s);
    steps++;
  }
  const double span_s = fmax (0, last_s - first_s);
  if (span_s > 0 && !(fabs (steps / *fps - span_s) < tick_s))
    *fps = steps / span_s;
  if (*fps == 0)
    *fps = LONE_PICTURE_FPS;
  *duration_s = span_s + 1 / *fps;
}

bool
eg_picture_track_measure (const EgInputFile *input, int stream, double *duration_s, double *fps,
                          GError **error)
{
  g_autoptr (EgContainer) video = eg_container_open (input, stream, error);
  if (!video)
    return false;
  const AVRational rate = video->stream->avg_frame_rate;
  *fps = rate.num > 0 && rate.den > 0 ? av_q2d (rate) : 0;
  *duration_s = video->stream->duration * av_q2d (video->stream->time_base);
  if (!eg_container_has_whole_index (input) || *fps == 0 || *duration_s <= 0)
    count_packets (video, duration_s, fps);
  return eg_container_check (video, error);
}

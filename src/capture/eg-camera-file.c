#include "eg-camera-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>
#include <unistd.h>

enum {
  MOST_QUEUED_BYTES = 64 << 20,
  MOST_QUEUED_RAW_PICTURES = 15, /* so that a slow encoder keeps less than a second from the disk */
  FINISHING_S = 20,
};

static const EgCameraSpan NO_PICTURES = { NAN, NAN, 0, NAN };
static const double PAUSE_S = 1;
static const double TICK_S = 0.001; /* Matroska's */
/* The muxer holds each track back until the other has caught up. */
static const double LONGEST_WAIT_FOR_SOUND_S = 0.7;

static const char EVEN_PICTURES[] =
    "videoconvert ! videoscale ! video/x-raw,format=I420,width=[2,16384,2],height=[2,16384,2] ! ";
static const char H264[] = "x264enc tune=zerolatency speed-preset=ultrafast pass=qual quantizer=21 "
                           "vbv-buf-capacity=0 key-int-max=30 ! ";
static const char JPEG[] = "jpegenc quality=90 ! ";
static const char PCM[] = "audioconvert ! audio/x-raw,format=S16LE ! ";

struct EgCameraFile {
  char *path;
  int descriptor;
  GstElement *pipeline;
  GstAppSrc *sources[EG_TRACKS]; /* NULL for a track that it has not, or no more */
  bool is_raw;
  bool needs_key;
  double last_sound_s;
  EgCameraSpan span;
  char *failure;
};

static bool
muxer_takes (const GstCaps *caps)
{
  g_autoptr (GstElementFactory) muxer = gst_element_factory_find ("matroskamux");
  return muxer && gst_element_factory_can_sink_any_caps (muxer, caps);
}

/* The muxer's pad is named, since a source that has no caps yet would get one for video.
 *
 * medium: "video" or "audio"
 */
static void
append_track (GString *description, const char *medium, const GstCaps *caps, const char *encoding)
{
  g_autofree char *raw_type = g_strconcat (medium, "/x-raw", NULL);
  const bool is_raw = eg_gst_caps_are (caps, raw_type), is_kept = !is_raw && muxer_takes (caps);
  g_string_append_printf (description, " appsrc name=%s format=time max-bytes=0 ! %s%s muxer.%s_0",
                          medium, is_raw || is_kept ? "" : "decodebin ! ", is_kept ? "" : encoding,
                          medium);
}

static GstElement *
launch (const GstCaps *pictures, const GstCaps *sound, GError **error)
{
  g_autoptr (GString) description =
      g_string_new ("matroskamux name=muxer ! fdsink name=file sync=false async=false");
  g_autofree char *encoding =
      g_strconcat (EVEN_PICTURES, eg_gst_has_element ("x264enc") ? H264 : JPEG, NULL);
  append_track (description, "video", pictures, encoding);
  if (sound)
    append_track (description, "audio", sound, PCM);
  return eg_gst_launch (description->str, error);
}

static GstAppSrc *
source_of (GstElement *pipeline, const char *name, const GstCaps *caps)
{
  GstAppSrc *source = caps ? GST_APP_SRC (eg_gst_child (pipeline, name)) : NULL;
  if (source)
    gst_app_src_set_caps (source, caps);
  return source;
}

EgCameraFile *
eg_camera_file_create (const char *path, const GstCaps *pictures, const GstCaps *sound,
                       GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GstElement) pipeline = launch (pictures, sound, &cause);
  const int descriptor = pipeline ? open (path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
  if (descriptor < 0) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), path,
                  cause ? cause->message : g_strerror (errno));
    return NULL;
  }
  EgCameraFile *file = g_new (EgCameraFile, 1);
  *file = (EgCameraFile){
    .path = g_strdup (path),
    .descriptor = descriptor,
    .pipeline = gst_object_ref (pipeline),
    .sources = { source_of (pipeline, "video", pictures), source_of (pipeline, "audio", sound) },
    .is_raw = eg_gst_caps_are (pictures, "video/x-raw"),
    .needs_key = true,
    .span = NO_PICTURES,
  };
  g_object_set (eg_gst_child (pipeline, "file"), "fd", descriptor, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  return file;
}

static void
end_track (EgCameraFile *file, EgTrack track)
{
  if (file->sources[track])
    gst_app_src_end_of_stream (g_steal_pointer (&file->sources[track]));
}

static bool
is_full (const EgCameraFile *file, EgTrack track)
{
  GstAppSrc *source = file->sources[track];
  if (track == EG_TRACK_PICTURES && file->is_raw)
    return gst_app_src_get_current_level_buffers (source) >= MOST_QUEUED_RAW_PICTURES;
  return gst_app_src_get_current_level_bytes (source) > MOST_QUEUED_BYTES;
}

static void
add_picture (EgCameraFile *file, const EgCameraPacket *packet)
{
  EgCameraSpan *span = &file->span;
  const bool has_dropped = file->needs_key;
  file->needs_key = is_full (file, EG_TRACK_PICTURES) ||
                    (file->needs_key && !file->is_raw && !eg_gst_is_key (packet->sample));
  if (file->needs_key || packet->time_s < span->start_s ||
      (file->is_raw && packet->time_s < span->last_s + TICK_S))
    return;
  if (isnan (span->start_s))
    span->start_s = span->last_s = file->last_sound_s = packet->time_s;
  const double pause_s = packet->time_s - span->last_s;
  if (pause_s > PAUSE_S || (has_dropped && pause_s > 0)) {
    span->first_pause_s = fmin (span->first_pause_s, span->last_s);
    span->missed_s += pause_s;
    file->last_sound_s += pause_s;
  }
  span->last_s = fmax (span->last_s, packet->time_s);
  eg_gst_push (file->sources[EG_TRACK_PICTURES], packet->sample, packet->time_s - span->start_s);
  if (span->last_s - file->last_sound_s > LONGEST_WAIT_FOR_SOUND_S)
    end_track (file, EG_TRACK_SOUND);
}

void
eg_camera_file_add (EgCameraFile *file, const EgCameraPacket *packet)
{
  if (!file->sources[packet->track] || file->failure)
    return;
  if (packet->track == EG_TRACK_PICTURES) {
    add_picture (file, packet);
  } else if (packet->time_s >= file->span.start_s && !is_full (file, EG_TRACK_SOUND)) {
    file->last_sound_s = packet->time_s;
    eg_gst_push (file->sources[EG_TRACK_SOUND], packet->sample,
                 packet->time_s - file->span.start_s);
  }
}

EgCameraSpan
eg_camera_file_span (const EgCameraFile *file)
{
  return file->span;
}

gint64
eg_camera_file_bytes (const EgCameraFile *file)
{
  struct stat status;
  return fstat (file->descriptor, &status) == 0 ? status.st_size : 0;
}

bool
eg_camera_file_sync (const EgCameraFile *file)
{
  return fdatasync (file->descriptor) == 0 || errno == EINVAL;
}

/* Whether the pipeline has ended, well or badly. */
static bool
await_end (EgCameraFile *file, GstClockTime patience)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (file->pipeline);
  g_autoptr (GstMessage) message =
      file->failure
          ? NULL
          : gst_bus_timed_pop_filtered (bus, patience, GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
  if (message && GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    file->failure = eg_gst_failure (message);
  return message || file->failure;
}

const char *
eg_camera_file_failure (EgCameraFile *file)
{
  await_end (file, 0);
  return file->failure;
}

void
eg_camera_file_finish (EgCameraFile *file)
{
  end_track (file, EG_TRACK_PICTURES);
  end_track (file, EG_TRACK_SOUND);
  if (!isnan (file->span.start_s) && !await_end (file, FINISHING_S * GST_SECOND))
    file->failure = g_strdup (_ ("its last pictures could not be written in time"));
  gst_element_set_state (file->pipeline, GST_STATE_NULL);
  if (eg_camera_file_bytes (file) == 0)
    file->span = NO_PICTURES;
  if (isnan (file->span.start_s))
    g_unlink (file->path);
  else if (!eg_camera_file_sync (file) && !file->failure)
    file->failure = g_strdup (g_strerror (errno));
}

void
eg_camera_file_free (EgCameraFile *file)
{
  eg_gst_close (file->pipeline);
  close (file->descriptor);
  g_free (file->path);
  g_free (file->failure);
  g_free (file);
}

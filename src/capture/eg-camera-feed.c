#include "eg-camera-feed.h"

#include <math.h>

#include "eg-camera-source.h"
#include "eg-sound-wire.h"

enum {
  FIRST_PICTURE_S = 15,
  STALL_S = 2,
  MOST_RECENT_PACKETS = 1000,
  POLL_US = 10000,
};

static const double FIRST_SOUND_S = 1;  /* after the first picture */
static const double LATE_TRACK_S = 0.4; /* RTSP shows a track only with its first packet */
static const double RAW_COMPRESSION = 30;
static const double LEAST_MEASURED_S = 3;

struct EgCameraFeed {
  EgCameraInfo info;
  EgCameraStream *stream;

  GMutex lock; /* of all that follows */
  GstCaps *caps[EG_TRACKS];
  double arrival_s; /* of the latest picture */
  double opened_s;
  double bytes; /* since then, as they would be stored */
  char *ending;
  GQueue recent; /* EgCameraPacket, from the latest key frame on; empty if that is too long ago */
  EgCameraPreview *preview;
  int preview_pixels;
  EgCameraFile *file;
  double origin_s; /* NAN until the take has begun */
};

static void
packet_free (gpointer data)
{
  EgCameraPacket *packet = data;
  gst_sample_unref (packet->sample);
  g_free (packet);
}

static void
remember (EgCameraFeed *feed, const EgCameraPacket *packet)
{
  const bool is_key = packet->track == EG_TRACK_PICTURES && eg_gst_is_key (packet->sample);
  if (is_key || feed->recent.length >= MOST_RECENT_PACKETS)
    g_queue_clear_full (&feed->recent, packet_free);
  if (!is_key && feed->recent.length == 0)
    return;
  gst_sample_ref (packet->sample);
  g_queue_push_tail (&feed->recent, g_memdup2 (packet, sizeof *packet));
}

static void
write_packet (gpointer data, gpointer user_data)
{
  const EgCameraFeed *feed = user_data;
  EgCameraPacket packet = *(const EgCameraPacket *) data;
  packet.time_s -= feed->origin_s;
  eg_camera_file_add (feed->file, &packet);
}

static void
take (const EgCameraPacket *packet, gpointer user_data)
{
  EgCameraFeed *feed = user_data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  gst_caps_replace (&feed->caps[packet->track], gst_sample_get_caps (packet->sample));
  const bool is_raw = eg_gst_caps_are (feed->caps[packet->track], "video/x-raw");
  feed->bytes += (double) gst_buffer_get_size (gst_sample_get_buffer (packet->sample)) /
                 (is_raw ? RAW_COMPRESSION : 1);
  remember (feed, packet);
  if (feed->file && !isnan (feed->origin_s))
    write_packet ((gpointer) packet, feed);
  if (packet->track != EG_TRACK_PICTURES)
    return;
  feed->arrival_s = eg_monotonic_s ();
  if (feed->preview)
    eg_camera_preview_add (feed->preview, packet);
}

static void
end (const char *cause, gpointer user_data)
{
  EgCameraFeed *feed = user_data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  if (!feed->ending)
    feed->ending = eg_camera_source_label (cause);
}

/* Returns 1 once the tracks have begun, 0 while they may yet, or −1 with an error. */
static int
check_start (EgCameraFeed *feed, double *pictured_s, GError **error)
{
  double sound_wait_s = g_str_has_prefix (feed->info.source, "rtsp") ? LATE_TRACK_S : 0;
  if (eg_camera_stream_may_sound (feed->stream))
    sound_wait_s = FIRST_SOUND_S;
  const double now_s = eg_monotonic_s ();
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  if (feed->caps[EG_TRACK_PICTURES]) {
    *pictured_s = fmin (*pictured_s, now_s);
    if (!feed->caps[EG_TRACK_SOUND] && now_s - *pictured_s < sound_wait_s)
      return 0;
    feed->info.mode = eg_camera_describe_mode (feed->caps[EG_TRACK_PICTURES]);
    const GstStructure *mode = gst_caps_get_structure (feed->caps[EG_TRACK_PICTURES], 0);
    gst_structure_get_int (mode, "width", &feed->info.width);
    gst_structure_get_int (mode, "height", &feed->info.height);
    return 1;
  }
  if (feed->ending)
    eg_set_error (error, EG_ERROR_INPUT, _ ("The camera “%s” gives no picture: %s"),
                  feed->info.label, feed->ending);
  else if (now_s - feed->opened_s > FIRST_PICTURE_S)
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("The camera “%s” gave no picture in %d s; a GStreamer source must end where "
                     "its pictures come out, without a sink"),
                  feed->info.label, FIRST_PICTURE_S);
  else
    return 0;
  return -1;
}

EgCameraFeed *
eg_camera_feed_open (const char *source, GCancellable *cancellable, GError **error)
{
  g_autoptr (EgCameraFeed) feed = g_atomic_rc_box_new0 (EgCameraFeed);
  feed->info.source = g_strdup (source);
  feed->info.label = eg_camera_source_label (source);
  feed->opened_s = eg_monotonic_s ();
  g_mutex_init (&feed->lock);
  if (!(feed->stream = eg_camera_stream_new (source, (EgCameraListener){ take, end, feed }, error)))
    return NULL;
  double pictured_s = INFINITY;
  int status = 0;
  while (!g_cancellable_set_error_if_cancelled (cancellable, error) &&
         (status = check_start (feed, &pictured_s, error)) == 0)
    g_usleep (POLL_US);
  return status > 0 ? g_steal_pointer (&feed) : NULL;
}

EgCameraFeed *
eg_camera_feed_ref (EgCameraFeed *feed)
{
  return g_atomic_rc_box_acquire (feed);
}

static void
clear (gpointer data)
{
  EgCameraFeed *feed = data;
  g_clear_pointer (&feed->stream, eg_camera_stream_free);
  g_clear_pointer (&feed->preview, eg_camera_preview_free);
  g_clear_pointer (&feed->file, eg_camera_file_free);
  g_queue_clear_full (&feed->recent, packet_free);
  for (EgTrack track = 0; track < EG_TRACKS; track++)
    gst_clear_caps (&feed->caps[track]);
  g_mutex_clear (&feed->lock);
  g_free (feed->ending);
  g_free (feed->info.source);
  g_free (feed->info.label);
  g_free (feed->info.mode);
}

void
eg_camera_feed_unref (EgCameraFeed *feed)
{
  g_atomic_rc_box_release_full (feed, clear);
}

GPtrArray *
eg_camera_feeds_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) eg_camera_feed_unref);
}

const EgCameraInfo *
eg_camera_feed_info (const EgCameraFeed *feed)
{
  return &feed->info;
}

static char *
trouble_of (const EgCameraFeed *feed)
{
  if (feed->ending)
    return g_strdup (feed->ending);
  return eg_monotonic_s () - feed->arrival_s > STALL_S ? g_strdup (_ ("it sends no pictures"))
                                                       : NULL;
}

char *
eg_camera_feed_trouble (EgCameraFeed *feed)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  return trouble_of (feed);
}

double
eg_camera_feed_bytes_per_s (EgCameraFeed *feed)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  const double now_s = eg_monotonic_s ();
  if (feed->file && now_s - feed->origin_s > LEAST_MEASURED_S)
    return (double) eg_camera_file_bytes (feed->file) / (now_s - feed->origin_s);
  return feed->bytes / fmax (1, now_s - feed->opened_s);
}

static GstCaps *
copy_caps (EgCameraFeed *feed, EgTrack track)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  return feed->caps[track] ? gst_caps_ref (feed->caps[track]) : NULL;
}

/* Pipelines are made and closed outside the lock, for which the take's sound may be waiting. */
static bool
renew_preview (EgCameraFeed *feed, int most_pixels, GError **error)
{
  g_autoptr (GstCaps) caps = copy_caps (feed, EG_TRACK_PICTURES);
  EgCameraPreview *old = feed->preview, *preview = eg_camera_preview_new (caps, most_pixels, error);
  g_mutex_lock (&feed->lock);
  feed->preview = preview;
  feed->preview_pixels = most_pixels;
  if (preview && feed->recent.head)
    eg_camera_preview_add (preview, feed->recent.head->data);
  g_mutex_unlock (&feed->lock);
  g_clear_pointer (&old, eg_camera_preview_free);
  return preview != NULL;
}

int
eg_camera_feed_preview (EgCameraFeed *feed, int most_pixels, AVFrame **frame, EgYuvFormat *format,
                        GError **error)
{
  if (most_pixels != feed->preview_pixels && !renew_preview (feed, most_pixels, error))
    return -1;
  return feed->preview ? eg_camera_preview_next (feed->preview, frame, format, error) : 0;
}

bool
eg_camera_feed_record (EgCameraFeed *feed, const char *path, GError **error)
{
  g_autoptr (GstCaps) pictures = copy_caps (feed, EG_TRACK_PICTURES);
  g_autoptr (GstCaps) sound = copy_caps (feed, EG_TRACK_SOUND);
  EgCameraFile *file = eg_camera_file_create (path, pictures, sound, error);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  feed->file = file;
  feed->origin_s = NAN;
  return file != NULL;
}

void
eg_camera_feed_set_origin (EgCameraFeed *feed, double origin_s)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  const bool begins = feed->file && isnan (feed->origin_s);
  feed->origin_s = origin_s;
  g_autofree char *trouble = begins ? trouble_of (feed) : NULL;
  if (begins && !trouble)
    g_queue_foreach (&feed->recent, write_packet, feed);
}

static EgCameraReport
report_of (const EgCameraFeed *feed, EgCameraFile *file)
{
  const char *failure = eg_camera_file_failure (file);
  return (EgCameraReport){ eg_camera_file_span (file),
                           failure ? g_strdup (failure) : trouble_of (feed) };
}

EgCameraReport
eg_camera_feed_report (EgCameraFeed *feed)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&feed->lock);
  return report_of (feed, feed->file);
}

void
eg_camera_feed_sync (EgCameraFeed *feed)
{
  eg_camera_file_sync (feed->file);
}

EgCameraReport
eg_camera_feed_finish (EgCameraFeed *feed)
{
  g_mutex_lock (&feed->lock);
  EgCameraFile *file = g_steal_pointer (&feed->file);
  EgCameraReport report = report_of (feed, file);
  g_mutex_unlock (&feed->lock);
  eg_camera_file_finish (file);
  report.span = eg_camera_file_span (file);
  if (!report.failure)
    report.failure = g_strdup (eg_camera_file_failure (file));
  eg_camera_file_free (file);
  return report;
}

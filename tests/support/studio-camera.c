/* studio-camera KIND DELAY_MS: a camera that films the world, and gives it out that much later.
 *
 *   raw:   uncompressed pictures, through shared memory
 *   rtsp:  H.264 over RTSP, on this computer only
 *   sound: the same with a sound track
 *
 * It prints what to give to --camera, and ends when its own input closes. */
#include <gst/app/app.h>
#include <gst/rtsp-server/rtsp-server.h>
#include <stdio.h>
#include <unistd.h>

#include "eg-world.h"

#define PICTURES "video/x-raw,format=I420,width=256,height=128,framerate=30/1"

enum {
  PACKET_FRAMES = WORLD_RATE_HZ / WORLD_FPS,
  LUMA_BYTES = WORLD_WIDTH * WORLD_HEIGHT,
};

static gint64 delay_us;

typedef struct {
  bool is_sound;
  gint64 next; /* the number of a picture, or of its sound */
} Track;

static gint64
moment_us (gint64 picture)
{
  return picture * G_USEC_PER_SEC / WORLD_FPS + delay_us;
}

static GstBuffer *
picture_at (gint64 picture)
{
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, LUMA_BYTES * 3 / 2, NULL);
  gst_buffer_memset (buffer, 0, world_is_lit (picture) ? 200 : 50, LUMA_BYTES);
  gst_buffer_memset (buffer, LUMA_BYTES, 128, LUMA_BYTES / 2);
  return buffer;
}

static GstBuffer *
sound_at (gint64 picture)
{
  float samples[PACKET_FRAMES];
  for (int i = 0; i < PACKET_FRAMES; i++)
    samples[i] = world_sound (picture * PACKET_FRAMES + i);
  return gst_buffer_new_memdup (samples, sizeof samples);
}

static void
feed (GstElement *source, G_GNUC_UNUSED guint size, Track *track)
{
  if (track->next == 0)
    track->next = (g_get_monotonic_time () - delay_us) * WORLD_FPS / G_USEC_PER_SEC + 1;
  const gint64 picture = track->next++;
  g_usleep (MAX (0, moment_us (picture + track->is_sound) - g_get_monotonic_time ()));
  GstBuffer *buffer = track->is_sound ? sound_at (picture) : picture_at (picture);
  GST_BUFFER_PTS (buffer) = moment_us (picture) * GST_USECOND - gst_element_get_base_time (source);
  GST_BUFFER_DURATION (buffer) = GST_SECOND / WORLD_FPS;
  gst_app_src_push_buffer (GST_APP_SRC (source), buffer);
}

static void
attach_tracks (GstElement *bin)
{
  for (int is_sound = 0; is_sound < 2; is_sound++) {
    g_autoptr (GstElement) source =
        gst_bin_get_by_name (GST_BIN (bin), is_sound ? "sound" : "pictures");
    if (source)
      g_signal_connect (source, "need-data", G_CALLBACK (feed),
                        g_memdup2 (&(Track){ is_sound, 0 }, sizeof (Track)));
  }
}

static void
on_media (G_GNUC_UNUSED GstRTSPMediaFactory *factory, GstRTSPMedia *media)
{
  g_autoptr (GstElement) bin = gst_rtsp_media_get_element (media);
  attach_tracks (bin);
}

static void
serve_rtsp (bool has_sound)
{
  GstRTSPServer *server = gst_rtsp_server_new ();
  g_object_set (server, "address", "127.0.0.1", "service", "0", NULL);
  GstRTSPMediaFactory *factory = gst_rtsp_media_factory_new ();
  g_autofree char *description = g_strconcat (
      "( appsrc name=pictures is-live=true format=time caps=" PICTURES " ! "
      "x264enc tune=zerolatency speed-preset=ultrafast key-int-max=15 threads=1 ! "
      "video/x-h264,profile=baseline ! rtph264pay name=pay0 config-interval=-1 ",
      has_sound ? "appsrc name=sound is-live=true format=time "
                  "caps=audio/x-raw,format=F32LE,rate=48000,channels=1,layout=interleaved ! "
                  "audioconvert ! rtpL16pay name=pay1 )"
                : ")",
      NULL);
  gst_rtsp_media_factory_set_launch (factory, description);
  g_signal_connect (factory, "media-configure", G_CALLBACK (on_media), NULL);
  g_autoptr (GstRTSPMountPoints) mounts = gst_rtsp_server_get_mount_points (server);
  gst_rtsp_mount_points_add_factory (mounts, "/world", factory);
  gst_rtsp_server_attach (server, NULL);
  printf ("rtsp://tester:secret@127.0.0.1:%d/world\n", gst_rtsp_server_get_bound_port (server));
}

static void
serve_raw (void)
{
  g_autofree char *description = g_strdup_printf (
      "appsrc name=pictures is-live=true format=time caps=" PICTURES " ! "
      "shmsink socket-path=camera-%d shm-size=8000000 wait-for-connection=false sync=false",
      (int) getpid ());
  GstElement *pipeline = gst_parse_launch (description, NULL);
  attach_tracks (pipeline);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  printf ("shmsrc socket-path=camera-%d is-live=true do-timestamp=true ! " PICTURES "\n",
          (int) getpid ());
}

static gpointer
await_end (G_GNUC_UNUSED gpointer unused)
{
  while (getchar () != EOF)
    continue;
  _exit (0);
}

int
main (int argc, char **argv)
{
  gst_init (NULL, NULL);
  g_assert_cmpint (argc, ==, 3);
  delay_us = 1000 * g_ascii_strtoll (argv[2], NULL, 10);
  if (g_str_equal (argv[1], "raw"))
    serve_raw ();
  else
    serve_rtsp (g_str_equal (argv[1], "sound"));
  fflush (stdout);
  g_thread_unref (g_thread_new ("input", await_end, NULL));
  for (;;)
    g_main_context_iteration (NULL, TRUE);
}

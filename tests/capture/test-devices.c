/* What can be known of devices without a server. tests/cli/test-record.c records from those. */
#include <glib/gstdio.h>

#include "eg-block-clock.h"
#include "eg-busy-cards.h"
#include "eg-camera-feed.h"
#include "eg-camera-source.h"
#include "eg-recording.h"
#include "eg-ring.h"
#include "eg-sound-devices.h"
#include "eg-test.h"

enum {
  RING_BYTES = 200000,
  RATE_HZ = 48000,
  BLOCK_FRAMES = 480,
  BLOCKS = 3000,
  LOSS_BLOCK = 2000,
};

static gpointer
fill_ring (gpointer ring)
{
  for (guint32 count = 0; count < RING_BYTES; count++) {
    while (eg_ring_room (ring) < 3)
      g_thread_yield ();
    eg_ring_put (ring, (const guint8[]){ count, count >> 8, count >> 16 }, 3);
  }
  return NULL;
}

static void
test_ring (void)
{
  g_autoptr (EgRing) ring = eg_ring_new (10007);
  GThread *writer = g_thread_new ("writer", fill_ring, ring);
  for (guint32 done = 0; done < 3 * RING_BYTES; g_thread_yield ()) {
    const guint8 *bytes = NULL;
    const size_t size = eg_ring_peek (ring, &bytes);
    for (size_t i = 0; i < size; i++, done++)
      g_assert_cmpint (bytes[i], ==, (guint8) (done / 3 >> 8 * (done % 3)));
    eg_ring_drop (ring, size);
  }
  g_thread_join (writer);
}

typedef struct {
  double drift_ppm;
  double held_up_s; /* the computer is, at LOSS_BLOCK */
  int lost_frames;  /* before that block */
  bool is_reported;
} Device;

/* Returns all gaps' frames. Callbacks come up to 4 ms late. */
static gint64
play (Device device, double *error_s)
{
  g_autoptr (EgBlockClock) clock = eg_block_clock_new (RATE_HZ, false);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  const double frame_s = 1 / (RATE_HZ * (1 + 1e-6 * device.drift_ppm));
  const double resumed_s = 100 + LOSS_BLOCK * BLOCK_FRAMES * frame_s + device.held_up_s;
  gint64 gaps = 0;
  int placed_blocks = 0;
  double end_s = 0;
  for (int i = 0; i < BLOCKS; i++) {
    end_s = 100 + ((i + 1) * BLOCK_FRAMES + (i >= LOSS_BLOCK) * device.lost_frames) * frame_s;
    const double arrival_s =
        fmax (end_s, i >= LOSS_BLOCK ? resumed_s : 0) + g_rand_double_range (random, 0, 0.004);
    eg_block_clock_add (clock,
                        &(EgSoundBlock){ arrival_s - BLOCK_FRAMES * frame_s, arrival_s, 0,
                                         BLOCK_FRAMES, device.is_reported && i == LOSS_BLOCK },
                        NULL);
    for (EgPlacedBlock placed; eg_block_clock_next (clock, i == BLOCKS - 1, &placed);
         placed_blocks++) {
      g_assert_true (placed.gap_frames == 0 || placed_blocks == LOSS_BLOCK);
      gaps += placed.gap_frames;
    }
  }
  g_assert_cmpint (placed_blocks, ==, BLOCKS);
  *error_s = eg_block_clock_time_s (clock) - end_s;
  return gaps;
}

static void
test_block_clock (void)
{
  static const Device devices[] = {
    { 0, 0, 0, false },  { 200, 0, 0, false },  { -200, 0, 0, false },   { 0, 0.2, 0, false },
    { 0, 0.2, 0, true }, { 50, 0, 1234, true }, { 0, 0.7, 20000, true }, { 0, 0, 9600, false },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (devices); i++) {
    double error_s = NAN;
    assert_near (play (devices[i], &error_s), devices[i].lost_frames,
                 devices[i].lost_frames ? 0.0005 * RATE_HZ : 0);
    assert_near (error_s, 0, 0.0005);
  }
}

static void
put (const char *path, const char *text)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_mkdir_with_parents (folder, 0777);
  eg_test_write (path, text, -1);
}

static void
test_busy_cards (void)
{
  put ("proc/asound/cards", " 0 [PCH            ]: HDA-Intel - HDA Intel PCH\n      On board\n"
                            " 1 [Array          ]: USB-Audio - Array - 19\n      At a port\n");
  put ("proc/asound/pcm", "00-00: Analog : Analog : playback 1 : capture 1\n"
                          "00-02: Alt : Alt : capture 1\n"
                          "00-03: HDMI 0 : HDMI 0 : playback 1\n"
                          "01-00: USB Audio : USB Audio : playback 1 : capture 1\n");
  put ("proc/asound/card0/pcm0c/info",
       "name: Analog\nsubname: subdevice #0\nsubdevices_avail: 0\n");
  put ("proc/asound/card0/pcm0c/sub0/hw_params",
       "format: S32_LE\nchannels: 2\nrate: 44100 (44100/1)\n");
  put ("proc/asound/card0/pcm2c/info", "name: Alt\nsubdevices_avail: 1\n");
  put ("proc/asound/card1/pcm0c/info", "name: USB Audio\nsubdevices_avail: 0\n");
  put ("proc/asound/card1/pcm0c/sub0/status", "state: RUNNING\nowner_pid   : 77\n");
  put ("proc/asound/card1/stream0",
       "Array : USB Audio\n\nPlayback:\n    Channels: 64\n    Rates: 8000\n\nCapture:\n"
       "  Interface 1\n    Channels: 19\n    Rates: 44100, 48000\n"
       "  Interface 1\n    Channels: 8\n    Rates: 90000 - 180000 (continuous)\n");
  put ("proc/77/comm", "pipewire\n");
  g_autoptr (GArray) devices = g_array_new (FALSE, FALSE, sizeof (EgSoundDevice));
  eg_busy_cards_find ("nothing", devices);
  eg_busy_cards_find ("proc", devices);
  g_assert_cmpint (devices->len, ==, 2);
  g_autoptr (GError) error = NULL;
  g_assert_cmpint (eg_sound_devices_find (devices, "array", &error), ==, -1);
  assert_refusal (error, "“ALSA: Array - 19: USB Audio (hw:1,0)” is busy", "pipewire",
                  "19 inputs at 44100, 48000, 96000, 176400 Hz");
  g_assert_cmpint (eg_sound_devices_find (devices, "hw:0,0", &error), ==, -1);
  assert_refusal (error, "HDA Intel PCH: Analog", "another program", "2 inputs at 44100 Hz");
}

static void
test_best_mode (void)
{
  gst_init (NULL, NULL);
  g_autoptr (GstCaps) modes =
      gst_caps_from_string ("video/x-raw,width=7680,height=3840,framerate=5/1; "
                            "video/x-raw,width=3840,height=1920,framerate=30/1;"
                            "image/jpeg,width=3840,height=1920,framerate={15/1,30000/1001}; "
                            "video/x-h264,width=1920,height=960,framerate=60/1");
  g_autoptr (GstCaps) best = eg_camera_best_mode (modes);
  g_autofree char *text = eg_camera_describe_mode (best);
  g_assert_cmpstr (text, ==, "3840 × 1920, 29.97 a second, JPEG");
}

/* As V4L2 lists them from GStreamer 1.26 on, and with a kind of stream that has no size. */
static void
test_modes_that_cannot_be_stored (void)
{
  gst_init (NULL, NULL);
  g_autoptr (GstCaps) modes = gst_caps_from_string (
      "video/x-raw(memory:DMABuf),format=DMA_DRM,width=1920,height=960,framerate=30/1; "
      "video/mpegts,systemstream=true; video/x-h264,width=640,height=320; "
      "video/x-raw,format=YUY2,width=1920,height=960,framerate=30/1");
  g_autoptr (GstCaps) best = eg_camera_best_mode (modes);
  g_assert_cmpstr (gst_structure_get_string (gst_caps_get_structure (best, 0), "format"), ==,
                   "YUY2");
}

/* Until the file has been given pictures up to that time. */
static EgCameraReport
record (const char *source, const char *path, double until_s)
{
  g_autoptr (EgCameraFeed) feed = eg_camera_feed_open (source, NULL, NULL);
  g_assert_true (eg_camera_feed_record (feed, path, NULL));
  eg_camera_feed_set_origin (feed, eg_monotonic_s ());
  for (bool is_done = false; !is_done; g_usleep (10000)) {
    const EgCameraReport report = eg_camera_feed_report (feed);
    is_done = report.failure || report.span.last_s >= until_s;
    g_free (report.failure);
  }
  return eg_camera_feed_finish (feed);
}

/* G.711, as IP cameras send it. Its first packet comes well after the first picture. */
static void
test_compressed_sound (void)
{
  const EgCameraReport report =
      record ("videotestsrc is-live=true ! video/x-raw,width=64,height=32 ! jpegenc "
              "audiotestsrc is-live=true samplesperbuffer=1600 ! audio/x-raw,rate=8000 ! "
              "identity sleep-time=150000 ! alawenc",
              "talking.mkv", 0.6);
  g_assert_cmpstr (report.failure, ==, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (EgRecording) sound = eg_recording_open ((const char *const[]){ "talking.mkv", NULL },
                                                     EG_JOIN_AUTO, 0, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpfloat (eg_recording_info (sound)->rate_hz, ==, 8000);
}

/* Nothing decodes these pictures, and a project that named their empty file would not open. */
static void
test_file_that_never_begins (void)
{
  const EgCameraReport report =
      record ("videotestsrc is-live=true ! video/x-bayer,width=64,height=32", "bayer.mkv", 0);
  g_assert_true (isnan (report.span.start_s));
  g_assert_false (g_file_test ("bayer.mkv", G_FILE_TEST_EXISTS));
  g_assert_nonnull (strstr (report.failure, "bayer"));
  g_free (report.failure);
}

static void
test_passwords (void)
{
  static const char *const cases[][2] = {
    { "rtsp://ann:p@ss@camera.example/a", "rtsp://camera.example/a" },
    { "rtspsrc location=rtsp://camera.example user-pw=\"a b\" ! rtph264depay",
      "rtspsrc location=rtsp://camera.example ! rtph264depay" },
    { "rtsp://camera.example/user=ann_password=a_b_channel=1",
      "rtsp://camera.example/user=ann_password=" },
    { "rtsp://camera.example/live?user=ann&PWD=a1&channel=2",
      "rtsp://camera.example/live?user=ann&PWD=&channel=2" },
    { "srtsrc uri=srt://camera.example:9000?passphrase=a1 ! tsdemux",
      "srtsrc uri=srt://camera.example:9000?passphrase= ! tsdemux" },
    { "rtspsrc user-pw = 'a b' proxy-pw=a\\ b latency=0", "rtspsrc latency=0" },
    { "/dev/video0", "/dev/video0" },
  };
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *label = eg_camera_source_label (cases[i][0]);
    g_assert_cmpstr (label, ==, cases[i][1]);
  }
}

int
main (int argc, char **argv)
{
  eg_test_init (&argc, &argv);
  g_test_add_func ("/devices/ring", test_ring);
  g_test_add_func ("/devices/block-clock", test_block_clock);
  g_test_add_func ("/devices/busy-cards", test_busy_cards);
  g_test_add_func ("/devices/best-mode", test_best_mode);
  g_test_add_func ("/devices/modes-that-cannot-be-stored", test_modes_that_cannot_be_stored);
  g_test_add_func ("/devices/compressed-sound", test_compressed_sound);
  g_test_add_func ("/devices/file-that-never-begins", test_file_that_never_begins);
  g_test_add_func ("/devices/passwords", test_passwords);
  return g_test_run ();
}

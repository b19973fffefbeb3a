#include "eg-camera-preview.h"

#include <gst/video/video.h>
#include <math.h>

enum {
  MOST_WAITING_RAW = 1,
  MOST_WAITING_COMPRESSED = 15, /* a burst from the network is no reason to wait for a key frame */
};

struct EgCameraPreview {
  GstElement *pipeline;
  GstAppSrc *source;
  GstAppSink *screen;
  guint64 most_waiting;
  bool needs_key;
};

static int
scaled (int pixels, double factor)
{
  return 2 * MAX (1, (int) lround (pixels * factor / 2));
}

EgCameraPreview *
eg_camera_preview_new (const GstCaps *caps, int most_pixels, GError **error)
{
  const GstStructure *mode = gst_caps_get_structure (caps, 0);
  int width = most_pixels, height = most_pixels / 2;
  gst_structure_get_int (mode, "width", &width);
  gst_structure_get_int (mode, "height", &height);
  const double factor = fmin (1, (double) most_pixels / MAX (width, height));
  const bool is_raw = eg_gst_caps_are (caps, "video/x-raw");
  g_autofree char *description = g_strdup_printf (
      "appsrc name=source is-live=true format=time max-bytes=0 ! %s"
      "queue leaky=downstream max-size-buffers=1 ! videoscale add-borders=false ! videoconvert ! "
      "video/x-raw,format=I420,width=%d,height=%d ! "
      "appsink name=screen sync=false async=false max-buffers=1 drop=true",
      is_raw ? "" : "decodebin ! ", scaled (width, factor), scaled (height, factor));
  GstElement *pipeline = eg_gst_launch (description, error);
  if (!pipeline)
    return NULL;
  EgCameraPreview *preview = g_new (EgCameraPreview, 1);
  *preview =
      (EgCameraPreview){ pipeline, GST_APP_SRC (eg_gst_child (pipeline, "source")),
                         GST_APP_SINK (eg_gst_child (pipeline, "screen")),
                         is_raw || eg_gst_caps_are (caps, "image/jpeg") ? MOST_WAITING_RAW
                                                                        : MOST_WAITING_COMPRESSED,
                         true };
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  return preview;
}

void
eg_camera_preview_free (EgCameraPreview *preview)
{
  eg_gst_close (preview->pipeline);
  g_free (preview);
}

void
eg_camera_preview_add (EgCameraPreview *preview, const EgCameraPacket *packet)
{
  preview->needs_key =
      gst_app_src_get_current_level_buffers (preview->source) > preview->most_waiting ||
      (preview->needs_key && !eg_gst_is_key (packet->sample));
  if (!preview->needs_key)
    eg_gst_push (preview->source, packet->sample, packet->time_s);
}

static EgYuvFormat
format_of (const GstVideoInfo *info)
{
  const GstVideoColorMatrix matrix = info->colorimetry.matrix;
  return (EgYuvFormat){ info->width, info->height, 8,
                        info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255,
                        matrix == GST_VIDEO_COLOR_MATRIX_BT601    ? EG_YUV_BT601
                        : matrix == GST_VIDEO_COLOR_MATRIX_BT2020 ? EG_YUV_BT2020
                                                                  : EG_YUV_BT709 };
}

/* A copy, so that libav finds the alignment and the padding that it counts on. */
static AVFrame *
frame_of (GstSample *sample, EgYuvFormat *format)
{
  GstVideoInfo info;
  GstVideoFrame mapped;
  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample)) ||
      !gst_video_frame_map (&mapped, &info, gst_sample_get_buffer (sample), GST_MAP_READ))
    return NULL;
  *format = format_of (&info);
  EgYuv from = { .format = *format };
  for (int plane = 0; plane < 3; plane++) {
    from.planes[plane] = GST_VIDEO_FRAME_PLANE_DATA (&mapped, plane);
    from.strides[plane] = GST_VIDEO_FRAME_PLANE_STRIDE (&mapped, plane);
  }
  AVFrame *frame = eg_frame_new ();
  eg_frame_describe (frame, format);
  if (av_frame_get_buffer (frame, 0) < 0)
    av_frame_free (&frame);
  const EgYuv to = frame ? eg_frame_pixels (frame, format) : from;
  for (int pair = 0; frame && pair < format->height / 2; pair++)
    eg_yuv_copy_pair (&from, pair, &to, pair);
  gst_video_frame_unmap (&mapped);
  return frame;
}

int
eg_camera_preview_next (EgCameraPreview *preview, AVFrame **frame, EgYuvFormat *format,
                        GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (preview->pipeline);
  g_autoptr (GstMessage) failure = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  if (failure) {
    g_autofree char *cause = eg_gst_failure (failure);
    eg_set_error (error, EG_ERROR_INPUT, "%s", cause);
    return -1;
  }
  g_autoptr (GstSample) sample = gst_app_sink_try_pull_sample (preview->screen, 0);
  return sample && (*frame = frame_of (sample, format));
}

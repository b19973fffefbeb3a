#include "eg-camera-stream.h"

#include <math.h>

#include "eg-camera-source.h"
#include "eg-sound-wire.h"

/* A stamp further from its packet's arrival is on some clock of the source's own. */
static const double FURTHEST_STAMP_S = 5;

/* Into the forms that Matroska takes. */
static const char *const PARSERS[][2] = {
  { "video/x-h264", "h264parse ! video/x-h264,stream-format=avc,alignment=au ! " },
  { "video/x-h265", "h265parse ! video/x-h265,stream-format=hvc1,alignment=au ! " },
};

typedef struct {
  EgCameraStream *stream;
  int is_taken; /* atomic */
} Outlet;

struct EgCameraStream {
  EgCameraListener listener;
  GstElement *pipeline;
  GstElement *bin; /* the source's, which gets all other elements too */
  Outlet outlets[EG_TRACKS];
  int unparsed_pads; /* atomic; what a pad carries shows only with its first packets */
  GMutex lock;
  GCond closing;
  bool is_closing;
  double shift_s; /* added to all stamps */
};

static double
moment_s (EgCameraStream *self, GstSample *sample)
{
  const double now_s = eg_monotonic_s ();
  const GstClockTime running =
      gst_segment_to_running_time (gst_sample_get_segment (sample), GST_FORMAT_TIME,
                                   GST_BUFFER_PTS (gst_sample_get_buffer (sample)));
  if (!GST_CLOCK_TIME_IS_VALID (running))
    return now_s;
  const double stamp_s =
      (double) (gst_element_get_base_time (self->pipeline) + running) / GST_SECOND;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  if (fabs (stamp_s + self->shift_s - now_s) > FURTHEST_STAMP_S)
    self->shift_s = now_s - stamp_s;
  const double time_s = stamp_s + self->shift_s;
  while (!self->is_closing && eg_monotonic_s () < time_s)
    g_cond_wait_until (&self->closing, &self->lock, (gint64) ceil (time_s * G_USEC_PER_SEC));
  return time_s;
}

static GstFlowReturn
on_sample (GstAppSink *sink, gpointer user_data)
{
  const Outlet *outlet = user_data;
  EgCameraStream *self = outlet->stream;
  g_autoptr (GstSample) sample = gst_app_sink_pull_sample (sink);
  if (sample && gst_sample_get_caps (sample))
    self->listener.take (
        &(EgCameraPacket){ (EgTrack) (outlet - self->outlets), sample, moment_s (self, sample) },
        self->listener.user_data);
  return GST_FLOW_OK;
}

static void
on_end (G_GNUC_UNUSED GstAppSink *sink, gpointer user_data)
{
  const Outlet *outlet = user_data;
  const EgCameraStream *self = outlet->stream;
  if (outlet == &self->outlets[EG_TRACK_PICTURES])
    self->listener.end (_ ("its stream ended"), self->listener.user_data);
}

static GstBusSyncReply
on_message (G_GNUC_UNUSED GstBus *bus, GstMessage *message, gpointer user_data)
{
  const EgCameraStream *self = user_data;
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    g_autofree char *cause = eg_gst_failure (message);
    self->listener.end (cause, self->listener.user_data);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* The element, which may be NULL after an error, becomes the bin's. */
static void
attach (EgCameraStream *self, GstPad *pad, GstElement *element, const GError *error)
{
  if (!element) {
    self->listener.end (error->message, self->listener.user_data);
    return;
  }
  gst_bin_add (GST_BIN (self->bin), element);
  gst_element_sync_state_with_parent (element);
  g_autoptr (GstPad) sink = gst_element_get_static_pad (element, "sink");
  gst_pad_link (pad, sink);
}

static Outlet *
free_outlet (EgCameraStream *self, const GstCaps *caps)
{
  const char *type =
      gst_caps_get_size (caps) > 0 ? gst_structure_get_name (gst_caps_get_structure (caps, 0)) : "";
  const bool is_picture = g_str_has_prefix (type, "video/") || g_str_has_prefix (type, "image/");
  Outlet *outlet = &self->outlets[is_picture ? EG_TRACK_PICTURES : EG_TRACK_SOUND];
  return (is_picture || g_str_has_prefix (type, "audio/")) &&
                 g_atomic_int_compare_and_exchange (&outlet->is_taken, FALSE, TRUE)
             ? outlet
             : NULL;
}

static void
on_parsed (G_GNUC_UNUSED GstElement *parser, GstPad *pad, EgCameraStream *self)
{
  g_autoptr (GstCaps) caps = gst_pad_has_current_caps (pad) ? gst_pad_get_current_caps (pad)
                                                            : gst_pad_query_caps (pad, NULL);
  g_return_if_fail (self);
  Outlet *outlet = free_outlet (self, caps);
  g_atomic_int_add (&self->unparsed_pads, -1);
  const char *parsing = "";
  for (size_t i = 0; i < G_N_ELEMENTS (PARSERS); i++)
    parsing = eg_gst_caps_are (caps, PARSERS[i][0]) ? PARSERS[i][1] : parsing;
  g_autofree char *description =
      g_strconcat ("queue max-size-bytes=100000000 max-size-time=3000000000 ! ", parsing,
                   outlet ? "appsink name=end" : "fakesink",
                   " sync=false async=false enable-last-sample=false", NULL);
  g_autoptr (GError) error = NULL;
  GstElement *branch = gst_parse_bin_from_description_full (description, TRUE, NULL,
                                                            GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (branch && outlet)
    gst_app_sink_set_callbacks (GST_APP_SINK (eg_gst_child (branch, "end")),
                                &(GstAppSinkCallbacks){ .eos = on_end, .new_sample = on_sample },
                                outlet, NULL);
  attach (self, pad, branch, error);
}

static void
on_pad (G_GNUC_UNUSED GstElement *element, GstPad *pad, EgCameraStream *self)
{
  if (!GST_PAD_IS_SRC (pad) || gst_pad_is_linked (pad))
    return;
  g_atomic_int_inc (&self->unparsed_pads);
  g_autoptr (GError) error = NULL;
  GstElement *parser = gst_parse_launch ("parsebin", &error);
  if (parser)
    g_signal_connect (parser, "pad-added", G_CALLBACK (on_parsed), self);
  attach (self, pad, parser, error);
}

static gboolean
on_static_pad (GstElement *element, GstPad *pad, gpointer self)
{
  on_pad (element, pad, self);
  return TRUE;
}

/* A description links its own late pads first, since its handlers are older. */
static void
catch_open_pads (EgCameraStream *self)
{
  g_autoptr (GList) elements = g_list_copy (GST_BIN_CHILDREN (self->bin));
  for (const GList *link = elements; link; link = link->next) {
    g_signal_connect_after (link->data, "pad-added", G_CALLBACK (on_pad), self);
    gst_element_foreach_src_pad (link->data, on_static_pad, self);
  }
}

EgCameraStream *
eg_camera_stream_new (const char *source, EgCameraListener listener, GError **error)
{
  g_autoptr (GstElement) bin = eg_camera_source_new (source, error);
  if (!bin)
    return NULL;
  EgCameraStream *self = g_new (EgCameraStream, 1);
  *self = (EgCameraStream){ .listener = listener,
                            .pipeline = gst_object_ref_sink (gst_pipeline_new (NULL)),
                            .bin = bin,
                            .outlets = { { self, FALSE }, { self, FALSE } } };
  g_mutex_init (&self->lock);
  g_cond_init (&self->closing);
  g_autoptr (GstClock) monotonic = gst_system_clock_obtain ();
  gst_pipeline_use_clock (GST_PIPELINE (self->pipeline), monotonic);
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  gst_bus_set_sync_handler (bus, on_message, self, NULL);
  gst_bin_add (GST_BIN (self->pipeline), bin);
  catch_open_pads (self);
  /* Set here, since packets of a source that is not live come before the pipeline plays. */
  gst_element_set_start_time (self->pipeline, GST_CLOCK_TIME_NONE);
  gst_element_set_base_time (self->pipeline, gst_clock_get_time (monotonic));
  if (gst_element_set_state (self->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
    listener.end (_ ("it does not start"), listener.user_data);
  return self;
}

void
eg_camera_stream_free (EgCameraStream *stream)
{
  g_mutex_lock (&stream->lock);
  stream->is_closing = true;
  g_cond_broadcast (&stream->closing);
  g_mutex_unlock (&stream->lock);
  eg_gst_close (stream->pipeline);
  g_mutex_clear (&stream->lock);
  g_cond_clear (&stream->closing);
  g_free (stream);
}

bool
eg_camera_stream_may_sound (EgCameraStream *stream)
{
  return g_atomic_int_get (&stream->unparsed_pads) > 0 ||
         g_atomic_int_get (&stream->outlets[EG_TRACK_SOUND].is_taken);
}

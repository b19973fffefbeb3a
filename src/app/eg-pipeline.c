#include "eg-pipeline.h"

#include "eg-gst.h"

enum {
  BLOCKS_PER_S = 50
};

static const char AUTOMATIC_SINK[] = "autoaudiosink";

/* The sound's queue bridges a busy moment, and adds as much to the delay of a turned head. */
static const char DESCRIPTION[] =
    "appsrc name=pictures format=time caps=application/x-earglobe-shot ! queue ! "
    "appsink name=screen "
    "appsrc name=sound format=time ! queue max-size-time=100000000 ! audioconvert ! audioresample "
    "! ";

typedef struct {
  EgFigureContent *content;
  EgShot *shot; /* once it is painted */
  double time_s;
} Load;

struct EgPipeline {
  EgPipelineParams params;
  GstElement *bin;
  GstAppSrc *pictures; /* borrowed from the bin */
  gint64 frames;       /* of sound so far */
  int late_blocks;     /* atomic */
};

static GQuark
load_quark (void)
{
  return g_quark_from_static_string ("eg-pipeline-load");
}

static void
load_free (gpointer data)
{
  Load *load = data;
  eg_content_unref (load->content);
  g_clear_pointer (&load->shot, eg_shot_unref);
  g_free (load);
}

static Load *
load_of (GstBuffer *buffer)
{
  return gst_mini_object_get_qdata (GST_MINI_OBJECT (buffer), load_quark ());
}

double
eg_pipeline_time_s (const EgPipeline *pipeline)
{
  GstState state = GST_STATE_NULL;
  gst_element_get_state (pipeline->bin, &state, NULL, 0);
  const GstClockTime time = state == GST_STATE_PLAYING
                                ? gst_element_get_current_running_time (pipeline->bin)
                                : GST_CLOCK_TIME_NONE;
  return GST_CLOCK_TIME_IS_VALID (time) ? (double) time / GST_SECOND : 0;
}

static void
on_need_sound (GstAppSrc *source, G_GNUC_UNUSED guint bytes, gpointer user_data)
{
  EgPipeline *self = user_data;
  const int rate_hz = self->params.rate_hz, frames = MAX (1, rate_hz / BLOCKS_PER_S);
  float *stereo = g_new (float, (size_t) 2 * frames);
  self->params.fill (self->frames, frames, stereo, self->params.user_data);
  if (eg_pipeline_time_s (self) > (double) self->frames / rate_hz)
    g_atomic_int_inc (&self->late_blocks);
  GstBuffer *buffer = gst_buffer_new_wrapped (stereo, sizeof *stereo * 2 * frames);
  GST_BUFFER_PTS (buffer) = gst_util_uint64_scale (self->frames, GST_SECOND, rate_hz);
  self->frames += frames;
  GST_BUFFER_DURATION (buffer) =
      gst_util_uint64_scale (self->frames, GST_SECOND, rate_hz) - GST_BUFFER_PTS (buffer);
  gst_app_src_push_buffer (source, buffer);
}

/* One that is overdue gives way, if a later one is waiting. */
static GstPadProbeReturn
on_picture (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  const EgPipeline *self = user_data;
  GstBuffer *buffer = gst_pad_probe_info_get_buffer (info);
  if (gst_app_src_get_current_level_buffers (self->pictures) > 0 &&
      eg_pipeline_time_s (self) > (double) GST_BUFFER_PTS (buffer) / GST_SECOND)
    return GST_PAD_PROBE_DROP;
  load_of (buffer)->shot = self->params.paint (load_of (buffer)->content, self->params.user_data);
  return GST_PAD_PROBE_OK;
}

static GstFlowReturn
on_picture_due (GstAppSink *screen, gpointer user_data)
{
  const EgPipeline *self = user_data;
  g_autoptr (GstSample) sample = gst_app_sink_pull_sample (screen);
  const Load *load = sample ? load_of (gst_sample_get_buffer (sample)) : NULL;
  if (load)
    self->params.show (load->shot, load->time_s, self->params.user_data);
  return GST_FLOW_OK;
}

static void
connect_ends (EgPipeline *self)
{
  GstElement *sound = eg_gst_child (self->bin, "sound");
  GstElement *screen = eg_gst_child (self->bin, "screen");
  g_autoptr (GstCaps) caps = gst_caps_new_simple (
      "audio/x-raw", "format", G_TYPE_STRING, G_BYTE_ORDER == G_BIG_ENDIAN ? "F32BE" : "F32LE",
      "layout", G_TYPE_STRING, "interleaved", "channels", G_TYPE_INT, 2, "rate", G_TYPE_INT,
      self->params.rate_hz, NULL);
  gst_app_src_set_caps (GST_APP_SRC (sound), caps);
  gst_app_src_set_callbacks (GST_APP_SRC (sound),
                             &(GstAppSrcCallbacks){ .need_data = on_need_sound }, self, NULL);
  gst_app_sink_set_callbacks (GST_APP_SINK (screen),
                              &(GstAppSinkCallbacks){ .new_sample = on_picture_due }, self, NULL);
  self->pictures = GST_APP_SRC (eg_gst_child (self->bin, "pictures"));
  g_autoptr (GstPad) pad = gst_element_get_static_pad (GST_ELEMENT (self->pictures), "src");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, on_picture, self, NULL);
}

EgPipeline *
eg_pipeline_new (const EgPipelineParams *params, GError **error)
{
  const char *sink = g_getenv ("EARGLOBE_AUDIO_SINK");
  const char *output = sink && *sink ? sink : AUTOMATIC_SINK;
  g_autofree char *description = g_strconcat (DESCRIPTION, output, NULL);
  g_autoptr (GError) cause = NULL;
  GstElement *bin = eg_gst_launch (description, &cause);
  if (!bin) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("GStreamer cannot play: %s"), cause->message);
    return NULL;
  }
  EgPipeline *self = g_new (EgPipeline, 1);
  *self = (EgPipeline){ .params = *params, .bin = bin };
  connect_ends (self);
  if (gst_element_set_state (bin, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE)
    return self;
  if (eg_pipeline_check (self, NULL, error)) /* an element need not say why */
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("GStreamer cannot play: %s"), output);
  eg_pipeline_free (self);
  return NULL;
}

void
eg_pipeline_free (EgPipeline *pipeline)
{
  eg_gst_close (pipeline->bin);
  g_free (pipeline);
}

void
eg_pipeline_add (EgPipeline *pipeline, EgFigureContent *content, double due_s, double time_s)
{
  Load *load = g_new (Load, 1);
  *load = (Load){ eg_content_ref (content), NULL, time_s };
  GstBuffer *buffer = gst_buffer_new ();
  GST_BUFFER_PTS (buffer) = (GstClockTime) (due_s * GST_SECOND);
  gst_mini_object_set_qdata (GST_MINI_OBJECT (buffer), load_quark (), load, load_free);
  gst_app_src_push_buffer (pipeline->pictures, buffer);
}

int
eg_pipeline_late_blocks (const EgPipeline *pipeline)
{
  return g_atomic_int_get (&pipeline->late_blocks);
}

/* GStreamer leaves both to the application, as when the sound's output changes. */
static void
follow_output (const EgPipeline *pipeline, GstMessageType type)
{
  if (type == GST_MESSAGE_LATENCY) {
    gst_bin_recalculate_latency (GST_BIN (pipeline->bin));
  } else if (type == GST_MESSAGE_CLOCK_LOST) {
    gst_element_set_state (pipeline->bin, GST_STATE_PAUSED);
    gst_element_set_state (pipeline->bin, GST_STATE_PLAYING);
  }
}

/* The automatic sink then passes on an output's error, of whatever domain, as its own warning. */
static bool
says_that_nothing_is_heard (GstMessage *message)
{
  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_WARNING || !GST_IS_ELEMENT (message->src))
    return false;
  GstElementFactory *factory = gst_element_get_factory (GST_ELEMENT (message->src));
  return factory && g_str_equal (GST_OBJECT_NAME (factory), AUTOMATIC_SINK);
}

bool
eg_pipeline_check (EgPipeline *pipeline, GPtrArray *warnings, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline->bin);
  for (;;) {
    g_autoptr (GstMessage) message = gst_bus_pop (bus);
    if (!message)
      return true;
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      g_autofree char *cause = eg_gst_failure (message);
      return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("GStreamer cannot play: %s"), cause);
    }
    follow_output (pipeline, GST_MESSAGE_TYPE (message));
    if (says_that_nothing_is_heard (message))
      eg_warn (warnings, _ ("No sound output could be opened, so playback is silent"));
  }
}

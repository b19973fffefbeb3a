#include "eg-gst.h"

#include <math.h>

GstElement *
eg_gst_launch (const char *description, GError **error)
{
  GstElement *pipeline =
      gst_init_check (NULL, NULL, error)
          ? gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error)
          : NULL;
  return pipeline ? gst_object_ref_sink (pipeline) : NULL;
}

void
eg_gst_close (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

bool
eg_gst_has_element (const char *factory)
{
  g_autoptr (GstElementFactory) found = gst_element_factory_find (factory);
  return found != NULL;
}

GstElement *
eg_gst_child (GstElement *bin, const char *name)
{
  g_autoptr (GstElement) child = gst_bin_get_by_name (GST_BIN (bin), name);
  return child;
}

/* Where the flow stops, the message says only that, and the reason ends its details. */
char *
eg_gst_failure (GstMessage *message)
{
  g_autoptr (GError) cause = NULL;
  g_autofree char *details = NULL;
  gst_message_parse_error (message, &cause, &details);
  const char *reason = details ? strrchr (g_strchomp (details), '\n') : NULL;
  char *text = g_strdup (cause->message);
  if (g_str_has_suffix (text, "."))
    text[strlen (text) - 1] = '\0';
  if (!reason)
    return text;
  g_autofree char *first = text;
  return g_strdelimit (g_strdup_printf ("%s; %s", first, reason + 1), "\n", ' ');
}

bool
eg_gst_caps_are (const GstCaps *caps, const char *type)
{
  return gst_caps_get_size (caps) > 0 &&
         gst_structure_has_name (gst_caps_get_structure (caps, 0), type);
}

void
eg_gst_push (GstAppSrc *source, GstSample *sample, double time_s)
{
  GstBuffer *buffer = gst_buffer_copy (gst_sample_get_buffer (sample));
  GST_BUFFER_PTS (buffer) = (GstClockTime) llround (time_s * GST_SECOND);
  GST_BUFFER_DTS (buffer) = GST_CLOCK_TIME_NONE;
  g_autoptr (GstSample) stamped = gst_sample_new (buffer, gst_sample_get_caps (sample), NULL, NULL);
  gst_buffer_unref (buffer);
  gst_app_src_push_sample (source, stamped);
}

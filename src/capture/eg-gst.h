/* What all uses of GStreamer share. */
#pragma once

#include <gst/app/app.h>

#include "eg-error.h"

/* A pipeline from a description that holds no text of the user's. The error is GStreamer's own. */
GstElement *eg_gst_launch (const char *description, GError **error);

/* Stops a pipeline and lets go of it. */
void eg_gst_close (GstElement *pipeline);

bool eg_gst_has_element (const char *factory);

/* Borrowed from the bin. */
GstElement *eg_gst_child (GstElement *bin, const char *name);

/* The text of an error message. Free with g_free. */
char *eg_gst_failure (GstMessage *message);

/* Whether the caps are of this media type. */
bool eg_gst_caps_are (const GstCaps *caps, const char *type);

static inline bool
eg_gst_is_key (GstSample *sample)
{
  return !GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample), GST_BUFFER_FLAG_DELTA_UNIT);
}

/* Gives a source the sample with other time stamps. */
void eg_gst_push (GstAppSrc *source, GstSample *sample, double time_s);

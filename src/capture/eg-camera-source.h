/* The cameras of this computer, and what the user's word for a camera stands for. */
#pragma once

#include "eg-gst.h"

typedef struct {
  char *name;
  char *source; /* the word for it: its /dev path if it has one */
  char *mode;   /* in which it would record, for people */
} EgCameraDevice;

/* Of EgCameraDevice: those of V4L2 and PipeWire. */
GPtrArray *eg_camera_devices_list (GError **error);

/* A new bin whose pictures, and sound if any, come from pads that are not linked. `source` is a
 * device's name or path, an RTSP address or a GStreamer description. */
GstElement *eg_camera_source_new (const char *source, GError **error);

/* The source without any password, for messages and files. Free with g_free. */
char *eg_camera_source_label (const char *source);

/* Of a device's modes, the largest that moves smoothly, and a compressed one among equals; or NULL.
 */
GstCaps *eg_camera_best_mode (const GstCaps *modes);

/* "3840 × 1920, 30 a second, H.264". Free with g_free. */
char *eg_camera_describe_mode (const GstCaps *mode);

/* A running camera's pictures and sound, as they come from it, with their moments on the monotonic
 * clock. */
#pragma once

#include "eg-gst.h"

typedef enum {
  EG_TRACK_PICTURES,
  EG_TRACK_SOUND,
  EG_TRACKS,
} EgTrack;

typedef struct {
  EgTrack track;
  GstSample *sample;
  double time_s;
} EgCameraPacket;

/* Both are called on GStreamer's threads, and only lend what they give. */
typedef struct {
  void (*take) (const EgCameraPacket *packet, gpointer user_data);
  void (*end) (const char *cause, gpointer user_data);
  gpointer user_data;
} EgCameraListener;

typedef struct EgCameraStream EgCameraStream;

/* `source` is as for eg_camera_source_new. One that is not live is played at its own pace. */
EgCameraStream *eg_camera_stream_new (const char *source, EgCameraListener listener,
                                      GError **error);
void eg_camera_stream_free (EgCameraStream *stream);

/* Whether the source has announced sound so far, or a track of a kind yet unknown. Thread-safe. */
bool eg_camera_stream_may_sound (EgCameraStream *stream);

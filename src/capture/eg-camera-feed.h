/* A camera that runs, and whose pictures may go to a file and to the screen. Neither can hold up
 * the camera or the other. Thread-safe. */
#pragma once

#include "eg-camera-file.h"
#include "eg-camera-preview.h"

typedef struct {
  char *source; /* as it was given */
  char *label;  /* without a password */
  char *mode;   /* for people */
  int width;
  int height;
} EgCameraInfo;

typedef struct EgCameraFeed EgCameraFeed;

/* Waits for the first picture. `source` is as for eg_camera_source_new. */
EgCameraFeed *eg_camera_feed_open (const char *source, GCancellable *cancellable, GError **error);
EgCameraFeed *eg_camera_feed_ref (EgCameraFeed *feed);
void eg_camera_feed_unref (EgCameraFeed *feed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgCameraFeed, eg_camera_feed_unref)

/* An empty list that owns its feeds. */
GPtrArray *eg_camera_feeds_new (void);

const EgCameraInfo *eg_camera_feed_info (const EgCameraFeed *feed);

/* Why no pictures come, or NULL while they do. Free with g_free. */
char *eg_camera_feed_trouble (EgCameraFeed *feed);

/* What its file takes; before a take, an estimate. */
double eg_camera_feed_bytes_per_s (EgCameraFeed *feed);

/* As eg_camera_preview_next. Pictures are decoded from the first call on. */
int eg_camera_feed_preview (EgCameraFeed *feed, int most_pixels, AVFrame **frame,
                            EgYuvFormat *format, GError **error);

/* The file gets pictures once it is told when the take began on the monotonic clock, and should be
 * told anew as the sound's clock drifts. It starts with the key frame before that. */
bool eg_camera_feed_record (EgCameraFeed *feed, const char *path, GError **error);
void eg_camera_feed_set_origin (EgCameraFeed *feed, double origin_s);

typedef struct {
  EgCameraSpan span;
  char *failure; /* of the file, or else the camera's trouble; or NULL. Free with g_free. */
} EgCameraReport;

/* Only while it records, and from one thread. The last two wait for the disk. */
EgCameraReport eg_camera_feed_report (EgCameraFeed *feed);
void eg_camera_feed_sync (EgCameraFeed *feed);
EgCameraReport eg_camera_feed_finish (EgCameraFeed *feed);

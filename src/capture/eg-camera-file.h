/* Writes a camera's packets to a Matroska file on the sound's clock. Compressed pictures are kept
 * as they are. The file can be read at any moment, up to its last picture. */
#pragma once

#include "eg-camera-stream.h"

/* Times are the take's. */
typedef struct {
  double start_s;  /* of the first picture; NAN while there is none */
  double last_s;   /* of the latest */
  double missed_s; /* in all pauses */
  double first_pause_s;
} EgCameraSpan;

typedef struct EgCameraFile EgCameraFile;

/* Replaces no file. `sound` may be NULL. */
EgCameraFile *eg_camera_file_create (const char *path, const GstCaps *pictures,
                                     const GstCaps *sound, GError **error);

/* Never waits. The packet's time is the take's. */
void eg_camera_file_add (EgCameraFile *file, const EgCameraPacket *packet);

EgCameraSpan eg_camera_file_span (const EgCameraFile *file);

/* These two may run beside the others. */
gint64 eg_camera_file_bytes (const EgCameraFile *file);
bool eg_camera_file_sync (const EgCameraFile *file);

/* Why it takes no more, or NULL. Borrowed. */
const char *eg_camera_file_failure (EgCameraFile *file);

/* Writes what is queued and the index. A file that no picture reached is removed, and has no span.
 */
void eg_camera_file_finish (EgCameraFile *file);
void eg_camera_file_free (EgCameraFile *file);

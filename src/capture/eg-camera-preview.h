/* Decodes a camera's pictures for the screen. Where it falls behind, it leaves pictures out. */
#pragma once

#include "eg-camera-stream.h"
#include "eg-frames.h"

typedef struct EgCameraPreview EgCameraPreview;

/* For pictures of these caps, which it scales to at most this many pixels on their longer side. */
EgCameraPreview *eg_camera_preview_new (const GstCaps *caps, int most_pixels, GError **error);
void eg_camera_preview_free (EgCameraPreview *preview);

/* Never waits. */
void eg_camera_preview_add (EgCameraPreview *preview, const EgCameraPacket *packet);

/* Returns 1 with the newest picture, 0 if there is none since the last call, or −1 with an error.
 * The frame is 8-bit 4:2:0 in `format`. */
int eg_camera_preview_next (EgCameraPreview *preview, AVFrame **frame, EgYuvFormat *format,
                            GError **error);

/* The cameras' newest pictures as one panorama, placed as the take's will be. An object serves one
 * thread at a time. */
#pragma once

#include "eg-cairo.h"
#include "eg-settings.h"

typedef struct EgLivePicture EgLivePicture;

/* Without cameras it shows the settings' panorama, if they have one.
 *
 * cameras: of EgCameraFeed; kept by reference
 */
EgLivePicture *eg_live_picture_new (const EgSettings *settings, GPtrArray *cameras);
void eg_live_picture_free (EgLivePicture *picture);

/* A borrowed RGB24 image of 2:1, or NULL while there is none. Warns of what is wrong now.
 *
 * width: a multiple of 16
 */
cairo_surface_t *eg_live_picture_now (EgLivePicture *picture, int width, GPtrArray *warnings);

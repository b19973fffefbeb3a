/* Turns a clip's pictures into RGB24 images for the screen, for which speed counts more than the
 * last level of a colour. An object serves one thread at a time. */
#pragma once

#include "eg-cairo.h"
#include "eg-error.h"
#include "eg-yuv.h"

typedef struct EgPreview EgPreview;

EgPreview *eg_preview_new (void);
void eg_preview_free (EgPreview *preview);

/* A new image of 2:1. `width` is a multiple of 16, since libswscale writes whole vectors. `path` is
 * for messages. */
cairo_surface_t *eg_preview_image (EgPreview *preview, const EgYuv *picture, int width,
                                   const char *path, GError **error);

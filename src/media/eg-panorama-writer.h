/* Writes a whole panorama as PNG, or as JPEG with the Photo Sphere tags that viewers look for. */
#pragma once

#include "eg-cairo.h"
#include "eg-error.h"

/* Whether the name ends as one of the two does. */
bool eg_panorama_is_writable (const char *path);

/* The image is RGB24. A PNG keeps `settings` as its description. */
bool eg_panorama_write (cairo_surface_t *panorama, const char *path, const char *settings,
                        GError **error);

/* The map's colours over a panorama. */
#pragma once

#include "eg-cairo.h"
#include "eg-colours.h"
#include "eg-projection.h"

typedef struct {
  const EgView *view;        /* NULL for silence */
  cairo_surface_t *panorama; /* RGB24, only read; NULL for a plain background */
  EgMapStyle style;
  const EgView *mask; /* colours show only where it is positive; or NULL */
} EgOverlay;

/* Fills `band`, an RGB24 image, with the rows from `first_row` of a result that is as wide as the
 * band and `height` high. That is also the panorama's size. Pixels below the scale are the
 * panorama's own. The band may be the panorama itself. */
void eg_overlay_paint (const EgOverlay *overlay, cairo_surface_t *band, int first_row, int height);

/* How a flat picture shows what the camera sees: all of it, or a part in perspective. */
#pragma once

#include "eg-page.h"
#include "eg-rotation.h"

/* Lengths are in the picture's own units, from its top left corner. */
typedef struct {
  double width;
  double height;
  double focal_length; /* 0 for the panorama */
  EgRotation facing;   /* in the camera's frame */
} EgLens;

EgLens eg_lens_panorama (double width);

/* `field_deg` spans the longer side. */
EgLens eg_lens_perspective (double width, double height, EgRotation facing, double field_deg);

/* The same view in units of which `factor` make one of the old. */
EgLens eg_lens_scaled (const EgLens *lens, double factor);

bool eg_lens_holds (const EgLens *lens, EgSpot spot);
EgVector eg_lens_ray (const EgLens *lens, EgSpot spot);

/* It may lie outside the picture, and is NAN for a ray from the side or from behind. */
EgSpot eg_lens_spot (const EgLens *lens, EgVector ray);

/* A new image of an RGB24 panorama in perspective, with a pixel for each unit. */
cairo_surface_t *eg_lens_project (const EgLens *lens, cairo_surface_t *panorama);

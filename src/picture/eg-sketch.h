/* Draws 3-D shapes onto an equirectangular canvas, later ones over earlier ones.
 * The eye is at the world's origin, with x forward, y left and z up. Colours are 0xRRGGBB; where
 * there are two, they blend from the top of the shape to its bottom as seen on the canvas. */
#pragma once

#include <cairo.h>

#include "eg-direction.h"

#define EG_SKETCH_MAX_CORNERS 64

/* Expands to the `corners, n_corners` pair of arguments. */
#define EG_CORNERS(...)                                                                            \
  (const EgVector[]){ __VA_ARGS__ },                                                               \
      (int) (sizeof ((EgVector[]){ __VA_ARGS__ }) / sizeof (EgVector))

typedef struct {
  cairo_t *cr;
  int width, height;
  EgVector origin, x_axis, y_axis, z_axis; /* the frame in which shapes and lengths are given */
  double opacity;
  double haze; /* the share of haze_rgb in every colour */
  guint32 haze_rgb;
} EgSketch;

typedef guint32 (*EgSketchShader) (EgVector unit_direction);

EgSketch eg_sketch_begin (int width);
cairo_surface_t *eg_sketch_finish (EgSketch *sketch);

guint32 eg_sketch_mix (guint32 from_rgb, guint32 to_rgb, double share);
EgVector eg_sketch_polar (double azimuth_deg, double elevation_deg, double distance_m);

/* The world's frame, mirrored left to right if y_sign is −1. */
void eg_sketch_use_world (EgSketch *sketch, double y_sign);
/* The axes must be perpendicular and equally long; their length is the frame's unit. */
void eg_sketch_use_plane (EgSketch *sketch, EgVector origin, EgVector x_axis, EgVector y_axis);
/* A plane that faces the eye, x to the right and y up, then turned anticlockwise by tilt_deg.
 * A negative unit_m mirrors it left to right. */
void eg_sketch_use_billboard (EgSketch *sketch, EgVector origin, double unit_m, double tilt_deg);

/* Colours every pixel by its direction. */
void eg_sketch_backdrop (EgSketch *sketch, EgSketchShader shader);

/* Adds a polygon to cairo's path. Each corner is rounded over at most `rounding` of its edges. */
void eg_sketch_trace (EgSketch *sketch, const EgVector *corners, int n_corners, double rounding);
void eg_sketch_polygon (EgSketch *sketch, const EgVector *corners, int n_corners, double rounding,
                        guint32 top_rgb, guint32 bottom_rgb);

/* Centred on (x, y) in the frame's plane z = 0. */
void eg_sketch_panel (EgSketch *sketch, double x, double y, double width, double height,
                      double rounding, guint32 top_rgb, guint32 bottom_rgb);
void eg_sketch_ellipse (EgSketch *sketch, double x, double y, double x_radius, double y_radius,
                        guint32 top_rgb, guint32 bottom_rgb);

/* Round rods with round ends that join the points in turn. */
void eg_sketch_stroke (EgSketch *sketch, const EgVector *points, int n_points, double radius,
                       guint32 rgb);
/* The same in the plane z = 0, from (x0, y0) to (x1, y1). */
void eg_sketch_line (EgSketch *sketch, double x0, double y0, double x1, double y1, double radius,
                     guint32 rgb);

/* An opaque, lit box with rounded edges, whose top leans towards −x by lean_deg. */
void eg_sketch_block (EgSketch *sketch, EgVector centre, EgVector size, double radius,
                      double lean_deg, guint32 rgb);

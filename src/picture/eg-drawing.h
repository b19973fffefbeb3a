/* Anything that cairo draws, as the bytes of a PNG, PDF or SVG file. */
#pragma once

#include "eg-cairo.h"
#include "eg-error.h"

typedef enum {
  EG_FIGURE_PNG,
  EG_FIGURE_PDF,
  EG_FIGURE_SVG,
} EgFigureFormat;

/* Draws from the origin. In a PDF it may show further pages. */
typedef void (*EgDrawFunc) (cairo_t *cr, double width, gconstpointer user_data);

typedef struct {
  EgDrawFunc draw;
  gconstpointer user_data;
  double aspect; /* height over width */
  int width_pixels;
  double width_pt;
  const char *title; /* as eg_lettering_clean leaves it, as are the settings */
  const char *settings;
} EgDrawing;

/* By the name's extension; refuses any other. */
bool eg_figure_format_of (const char *path, EgFigureFormat *format, GError **error);

GBytes *eg_drawing_export (const EgDrawing *drawing, EgFigureFormat format, GError **error);

/* The bytes of a PNG file that holds this image, which is RGB24, or ARGB32 as seen over black. */
GBytes *eg_png_from_image (cairo_surface_t *image, const char *title, const char *settings,
                           GError **error);

bool eg_drawing_check (cairo_status_t status, GError **error);

#include "eg-figure-private.h"

#include "eg-image.h"
#include "eg-overlay.h"
#include "eg-png.h"

enum {
  PLAIN_WIDTH_PIXELS = 2048,
  BAND_ROWS = 256,
  PAGE_WIDTH_PT = 800,
};

static int
bare_width (const EgFigure *figure)
{
  return figure->panorama ? cairo_image_surface_get_width (figure->panorama) : PLAIN_WIDTH_PIXELS;
}

static int
bare_height (const EgFigure *figure)
{
  return figure->panorama ? cairo_image_surface_get_height (figure->panorama)
                          : PLAIN_WIDTH_PIXELS / 2;
}

static cairo_surface_t *
bare_rows (const EgFigure *figure, int first_row, int rows)
{
  const EgOverlay overlay = { figure->view, figure->panorama, figure->style, figure->mask };
  cairo_surface_t *band = eg_image_new (bare_width (figure), rows);
  eg_overlay_paint (&overlay, band, first_row, bare_height (figure));
  return band;
}

static void
draw_bare_labels (const EgFigure *figure, cairo_t *cr, double width, double height)
{
  cairo_scale (cr, width / EG_FRAME_WIDTH, height / EG_FRAME_HEIGHT);
  eg_callouts_draw (figure->callouts, false, cr);
}

/* In bands, since a second copy of the largest panorama would take half a gigabyte. */
static GBytes *
export_bare_png (const EgFigure *figure, GError **error)
{
  const int height = bare_height (figure);
  g_autoptr (EgPng) png = eg_png_new (bare_width (figure), height, figure->title, figure->settings);
  for (int row = 0; row < height; row += BAND_ROWS) {
    g_autoptr (cairo_surface_t) band = bare_rows (figure, row, MIN (BAND_ROWS, height - row));
    g_autoptr (cairo_t) cr = cairo_create (band);
    cairo_translate (cr, 0, -row);
    draw_bare_labels (figure, cr, bare_width (figure), height);
    cairo_surface_flush (band);
    if (!eg_drawing_check (cairo_status (cr), error) || !eg_png_add_rows (png, band, error))
      return NULL;
  }
  return eg_png_finish (png, error);
}

static void
draw_whole (cairo_t *cr, double width, gconstpointer figure)
{
  eg_figure_draw (figure, cr, width);
}

static void
draw_bare (cairo_t *cr, double width, gconstpointer figure)
{
  const double height = width * bare_height (figure) / bare_width (figure);
  g_autoptr (cairo_surface_t) picture = bare_rows (figure, 0, bare_height (figure));
  eg_image_paint (cr, picture, width, height);
  draw_bare_labels (figure, cr, width, height);
}

GBytes *
eg_figure_export (const EgFigure *figure, EgFigureFormat format, bool bare, GError **error)
{
  if (bare && format == EG_FIGURE_PNG)
    return export_bare_png (figure, error);
  const EgDrawing drawing = {
    .draw = bare ? draw_bare : draw_whole,
    .user_data = figure,
    .aspect =
        bare ? (double) bare_height (figure) / bare_width (figure) : eg_figure_aspect (figure),
    .width_pixels = EG_FIGURE_PIXELS,
    .width_pt = PAGE_WIDTH_PT,
    .title = figure->title,
    .settings = figure->settings,
  };
  return eg_drawing_export (&drawing, format, error);
}

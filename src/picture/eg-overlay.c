#include "eg-overlay.h"

#include "eg-image.h"
#include "eg-parallel.h"

static const guint32 OPAQUE = 0xff000000;
static const guint32 PLAIN_RGB = 0xeeeeee;

typedef struct {
  const EgOverlay *overlay;
  cairo_surface_t *band;
  int first_row;
  int width;
  int height;
  EgShades shades;
} Painting;

/* Luma by ITU-R BT.709. */
static guint32
grey_of (guint32 rgb)
{
  const guint32 sum = 54 * (rgb >> 16 & 0xff) + 183 * (rgb >> 8 & 0xff) + 19 * (rgb & 0xff);
  return OPAQUE | ((sum + 128) >> 8) * 0x010101;
}

static void
lay_background (const Painting *painting, int row, guint32 *pixels)
{
  const EgOverlay *overlay = painting->overlay;
  const guint32 *from = overlay->panorama ? eg_image_row (overlay->panorama, row) : NULL;
  const bool grey = overlay->style.grey;
  for (int x = 0, width = painting->width; x < width; x++)
    pixels[x] = !from ? OPAQUE | PLAIN_RGB : grey ? grey_of (from[x]) : from[x];
}

/* values: [EG_VIEW_COLUMNS], the view at the height of a row of pixels; written */
static void
cut_view (const EgView *view, double share_down, double zero, double factor, float *values)
{
  const double y = share_down * (EG_VIEW_ROWS - 1);
  const int top = (int) y;
  const float *above = view->level_db[top], *below = view->level_db[top + 1];
  for (int i = 0; i < EG_VIEW_COLUMNS; i++)
    values[i] = (above[i] + (y - top) * (below[i] - above[i]) - zero) * factor;
}

static double
value_at (const float *values, double x)
{
  const int left = (int) x;
  return values[left] + (x - left) * (values[left + 1] - values[left]);
}

static void
lay_colours (const Painting *painting, int row, guint32 *pixels)
{
  const EgOverlay *overlay = painting->overlay;
  const EgShades *scale = &painting->shades;
  const double share_down = (row + 0.5) / painting->height;
  float shades[EG_VIEW_COLUMNS], mask[EG_VIEW_COLUMNS];
  cut_view (overlay->view, share_down, overlay->style.low_db, scale->per_db, shades);
  if (overlay->mask)
    cut_view (overlay->mask, share_down, 0, 1, mask);

  const double columns_per_pixel = (EG_VIEW_COLUMNS - 1.0) / painting->width;
  for (int pixel = 0, width = painting->width; pixel < width; pixel++) {
    const double x = (pixel + 0.5) * columns_per_pixel, shade = value_at (shades, x);
    if ((overlay->mask ? value_at (mask, x) : shade) > 0) {
      const int i = (int) CLAMP (shade, 0, EG_SHADES - 1);
      const guint32 under =
          eg_colour_blend (pixels[pixel], grey_of (pixels[pixel]), scale->bleachings[i]);
      pixels[pixel] = OPAQUE | eg_colour_blend (under, scale->colours[i], scale->weights[i]);
    }
  }
}

static void
paint_row (int row_in_band, gpointer user_data)
{
  const Painting *painting = user_data;
  guint32 *pixels = eg_image_row (painting->band, row_in_band);
  lay_background (painting, painting->first_row + row_in_band, pixels);
  if (painting->overlay->view)
    lay_colours (painting, painting->first_row + row_in_band, pixels);
}

void
eg_overlay_paint (const EgOverlay *overlay, cairo_surface_t *band, int first_row, int height)
{
  Painting painting = {
    .overlay = overlay,
    .band = band,
    .first_row = first_row,
    .width = cairo_image_surface_get_width (band),
    .height = height,
  };
  const int rows = cairo_image_surface_get_height (band);
  g_return_if_fail (first_row >= 0 && first_row + rows <= height);
  g_return_if_fail (!overlay->panorama ||
                    (cairo_image_surface_get_width (overlay->panorama) == painting.width &&
                     cairo_image_surface_get_height (overlay->panorama) == height));

  eg_shades_init (&painting.shades, &overlay->style);
  cairo_surface_flush (band);
  eg_parallel_for (rows, paint_row, &painting);
  cairo_surface_mark_dirty (band);
}

#include "eg-overlay.h"

#include <string.h>

#include "eg-image.h"
#include "eg-parallel.h"
#include "eg-vector.h"

enum {
  RUN_PIXELS = 256
};

static const guint32 OPAQUE = 0xff000000;
static const guint32 PLAIN_RGB = 0xeeeeee;

typedef struct {
  const EgOverlay *overlay;
  cairo_surface_t *band;
  int first_row;
  int width;
  int height;
  EgShades shades;
  const int *lefts;    /* [width], the view's column before each pixel */
  const float *rights; /* [width], and the share of the next */
} Painting;

/* Luma by ITU-R BT.709. */
static inline guint32
grey_of (guint32 rgb)
{
  const guint32 sum = 54 * (rgb >> 16 & 0xff) + 183 * (rgb >> 8 & 0xff) + 19 * (rgb & 0xff);
  return OPAQUE | ((sum + 128) >> 8) * 0x010101;
}

EG_VECTORISED static void
lay_background (const Painting *painting, int row, guint32 *pixels)
{
  const EgOverlay *overlay = painting->overlay;
  const guint32 *from = overlay->panorama ? eg_image_row (overlay->panorama, row) : NULL;
  const bool grey = overlay->style.grey;
  for (int x = 0, width = painting->width; x < width; x++)
    pixels[x] = !from ? OPAQUE | PLAIN_RGB : grey ? grey_of (from[x]) : from[x];
}

/* values: [EG_VIEW_COLUMNS], the view at the height of a row of pixels; written */
EG_VECTORISED static void
cut_view (const EgView *view, double share_down, float zero, float factor, float *restrict values)
{
  const double y = share_down * (EG_VIEW_ROWS - 1);
  const int top = (int) y;
  const float *above = view->level_db[top], *below = view->level_db[top + 1], down = y - top;
  for (int i = 0; i < EG_VIEW_COLUMNS; i++)
    values[i] = (above[i] + down * (below[i] - above[i]) - zero) * factor;
}

/* Fetching apart from the arithmetic lets the compiler vectorise the latter, here and below.
 *
 * run: [count], a cut at the pixels from `first`; written
 */
EG_VECTORISED static void
stretch (const Painting *painting, const float *cut, int first, int count, float *restrict run)
{
  const int *lefts = painting->lefts + first;
  const float *rights = painting->rights + first;
  float pairs[RUN_PIXELS][2];
  for (int i = 0; i < count; i++)
    memcpy (pairs[i], cut + lefts[i], sizeof pairs[i]);
  for (int i = 0; i < count; i++)
    run[i] = pairs[i][0] + rights[i] * (pairs[i][1] - pairs[i][0]);
}

/* Where `gates` is positive. */
EG_VECTORISED static void
tint (const EgShades *scale, const float *shades, const float *gates, int count,
      guint32 *restrict pixels)
{
  int indices[RUN_PIXELS], open = 0;
  for (int i = 0; i < count; i++) {
    const float raised = MAX (shades[i], 0.0F);
    indices[i] = (int) MIN (raised, EG_SHADES - 1.0F);
    open |= gates[i] > 0;
  }
  if (!open)
    return;
  guint32 colours[RUN_PIXELS], weights[RUN_PIXELS], bleachings[RUN_PIXELS];
  for (int i = 0; i < count; i++) {
    colours[i] = scale->colours[indices[i]];
    weights[i] = scale->weights[indices[i]];
    bleachings[i] = scale->bleachings[indices[i]];
  }
  for (int i = 0; i < count; i++) {
    const guint32 under = eg_colour_blend (pixels[i], grey_of (pixels[i]), bleachings[i]);
    const guint32 tinted = OPAQUE | eg_colour_blend (under, colours[i], weights[i]);
    const guint32 gate = -(guint32) (gates[i] > 0);
    pixels[i] = (tinted & gate) | (pixels[i] & ~gate);
  }
}

static void
lay_colours (const Painting *painting, int row, guint32 *pixels)
{
  const EgOverlay *overlay = painting->overlay;
  const double share_down = (row + 0.5) / painting->height;
  float shade_cut[EG_VIEW_COLUMNS], mask_cut[EG_VIEW_COLUMNS], shades[RUN_PIXELS], mask[RUN_PIXELS];
  cut_view (overlay->view, share_down, overlay->style.low_db, painting->shades.per_db, shade_cut);
  if (overlay->mask)
    cut_view (overlay->mask, share_down, 0, 1, mask_cut);
  for (int first = 0; first < painting->width; first += RUN_PIXELS) {
    const int count = MIN (RUN_PIXELS, painting->width - first);
    stretch (painting, shade_cut, first, count, shades);
    if (overlay->mask)
      stretch (painting, mask_cut, first, count, mask);
    tint (&painting->shades, shades, overlay->mask ? mask : shades, count, pixels + first);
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

  g_autofree int *lefts = g_new (int, painting.width);
  g_autofree float *rights = g_new (float, painting.width);
  for (int pixel = 0; pixel < painting.width; pixel++) {
    const double x = (pixel + 0.5) * (EG_VIEW_COLUMNS - 1) / painting.width;
    lefts[pixel] = (int) x;
    rights[pixel] = x - lefts[pixel];
  }
  painting.lefts = lefts;
  painting.rights = rights;
  eg_shades_init (&painting.shades, &overlay->style);
  cairo_surface_flush (band);
  eg_parallel_for (rows, paint_row, &painting);
  cairo_surface_mark_dirty (band);
}

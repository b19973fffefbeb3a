#include "eg-figure-private.h"

#include "eg-axes.h"
#include "eg-image.h"
#include "eg-legend.h"
#include "eg-overlay.h"

enum {
  MARGIN = 20,
  TITLE_HEIGHT = 26,
  SUBTITLE_GAP = 4,
  NOTE_GAP = 4,
  MAX_NOTES = 24,
};

static const EgFont TITLE_FONT = {
  .size = 18, .rgb = EG_INK, .bold = true, .max_width = EG_FRAME_WIDTH
};
static const EgFont SUBTITLE_FONT = {
  .size = 12, .rgb = EG_SOFT_INK, .max_width = EG_FRAME_WIDTH, .extra_lines = 1
};
static const EgFont NOTE_FONT = {
  .size = 10, .rgb = EG_SOFT_INK, .max_width = EG_FRAME_WIDTH, .extra_lines = 11
};

static void
compose (EgFigure *figure)
{
  const int width = EG_FIGURE_PIXELS * EG_FRAME_WIDTH / EG_PAGE_WIDTH, height = width / 2;
  cairo_surface_t *image = figure->panorama ? eg_image_scaled (figure->panorama, width, height)
                                            : eg_image_new (width, height);
  const EgOverlay overlay = { figure->view, figure->panorama ? image : NULL, figure->style,
                              figure->mask };
  eg_overlay_paint (&overlay, image, 0, height);
  figure->composites[0] = image;
  for (int i = 1; i < EG_COMPOSITES; i++)
    figure->composites[i] = eg_image_scaled (figure->composites[i - 1], width >> i, height >> i);
}

static GPtrArray *
gather_notes (const EgFigureContent *content)
{
  GPtrArray *notes = g_ptr_array_new_with_free_func (g_free);
  char *about_axes = eg_axes_note (&content->camera);
  if (about_axes)
    g_ptr_array_add (notes, about_axes);

  int count = 0;
  for (; content->notes && content->notes[count]; count++)
    if (count < MAX_NOTES)
      g_ptr_array_add (notes, g_strdup (content->notes[count]));
  if (count > MAX_NOTES)
    g_ptr_array_add (notes, g_strdup_printf (_ ("Further notes not shown: %d"), count - MAX_NOTES));
  return notes;
}

static double
subtitle_top (const EgFigure *figure)
{
  return MARGIN + (*figure->title ? TITLE_HEIGHT : 0);
}

/* Whole units keep the frame on whole pixels in a PNG. */
static void
lay_out (EgFigure *figure)
{
  double y = subtitle_top (figure);
  if (*figure->subtitle)
    y += eg_lettering_measure (&SUBTITLE_FONT, figure->subtitle).height + SUBTITLE_GAP;
  figure->frame_top = ceil (y) + 6;

  y = figure->frame_top + EG_FRAME_HEIGHT + EG_AXES_DEPTH;
  if (figure->view)
    y += EG_LEGEND_HEIGHT + eg_legend_sources_height (figure->callouts->source_count);
  figure->notes_top = y;
  for (guint i = 0; i < figure->notes->len; i++)
    y += eg_lettering_measure (&NOTE_FONT, figure->notes->pdata[i]).height + NOTE_GAP;
  figure->height = ceil (y) + MARGIN / 2.0;
}

EgFigure *
eg_figure_new (const EgFigureContent *content)
{
  EgFigure *figure = g_new0 (EgFigure, 1);
  figure->panorama = cairo_surface_reference (content->panorama);
  figure->camera = content->camera;
  figure->style = content->style;
  figure->markers = g_memdup2 (content->markers, content->marker_count * sizeof (EgMarker));
  figure->beam_width_deg = content->beam_width_deg;
  figure->quantity = eg_lettering_clean (content->quantity ? content->quantity : _ ("Level"));
  figure->unit = eg_lettering_clean (content->unit ? content->unit : "dB");
  figure->title = eg_lettering_clean (content->title);
  figure->subtitle = eg_lettering_clean (content->subtitle);
  figure->settings = eg_lettering_clean (content->settings);
  figure->notes = gather_notes (content);

  if (content->level_db) {
    g_autoptr (EgProjection) projection = eg_projection_new (&content->camera);
    figure->view = eg_projection_view (projection, content->level_db);
    if (content->mask_db)
      figure->mask = eg_projection_view (projection, content->mask_db);
  }
  compose (figure);
  figure->callouts = eg_callouts_new (content);
  if (figure->callouts->labels_left_out > 0) {
    figure->crowding_note =
        g_strdup_printf (_ ("Annotations for which the figure has no room: %d of %d; choose fewer "
                            "seconds with --trim"),
                         figure->callouts->labels_left_out, content->label_count);
    g_ptr_array_add (figure->notes, g_strdup (figure->crowding_note));
  }
  figure->isolines = eg_isolines_new (figure->view, &figure->style);
  eg_isoline_labels_place (&figure->isoline_labels, figure->isolines, figure->callouts);
  lay_out (figure);
  return figure;
}

void
eg_figure_free (EgFigure *figure)
{
  g_free (figure->view);
  g_free (figure->mask);
  g_free (figure->quantity);
  cairo_surface_destroy (figure->panorama);
  for (int i = 0; i < EG_COMPOSITES; i++)
    cairo_surface_destroy (figure->composites[i]);
  g_free (figure->markers);
  eg_callouts_free (figure->callouts);
  eg_isolines_free (figure->isolines);
  g_free (figure->unit);
  g_free (figure->title);
  g_free (figure->subtitle);
  g_free (figure->settings);
  g_free (figure->crowding_note);
  g_ptr_array_unref (figure->notes);
  g_free (figure);
}

const char *
eg_figure_crowding_note (const EgFigure *figure)
{
  return figure->crowding_note;
}

double
eg_figure_aspect (const EgFigure *figure)
{
  return figure->height / EG_PAGE_WIDTH;
}

static void
draw_silence (cairo_t *cr)
{
  const EgFont large = { .size = 18, .rgb = EG_INK, .align = EG_ALIGN_CENTRE, .bold = true };
  const EgFont small = { .size = 12, .rgb = EG_SOFT_INK, .align = EG_ALIGN_CENTRE };
  const char *reason = _ ("There is no signal to map in this band and time.");
  const double width = eg_lettering_measure (&small, reason).width + 48;
  const EgSpot middle = eg_frame_spot (0, 0);
  cairo_rectangle (cr, middle.x - width / 2, middle.y - 35, width, 70);
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_fill_preserve (cr);
  eg_stroke (cr, EG_INK, 0.7);
  eg_lettering_draw (cr, &large, middle.x, middle.y - 11, _ ("Silence"));
  eg_lettering_draw (cr, &small, middle.x, middle.y + 14, reason);
}

static void
draw_picture (const EgFigure *figure, cairo_surface_t *composite, cairo_t *cr)
{
  eg_image_paint (cr, composite, EG_FRAME_WIDTH, EG_FRAME_HEIGHT);
  cairo_save (cr);
  cairo_rectangle (cr, 0, 0, EG_FRAME_WIDTH, EG_FRAME_HEIGHT);
  cairo_clip (cr);
  if (!figure->panorama)
    eg_axes_draw_graticule (cr);
  if (figure->view)
    eg_isolines_draw (figure->isolines, &figure->isoline_labels, figure->panorama != NULL, cr);
  else
    draw_silence (cr);
  eg_callouts_draw (figure->callouts, figure->view != NULL, cr);
  cairo_restore (cr);
  eg_axes_draw (&figure->camera, cr);
}

static void
draw_texts (const EgFigure *figure, cairo_t *cr)
{
  eg_lettering_draw (cr, &TITLE_FONT, 0, MARGIN + TITLE_FONT.size / 2, figure->title);
  eg_lettering_draw (cr, &SUBTITLE_FONT, 0, subtitle_top (figure) + SUBTITLE_FONT.size / 2,
                     figure->subtitle);
  double y = figure->notes_top + NOTE_FONT.size / 2;
  for (guint i = 0; i < figure->notes->len; i++)
    y += eg_lettering_draw (cr, &NOTE_FONT, 0, y, figure->notes->pdata[i]).height + NOTE_GAP;
}

static void
draw_page (const EgFigure *figure, cairo_surface_t *composite, cairo_t *cr, double width)
{
  cairo_save (cr);
  cairo_new_path (cr);
  cairo_scale (cr, width / EG_PAGE_WIDTH, width / EG_PAGE_WIDTH);
  cairo_rectangle (cr, 0, 0, EG_PAGE_WIDTH, figure->height);
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_fill (cr);

  cairo_translate (cr, EG_FRAME_LEFT, 0);
  draw_texts (figure, cr);
  cairo_translate (cr, 0, figure->frame_top);
  draw_picture (figure, composite, cr);
  if (figure->view) {
    cairo_translate (cr, 0, EG_FRAME_HEIGHT + EG_AXES_DEPTH);
    eg_legend_draw_scale (cr, &figure->style, figure->quantity, figure->unit,
                          figure->isolines->count > 0 ? figure->isolines->step_db : 0);
    eg_legend_draw_beam (cr, figure->beam_width_deg);
    cairo_translate (cr, 0, EG_LEGEND_HEIGHT);
    eg_legend_draw_sources (cr, figure->markers, figure->callouts->source_count, figure->quantity,
                            figure->unit);
  }
  cairo_restore (cr);
}

static double
width_in_pixels (cairo_t *cr, double width)
{
  cairo_surface_t *target = cairo_get_target (cr);
  double dx = width, dy = 0, scale_x, scale_y;
  cairo_user_to_device_distance (cr, &dx, &dy);
  cairo_surface_get_device_scale (target, &scale_x, &scale_y);
  /* A vector file may be enlarged. */
  if (cairo_surface_get_type (target) != CAIRO_SURFACE_TYPE_IMAGE)
    scale_x = fmax (scale_x, 2);
  return hypot (dx, dy) * scale_x;
}

void
eg_figure_draw (const EgFigure *figure, cairo_t *cr, double width)
{
  if (!(width > 0))
    return;
  const double pixels = width_in_pixels (cr, width);
  int index = 0;
  while (index + 1 < EG_COMPOSITES && EG_FIGURE_PIXELS >> (index + 1) >= pixels)
    index++;
  g_autoptr (cairo_surface_t) composite = eg_image_borrow (figure->composites[index]);
  draw_page (figure, composite, cr, width);
}

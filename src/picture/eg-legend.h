/* What stands under the picture. Each part is as wide as the frame and hangs from the origin. */
#pragma once

#include "eg-figure.h"
#include "eg-page.h"

enum {
  EG_LEGEND_HEIGHT = 66
};

/* Begins at x = 0. */
typedef struct {
  double top;
  double width;
  double height;
  double font_size;
  int most_steps; /* between ticks; more than 3 */
  guint32 ink;
  guint32 outline;
  guint32 paper;
} EgColourBar;

/* With its ticks and their numbers below it. */
void eg_legend_draw_bar (cairo_t *cr, const EgMapStyle *style, const EgColourBar *bar);

/* With its sign and a degree sign. Free with g_free. */
char *eg_legend_angle_text (double angle_deg, int decimals);

/* The colour bar under its heading. An `isoline_db` of 0 is not mentioned. */
void eg_legend_draw_scale (cairo_t *cr, const EgMapStyle *style, const char *quantity,
                           const char *unit, double isoline_db);

/* NULL unless the width is positive. Free with g_free. */
char *eg_legend_beam_text (double width_deg);

/* Goes beside the colour bar. */
void eg_legend_draw_beam (cairo_t *cr, double width_deg);

double eg_legend_sources_height (int count);
void eg_legend_draw_sources (cairo_t *cr, const EgMarker *markers, int count, const char *quantity,
                             const char *unit);

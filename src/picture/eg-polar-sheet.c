#include "eg-polar-sheet.h"

#include "eg-chart.h"

enum {
  TITLE_HEIGHT = 22,
  LABEL_HEIGHT = 20,
};

static const double LARGEST_GAIN = 1.3; /* that a cell has room for */

double
eg_polar_row_height (double width)
{
  return TITLE_HEIGHT + width / EG_POLAR_COLUMNS + LABEL_HEIGHT;
}

static void
trace_pattern (cairo_t *cr, const EgPolar *polar, double radius)
{
  cairo_new_path (cr);
  for (int i = 0; i < EG_POLAR_POINTS; i++) {
    const double angle = 2 * G_PI * i / EG_POLAR_POINTS;
    const double reach = radius * fmin (polar->gains[i], LARGEST_GAIN);
    cairo_line_to (cr, -reach * sin (angle), -reach * cos (angle));
  }
  cairo_close_path (cr);
}

void
eg_polar_row_draw (const EgPolarRow *row, cairo_t *cr, double width)
{
  const double cell = width / EG_POLAR_COLUMNS, radius = cell / 2 / LARGEST_GAIN;
  eg_lettering_draw (cr, &(EgFont){ 13, EG_INK, .bold = true }, 0, TITLE_HEIGHT / 2.0, row->title);
  for (int column = 0; column < row->count; column++) {
    cairo_save (cr);
    cairo_translate (cr, (column + 0.5) * cell, TITLE_HEIGHT + cell / 2);
    cairo_new_path (cr);
    cairo_arc (cr, 0, 0, radius, 0, 2 * G_PI);
    eg_stroke (cr, EG_FAINT_INK, 0.6);
    trace_pattern (cr, &row->ideal, radius);
    eg_set_source_colour (cr, EG_FAINT_INK, 0.6);
    cairo_fill (cr);
    trace_pattern (cr, &row->obtained[column], radius);
    eg_stroke (cr, row->is_usable[column] ? EG_SECOND_INK : EG_ALARM_INK, 1.4);
    /* The label too, since a lost order leaves no pattern to see. */
    const EgFont font = { 12, row->is_usable[column] ? EG_SOFT_INK : EG_ALARM_INK,
                          .align = EG_ALIGN_CENTRE };
    eg_lettering_draw (cr, &font, 0, cell / 2 + 4, row->labels[column]);
    cairo_restore (cr);
  }
}

#include "eg-legend.h"

enum {
  BAR_WIDTH = 400,
  BAR_TOP = 19,
  BAR_HEIGHT = 13,
  BAR_STOPS = 64,
  MAX_TICKS = 10,
  BEAM_LEFT = 450,
};

enum {
  TABLE_GROUPS = 3,
  GROUP_WIDTH = 276,
  ROWS_BEFORE_NEXT_GROUP = 3,
  TABLE_HEAD = 36,
  ROW_HEIGHT = 16,
  TABLE_COLUMNS = 4,
};

static const double COLUMN_ENDS[TABLE_COLUMNS] = { 28, 112, 196, GROUP_WIDTH - 4 };

/* Bold words, then softer ones on the same line. */
static void
draw_heading (cairo_t *cr, double x, double width, const char *heading, const char *detail)
{
  const EgFont bold = { .size = 11, .rgb = EG_INK, .bold = true, .max_width = width };
  const double used = eg_lettering_draw (cr, &bold, x, 7, heading).width + 8;
  const EgFont soft = { .size = 11, .rgb = EG_SOFT_INK, .max_width = width - used };
  if (detail && soft.max_width > 0)
    eg_lettering_draw (cr, &soft, x + used, 7, detail);
}

static void
draw_bar_ticks (cairo_t *cr, const EgMapStyle *style, const EgColourBar *bar)
{
  const EgFont font = { .size = bar->font_size, .rgb = bar->ink, .align = EG_ALIGN_CENTRE };
  const double range_db = style->high_db - style->low_db, bottom = bar->top + bar->height;
  if (!(range_db > 0 && isfinite (range_db)))
    return;

  const double step_db = eg_round_step (range_db / (bar->most_steps - (range_db < 5 ? 3 : 0)));
  const int decimals = CLAMP ((int) ceil (-log10 (step_db) - 1e-9), 0, 4);
  const double first = ceil (style->low_db / step_db - 1e-9);
  for (int i = 0; i <= bar->most_steps && (first + i) * step_db <= style->high_db + 1e-9; i++) {
    const double level_db = (first + i) * step_db;
    const double x = bar->width * (level_db - style->low_db) / range_db;
    eg_trace_line (cr, x, bottom, x, bottom + 4);
    eg_stroke (cr, bar->ink, 0.7);
    eg_lettering_draw (cr, &font, x, bottom + font.size + 2,
                       eg_lettering_number (level_db, decimals).text);
  }
}

void
eg_legend_draw_bar (cairo_t *cr, const EgMapStyle *style, const EgColourBar *bar)
{
  cairo_pattern_t *gradient = cairo_pattern_create_linear (0, 0, bar->width, 0);
  for (int i = 0; i <= BAR_STOPS; i++) {
    const double share = (double) i / BAR_STOPS;
    const guint32 rgb = eg_colour_blend (bar->paper, eg_colour_at (style->colours, share),
                                         lround (256 * eg_colour_fade (style, share)));
    cairo_pattern_add_color_stop_rgb (gradient, share, (rgb >> 16) / 255.0,
                                      (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0);
  }
  cairo_set_source (cr, gradient);
  cairo_pattern_destroy (gradient);
  cairo_rectangle (cr, 0, bar->top, bar->width, bar->height);
  cairo_fill_preserve (cr);
  eg_stroke (cr, bar->outline, 0.7);
  draw_bar_ticks (cr, style, bar);
}

void
eg_legend_draw_scale (cairo_t *cr, const EgMapStyle *style, const char *quantity, const char *unit,
                      double isoline_db)
{
  g_autofree char *heading = g_strdup_printf (_ ("%s in %s"), quantity, unit);
  g_autofree char *detail =
      g_strdup_printf (_ ("isolines every %s dB"), eg_lettering_short_number (isoline_db).text);
  draw_heading (cr, 0, BAR_WIDTH, heading, isoline_db > 0 ? detail : NULL);
  const EgColourBar bar = {
    BAR_TOP, BAR_WIDTH, BAR_HEIGHT, 11, MAX_TICKS, EG_INK, EG_INK, EG_PAPER
  };
  eg_legend_draw_bar (cr, style, &bar);
}

char *
eg_legend_beam_text (double width_deg)
{
  if (!(width_deg > 0))
    return NULL;
  return g_strdup_printf (_ ("Beam width %s°"),
                          eg_lettering_number (width_deg, width_deg < 9.95 ? 1 : 0).text);
}

void
eg_legend_draw_beam (cairo_t *cr, double width_deg)
{
  g_autofree char *heading = eg_legend_beam_text (width_deg);
  if (!heading)
    return;

  const double room = EG_FRAME_WIDTH - BEAM_LEFT, length = width_deg * EG_UNITS_PER_DEGREE;
  const double middle = BAR_TOP + BAR_HEIGHT / 2.0, bottom = BAR_TOP + BAR_HEIGHT;
  const EgFont font = { .size = 10, .rgb = EG_SOFT_INK, .max_width = room, .extra_lines = 1 };

  if (length > room) {
    draw_heading (cr, BEAM_LEFT, room, heading, width_deg < 360 ? _ ("at −3 dB") : NULL);
    eg_lettering_draw (cr, &font, BEAM_LEFT, middle,
                       width_deg < 360
                           ? _ ("Even a point source covers more than half of the picture’s width.")
                           : _ ("The beam never falls by 3 dB: even a point source fills the "
                                "whole picture."));
    return;
  }

  draw_heading (cr, BEAM_LEFT, room, heading, _ ("at −3 dB"));
  eg_trace_line (cr, BEAM_LEFT, middle, BEAM_LEFT + length, middle);
  eg_stroke (cr, EG_INK, 2);
  eg_trace_line (cr, BEAM_LEFT, BAR_TOP, BEAM_LEFT, bottom);
  eg_trace_line (cr, BEAM_LEFT + length, BAR_TOP, BEAM_LEFT + length, bottom);
  eg_stroke (cr, EG_INK, 1);
  eg_lettering_draw (
      cr, &font, BEAM_LEFT, bottom + 13,
      _ ("To scale: even a point source stays within 3 dB of its peak over this width."));
}

static int
rows_for (int count)
{
  const int groups = CLAMP ((count - 1) / ROWS_BEFORE_NEXT_GROUP + 1, 1, TABLE_GROUPS);
  return (count + groups - 1) / groups;
}

double
eg_legend_sources_height (int count)
{
  return count > 0 ? TABLE_HEAD + rows_for (count) * ROW_HEIGHT + 10 : 24;
}

static void
draw_group_head (cairo_t *cr, double left, const char *quantity)
{
  const EgFont font = { .size = 10, .rgb = EG_SOFT_INK, .align = EG_ALIGN_RIGHT };
  const char *const names[TABLE_COLUMNS] = { _ ("No."), _ ("Azimuth"), _ ("Elevation"), quantity };
  for (int i = 0; i < TABLE_COLUMNS; i++)
    eg_lettering_draw (cr, &font, left + COLUMN_ENDS[i], TABLE_HEAD - 10, names[i]);
  eg_trace_line (cr, left, TABLE_HEAD - 2, left + GROUP_WIDTH, TABLE_HEAD - 2);
  eg_stroke (cr, EG_SOFT_INK, 0.6);
}

char *
eg_legend_angle_text (double angle_deg, int decimals)
{
  return g_strconcat (eg_round_to (angle_deg, decimals) > 0 ? "+" : "",
                      eg_lettering_number (angle_deg, decimals).text, "°", NULL);
}

static void
draw_row (cairo_t *cr, double left, double top, int number, const EgMarker *marker)
{
  g_autofree char *azimuth = eg_legend_angle_text (eg_azimuth_deg (marker->direction), 1);
  g_autofree char *elevation = eg_legend_angle_text (eg_elevation_deg (marker->direction), 1);
  const EgNumberText place = eg_lettering_number (number, 0);
  const EgNumberText level = eg_lettering_number (marker->level_db, 1);
  const char *const cells[TABLE_COLUMNS] = { place.text, azimuth, elevation, level.text };
  for (int i = 0; i < TABLE_COLUMNS; i++) {
    const EgFont font = { .size = 11, .rgb = EG_INK, .align = EG_ALIGN_RIGHT, .bold = i == 0 };
    eg_lettering_draw (cr, &font, left + COLUMN_ENDS[i], top + ROW_HEIGHT / 2.0 - 1, cells[i]);
  }
  eg_trace_line (cr, left, top + ROW_HEIGHT - 1, left + GROUP_WIDTH, top + ROW_HEIGHT - 1);
  eg_stroke (cr, EG_FAINT_INK, 0.4);
}

void
eg_legend_draw_sources (cairo_t *cr, const EgMarker *markers, int count, const char *quantity,
                        const char *unit)
{
  if (count <= 0) {
    draw_heading (cr, 0, EG_FRAME_WIDTH, _ ("No distinct source"), NULL);
    return;
  }

  g_autofree char *detail = g_strdup_printf (_ ("directions from the array, levels in %s"), unit);
  draw_heading (cr, 0, EG_FRAME_WIDTH, _ ("Sources"), detail);
  const int rows = rows_for (count);
  for (int i = 0; i < count; i++) {
    const int group = i / rows, row = i % rows;
    const double left = group * (EG_FRAME_WIDTH - GROUP_WIDTH) / (TABLE_GROUPS - 1.0);
    if (row == 0)
      draw_group_head (cr, left, quantity);
    draw_row (cr, left, TABLE_HEAD + row * ROW_HEIGHT, i + 1, &markers[i]);
  }
}

#include "eg-chart.h"

#include "eg-colours.h"
#include "eg-error.h"

enum {
  FONT_SIZE = 13,
  LEFT = 40,
  TOP = 30,
  BOTTOM = 46,
  FOOT_LINE = 35,
  RIGHT = 12,
  NARROW_WIDTH = 560,
  LABEL_GAP = 8,
  LEVEL_STEP_HEIGHT = 34,
};

static const double DEEPEST_DB = 70; /* under the top */
static const double BAR_SHARE = 0.8; /* of its band */

static const double FARTHEST = 10;   /* heights outside the plot, which cairo's coordinates hold */
static const double ROUNDING = 1e-6; /* of a step */
static const EgFont CENTRED = { .size = FONT_SIZE, .rgb = EG_INK, .align = EG_ALIGN_CENTRE };

typedef struct {
  const EgChart *chart;
  cairo_t *cr;
  double width; /* of the plot, whose top left corner is the origin */
  double height;
  double low_db;
  double high_db;
  double step_db;
} Plot;

static bool
has_key_below (const Plot *plot)
{
  return (plot->chart->count > 1 || plot->chart->doubt) && plot->width < NARROW_WIDTH;
}

static double
x_of (const Plot *plot, double frequency_hz)
{
  const EgBand span = plot->chart->span;
  return plot->width * log (frequency_hz / span.low_hz) / log (span.high_hz / span.low_hz);
}

/* At most `beyond` heights outside the plot. What is no number lies below it. */
static double
y_within (const Plot *plot, double level_db, double beyond)
{
  const double share = (plot->high_db - level_db) / (plot->high_db - plot->low_db);
  return plot->height * fmax (fmin (share, 1 + beyond), -beyond);
}

static double
y_of (const Plot *plot, double level_db)
{
  return y_within (plot, level_db, 0);
}

static double
middle_hz (const EgChart *chart, const EgChartPoint *point)
{
  return chart->kind == EG_CHART_LINES ? (point->band.low_hz + point->band.high_hz) / 2
                                       : eg_band_centre_hz (point->band);
}

/* NULL for one that is not shown. */
static const EgChartPoint *
point_at (const EgChart *chart, int series, guint index)
{
  const EgChartPoint *point = &g_array_index (chart->series[series].points, EgChartPoint, index);
  const double frequency_hz = middle_hz (chart, point);
  return frequency_hz >= chart->span.low_hz && frequency_hz <= chart->span.high_hz ? point : NULL;
}

static bool
has_axis (const EgChart *chart)
{
  return chart->axis.least < chart->axis.most;
}

static void
choose_levels (Plot *plot)
{
  const EgChart *chart = plot->chart;
  double least_db = INFINITY, most_db = -INFINITY;
  for (int s = 0; s < chart->count; s++)
    for (guint i = 0; i < chart->series[s].points->len; i++) {
      const EgChartPoint *point = point_at (chart, s, i);
      if (point && isfinite (point->value_db)) {
        least_db = fmin (least_db, point->value_db - fmax (point->error_db, 0));
        most_db = fmax (most_db, point->value_db + fmax (point->error_db, 0));
      }
    }
  if (has_axis (chart)) {
    least_db = chart->axis.least;
    most_db = chart->axis.most;
  } else if (chart->kind == EG_CHART_CHANGES || least_db > most_db) {
    least_db = fmin (least_db, -0.5);
    most_db = fmax (most_db, 2);
  } else {
    least_db = fmax (least_db - 5, most_db - DEEPEST_DB);
    most_db += chart->mark_count > 0 ? 0.08 * (most_db - least_db) : 0.5;
  }
  plot->step_db = eg_round_step ((most_db - least_db) * LEVEL_STEP_HEIGHT / plot->height);
  plot->low_db = has_axis (chart) ? least_db : floor (least_db / plot->step_db) * plot->step_db;
  plot->high_db = has_axis (chart) ? most_db : ceil (most_db / plot->step_db) * plot->step_db;
}

static void
draw_levels (const Plot *plot)
{
  const EgFont font = { .size = FONT_SIZE, .rgb = EG_INK, .align = EG_ALIGN_RIGHT };
  const double first = ceil (plot->low_db / plot->step_db - ROUNDING);
  for (int i = 0; first + i <= plot->high_db / plot->step_db + ROUNDING; i++) {
    const double level_db = (first + i) * plot->step_db, y = y_of (plot, level_db);
    eg_trace_line (plot->cr, 0, y, plot->width, y);
    eg_stroke (plot->cr, EG_FAINT_INK, 0.6);
    eg_lettering_draw (plot->cr, &font, -7, y, eg_lettering_short_number (level_db).text);
  }
  if (!has_axis (plot->chart) || isnan (plot->chart->axis.limit))
    return;
  const double y = y_of (plot, plot->chart->axis.limit);
  eg_trace_line (plot->cr, 0, y, plot->width, y);
  cairo_set_dash (plot->cr, (const double[]){ 5, 4 }, 2, 0);
  eg_stroke (plot->cr, EG_INK, 0.9);
  cairo_set_dash (plot->cr, NULL, 0, 0);
}

/* free_from: where the last label ended */
static void
draw_frequency (const Plot *plot, double place_hz, double label_hz, double *free_from)
{
  const double x = x_of (plot, place_hz);
  if (x < -0.5 || x > plot->width + 0.5)
    return;
  g_autofree char *label =
      g_strconcat (eg_lettering_short_number (label_hz / (label_hz < 1000 ? 1 : 1000)).text,
                   label_hz < 1000 ? "" : "k", NULL);
  const double half = eg_lettering_measure (&CENTRED, label).width / 2;
  if (x - half < *free_from)
    return;
  *free_from = x + half + LABEL_GAP;
  if (plot->chart->kind == EG_CHART_LINES) {
    eg_trace_line (plot->cr, x, 0, x, plot->height);
    eg_stroke (plot->cr, EG_FAINT_INK, 0.6);
  }
  eg_trace_line (plot->cr, x, plot->height, x, plot->height + 4);
  eg_stroke (plot->cr, EG_INK, 0.8);
  eg_lettering_draw (plot->cr, &CENTRED, x, plot->height + 15, label);
}

static void
draw_frequencies (const Plot *plot)
{
  const EgChart *chart = plot->chart;
  const EgBand span = chart->span;
  double free_from = -INFINITY;
  if (chart->kind != EG_CHART_LINES) {
    /* Where not all fit, the octaves are labelled. */
    const GArray *points = chart->series[0].points;
    for (guint i = 0; i < points->len; i++) {
      const EgBand band = g_array_index (points, EgChartPoint, i).band;
      const bool is_crowded =
          x_of (plot, band.high_hz) - x_of (plot, band.low_hz) < 3.3 * FONT_SIZE;
      const double nominal_hz = eg_band_nominal_hz (band);
      if (!is_crowded || nominal_hz == eg_band_nominal_hz (eg_band_around (nominal_hz, 1)))
        draw_frequency (plot, eg_band_centre_hz (band), nominal_hz, &free_from);
    }
  } else {
    const bool is_narrow = span.high_hz < 8 * span.low_hz;
    const double step_hz = eg_round_step ((span.high_hz - span.low_hz) / 10);
    double tick_hz = is_narrow ? floor (span.low_hz / step_hz) * step_hz : span.low_hz / 2;
    while (tick_hz < span.high_hz) {
      tick_hz = is_narrow ? tick_hz + step_hz : eg_round_step (1.01 * tick_hz);
      draw_frequency (plot, tick_hz, tick_hz, &free_from);
    }
  }
  const EgFont soft = { FONT_SIZE, EG_SOFT_INK,
                        .align = has_key_below (plot) ? EG_ALIGN_LEFT : EG_ALIGN_CENTRE };
  eg_lettering_draw (plot->cr, &soft, has_key_below (plot) ? -LEFT : plot->width / 2,
                     plot->height + FOOT_LINE, _ ("Frequency in Hz"));
}

static bool
is_doubted (const EgChart *chart, const EgChartPoint *point)
{
  return chart->doubt && !eg_band_holds (chart->trusted, point->band);
}

static guint32
colour_of_bar (const EgChart *chart, int series, const EgChartPoint *point)
{
  if (is_doubted (chart, point) ||
      (chart->kind == EG_CHART_CHANGES && !(fabs (point->value_db) > point->error_db)))
    return EG_FAINT_INK;
  return chart->kind == EG_CHART_CHANGES && point->value_db < 0 ? EG_ALARM_INK
                                                                : chart->series[series].rgb;
}

static void
draw_bars (const Plot *plot, int series)
{
  const EgChart *chart = plot->chart;
  const bool is_change = chart->kind == EG_CHART_CHANGES;
  const double base = y_of (plot, is_change ? 0 : plot->low_db);
  for (guint i = 0; i < chart->series[series].points->len; i++) {
    const EgChartPoint *point = point_at (chart, series, i);
    if (!point || !isfinite (point->value_db))
      continue;
    const double left = x_of (plot, point->band.low_hz), right = x_of (plot, point->band.high_hz);
    const double width = BAR_SHARE * (right - left) / chart->count;
    const double x = (left + right) / 2 + (series + 0.5 - chart->count / 2.0) * width;
    cairo_rectangle (plot->cr, x - width / 2, base, width, y_of (plot, point->value_db) - base);
    eg_set_source_colour (plot->cr, colour_of_bar (chart, series, point), 1);
    cairo_fill (plot->cr);
    if (!(point->error_db > 0))
      continue;
    const double top = y_of (plot, point->value_db + point->error_db);
    const double bottom = y_of (plot, point->value_db - point->error_db);
    eg_trace_line (plot->cr, x, top, x, bottom);
    eg_trace_line (plot->cr, x - 4, top, x + 4, top);
    eg_trace_line (plot->cr, x - 4, bottom, x + 4, bottom);
    eg_stroke (plot->cr, EG_INK, 1.2);
  }
}

static void
draw_stretches (const Plot *plot, int series, bool are_doubted)
{
  const EgChart *chart = plot->chart;
  cairo_new_path (plot->cr);
  for (guint i = 0; i < chart->series[series].points->len; i++) {
    const EgChartPoint *point = point_at (chart, series, i);
    if (point && is_doubted (chart, point) == are_doubted)
      cairo_line_to (plot->cr, x_of (plot, middle_hz (chart, point)),
                     y_within (plot, point->value_db, FARTHEST));
    else
      cairo_new_sub_path (plot->cr);
  }
  cairo_set_line_join (plot->cr, CAIRO_LINE_JOIN_ROUND);
  eg_stroke (plot->cr, are_doubted ? EG_FAINT_INK : chart->series[series].rgb, 1.1);
}

/* It leaves the plot, since along the edge it would show a value that it does not have. */
static void
draw_line (const Plot *plot, int series)
{
  cairo_save (plot->cr);
  cairo_new_path (plot->cr);
  cairo_rectangle (plot->cr, 0, 0, plot->width, plot->height);
  cairo_clip (plot->cr);
  if (plot->chart->doubt)
    draw_stretches (plot, series, true);
  draw_stretches (plot, series, false);
  cairo_restore (plot->cr);
}

/* The highest that any line reaches within some units of x. */
static double
top_near (const Plot *plot, double x, double reach)
{
  double top = plot->height;
  for (int s = 0; s < plot->chart->count; s++)
    for (guint i = 0; i < plot->chart->series[s].points->len; i++) {
      const EgChartPoint *point = point_at (plot->chart, s, i);
      if (point && isfinite (point->value_db) &&
          fabs (x_of (plot, middle_hz (plot->chart, point)) - x) <= reach)
        top = fmin (top, y_of (plot, point->value_db));
    }
  return top;
}

static void
draw_marks (const Plot *plot)
{
  double free_from = 0;
  for (int i = 0; i < plot->chart->mark_count; i++) {
    const double frequency_hz = plot->chart->marks_hz[i], x = x_of (plot, frequency_hz);
    const EgNumberText label = eg_lettering_number (frequency_hz, 0);
    const double half = eg_lettering_measure (&CENTRED, label.text).width / 2;
    if (x - half < free_from || x + half > plot->width || top_near (plot, x, half) >= plot->height)
      continue;
    free_from = x + half + LABEL_GAP / 2.0;
    eg_lettering_draw (plot->cr, &CENTRED, x, top_near (plot, x, half) - 9, label.text);
  }
}

/* Returns where the next one may end. */
static double
draw_swatch (const Plot *plot, const EgFont *font, double right, double y, const EgSeries *series)
{
  right -= eg_lettering_draw (plot->cr, font, right, y, series->name).width + 18;
  cairo_rectangle (plot->cr, right, y - 6, 12, 12);
  eg_set_source_colour (plot->cr, series->rgb, 1);
  cairo_fill (plot->cr);
  return right - 18;
}

static void
draw_key (const Plot *plot)
{
  const EgFont bold = { .size = FONT_SIZE, .rgb = EG_INK, .bold = true };
  const double used =
      eg_lettering_draw (plot->cr, &bold, -LEFT, -TOP + 10, plot->chart->quantity).width;
  const double y = has_key_below (plot) ? plot->height + FOOT_LINE : -TOP + 10;
  const EgFont font = { .size = FONT_SIZE,
                        .rgb = EG_INK,
                        .align = EG_ALIGN_RIGHT,
                        .max_width = has_key_below (plot) ? 0 : (plot->width - used) / 2 - 40 };
  double right = plot->width;
  for (int s = plot->chart->count - 1; s >= 0 && plot->chart->series[s].name; s--)
    right = draw_swatch (plot, &font, right, y, &plot->chart->series[s]);
  if (plot->chart->doubt)
    draw_swatch (plot, &(EgFont){ .size = FONT_SIZE, .rgb = EG_INK, .align = EG_ALIGN_RIGHT },
                 plot->width, plot->height + FOOT_LINE,
                 &(EgSeries){ plot->chart->doubt, EG_FAINT_INK, NULL });
}

void
eg_chart_draw (const EgChart *chart, cairo_t *cr, double width, double height)
{
  Plot plot = { chart, cr, width - LEFT - RIGHT, height - TOP - BOTTOM, 0, 0, 0 };
  choose_levels (&plot);
  cairo_save (cr);
  cairo_translate (cr, LEFT, TOP);
  draw_levels (&plot);
  draw_frequencies (&plot);
  for (int series = 0; series < chart->count; series++)
    (chart->kind == EG_CHART_LINES ? draw_line : draw_bars) (&plot, series);
  cairo_rectangle (cr, 0, 0, plot.width, plot.height);
  if (chart->kind == EG_CHART_CHANGES)
    eg_trace_line (cr, 0, y_of (&plot, 0), plot.width, y_of (&plot, 0));
  eg_stroke (cr, EG_INK, 0.8);
  draw_marks (&plot);
  draw_key (&plot);
  cairo_restore (cr);
}

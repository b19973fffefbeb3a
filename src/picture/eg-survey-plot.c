#include "eg-survey-plot.h"

#include "eg-chart.h"
#include "eg-image.h"
#include "eg-legend.h"

enum {
  WIDTH = EG_FRAME_WIDTH,
  PAGE_HEIGHT = 800,
  SPECTRUM_TOP = 100,
  SPECTRUM_HEIGHT = 270,
  LEVEL_TOP = 405,
  LEVEL_HEIGHT = 110,
  ANGLE_TOP = 550,
  ANGLE_HEIGHT = 180,
  EVENT_STRIP = 10, /* under it, for events without direction */
  SPECTRUM_ROWS = 540,
  MOST_TIME_TICKS = 9,
  GAP_INK = 0xe9ebee,
};

static const EgFont HEADING = { .size = 12, .rgb = EG_INK, .bold = true };
static const EgFont NOTE = { .size = 11, .rgb = EG_SOFT_INK, .align = EG_ALIGN_RIGHT };
static const EgFont SIDE = { .size = 11, .rgb = EG_INK, .align = EG_ALIGN_RIGHT };
static const EgFont CENTRED = { .size = 11, .rgb = EG_INK, .align = EG_ALIGN_CENTRE };

static double
column_width (const EgLongTerm *term)
{
  return isnan (term->step_s)
             ? WIDTH
             : WIDTH * term->step_s * (double) term->steps_per_column / (term->to_s - term->from_s);
}

static double
middle_of (const EgLongTerm *term, int column)
{
  return (column * column_width (term) + fmin (WIDTH, (column + 1) * column_width (term))) / 2;
}

static void
draw_tick (cairo_t *cr, double y, const char *text)
{
  eg_trace_line (cr, -4, y, 0, y);
  eg_stroke (cr, EG_INK, 0.7);
  eg_lettering_draw (cr, &SIDE, -7, y, text);
}

static double
band_db (const EgLongTerm *term, int column, int first, int end)
{
  double energy = 0;
  for (int band = first; band < end; band++)
    energy += term->energies[(size_t) column * term->bands + band];
  return eg_db_from_power (energy / (end - first) / term->columns[column].sound_s);
}

/* Without the outermost hundredths, which a single step may set. */
static EgMapStyle
style_of (const EgLongTerm *term)
{
  g_autoptr (GArray) levels_db = g_array_new (FALSE, FALSE, sizeof (double));
  for (int column = 0; column < eg_long_term_columns (term); column++)
    for (int band = 0; band < term->bands; band += 1 + term->bands / 100)
      if (isfinite (band_db (term, column, band, band + 1)))
        g_array_append_vals (levels_db, &(double){ band_db (term, column, band, band + 1) }, 1);
  double *values = (double *) levels_db->data;
  const double high_db =
      levels_db->len ? ceil (eg_percentile (values, (int) levels_db->len, 99.9)) : 0;
  const double low_db =
      levels_db->len ? floor (eg_percentile (values, (int) levels_db->len, 2)) : 0;
  return (EgMapStyle){ CLAMP (low_db, high_db - 70, high_db - 10), high_db, 1, EG_COLOURS_VIRIDIS,
                       .is_solid = true };
}

/* Between this band and the one below it. */
static double
edge_hz (const EgLongTerm *term, int band)
{
  const double *centres_hz = term->centres_hz;
  if (term->bands == 1)
    return centres_hz[0] * (band ? 1.12 : 0.89);
  const int upper = CLAMP (band, 1, term->bands - 1);
  const double ratio = centres_hz[upper] / centres_hz[upper - 1];
  return centres_hz[upper] * pow (ratio, band - upper - 0.5);
}

static double
row_of (const EgLongTerm *term, double frequency_hz)
{
  return log (edge_hz (term, term->bands) / frequency_hz) /
         log (edge_hz (term, term->bands) / edge_hz (term, 0));
}

static cairo_surface_t *
paint_spectrum (const EgLongTerm *term, const EgMapStyle *style)
{
  cairo_surface_t *image = eg_image_new (eg_long_term_columns (term), SPECTRUM_ROWS);
  for (int row = SPECTRUM_ROWS - 1, first = 0; row >= 0; row--) {
    while (first + 1 < term->bands &&
           row_of (term, edge_hz (term, first + 1)) * SPECTRUM_ROWS > row + 0.5)
      first++;
    int end = first + 1;
    while (end < term->bands && row_of (term, edge_hz (term, end + 1)) * SPECTRUM_ROWS > row - 0.5)
      end++;
    for (int column = 0; column < eg_long_term_columns (term); column++)
      eg_image_row (image, row)[column] =
          term->columns[column].sound_s > 0
              ? eg_colour_at (style->colours, (band_db (term, column, first, end) - style->low_db) /
                                                  (style->high_db - style->low_db))
              : GAP_INK;
  }
  cairo_surface_mark_dirty (image);
  return image;
}

static void
draw_spectrum (const EgSurveyPlot *plot, cairo_t *cr)
{
  const EgLongTerm *term = plot->long_term;
  if (term->bands == 0)
    return;
  const EgMapStyle style = style_of (term);
  g_autoptr (cairo_surface_t) image = paint_spectrum (term, &style);
  cairo_save (cr);
  cairo_rectangle (cr, 0, 0, WIDTH, SPECTRUM_HEIGHT);
  cairo_clip (cr);
  cairo_scale (cr, column_width (term), (double) SPECTRUM_HEIGHT / SPECTRUM_ROWS);
  cairo_set_source_surface (cr, image, 0, 0);
  cairo_pattern_set_filter (cairo_get_source (cr), CAIRO_FILTER_NEAREST);
  cairo_pattern_set_extend (cairo_get_source (cr), CAIRO_EXTEND_PAD);
  cairo_paint (cr);
  cairo_restore (cr);
  const bool is_wide = edge_hz (term, term->bands) > 10 * edge_hz (term, 0);
  for (int decade = 0; decade < 6; decade++)
    for (int digit = 1; digit < 10; digit++) {
      const double frequency_hz = digit * pow (10, decade), row = row_of (term, frequency_hz);
      if (row >= 0 && row <= 1)
        draw_tick (cr, row * SPECTRUM_HEIGHT,
                   !is_wide || digit == 1 || digit == 2 || digit == 5
                       ? eg_number_fixed (frequency_hz, 0).text
                       : "");
    }
  g_autofree char *quantity = g_strdup_printf (
      plot->is_density ? _ ("Level in 1 Hz, %s") : _ ("Band level, %s"), plot->unit);
  eg_lettering_draw (cr, &NOTE, WIDTH - 292, -33, quantity);
  cairo_translate (cr, WIDTH - 280, 0);
  eg_legend_draw_bar (cr, &style, &(EgColourBar){ -38, 280, 10, 11, 7, EG_INK, EG_INK, EG_PAPER });
}

static bool
has_gaps (const EgLongTerm *term)
{
  for (int column = 0; column < eg_long_term_columns (term); column++)
    if (term->columns[column].sound_s == 0)
      return true;
  return false;
}

static void
shade_gaps (const EgLongTerm *term, cairo_t *cr, double height)
{
  for (int column = 0; column < eg_long_term_columns (term); column++)
    if (term->columns[column].sound_s == 0)
      cairo_rectangle (cr, column * column_width (term), 0,
                       fmin (column_width (term), WIDTH - column * column_width (term)), height);
  eg_set_source_colour (cr, GAP_INK, 1);
  cairo_fill (cr);
}

static void
draw_level (const EgSurveyPlot *plot, cairo_t *cr)
{
  const EgLongTerm *term = plot->long_term;
  double low_db = INFINITY, high_db = -INFINITY;
  for (const EgLongTermColumn *own = term->columns;
       own < term->columns + eg_long_term_columns (term); own++)
    if (own->sound_s > 0) {
      low_db = fmin (low_db, eg_db_from_power (own->quietest));
      high_db = fmax (high_db, eg_db_from_power (own->loudest));
    }
  shade_gaps (term, cr, LEVEL_HEIGHT);
  if (!(high_db - low_db >= 0 && high_db - low_db < 1000))
    return;
  const double step_db = high_db - low_db < 6 ? 2 : 5 * ceil ((high_db - low_db) / 20);
  low_db = step_db * floor (low_db / step_db - 0.05);
  high_db = step_db * ceil (high_db / step_db + 0.05);
  const double per_db = LEVEL_HEIGHT / (high_db - low_db), width = column_width (term);
  for (int tick = 0; low_db + tick * step_db <= high_db; tick++)
    draw_tick (cr, LEVEL_HEIGHT - tick * step_db * per_db,
               eg_lettering_number (low_db + tick * step_db, 0).text);
  for (int column = 0; column < eg_long_term_columns (term); column++) {
    const EgLongTermColumn *own = &term->columns[column];
    if (own->sound_s > 0)
      cairo_rectangle (cr, column * width, (high_db - eg_db_from_power (own->loudest)) * per_db,
                       fmin (width, WIDTH - column * width),
                       eg_db_from_power (own->loudest / own->quietest) * per_db);
  }
  eg_set_source_colour (cr, EG_SECOND_INK, 0.25);
  cairo_fill (cr);
  for (int column = 0; column < eg_long_term_columns (term); column++) {
    const EgLongTermColumn *own = &term->columns[column];
    const double y = (high_db - eg_db_from_power (own->energy / own->sound_s)) * per_db;
    if (own->sound_s == 0) {
      cairo_new_sub_path (cr);
      continue;
    }
    cairo_line_to (cr, column * width, y);
    cairo_line_to (cr, fmin (WIDTH, (column + 1) * width), y);
  }
  eg_stroke (cr, EG_SECOND_INK, 1);
}

/* North, or the back, is at the top. */
static double
y_of_angle (const EgSurveyPlot *plot, double angle_deg)
{
  return ANGLE_HEIGHT * (plot->is_by_compass ? angle_deg : 180 - remainder (angle_deg, 360)) / 360;
}

static void
draw_angle_ticks (const EgSurveyPlot *plot, cairo_t *cr)
{
  const char *const sides[] = { C_ ("direction", "Back"), C_ ("direction", "Left"),
                                C_ ("direction", "Front"), C_ ("direction", "Right") };
  const char *const points[] = { C_ ("compass", "N"), C_ ("compass", "E"), C_ ("compass", "S"),
                                 C_ ("compass", "W") };
  for (int i = 0; i <= 4; i++) {
    const double y = i * ANGLE_HEIGHT / 4.0;
    g_autofree char *text = g_strdup_printf (
        "%s°", eg_lettering_number (plot->is_by_compass ? 90 * i : 180 - 90 * i, 0).text);
    draw_tick (cr, y, text);
    eg_lettering_draw (cr, &(EgFont){ .size = 9, .rgb = EG_SOFT_INK, .max_width = 32 }, WIDTH + 3,
                       y, (plot->is_by_compass ? points : sides)[i % 4]);
    eg_trace_line (cr, 0, y, WIDTH, y);
    eg_stroke (cr, EG_FAINT_INK, 0.5);
  }
}

static void
draw_angles (const EgSurveyPlot *plot, cairo_t *cr)
{
  const EgLongTerm *term = plot->long_term;
  const double width = fmax (2, column_width (term));
  shade_gaps (term, cr, ANGLE_HEIGHT + EVENT_STRIP);
  draw_angle_ticks (plot, cr);
  cairo_rectangle (cr, 0, 0, WIDTH, ANGLE_HEIGHT + EVENT_STRIP);
  cairo_clip (cr);
  for (int pass = 0; pass < 2; pass++)
    for (int column = 0; column < eg_long_term_columns (term); column++)
      for (int sector = 0; sector < EG_LONG_TERM_SECTORS + pass; sector++) {
        const EgLongTermColumn *own = &term->columns[column];
        const double y = sector < EG_LONG_TERM_SECTORS
                             ? y_of_angle (plot, (sector + 0.5) * 360 / EG_LONG_TERM_SECTORS)
                             : ANGLE_HEIGHT + EVENT_STRIP / 2.0;
        if (pass == 0 && own->directionality[sector] > 0) {
          cairo_rectangle (cr, (column + 0.5) * column_width (term) - width / 2, y - 1.5, width, 3);
          eg_set_source_colour (cr, EG_SECOND_INK, 0.2 + 0.8 * own->directionality[sector]);
        } else if (pass == 1 && own->events[sector] > 0) {
          cairo_arc (cr, middle_of (term, column), y, eg_long_term_columns (term) > 300 ? 1.3 : 2.2,
                     0, 2 * G_PI);
          eg_set_source_colour (cr, EG_ALARM_INK, 0.85);
        } else {
          continue;
        }
        cairo_fill (cr);
      }
}

static char *
time_label (double time_s, double tick_s, bool is_utc)
{
  if (!is_utc)
    return g_strdup (eg_lettering_short_number (time_s / (tick_s >= 3600 ? 3600
                                                          : tick_s >= 60 ? 60
                                                                         : 1))
                         .text);
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_utc (llround (time_s));
  if (!time)
    return g_strdup ("");
  return g_date_time_format (time, tick_s >= 86400      ? "%F"
                                   : tick_s >= 3 * 3600 ? "%m-%d %R"
                                   : tick_s >= 60       ? "%R"
                                                        : "%T");
}

static void
draw_times (const EgSurveyPlot *plot, cairo_t *cr)
{
  static const double ticks_s[] = { 1,   2,   5,    10,   15,   30,    60,    120,   300,
                                    600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400 };
  const EgLongTerm *term = plot->long_term;
  const bool is_utc = !isnan (plot->first_utc_s);
  const double span_s = term->to_s - term->from_s,
               first_s = is_utc ? plot->first_utc_s : term->from_s;
  double tick_s = 86400 * ceil (span_s / MOST_TIME_TICKS / 86400);
  for (size_t i = G_N_ELEMENTS (ticks_s); i-- > 0;)
    tick_s = span_s / ticks_s[i] <= MOST_TIME_TICKS ? ticks_s[i] : tick_s;
  const double bottom = ANGLE_TOP + ANGLE_HEIGHT + EVENT_STRIP;
  const double feet[] = { SPECTRUM_TOP + SPECTRUM_HEIGHT, LEVEL_TOP + LEVEL_HEIGHT, bottom };
  for (int tick = 0; tick <= MOST_TIME_TICKS; tick++) {
    const double time_s = tick_s * (ceil (first_s / tick_s) + tick),
                 x = WIDTH * (time_s - first_s) / span_s;
    if (!(x <= WIDTH))
      break;
    g_autofree char *label = time_label (time_s, tick_s, is_utc);
    for (size_t i = 0; i < G_N_ELEMENTS (feet); i++)
      eg_trace_line (cr, x, feet[i], x, feet[i] + 4);
    eg_stroke (cr, EG_INK, 0.7);
    eg_lettering_draw (cr, &CENTRED, x, bottom + 14, label);
  }
  g_autofree char *day = time_label (first_s, 86400, is_utc);
  g_autofree char *utc = g_strdup_printf (_ ("UTC, from %s"), day);
  eg_lettering_draw (cr, &CENTRED, WIDTH / 2.0, bottom + 34,
                     is_utc           ? utc
                     : tick_s >= 3600 ? _ ("Hours from the start")
                     : tick_s >= 60   ? _ ("Minutes from the start")
                                      : _ ("Seconds from the start"));
}

typedef struct {
  void (*draw) (const EgSurveyPlot *plot, cairo_t *cr);
  double top;
  double height;
  const char *heading;
  const char *note;
} Panel;

static void
draw_page (cairo_t *cr, double width, gconstpointer user_data)
{
  const EgSurveyPlot *plot = user_data;
  g_autofree char *level = g_strdup_printf (_ ("RMS level, %s"), plot->unit);
  const Panel panels[] = {
    { draw_spectrum, SPECTRUM_TOP, SPECTRUM_HEIGHT, _ ("Frequency, Hz"), "" },
    { draw_level, LEVEL_TOP, LEVEL_HEIGHT, level,
      has_gaps (plot->long_term) ? _ ("Grey is a gap between files") : "" },
    { draw_angles, ANGLE_TOP, ANGLE_HEIGHT + EVENT_STRIP,
      plot->is_by_compass ? _ ("Bearing from north") : _ ("Azimuth"),
      plot->has_events ? _ ("Blue: each step’s main direction, darker if more directional. Red: "
                            "events; those without a direction at the foot")
                       : _ ("Each step’s main direction, darker if more directional") },
  };
  cairo_scale (cr, width / EG_PAGE_WIDTH, width / EG_PAGE_WIDTH);
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_paint (cr);
  cairo_translate (cr, EG_FRAME_LEFT, 0);
  eg_lettering_draw (cr, &(EgFont){ .size = 17, .rgb = EG_INK, .bold = true, .max_width = WIDTH },
                     0, 30, plot->title);
  for (const Panel *panel = panels; panel < panels + G_N_ELEMENTS (panels); panel++) {
    const double used = eg_lettering_draw (cr, &HEADING, 0, panel->top - 12, panel->heading).width;
    EgFont note = NOTE;
    note.max_width = WIDTH - used - 20;
    eg_lettering_draw (cr, &note, WIDTH, panel->top - 12, panel->note);
    cairo_save (cr);
    cairo_translate (cr, 0, panel->top);
    panel->draw (plot, cr);
    cairo_restore (cr);
    cairo_rectangle (cr, 0, panel->top, WIDTH, panel->height);
    eg_stroke (cr, EG_INK, 0.8);
  }
  draw_times (plot, cr);
}

GBytes *
eg_survey_plot_export (const EgSurveyPlot *plot, EgFigureFormat format, GError **error)
{
  return eg_drawing_export (&(EgDrawing){ draw_page, plot, (double) PAGE_HEIGHT / EG_PAGE_WIDTH,
                                          2400, 720, plot->title, "" },
                            format, error);
}

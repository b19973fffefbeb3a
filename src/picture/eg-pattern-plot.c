#include "eg-pattern-plot.h"

#include "eg-chart.h"
#include "eg-colours.h"
#include "eg-page.h"

/* Both rows are seen from above, with the front at the top. */
enum {
  HEIGHT = 900,
  MARGIN = 30,
  COLUMN = (EG_PAGE_WIDTH - 2 * MARGIN) / EG_LAWS,
  POLAR_Y = 272,
  POLAR_RADIUS = 116,
  AREA_Y = 630,
  AREA_RADIUS = 128,
  AREA_PIXELS = 256,
  ARROWS = 6, /* from the middle to the rim */
  SCALE_Y = 838,
  SCALE_WIDTH = 360,
};

static const double AREA_RADIUS_M = 0.5;
static const double WEAKEST_DB = -12, STRONGEST_DB = 6, SCALE_STEP_DB = 3;
static const EgFont NOTE = { 11, EG_SOFT_INK, EG_ALIGN_CENTRE, .max_width = 0 };

static EgSpot
spot_at (double azimuth_deg, double radius)
{
  return (EgSpot){ -radius * sin (eg_radians (azimuth_deg)),
                   -radius * cos (eg_radians (azimuth_deg)) };
}

static void
draw_polar_grid (cairo_t *cr, int channels)
{
  for (int quarter = 1; quarter <= 4; quarter++) {
    cairo_new_sub_path (cr);
    cairo_arc (cr, 0, 0, POLAR_RADIUS * quarter / 4.0, 0, 2 * G_PI);
  }
  for (int channel = 0; channel < channels; channel++) {
    const EgSpot end = spot_at (360.0 * channel / channels, POLAR_RADIUS);
    eg_trace_line (cr, 0, 0, end.x, end.y);
  }
  eg_stroke (cr, EG_FAINT_INK, 0.7);
  for (int channel = 0; channel < channels; channel++) {
    const double azimuth_deg = remainder (360.0 * channel / channels, 360);
    const EgSpot spot = spot_at (azimuth_deg, POLAR_RADIUS + (channel ? 19 : 12));
    g_autofree char *label = g_strconcat (eg_lettering_number (azimuth_deg, 0).text, "°", NULL);
    eg_lettering_draw (cr, &NOTE, spot.x, spot.y, label);
  }
  for (int half = 1; half <= 2; half++)
    eg_lettering_draw (cr, &NOTE, 0, POLAR_RADIUS * half / 2.0 - 7,
                       eg_lettering_short_number (half / 2.0).text);
}

static void
draw_polar (cairo_t *cr, const EgPattern *pattern)
{
  draw_polar_grid (cr, pattern->channels);
  for (int sign = -1; sign <= 1; sign += 2) {
    cairo_new_path (cr);
    for (int angle_deg = -180; angle_deg <= 180; angle_deg++) {
      const double gain = fmax (0, sign * eg_pattern_gain (pattern, angle_deg));
      const EgSpot spot = spot_at (angle_deg, POLAR_RADIUS * gain);
      cairo_line_to (cr, spot.x, spot.y);
    }
    eg_stroke (cr, sign > 0 ? EG_SECOND_INK : EG_ALARM_INK, 2);
  }
  for (int angle_deg = -180; angle_deg <= 180; angle_deg++) {
    const EgSpot spot = spot_at (angle_deg, POLAR_RADIUS * eg_pattern_aim (pattern, angle_deg));
    if (isfinite (spot.x))
      cairo_line_to (cr, spot.x, spot.y);
  }
  cairo_set_dash (cr, (const double[]){ 3, 3 }, 2, 0);
  eg_stroke (cr, EG_INK, 1);
  cairo_set_dash (cr, NULL, 0, 0);
}

static EgVector
intensity_at (const EgPatternPlot *plot, const EgPattern *pattern, double x, double y)
{
  const EgVector place_m = eg_vector_scaled ((EgVector){ -y, -x, 0 }, AREA_RADIUS_M / AREA_RADIUS);
  return eg_pattern_intensity (pattern, plot->source_deg, plot->frequency_hz, place_m);
}

static guint32
colour_of (double level_db)
{
  return eg_colour_at (EG_COLOURS_VIRIDIS,
                       (fmax (level_db, WEAKEST_DB) - WEAKEST_DB) / (STRONGEST_DB - WEAKEST_DB));
}

static void
draw_strength (cairo_t *cr, const EgPatternPlot *plot, const EgPattern *pattern)
{
  g_autoptr (cairo_surface_t) image =
      cairo_image_surface_create (CAIRO_FORMAT_RGB24, AREA_PIXELS, AREA_PIXELS);
  guint32 *pixels = (guint32 *) cairo_image_surface_get_data (image);
  const double scale = 2.0 * AREA_RADIUS / AREA_PIXELS;
  for (int row = 0; pixels && row < AREA_PIXELS; row++)
    for (int column = 0; column < AREA_PIXELS; column++)
      pixels[row * AREA_PIXELS + column] = colour_of (eg_db_from_power (
          eg_vector_length (intensity_at (plot, pattern, (column + 0.5) * scale - AREA_RADIUS,
                                          (row + 0.5) * scale - AREA_RADIUS))));
  cairo_surface_mark_dirty (image);
  cairo_save (cr);
  cairo_new_path (cr);
  cairo_arc (cr, 0, 0, AREA_RADIUS, 0, 2 * G_PI);
  cairo_clip (cr);
  cairo_scale (cr, scale, scale);
  cairo_set_source_surface (cr, image, -AREA_PIXELS / 2.0, -AREA_PIXELS / 2.0);
  cairo_paint (cr);
  cairo_restore (cr);
}

/* The way that sound from this azimuth travels. */
static void
trace_arrow (cairo_t *cr, EgSpot centre, double azimuth_deg, double length)
{
  const EgSpot tail = spot_at (azimuth_deg, length / 2);
  const EgSpot tip = { centre.x - tail.x, centre.y - tail.y };
  eg_trace_line (cr, centre.x + tail.x, centre.y + tail.y, tip.x, tip.y);
  for (int side = -1; side <= 1; side += 2) {
    const EgSpot barb = spot_at (azimuth_deg + 25 * side, length / 3);
    eg_trace_line (cr, tip.x, tip.y, tip.x + barb.x, tip.y + barb.y);
  }
}

static void
draw_area (cairo_t *cr, const EgPatternPlot *plot, const EgPattern *pattern)
{
  draw_strength (cr, plot, pattern);
  const double gap = (AREA_RADIUS - 10.0) / ARROWS;
  for (int row = -ARROWS; row <= ARROWS; row++)
    for (int column = -ARROWS; column <= ARROWS; column++)
      if (hypot (row, column) <= ARROWS)
        trace_arrow (cr, (EgSpot){ column * gap, row * gap },
                     eg_azimuth_deg (intensity_at (plot, pattern, column * gap, row * gap)), 13);
  eg_stroke (cr, EG_PAPER, 1.1);
  for (int channel = 0; channel < pattern->channels; channel++) {
    const EgSpot spot = spot_at (360.0 * channel / pattern->channels, AREA_RADIUS + 10);
    eg_trace_rounded (cr, (EgBox){ spot, 9, 9 }, 2);
  }
  eg_set_source_colour (cr, EG_SOFT_INK, 1);
  cairo_fill (cr);
  trace_arrow (cr, spot_at (plot->source_deg, AREA_RADIUS + 15), plot->source_deg, 24);
  eg_stroke (cr, EG_ALARM_INK, 2.2);

  const EgVector middle = intensity_at (plot, pattern, 0, 0);
  g_autofree char *note = g_strdup_printf (
      _ ("In the middle: from %s°, %s dB"), eg_lettering_number (eg_azimuth_deg (middle), 1).text,
      eg_lettering_number (eg_db_from_power (eg_vector_length (middle)), 1).text);
  eg_lettering_draw (cr, &NOTE, 0, AREA_RADIUS + 34, note);
}

static void
draw_scale (cairo_t *cr)
{
  const double left = (EG_PAGE_WIDTH - SCALE_WIDTH) / 2.0;
  const double per_db = SCALE_WIDTH / (STRONGEST_DB - WEAKEST_DB);
  for (int x = 0; x < SCALE_WIDTH; x += 2) {
    eg_set_source_colour (cr, colour_of (WEAKEST_DB + x / per_db), 1);
    cairo_rectangle (cr, left + x, SCALE_Y, MIN (3, SCALE_WIDTH - x), 12);
    cairo_fill (cr);
  }
  for (int tick = 0; tick * SCALE_STEP_DB <= STRONGEST_DB - WEAKEST_DB; tick++)
    eg_lettering_draw (cr, &NOTE, left + tick * SCALE_STEP_DB * per_db, SCALE_Y + 24,
                       eg_lettering_number (WEAKEST_DB + tick * SCALE_STEP_DB, 0).text);
  eg_lettering_draw (cr, &NOTE, EG_PAGE_WIDTH / 2.0, SCALE_Y - 12,
                     _ ("Active intensity, dB re the recorded wave"));
}

static void
draw_texts (cairo_t *cr, const EgPatternPlot *plot)
{
  const EgPattern *pattern = plot->patterns;
  const EgFont body = { 12.5, EG_SOFT_INK, .max_width = EG_PAGE_WIDTH - 2 * MARGIN,
                        .extra_lines = 1 };
  g_autofree char *title =
      g_strdup_printf (_ ("%d microphones on a ring of %s cm radius, at most %s ms apart"),
                       pattern->channels, eg_lettering_short_number (100 * pattern->radius_m).text,
                       eg_lettering_number (1000 * eg_pattern_largest_delay_s (pattern), 3).text);
  g_autofree char *area = g_strdup_printf (
      _ ("Sound from %s° at %s Hz (red arrow), as the loudspeakers (squares) play it within %s m "
         "of the listener. The white arrows show the way that its energy flows."),
      eg_lettering_short_number (eg_round_to (plot->source_deg, 1)).text,
      eg_lettering_short_number (plot->frequency_hz).text,
      eg_lettering_short_number (AREA_RADIUS_M).text);
  eg_lettering_draw (cr, &(EgFont){ 20, EG_INK, .bold = true }, MARGIN, 38, title);
  eg_lettering_draw (cr, &body, MARGIN, 68,
                     _ ("The front microphone's gain, seen from above: blue, or red where it is "
                        "negative. The dashed line is the law that it was fitted to."));
  eg_lettering_draw (cr, &body, MARGIN, 438, area);
}

static void
draw (cairo_t *cr, double width, gconstpointer user_data)
{
  static const char *const names[EG_LAWS] = { N_ ("Time-intensity"), N_ ("Johnston"),
                                              N_ ("Tangent law") };
  const EgPatternPlot *plot = user_data;
  cairo_scale (cr, width / EG_PAGE_WIDTH, width / EG_PAGE_WIDTH);
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_paint (cr);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  draw_texts (cr, plot);
  draw_scale (cr);
  for (EgPanningLaw law = 0; law < EG_LAWS; law++) {
    g_autofree char *name =
        g_strdup_printf (_ ("%s, degree %d"), _ (names[law]), plot->patterns[law].degree);
    cairo_save (cr);
    cairo_translate (cr, MARGIN + (law + 0.5) * COLUMN, POLAR_Y);
    eg_lettering_draw (cr, &(EgFont){ 14, EG_INK, EG_ALIGN_CENTRE, .bold = true }, 0,
                       -POLAR_RADIUS - 44, name);
    draw_polar (cr, &plot->patterns[law]);
    cairo_translate (cr, 0, AREA_Y - POLAR_Y);
    draw_area (cr, plot, &plot->patterns[law]);
    cairo_restore (cr);
  }
}

GBytes *
eg_pattern_plot_export (const EgPatternPlot *plot, const char *settings, EgFigureFormat format,
                        GError **error)
{
  g_autofree char *clean = eg_lettering_clean (settings);
  const EgDrawing drawing = { draw, plot, (double) HEIGHT / EG_PAGE_WIDTH,
                              2000, 595,  _ ("Microphone patterns"),
                              clean };
  return eg_drawing_export (&drawing, format, error);
}

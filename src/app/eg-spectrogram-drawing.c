#include "eg-spectrogram-drawing.h"

#include "eg-colours.h"
#include "eg-image.h"
#include "eg-page.h"

static const double RANGE_DB = 70;
static const double LEAST_TICK_PIXELS = 80;
static const double CLOCK_FROM_S = 600;
static const double LEAST_GAP_LABEL_PIXELS = 90;
static const guint32 GAP_GREY = 0x6a7078;
static const double BROKEN_PIXELS = 4; /* the line under columns of both sound and gaps */

cairo_surface_t *
eg_spectrogram_image (const EgSpectrogram *spectrogram)
{
  const int columns = spectrogram->view.columns, rows = spectrogram->view.rows;
  float top_db = -1000;
  for (int i = 0; i < columns * rows; i++)
    top_db = MAX (top_db, spectrogram->levels_db[i]);
  cairo_surface_t *image = eg_image_new (columns, rows);
  for (int row = 0; row < rows; row++)
    for (int column = 0; column < columns; column++)
      eg_image_row (image, row)[column] = eg_colour_at (
          EG_COLOURS_VIRIDIS,
          fmax (0, 1 + (spectrogram->levels_db[row * columns + column] - top_db) / RANGE_DB));
  cairo_surface_mark_dirty (image);
  return image;
}

double
eg_scene_time_s (const EgSpectrogramScene *scene, double x)
{
  return scene->from_s + CLAMP (x / scene->width, 0, 1) * (scene->to_s - scene->from_s);
}

double
eg_scene_frequency_hz (const EgSpectrogramScene *scene, double y)
{
  return eg_spectrogram_frequency_hz (scene->spectrogram, CLAMP (y / scene->height, 0, 1));
}

int
eg_scene_time_decimals (const EgSpectrogramScene *scene)
{
  return (int) fmax (0, ceil (-log10 ((scene->to_s - scene->from_s) / scene->width)));
}

/* As the recorder's clock has it, unless the scene knows better. */
static double
utc_s (const EgSpectrogramScene *scene, double time_s)
{
  return time_s + eg_spectrogram_column_at (scene->spectrogram, time_s)->clock_s -
         (isnan (scene->clock_ahead_s) ? 0 : scene->clock_ahead_s);
}

static char *
format_utc (double time_s, const char *format)
{
  g_autoptr (GDateTime) date =
      isfinite (time_s) ? g_date_time_new_from_unix_utc ((gint64) floor (time_s)) : NULL;
  return date ? g_date_time_format (date, format) : NULL;
}

char *
eg_scene_describe_clock (const EgSpectrogramScene *scene, double x)
{
  g_autofree char *date = format_utc (utc_s (scene, eg_scene_time_s (scene, x)), "%F %T");
  if (!date)
    return NULL;
  return isnan (scene->clock_ahead_s) ? g_strdup_printf (_ ("%s, taken as UTC"), date)
                                      : g_strdup_printf ("%s UTC", date);
}

static double
x_of (const EgSpectrogramScene *scene, double time_s)
{
  return (time_s - scene->from_s) / (scene->to_s - scene->from_s) * scene->width;
}

static double
y_of (const EgSpectrogramScene *scene, double frequency_hz)
{
  return CLAMP (eg_spectrogram_share (scene->spectrogram, frequency_hz), 0, 1) * scene->height;
}

/* An old picture that would be magnified beyond cairo's range waits for the new one. */
static void
draw_picture (const EgSpectrogramScene *scene, cairo_t *cr)
{
  const EgSpectrogramParams *view = &scene->spectrogram->view;
  const double left = x_of (scene, view->from_s), width = x_of (scene, view->to_s) - left;
  if (width > 20 * scene->width || width < 1 || left > scene->width || left + width < 0)
    return;
  cairo_save (cr);
  cairo_translate (cr, left, 0);
  cairo_scale (cr, width / view->columns, scene->height / view->rows);
  cairo_set_source_surface (cr, scene->image, 0, 0);
  cairo_paint (cr);
  cairo_restore (cr);
}

static void
draw_box (const EgSpectrogramScene *scene, EgSoundBox box, cairo_t *cr)
{
  const double left = CLAMP (x_of (scene, box.from_s), -2, scene->width + 2);
  const double right = CLAMP (x_of (scene, box.to_s), -2, scene->width + 2);
  const double top = y_of (scene, box.band.high_hz), bottom = y_of (scene, box.band.low_hz);
  cairo_set_fill_rule (cr, CAIRO_FILL_RULE_EVEN_ODD);
  cairo_rectangle (cr, -2, 0, scene->width + 4, scene->height);
  cairo_rectangle (cr, left, top, right - left, bottom - top);
  eg_set_source_colour (cr, 0, 0.45);
  cairo_fill (cr);
  cairo_rectangle (cr, left, top, right - left, bottom - top);
  eg_stroke (cr, EG_PAPER, 1.5);
}

/* Round seconds, or on a long recording round minutes and hours. */
static double
tick_step_s (double least_s)
{
  static const double clock_steps_s[] = { 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200 };
  for (size_t i = 0; least_s > 20 && i < G_N_ELEMENTS (clock_steps_s); i++)
    if (clock_steps_s[i] >= least_s)
      return clock_steps_s[i];
  return least_s > 20 ? 86400 * eg_round_step (fmax (1, least_s / 86400)) : eg_round_step (least_s);
}

static void
draw_gaps (const EgSpectrogramScene *scene, cairo_t *cr)
{
  const EgSpectrogramParams *view = &scene->spectrogram->view;
  const double column_s = (view->to_s - view->from_s) / view->columns;
  for (int column = 0; column < view->columns; column++) {
    const double share = scene->spectrogram->columns[column].sound_share;
    const double left = fmax (0, round (x_of (scene, view->from_s + column * column_s)));
    const double right =
        fmin (scene->width, round (x_of (scene, view->from_s + (column + 1) * column_s)));
    if (share < 1 && right > left)
      cairo_rectangle (cr, left, scene->height, right - left,
                       share > 0 ? -BROKEN_PIXELS : -scene->height);
  }
  eg_set_source_colour (cr, GAP_GREY, 1);
  cairo_fill (cr);
  for (int first = 0, end = 0; first < view->columns; first = end + 1) {
    for (end = first; end < view->columns && scene->spectrogram->columns[end].sound_share == 0;)
      end++;
    const double left = fmax (0, x_of (scene, view->from_s + first * column_s));
    const double right = fmin (scene->width, x_of (scene, view->from_s + end * column_s));
    if (right - left >= LEAST_GAP_LABEL_PIXELS)
      eg_lettering_draw (cr, &(EgFont){ 11, EG_PAPER, EG_ALIGN_CENTRE, .max_width = right - left },
                         (left + right) / 2, scene->height / 2, _ ("Not recorded"));
  }
}

static char *
tick_label (const EgSpectrogramScene *scene, double time_s, double step_s)
{
  const gint64 whole_s = llround (time_s);
  if (scene->to_s > CLOCK_FROM_S && step_s >= 1)
    return g_strdup_printf ("%d:%02d:%02d", (int) (whole_s / 3600), (int) (whole_s / 60 % 60),
                            (int) (whole_s % 60));
  return g_strconcat (eg_number_fixed (time_s, (int) fmax (0, ceil (-log10 (step_s) - 1e-9))).text,
                      " s", NULL);
}

/* A long view counts in UTC where the files tell it, and a short one only says when it begins. */
static void
draw_axes (const EgSpectrogramScene *scene, cairo_t *cr)
{
  const EgFont font = { 11, EG_PAPER, EG_ALIGN_LEFT, .halo = true };
  g_autofree char *start = eg_scene_describe_clock (scene, 0);
  g_autofree char *heading = start ? g_strdup_printf (_ ("From %s"), start) : NULL;
  if (heading)
    eg_lettering_draw (cr, &(EgFont){ 11, EG_PAPER, EG_ALIGN_RIGHT, .halo = true },
                       scene->width - 6, 10, heading);
  const double shift_s = utc_s (scene, scene->from_s) - scene->from_s;
  const double length_s = scene->to_s - scene->from_s;
  const bool counts_utc =
      start && length_s > CLOCK_FROM_S &&
      fabs (utc_s (scene, scene->to_s) - scene->to_s - shift_s) < length_s / scene->width;
  const double origin_s = counts_utc ? -shift_s : 0;
  const double step_s =
      tick_step_s ((scene->to_s - scene->from_s) * LEAST_TICK_PIXELS / scene->width);
  for (gint64 tick = (gint64) ceil ((scene->from_s - origin_s) / step_s);
       origin_s + tick * step_s < scene->to_s; tick++) {
    const double time_s = origin_s + tick * step_s, x = round (x_of (scene, time_s)) + 0.5;
    g_autofree char *label =
        counts_utc ? format_utc (tick * step_s, fmod (tick * step_s, 86400) == 0 ? "%F" : "%R")
                   : tick_label (scene, time_s, step_s);
    eg_trace_line (cr, x, scene->height, x, scene->height + EG_TIME_AXIS_HEIGHT);
    eg_stroke (cr, EG_SOFT_INK, 1);
    eg_lettering_draw (cr, &font, x + 4, scene->height + EG_TIME_AXIS_HEIGHT / 2.0, label);
  }
  for (int frequency_hz = 100; frequency_hz < scene->spectrogram->band.high_hz;
       frequency_hz *= 10) {
    const double y = y_of (scene, frequency_hz);
    g_autofree char *label = frequency_hz < 1000 ? g_strdup_printf ("%d Hz", frequency_hz)
                                                 : g_strdup_printf ("%d kHz", frequency_hz / 1000);
    eg_trace_line (cr, 0, y, 5, y);
    eg_stroke (cr, EG_PAPER, 1);
    eg_lettering_draw (cr, &font, 8, fmax (y, 8), label);
  }
}

void
eg_spectrogram_draw (const EgSpectrogramScene *scene, EgSoundBox box, cairo_t *cr)
{
  draw_picture (scene, cr);
  draw_box (scene, box, cr);
  draw_gaps (scene, cr);
  draw_axes (scene, cr);
}

#include "eg-array-drawing.h"
#include "eg-error.h"

enum {
  TEXT_SIZE = 13,
  ROW_HEIGHT = 24,
  BAR_HEIGHT = 14,
  AXIS_HEIGHT = 22,
  GAP = 10,
};

static const double LOWEST_HZ = 10;
static const double LEAST_TICK_GAP = 54;

static char *
frequency_text (double frequency_hz)
{
  return frequency_hz < 999.5
             ? g_strdup_printf ("%s Hz", eg_lettering_number (frequency_hz, 0).text)
             : g_strdup_printf (
                   "%s kHz", eg_lettering_short_number (eg_round_to (frequency_hz / 1000, 1)).text);
}

char *
eg_order_range_text (EgBand usable)
{
  if (usable.high_hz <= 0)
    return g_strdup (_ ("Not usable"));
  g_autofree char *low = frequency_text (usable.low_hz);
  g_autofree char *high = frequency_text (usable.high_hz);
  return g_strdup_printf ("%s – %s", low, high);
}

int
eg_order_ranges_height (const EgOrderRanges *ranges)
{
  return ranges->orders * ROW_HEIGHT + AXIS_HEIGHT;
}

typedef struct {
  double left;
  double per_decade;
} Axis;

static double
x_of (Axis axis, double frequency_hz)
{
  return axis.left + axis.per_decade * log10 (fmax (1, frequency_hz / LOWEST_HZ));
}

static void
draw_axis (cairo_t *cr, const EgArrayInks *inks, Axis axis, const EgOrderRanges *ranges)
{
  const double bottom = ranges->orders * ROW_HEIGHT;
  const bool has_room = axis.per_decade * log10 (2) >= LEAST_TICK_GAP;
  cairo_set_line_width (cr, 1);
  for (int decade = 0; LOWEST_HZ * pow (10, decade) <= ranges->top_hz; decade++)
    for (int digit = 1; digit < 10; digit++) {
      const double frequency_hz = digit * LOWEST_HZ * pow (10, decade);
      if (frequency_hz > ranges->top_hz)
        break;
      const double x = round (x_of (axis, frequency_hz)) + 0.5;
      const bool is_named = digit == 1 || (has_room && (digit == 2 || digit == 5));
      g_autofree char *text = frequency_text (frequency_hz);
      eg_set_source_colour (cr, inks->ink, is_named ? 0.25 : 0.08);
      cairo_move_to (cr, x, 0);
      cairo_line_to (cr, x, bottom + (is_named ? 4 : 0));
      cairo_stroke (cr);
      if (is_named)
        eg_lettering_draw (cr, &(EgFont){ TEXT_SIZE - 1, inks->soft, .align = EG_ALIGN_CENTRE }, x,
                           bottom + AXIS_HEIGHT - 8, text);
    }
}

void
eg_draw_order_ranges (cairo_t *cr, double width, const EgArrayInks *inks,
                      const EgOrderRanges *ranges)
{
  const EgFont font = { TEXT_SIZE, .rgb = inks->ink };
  g_auto (GStrv) names = g_new0 (char *, ranges->orders + 1);
  g_auto (GStrv) texts = g_new0 (char *, ranges->orders + 1);
  double left = 0, right = 0;
  for (int i = 0; i < ranges->orders; i++) {
    names[i] = g_strdup_printf (_ ("Order %d"), i + 1);
    texts[i] = eg_order_range_text (ranges->usable[i]);
    left = fmax (left, eg_lettering_measure (&font, names[i]).width + GAP);
    right = fmax (right, eg_lettering_measure (&font, texts[i]).width + GAP);
  }
  const Axis axis = { left, (width - left - right) / log10 (ranges->top_hz / LOWEST_HZ) };
  draw_axis (cr, inks, axis, ranges);
  for (int i = 0; i < ranges->orders; i++) {
    const double y = (i + 0.5) * ROW_HEIGHT, from = x_of (axis, ranges->usable[i].low_hz);
    eg_lettering_draw (cr, &font, 0, y, names[i]);
    eg_lettering_draw (cr, &font, width - right + GAP, y, texts[i]);
    eg_set_source_colour (cr, inks->accent, 1);
    cairo_rectangle (cr, from, y - BAR_HEIGHT / 2.0, x_of (axis, ranges->usable[i].high_hz) - from,
                     BAR_HEIGHT);
    cairo_fill (cr);
  }
}

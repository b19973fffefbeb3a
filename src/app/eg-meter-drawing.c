#include "eg-meter-drawing.h"

#include "eg-lettering.h"

enum {
  LEFT = 44,
  RIGHT = 12,
  LAMP = 6,
  TOP = LAMP + 5,
  BOTTOM = 18,
  WIDEST = 44,
  FLOOR_DB = -80,
  STEP_DB = 20,
  WARM_DB = -12, /* a peak above this leaves little headroom */
  TROUGH = 0x2c3036,
  RED = 0xff4b4b,
  AMBER = 0xf6c144,
  WHITE = 0xffffff,
  GREY = 0xaab0b6,
};

static const guint32 ROLE_COLOURS[] = {
  [EG_LINE_OTHER] = 0x70777f, [EG_LINE_ARRAY] = 0x2f9e5f, [EG_LINE_REFERENCE] = 0x3576c9
};

static double
pitch (const EgMeterRow *row)
{
  return fmin (WIDEST, (row->width - LEFT - RIGHT) / MAX (1, row->count));
}

static double
y_of (const EgMeterRow *row, double level_db)
{
  return round (TOP + (row->height - TOP - BOTTOM) * CLAMP (level_db / FLOOR_DB, 0, 1));
}

static void
fill (const EgMeterRow *row, cairo_t *cr, int input, double top, double bottom, guint32 rgb)
{
  const double left = round (LEFT + input * pitch (row));
  const double right = round (LEFT + (input + 1) * pitch (row)) - (pitch (row) > 10 ? 2 : 1);
  eg_set_source_colour (cr, rgb, 1);
  cairo_rectangle (cr, left, top, right - left, bottom - top);
  cairo_fill (cr);
}

void
eg_meter_row_draw_bars (const EgMeterRow *row, cairo_t *cr)
{
  const double floor_y = y_of (row, FLOOR_DB);
  for (int input = 0; input < row->count; input++) {
    const EgLevelMeter *meter = &row->meters[input];
    const double peak_db = 2 * eg_db_from_power (meter->peak), peak_y = y_of (row, peak_db);
    fill (row, cr, input, 2, 2 + LAMP, meter->has_clipped ? RED : TROUGH);
    fill (row, cr, input, TOP, floor_y, input == row->chosen ? 0x596068 : TROUGH);
    fill (row, cr, input, y_of (row, eg_db_from_power (meter->mean_square)), floor_y,
          ROLE_COLOURS[row->lines ? row->lines[input].role : EG_LINE_OTHER]);
    if (peak_db > FLOOR_DB)
      fill (row, cr, input, peak_y, peak_y + 2, peak_db > WARM_DB ? AMBER : GREY);
    if (row->is_tapped && row->is_tapped[input])
      fill (row, cr, input, floor_y + 1, floor_y + 4, WHITE);
  }
}

static void
draw_name (const EgMeterRow *row, cairo_t *cr, int input)
{
  const EgFont font = { fmin (11, pitch (row) - 2), WHITE,
                        .max_width = row->height - TOP - BOTTOM - 8 };
  cairo_save (cr);
  cairo_translate (cr, LEFT + (input + 0.5) * pitch (row) - 1, y_of (row, FLOOR_DB) - 4);
  cairo_rotate (cr, -G_PI / 2);
  eg_lettering_draw (cr, &font, 0, 0, row->lines[input].name);
  cairo_restore (cr);
}

void
eg_meter_row_draw_labels (const EgMeterRow *row, cairo_t *cr)
{
  for (int level_db = 0; row->count > 0 && level_db > FLOOR_DB; level_db -= STEP_DB) {
    eg_lettering_draw (cr, &(EgFont){ 10, GREY, .align = EG_ALIGN_RIGHT }, LEFT - 5,
                       y_of (row, level_db), eg_lettering_number (level_db, 0).text);
    eg_set_source_colour (cr, WHITE, level_db < 0 ? 0.12 : 0);
    cairo_rectangle (cr, LEFT, y_of (row, level_db), row->count * pitch (row) - 2, 1);
    cairo_fill (cr);
  }
  if (row->count > 0)
    eg_lettering_draw (cr, &(EgFont){ 10, GREY, .align = EG_ALIGN_RIGHT }, LEFT - 5,
                       y_of (row, FLOOR_DB), "dBFS");
  const double needed = row->count < 100 ? 15 : 22;
  const int every = pitch (row) >= needed ? 1 : pitch (row) * 4 >= needed ? 4 : 8;
  for (int input = 0; input < row->count; input++) {
    if (input == 0 || (input + 1) % every == 0)
      eg_lettering_draw (cr, &(EgFont){ 10, GREY, .align = EG_ALIGN_CENTRE },
                         LEFT + (input + 0.5) * pitch (row) - 1, row->height - 8,
                         eg_number (input + 1).text);
    if (row->lines && row->lines[input].role == EG_LINE_REFERENCE && pitch (row) >= 10)
      draw_name (row, cr, input);
  }
}

int
eg_meter_row_input_at (const EgMeterRow *row, double x)
{
  const double input = floor ((x - LEFT) / pitch (row));
  return input >= 0 && input < row->count ? (int) input : -1;
}

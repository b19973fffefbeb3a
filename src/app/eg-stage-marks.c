#include "eg-stage-marks.h"

#include "eg-error.h"

static const double SIDE_INSET = 22, SIDE_RISE = 11;
static const double PIN_GAP = 4, PIN_REACH = 13;

void
eg_stage_draw_sides (const EgLens *lens, bool over_picture, cairo_t *cr)
{
  const char *const sides[] = { C_ ("direction", "Back"), C_ ("direction", "Left"),
                                C_ ("direction", "Front"), C_ ("direction", "Right") };
  const EgFont font = { 11, over_picture ? EG_PAPER : EG_SOFT_INK, EG_ALIGN_CENTRE,
                        .halo = over_picture };
  const bool is_panorama = lens->focal_length == 0;
  for (int i = 0; i < (is_panorama ? 5 : 4); i++) {
    const double x =
        is_panorama ? i * lens->width / 4 : eg_lens_spot (lens, eg_direction (180 - 90 * i, 0)).x;
    if (x >= 0 && x <= lens->width)
      eg_lettering_draw (cr, &font, CLAMP (x, SIDE_INSET, lens->width - SIDE_INSET),
                         lens->height - SIDE_RISE, sides[i % 4]);
  }
}

void
eg_stage_draw_pin (const EgLens *lens, EgVector ray, cairo_t *cr)
{
  const EgSpot spot = eg_lens_spot (lens, ray);
  if (!eg_lens_holds (lens, spot))
    return;
  for (int arm = 0; arm < 4; arm++) {
    const double x = cos (arm * G_PI / 2), y = sin (arm * G_PI / 2);
    eg_trace_line (cr, spot.x + PIN_GAP * x, spot.y + PIN_GAP * y, spot.x + PIN_REACH * x,
                   spot.y + PIN_REACH * y);
  }
  eg_set_source_colour (cr, EG_INK, 1);
  cairo_set_line_width (cr, 4);
  cairo_stroke_preserve (cr);
  eg_stroke (cr, EG_PAPER, 2);
}

#include "eg-axes.h"

#include "eg-error.h"

enum {
  TICK_DEG = 10,
  LABEL_DEG = 30,
};

static const EgFont CENTRED_FONT = { .size = 11, .rgb = EG_INK, .align = EG_ALIGN_CENTRE };
static const EgFont RIGHT_FONT = { .size = 11, .rgb = EG_INK, .align = EG_ALIGN_RIGHT };
static const EgFont SOFT_FONT = { .size = 11, .rgb = EG_SOFT_INK, .align = EG_ALIGN_CENTRE };
static const EgFont SIDE_FONT = {
  .size = 11, .rgb = EG_INK, .align = EG_ALIGN_CENTRE, .bold = true
};

static void
draw_degrees (cairo_t *cr, const EgFont *font, double x, double y, int angle_deg)
{
  g_autofree char *text =
      g_strconcat (angle_deg > 0 ? "+" : "", eg_lettering_number (angle_deg, 0).text, "°", NULL);
  eg_lettering_draw (cr, font, x, y, text);
}

static void
draw_ticks (cairo_t *cr)
{
  cairo_rectangle (cr, 0, 0, EG_FRAME_WIDTH, EG_FRAME_HEIGHT);
  for (int angle_deg = -180; angle_deg <= 180; angle_deg += TICK_DEG) {
    const EgSpot spot = eg_frame_spot (angle_deg, angle_deg);
    const double length = angle_deg % LABEL_DEG == 0 ? 5 : 2.5;
    eg_trace_line (cr, spot.x, EG_FRAME_HEIGHT, spot.x, EG_FRAME_HEIGHT + length);
    if (ABS (angle_deg) <= 90)
      eg_trace_line (cr, 0, spot.y, -length, spot.y);
  }
  eg_stroke (cr, EG_INK, 0.7);
}

void
eg_axes_draw (const EgCamera *camera, cairo_t *cr)
{
  draw_ticks (cr);
  for (int angle_deg = -180; angle_deg <= 180; angle_deg += LABEL_DEG) {
    const EgSpot spot = eg_frame_spot (angle_deg, angle_deg);
    draw_degrees (cr, &CENTRED_FONT, spot.x, EG_FRAME_HEIGHT + 15, angle_deg);
    if (ABS (angle_deg) <= 90)
      draw_degrees (cr, &RIGHT_FONT, -8, spot.y, angle_deg);
  }

  const char *const sides[] = { C_ ("direction", "Back"), C_ ("direction", "Left"),
                                C_ ("direction", "Front"), C_ ("direction", "Right") };
  for (int i = 0; i <= 4; i++)
    eg_lettering_draw (cr, &SIDE_FONT, i * EG_FRAME_WIDTH / 4.0, EG_FRAME_HEIGHT + 30,
                       sides[i % 4]);

  const bool moved = eg_camera_is_turned (camera) || eg_camera_is_offset (camera);
  eg_lettering_draw (cr, &SOFT_FONT, EG_FRAME_WIDTH / 2.0, EG_FRAME_HEIGHT + 46,
                     moved ? _ ("Azimuth from the camera") : _ ("Azimuth"));
  cairo_save (cr);
  cairo_translate (cr, -48, EG_FRAME_HEIGHT / 2.0);
  cairo_rotate (cr, -G_PI / 2);
  eg_lettering_draw (cr, &SOFT_FONT, 0, 0,
                     moved ? _ ("Elevation from the camera") : _ ("Elevation"));
  cairo_restore (cr);
}

void
eg_axes_draw_graticule (cairo_t *cr)
{
  for (int angle_deg = LABEL_DEG - 180; angle_deg < 180; angle_deg += LABEL_DEG) {
    const EgSpot spot = eg_frame_spot (angle_deg, angle_deg);
    eg_trace_line (cr, spot.x, 0, spot.x, EG_FRAME_HEIGHT);
    if (ABS (angle_deg) < 90)
      eg_trace_line (cr, 0, spot.y, EG_FRAME_WIDTH, spot.y);
  }
  eg_set_source_colour (cr, EG_INK, 0.16);
  cairo_set_line_width (cr, 0.5);
  cairo_stroke (cr);
}

static EgNumberText
tenths (double angle_deg)
{
  return eg_lettering_short_number (eg_round_to (angle_deg, 1));
}

char *
eg_axes_note (const EgCamera *camera)
{
  if (!eg_camera_is_turned (camera) && !eg_camera_is_offset (camera))
    return NULL;

  GString *note = g_string_new (_ ("The axes are the camera’s directions, not the array’s."));
  if (eg_camera_is_turned (camera)) {
    const EgVector angles_deg = eg_rotation_angles_deg (&camera->rotation);
    g_string_append_c (note, ' ');
    g_string_append_printf (note, _ ("The camera is turned by yaw %s°, pitch %s°, roll %s°."),
                            tenths (angles_deg.x).text, tenths (angles_deg.y).text,
                            tenths (angles_deg.z).text);
  }
  if (eg_camera_is_offset (camera)) {
    g_string_append_c (note, ' ');
    g_string_append_printf (
        note, _ ("The camera is offset by x %s, y %s, z %s\u00a0m, with sources at %s\u00a0m."),
        eg_lettering_short_number (camera->offset_m.x).text,
        eg_lettering_short_number (camera->offset_m.y).text,
        eg_lettering_short_number (camera->offset_m.z).text,
        eg_lettering_short_number (camera->distance_m).text);
  }
  return g_string_free (note, false);
}

/* The measures and inks that the parts of the figure share. Lengths are in thousandths of the
 * page's width. The parts are drawn from the left edge of the frame, which holds the panorama. */
#pragma once

#include "eg-lettering.h"

enum {
  EG_PAGE_WIDTH = 1000,
  EG_FRAME_LEFT = 66,
  EG_FRAME_WIDTH = 900,
  EG_FRAME_HEIGHT = EG_FRAME_WIDTH / 2,
};

enum {
  EG_INK = 0x1c1f23,
  EG_SOFT_INK = 0x555b63,
  EG_FAINT_INK = 0xc4c8cd,
  EG_PAPER = 0xffffff,
};

#define EG_UNITS_PER_DEGREE (EG_FRAME_WIDTH / 360.0)

typedef struct {
  double x;
  double y;
} EgSpot;

typedef struct {
  EgSpot centre;
  double width;
  double height;
} EgBox;

static inline EgSpot
eg_frame_spot (double azimuth_deg, double elevation_deg)
{
  return (EgSpot){ (180 - azimuth_deg) * EG_UNITS_PER_DEGREE,
                   (90 - elevation_deg) * EG_UNITS_PER_DEGREE };
}

/* Where a leader from `spot` meets a tag: its nearest point, a little inside its rounded corners.
 */
static inline EgSpot
eg_leader_end (EgBox tag, EgSpot spot)
{
  const double half_width = tag.width / 2 - 2, half_height = tag.height / 2 - 2;
  return (EgSpot){ CLAMP (spot.x, tag.centre.x - half_width, tag.centre.x + half_width),
                   CLAMP (spot.y, tag.centre.y - half_height, tag.centre.y + half_height) };
}

static inline bool
eg_boxes_within (EgBox a, EgBox b, double gap)
{
  return fabs (a.centre.x - b.centre.x) < (a.width + b.width) / 2 + gap &&
         fabs (a.centre.y - b.centre.y) < (a.height + b.height) / 2 + gap;
}

static inline bool
eg_box_inside (EgBox box, double width, double height, double gap)
{
  return fabs (box.centre.x - width / 2) <= (width - box.width) / 2 - gap &&
         fabs (box.centre.y - height / 2) <= (height - box.height) / 2 - gap;
}

static inline bool
eg_box_in_frame (EgBox box, double gap)
{
  return eg_box_inside (box, EG_FRAME_WIDTH, EG_FRAME_HEIGHT, gap);
}

static inline void
eg_trace_line (cairo_t *cr, double x0, double y0, double x1, double y1)
{
  cairo_move_to (cr, x0, y0);
  cairo_line_to (cr, x1, y1);
}

static inline void
eg_trace_rounded (cairo_t *cr, EgBox box, double radius)
{
  cairo_new_sub_path (cr);
  for (int corner = 0; corner < 4; corner++) {
    const double x = (corner == 0 || corner == 3 ? 1 : -1) * (box.width / 2 - radius);
    const double y = (corner < 2 ? 1 : -1) * (box.height / 2 - radius);
    cairo_arc (cr, box.centre.x + x, box.centre.y + y, radius, corner * G_PI / 2,
               (corner + 1) * G_PI / 2);
  }
  cairo_close_path (cr);
}

static inline void
eg_stroke (cairo_t *cr, guint32 rgb, double width)
{
  eg_set_source_colour (cr, rgb, 1);
  cairo_set_line_width (cr, width);
  cairo_stroke (cr);
}

#include "eg-array-drawing.h"
#include "eg-capsule-layout.h"
#include "eg-error.h"

enum {
  TEXT_SIZE = 13,
  CAPTION_HEIGHT = 22,
  SIDE_ROOM = 46, /* for a side's name */
  END_ROOM = 22,
  ARROW = 7,
};

typedef enum {
  SIDE_FRONT,
  SIDE_BACK,
  SIDE_LEFT,
  SIDE_RIGHT,
  SIDE_UP,
  SIDE_DOWN,
} Side;

static const char *const SIDES[] = { NC_ ("direction", "Front"), NC_ ("direction", "Back"),
                                     NC_ ("direction", "Left"),  NC_ ("direction", "Right"),
                                     NC_ ("direction", "Top"),   NC_ ("direction", "Bottom") };

static const struct {
  const char *caption;
  Side sides[4]; /* at the top, right, bottom and left */
} VIEWS[] = {
  [EG_VIEW_ABOVE] = { N_ ("From above"), { SIDE_FRONT, SIDE_RIGHT, SIDE_BACK, SIDE_LEFT } },
  [EG_VIEW_RIGHT] = { N_ ("From the right"), { SIDE_UP, SIDE_FRONT, SIDE_DOWN, SIDE_BACK } },
  [EG_VIEW_FRONT] = { N_ ("From the front"), { SIDE_UP, SIDE_LEFT, SIDE_DOWN, SIDE_RIGHT } },
  [EG_VIEW_UPPER_HALF] = { N_ ("Upper half, from above"),
                           { SIDE_FRONT, SIDE_RIGHT, SIDE_BACK, SIDE_LEFT } },
  [EG_VIEW_LOWER_HALF] = { N_ ("Lower half, from below"),
                           { SIDE_FRONT, SIDE_LEFT, SIDE_BACK, SIDE_RIGHT } },
};

static const EgSpot OUTWARD[] = { { 0, -1 }, { 1, 0 }, { 0, 1 }, { -1, 0 } };

static void
draw_arrow (cairo_t *cr, EgSpot out, double from)
{
  cairo_move_to (cr, (from + ARROW) * out.x, (from + ARROW) * out.y);
  cairo_line_to (cr, from * out.x - ARROW * out.y, from * out.y + ARROW * out.x);
  cairo_line_to (cr, from * out.x + ARROW * out.y, from * out.y - ARROW * out.x);
  cairo_fill (cr);
}

static void
draw_sides (cairo_t *cr, const EgArrayInks *inks, EgCapsuleViewKind kind, double reach)
{
  for (int i = 0; i < 4; i++) {
    const bool is_front = VIEWS[kind].sides[i] == SIDE_FRONT;
    const EgSpot out = OUTWARD[i];
    const EgFont font = { TEXT_SIZE, is_front ? inks->accent_text : inks->soft,
                          out.x > 0   ? EG_ALIGN_LEFT
                          : out.x < 0 ? EG_ALIGN_RIGHT
                                      : EG_ALIGN_CENTRE,
                          .bold = is_front };
    const double from = reach + (is_front ? ARROW + 3 : 0);
    eg_set_source_colour (cr, inks->accent_text, 1);
    if (is_front)
      draw_arrow (cr, out, reach);
    eg_lettering_draw (cr, &font, from * out.x, (from + TEXT_SIZE / 2.0) * out.y,
                       g_dpgettext2 (GETTEXT_PACKAGE, "direction", SIDES[VIEWS[kind].sides[i]]));
  }
}

static void
draw_body (cairo_t *cr, const EgArrayInks *inks, bool is_solid, double radius)
{
  cairo_new_path (cr);
  cairo_arc (cr, 0, 0, radius, 0, 2 * G_PI);
  eg_set_source_colour (cr, inks->ink, is_solid ? 0.08 : 0);
  cairo_fill_preserve (cr);
  for (int i = 0; i < 4; i++) {
    cairo_move_to (cr, 0, 0);
    cairo_line_to (cr, radius * OUTWARD[i].x, radius * OUTWARD[i].y);
  }
  eg_set_source_colour (cr, inks->ink, 0.2);
  cairo_stroke (cr);
}

static void
draw_tags (cairo_t *cr, const EgArrayInks *inks, const EgCapsuleView *view, const bool *is_blamed,
           double radius, double tag_radius)
{
  eg_set_source_colour (cr, inks->soft, 1);
  for (int i = 0; i < view->count; i++) {
    cairo_move_to (cr, radius * view->tags[i].x, radius * view->tags[i].y);
    cairo_line_to (cr, radius * view->places[i].x, radius * view->places[i].y);
    cairo_stroke (cr);
    cairo_arc (cr, radius * view->places[i].x, radius * view->places[i].y, 2, 0, 2 * G_PI);
    cairo_fill (cr);
  }
  const EgFont font = { (view->count && view->capsules[view->count - 1] >= 99 ? 0.9 : 1.15) *
                            tag_radius,
                        EG_PAPER, EG_ALIGN_CENTRE, .bold = true };
  for (int i = 0; i < view->count; i++) {
    const double x = radius * view->tags[i].x, y = radius * view->tags[i].y;
    const bool is_marked = is_blamed[view->capsules[i]];
    cairo_new_path (cr);
    if (is_marked)
      cairo_rectangle (cr, x - tag_radius, y - tag_radius, 2 * tag_radius, 2 * tag_radius);
    else
      cairo_arc (cr, x, y, tag_radius, 0, 2 * G_PI);
    eg_set_source_colour (cr, is_marked ? inks->alarm : inks->accent, 1);
    cairo_fill (cr);
    eg_lettering_draw (cr, &font, x, y, eg_number (view->capsules[i] + 1).text);
  }
}

void
eg_draw_capsules (cairo_t *cr, EgExtent size, const EgArrayInks *inks, const EgArray *array,
                  const bool *is_blamed)
{
  EgCapsuleViewKind kinds[2];
  const int views = eg_capsule_views (array, kinds);
  const double width = size.width / views, height = size.height - CAPTION_HEIGHT;
  const double reach = fmax (40, fmin (width / 2 - SIDE_ROOM - ARROW, height / 2 - END_ROOM));
  const int crowd = kinds[0] == EG_VIEW_UPPER_HALF ? array->count / 2 : array->count;
  const double tag_radius = CLAMP (0.55 * reach / sqrt (crowd), 6, 13);
  const double radius = reach - tag_radius - 3;
  g_autofree EgCapsuleView *view = g_new (EgCapsuleView, 1);
  for (int i = 0; i < views; i++) {
    eg_capsule_view_lay_out (view, kinds[i], array, (2 * tag_radius + 1) / radius);
    cairo_save (cr);
    cairo_set_line_width (cr, 1);
    eg_lettering_draw (cr, &(EgFont){ TEXT_SIZE, inks->ink, EG_ALIGN_CENTRE, .bold = true },
                       (i + 0.5) * width, size.height - TEXT_SIZE / 2.0 - 2,
                       _ (VIEWS[kinds[i]].caption));
    cairo_translate (cr, round ((i + 0.5) * width) + 0.5, round (height / 2) + 2.5);
    draw_body (cr, inks, array->baffle == EG_BAFFLE_RIGID, radius);
    draw_sides (cr, inks, kinds[i], reach);
    draw_tags (cr, inks, view, is_blamed, radius, tag_radius);
    cairo_restore (cr);
  }
}

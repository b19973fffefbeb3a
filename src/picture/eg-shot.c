#include "eg-shot.h"

#include "eg-image.h"
#include "eg-overlay.h"

enum {
  GRATICULE_DEG = 30,
  GRATICULE_STEP_DEG = 3,
};

/* Shorter pieces of a line cost time and do not show. */
static const double LEAST_SEGMENT = 3;

struct EgShotMaker {
  EgCamera camera;
  EgProjection *projection; /* for that camera, or NULL */
  EgLitView *lit;
  cairo_surface_t *panorama;
  cairo_surface_t *scaled; /* the same at the last width, or NULL */
};

EgShotMaker *
eg_shot_maker_new (void)
{
  return g_new0 (EgShotMaker, 1);
}

void
eg_shot_maker_free (EgShotMaker *maker)
{
  eg_projection_free (maker->projection);
  g_free (maker->lit);
  cairo_surface_destroy (maker->panorama);
  cairo_surface_destroy (maker->scaled);
  g_free (maker);
}

static cairo_surface_t *
panorama_at (EgShotMaker *maker, cairo_surface_t *panorama, int width)
{
  if (!panorama || (cairo_image_surface_get_width (panorama) == width &&
                    cairo_image_surface_get_height (panorama) == width / 2))
    return panorama;
  if (panorama != maker->panorama || cairo_image_surface_get_width (maker->scaled) != width) {
    cairo_surface_destroy (maker->panorama);
    cairo_surface_destroy (maker->scaled);
    maker->panorama = cairo_surface_reference (panorama);
    maker->scaled = eg_image_scaled (panorama, width, width / 2);
  }
  return maker->scaled;
}

static const EgView *
view_of (EgShotMaker *maker, const EgFigureContent *content)
{
  if (!content->level_db)
    return NULL;
  if (!maker->projection || !eg_camera_equal (&maker->camera, &content->camera)) {
    eg_projection_free (maker->projection);
    maker->camera = content->camera;
    maker->projection = eg_projection_new (&content->camera);
  }
  if (!maker->lit)
    maker->lit = eg_lit_view_new ();
  eg_projection_light (maker->projection, content->level_db,
                       content->mask_db ? -INFINITY : content->style.low_db, maker->lit);
  return &maker->lit->view;
}

EgShot *
eg_shot_new (EgShotMaker *maker, EgFigureContent *content, int width)
{
  const EgView *view = view_of (maker, content);
  g_autoptr (EgView) mask =
      view && content->mask_db ? eg_projection_view (maker->projection, content->mask_db) : NULL;
  EgShot *shot = g_atomic_rc_box_new (EgShot);
  *shot = (EgShot){ eg_content_ref (content), eg_image_new (width, width / 2),
                    eg_isolines_new (view, &content->style) };
  eg_overlay_paint (
      &(EgOverlay){ view, panorama_at (maker, content->panorama, width), content->style, mask },
      shot->image, 0, width / 2);
  return shot;
}

EgShot *
eg_shot_ref (EgShot *shot)
{
  return g_atomic_rc_box_acquire (shot);
}

static void
clear_shot (gpointer data)
{
  const EgShot *shot = data;
  eg_content_unref (shot->content);
  cairo_surface_destroy (shot->image);
  eg_isolines_free (shot->isolines);
}

void
eg_shot_unref (EgShot *shot)
{
  g_atomic_rc_box_release_full (shot, clear_shot);
}

/* By its angles, since a ray does not say on which side of the seam it lies. */
static EgSpot
spot_of (const EgLens *lens, EgIsolinePoint point)
{
  if (lens->focal_length > 0)
    return eg_lens_spot (lens, eg_direction (180 - point.right_deg, 90 - point.down_deg));
  return (EgSpot){ point.right_deg * lens->width / 360, point.down_deg * lens->height / 180 };
}

static void
trace (const EgLens *lens, const EgIsolinePoint *points, int count, cairo_t *cr)
{
  EgSpot last = { NAN, NAN };
  for (int i = 0; i < count; i++) {
    const EgSpot spot = spot_of (lens, points[i]);
    if (i + 1 < count && fabs (spot.x - last.x) + fabs (spot.y - last.y) < LEAST_SEGMENT)
      continue;
    if (isnan (last.x))
      cairo_new_sub_path (cr);
    if (!isnan (spot.x))
      cairo_line_to (cr, spot.x, spot.y);
    last = spot;
  }
}

static void
draw_graticule (const EgLens *lens, cairo_t *cr)
{
  enum {
    STEPS = 360 / GRATICULE_STEP_DEG
  };
  for (int angle_deg = 0; angle_deg < 360; angle_deg += GRATICULE_DEG) {
    EgIsolinePoint meridian[STEPS + 1], parallel[STEPS + 1];
    for (int i = 0; i <= STEPS; i++) {
      meridian[i] = (EgIsolinePoint){ angle_deg, 180.0 * i / STEPS };
      parallel[i] = (EgIsolinePoint){ 360.0 * i / STEPS, angle_deg };
    }
    trace (lens, meridian, STEPS + 1, cr);
    if (angle_deg > 0 && angle_deg < 180)
      trace (lens, parallel, STEPS + 1, cr);
  }
  eg_set_source_colour (cr, EG_INK, 0.12);
  cairo_set_line_width (cr, 1);
  cairo_stroke (cr);
}

void
eg_shot_draw_lines (const EgShot *shot, const EgLens *lens, cairo_t *cr)
{
  const bool has_panorama = shot->content->panorama != NULL;
  cairo_save (cr);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_BEVEL);
  if (!has_panorama)
    draw_graticule (lens, cr);
  for (int i = 0; i < shot->isolines->count; i++)
    trace (lens, shot->isolines->lines[i].points, shot->isolines->lines[i].count, cr);
  eg_set_source_colour (cr, has_panorama ? EG_PAPER : EG_INK, has_panorama ? 0.8 : 0.5);
  cairo_set_line_width (cr, 0.9);
  cairo_stroke (cr);
  cairo_restore (cr);
}

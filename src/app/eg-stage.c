#include "eg-stage.h"

#include "eg-callouts.h"
#include "eg-image.h"
#include "eg-shader-view.h"
#include "eg-stage-marks.h"
#include "eg-tasks.h"

enum {
  LEAST_WIDTH = 160,
  LOOKING_WIDTH = 1920, /* at which the commonest clips need no scaling */
  MOST_WIDTH = 4096,
};

static const double NARROWEST_DEG = 15, WIDEST_DEG = 130;
static const double MOST_PROJECTED_PIXELS = 1e6; /* without OpenGL; more would hold the main loop */
static const double TAG_SCALE = 1.15;            /* of the figure's, whose type is small */

typedef struct {
  EgShotMaker *maker;
  EgFigureContent *content;
  int width;
  EgShot *shot;
} Painting;

struct _EgStage {
  GtkWidget parent;
  EgOutlook outlook;
  EgFigureContent *wanted; /* NULL while shots come from elsewhere */
  EgShotMaker *maker;
  GCancellable *painting; /* never stopped, since the maker serves one at a time */
  EgShot *shot;
  EgCallouts *callouts; /* for that shot and the lens, or NULL */
  GArray *pins;
  EgShaderView *shader; /* NULL until it is needed, and where it cannot be had */
  bool lacks_opengl;
};

G_DEFINE_FINAL_TYPE (EgStage, eg_stage, GTK_TYPE_WIDGET)

static guint shown_signal, turned_signal;

/* A panorama is as wide as a shot, so that it is drawn pixel for pixel. */
static EgLens
lens_of (EgStage *self, EgSpot *corner)
{
  const int width = MAX (LEAST_WIDTH, gtk_widget_get_width (GTK_WIDGET (self)));
  const int height = MAX (LEAST_WIDTH / 2, gtk_widget_get_height (GTK_WIDGET (self)));
  const int fitted = MIN (width, 2 * height);
  const EgLens lens =
      self->outlook.is_perspective
          ? eg_lens_perspective (width, height, eg_stage_facing (self), self->outlook.field_deg)
          : eg_lens_panorama (fitted - fitted % EG_SHOT_WIDTH_STEP);
  if (corner)
    *corner = (EgSpot){ floor ((width - lens.width) / 2), floor ((height - lens.height) / 2) };
  return lens;
}

int
eg_stage_moving_width (EgStage *self)
{
  if (self->outlook.is_perspective)
    return LOOKING_WIDTH;
  return MIN (MOST_WIDTH,
              (int) lens_of (self, NULL).width * gtk_widget_get_scale_factor (GTK_WIDGET (self)));
}

static int
still_width (EgStage *self)
{
  cairo_surface_t *panorama = self->wanted->panorama;
  const bool has_detail = panorama && cairo_image_surface_get_width (panorama) > MOST_WIDTH / 2;
  return self->outlook.is_perspective && has_detail ? MOST_WIDTH : eg_stage_moving_width (self);
}

static void
renew (EgStage *self)
{
  const EgLens lens = lens_of (self, NULL);
  g_clear_pointer (&self->callouts, eg_callouts_free);
  if (self->shader && self->shot && self->outlook.is_perspective)
    eg_shader_view_show (self->shader, self->shot->image, &lens);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
set_shot (EgStage *self, EgShot *shot)
{
  g_clear_pointer (&self->shot, eg_shot_unref);
  self->shot = shot ? eg_shot_ref (shot) : NULL;
  renew (self);
  g_signal_emit (self, shown_signal, 0);
}

static void
paint (gpointer data, G_GNUC_UNUSED GCancellable *cancellable)
{
  Painting *painting = data;
  painting->shot = eg_shot_new (painting->maker, painting->content, painting->width);
}

static void
painting_free (gpointer data)
{
  Painting *painting = data;
  eg_content_unref (painting->content);
  g_clear_pointer (&painting->shot, eg_shot_unref);
  g_free (painting);
}

static void start_painting (EgStage *self);

static void
on_painted (GObject *owner, gpointer data)
{
  EgStage *self = EG_STAGE (owner);
  if (self->wanted)
    set_shot (self, ((Painting *) data)->shot);
  start_painting (self);
}

static void
start_painting (EgStage *self)
{
  static const EgTaskKind kind = { paint, on_painted, painting_free };
  if (!self->wanted || self->painting || gtk_widget_get_width (GTK_WIDGET (self)) == 0 ||
      (self->shot && self->shot->content == self->wanted &&
       cairo_image_surface_get_width (self->shot->image) == still_width (self)))
    return;
  Painting *painting = g_new (Painting, 1);
  *painting = (Painting){ self->maker, eg_content_ref (self->wanted), still_width (self), NULL };
  eg_run_latest (G_OBJECT (self), &self->painting, &kind, painting);
}

void
eg_stage_show (EgStage *self, EgFigureContent *content)
{
  g_clear_pointer (&self->wanted, eg_content_unref);
  self->wanted = content ? eg_content_ref (content) : NULL;
  if (!content)
    set_shot (self, NULL);
  start_painting (self);
}

void
eg_stage_show_shot (EgStage *self, EgShot *shot)
{
  g_clear_pointer (&self->wanted, eg_content_unref);
  if (shot != self->shot)
    set_shot (self, shot);
}

const EgFigureContent *
eg_stage_content (EgStage *self)
{
  return self->shot ? self->shot->content : NULL;
}

static void
drop_shader (EgStage *self)
{
  if (self->shader)
    gtk_widget_unparent (GTK_WIDGET (g_steal_pointer (&self->shader)));
}

/* Under GTK's own software renderer, every picture would have to be read back. */
static void
try_opengl (EgStage *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  if (self->shader || self->lacks_opengl || !gtk_widget_get_realized (widget))
    return;
  if (!GSK_IS_CAIRO_RENDERER (gtk_native_get_renderer (gtk_widget_get_native (widget)))) {
    self->shader = g_object_new (EG_TYPE_SHADER_VIEW, "can-target", FALSE, NULL);
    gtk_widget_set_parent (GTK_WIDGET (self->shader), widget);
    gtk_widget_realize (GTK_WIDGET (self->shader));
    if (gtk_gl_area_get_error (GTK_GL_AREA (self->shader)))
      drop_shader (self);
  }
  self->lacks_opengl = !self->shader;
}

EgOutlook
eg_stage_outlook (EgStage *self)
{
  return self->outlook;
}

static void
follow_view (EgStage *self)
{
  renew (self);
  start_painting (self);
  g_signal_emit (self, turned_signal, 0);
}

void
eg_stage_set_outlook (EgStage *self, EgOutlook outlook)
{
  self->outlook = (EgOutlook){ outlook.is_perspective, remainder (outlook.yaw_deg, 360),
                               CLAMP (outlook.pitch_deg, -90, 90),
                               CLAMP (outlook.field_deg, NARROWEST_DEG, WIDEST_DEG) };
  if (outlook.is_perspective)
    try_opengl (self);
  follow_view (self);
}

EgRotation
eg_stage_facing (EgStage *self)
{
  const EgOutlook outlook = self->outlook.is_perspective ? self->outlook : (EgOutlook){ 0 };
  return eg_rotation (outlook.yaw_deg, outlook.pitch_deg, 0);
}

bool
eg_stage_ray_at (EgStage *self, EgSpot place, EgVector *ray)
{
  EgSpot corner;
  const EgLens lens = lens_of (self, &corner);
  const EgSpot spot = { place.x - corner.x, place.y - corner.y };
  *ray = eg_lens_ray (&lens, spot);
  return self->shot && eg_lens_holds (&lens, spot);
}

EgSpot
eg_stage_place_of (EgStage *self, EgVector ray)
{
  EgSpot corner;
  const EgLens lens = lens_of (self, &corner);
  const EgSpot spot = eg_lens_spot (&lens, ray);
  return (EgSpot){ corner.x + spot.x, corner.y + spot.y };
}

static const EgCallouts *
callouts_of (EgStage *self)
{
  const EgLens lens = lens_of (self, NULL), small = eg_lens_scaled (&lens, 1 / TAG_SCALE);
  if (!self->callouts)
    self->callouts = eg_callouts_new_through (self->shot->content, &small);
  return self->callouts;
}

const EgFigureLabel *
eg_stage_label_at (EgStage *self, EgSpot place)
{
  EgSpot corner;
  lens_of (self, &corner);
  const EgSpot spot = { (place.x - corner.x) / TAG_SCALE, (place.y - corner.y) / TAG_SCALE };
  const int index = self->shot ? eg_callouts_label_at (callouts_of (self), spot) : -1;
  return index < 0 ? NULL : &self->shot->content->labels[index];
}

void
eg_stage_set_pins (EgStage *self, const EgVector *rays, int count)
{
  g_array_append_vals (g_array_set_size (self->pins, 0), rays, count);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static cairo_surface_t *
picture_through (EgStage *self, const EgLens *lens)
{
  if (!self->outlook.is_perspective)
    return eg_image_borrow (self->shot->image);
  const EgLens pixels =
      eg_lens_scaled (lens, fmin (gtk_widget_get_scale_factor (GTK_WIDGET (self)),
                                  sqrt (MOST_PROJECTED_PIXELS / (lens->width * lens->height))));
  return eg_lens_project (&pixels, self->shot->image);
}

static void
snapshot (GtkWidget *widget, GtkSnapshot *into)
{
  EgStage *self = EG_STAGE (widget);
  if (!self->shot)
    return;
  EgSpot corner;
  const EgLens lens = lens_of (self, &corner);
  const bool is_shaded = self->shader && self->outlook.is_perspective;
  if (is_shaded)
    gtk_widget_snapshot_child (widget, GTK_WIDGET (self->shader), into);
  g_autoptr (cairo_t) cr = gtk_snapshot_append_cairo (
      into, &GRAPHENE_RECT_INIT (corner.x, corner.y, lens.width, lens.height));
  cairo_translate (cr, corner.x, corner.y);
  if (!is_shaded) {
    g_autoptr (cairo_surface_t) picture = picture_through (self, &lens);
    eg_image_paint (cr, picture, lens.width, lens.height);
  }
  eg_shot_draw_lines (self->shot, &lens, cr);
  eg_stage_draw_sides (&lens, self->shot->content->panorama != NULL, cr);
  for (guint i = 0; i < self->pins->len; i++)
    eg_stage_draw_pin (&lens, g_array_index (self->pins, EgVector, i), cr);
  cairo_scale (cr, TAG_SCALE, TAG_SCALE);
  eg_callouts_draw (callouts_of (self), true, cr);
}

static void
size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  EgStage *self = EG_STAGE (widget);
  if (self->shader)
    gtk_widget_allocate (GTK_WIDGET (self->shader), width, height, baseline, NULL);
  follow_view (self);
}

static void
dispose (GObject *object)
{
  EgStage *self = EG_STAGE (object);
  drop_shader (self);
  g_clear_pointer (&self->wanted, eg_content_unref);
  G_OBJECT_CLASS (eg_stage_parent_class)->dispose (object);
}

static void
finalize (GObject *object)
{
  EgStage *self = EG_STAGE (object);
  g_clear_pointer (&self->shot, eg_shot_unref);
  g_clear_pointer (&self->callouts, eg_callouts_free);
  eg_shot_maker_free (self->maker);
  g_array_unref (self->pins);
  G_OBJECT_CLASS (eg_stage_parent_class)->finalize (object);
}

static void
eg_stage_class_init (EgStageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  G_OBJECT_CLASS (klass)->finalize = finalize;
  widget_class->snapshot = snapshot;
  widget_class->size_allocate = size_allocate;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
  shown_signal =
      g_signal_new ("shown", EG_TYPE_STAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  turned_signal = g_signal_new ("turned", EG_TYPE_STAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void
eg_stage_init (EgStage *self)
{
  self->outlook.field_deg = 100;
  self->maker = eg_shot_maker_new ();
  self->pins = g_array_new (FALSE, FALSE, sizeof (EgVector));
  g_object_set (self, "width-request", LEAST_WIDTH, "height-request", LEAST_WIDTH / 2, "vexpand",
                TRUE, NULL);
}

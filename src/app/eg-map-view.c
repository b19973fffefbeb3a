#include "eg-map-view.h"

#include "eg-align-bar.h"
#include "eg-annotation-dialog.h"
#include "eg-annotation-edits.h"
#include "eg-background.h"
#include "eg-notices.h"
#include "eg-scale-bar.h"

static const double LEAST_DRAG_PIXELS = 5;
static const double ZOOM_STEP = 1.15, KEY_STEP_DEG = 5;
static const double STALE_OPACITY = 0.5;

struct _EgMapView {
  GtkBox parent;
  EgDocument *document;
  EgPlayer *player;
  EgSpot pointer; /* NAN outside */
  char *other_read_out;

  /* Of the button that is down. */
  EgSpot pressed; /* or the point of the label that it holds */
  EgOutlook outlook;
  int held; /* the annotation under it, or −1 */
  bool has_moved;

  EgAlignBar *align_bar;
  EgStage *stage;
  GtkLabel *read_out;
  GtkLabel *caption;
  EgScaleBar *scale;
};

G_DEFINE_FINAL_TYPE (EgMapView, eg_map_view, GTK_TYPE_BOX)

static bool
is_aligning (EgMapView *self)
{
  return gtk_widget_get_visible (GTK_WIDGET (self->align_bar));
}

/* Rather than a draft, or the map of earlier settings. */
static bool
shows_final_map (EgMapView *self)
{
  return eg_document_state (self->document) == EG_DOCUMENT_READY &&
         (eg_player_shot (self->player) ||
          eg_stage_content (self->stage) == eg_document_view (self->document)->content);
}

static char *
describe_ray (EgMapView *self, EgVector ray)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const EgMarker at = eg_content_probe (content, ray);
  const bool has_level =
      shows_final_map (self) && isfinite (at.level_db) &&
      (content->mask_db ||
       at.level_db > eg_sphere_map_top (content->level_db).value - EG_DEEPEST_DB + 1);
  g_autofree char *level =
      g_strdup_printf (": %s %s", eg_lettering_number (at.level_db, 1).text, content->unit);
  return g_strdup_printf (_ ("Azimuth %s°, elevation %s°%s"),
                          eg_lettering_number (eg_azimuth_deg (at.direction), 0).text,
                          eg_lettering_number (eg_elevation_deg (at.direction), 0).text,
                          has_level ? level : "");
}

static bool
find_picked_ray (EgMapView *self, EgVector *ray)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const EgVector *picked = content ? eg_document_picked (self->document) : NULL;
  if (picked)
    *ray = eg_camera_from_array (&content->camera, *picked);
  return picked != NULL;
}

static void
show_read_out (EgMapView *self)
{
  EgVector ray;
  const bool has_ray =
      eg_stage_ray_at (self->stage, self->pointer, &ray) || find_picked_ray (self, &ray);
  g_autofree char *own = has_ray && !self->other_read_out ? describe_ray (self, ray) : NULL;
  const char *hint = eg_stage_outlook (self->stage).is_perspective
                         ? _ ("Drag to look around, and scroll to zoom")
                         : _ ("Click the picture for a direction’s spectrum");
  gtk_label_set_text (self->read_out, self->other_read_out ? self->other_read_out
                                      : own                ? own
                                                           : hint);
}

void
eg_map_view_set_read_out (EgMapView *self, const char *text)
{
  g_free (self->other_read_out);
  self->other_read_out = g_strdup (text);
  show_read_out (self);
}

static void
show_pick (EgMapView *self)
{
  EgVector ray;
  if (!is_aligning (self) && !(self->held >= 0 && self->has_moved))
    eg_stage_set_pins (self->stage, &ray, find_picked_ray (self, &ray));
  show_read_out (self);
}

/* Until a draft or the new map is there, the old one does not match the settings beside it. */
static void
show_age (EgMapView *self)
{
  const EgViewJob *view = eg_document_view (self->document);
  const bool is_stale =
      eg_document_state (self->document) == EG_DOCUMENT_BUSY && view &&
      !eg_document_draft (self->document) &&
      !eg_settings_agree_in (view->settings, eg_document_settings (self->document),
                             EG_TAKEN_TO_MAP & ~EG_GROUP_ANNOTATIONS);
  gtk_widget_set_opacity (GTK_WIDGET (self->stage), is_stale ? STALE_OPACITY : 1);
}

static void
on_shown (EgMapView *self)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const EgMapResult *result = eg_document_result (self->document);
  const char *subtitle = !content ? "" : content->subtitle;
  g_autofree char *caption =
      g_strdup_printf ("%s%s%s%s%s", result && result->is_simulated ? _ ("Simulated") : "",
                       result && result->is_simulated ? " · " : "",
                       content && !content->level_db ? _ ("Silence") : "",
                       content && !content->level_db ? " · " : "", subtitle);
  if (!g_str_equal (caption, gtk_label_get_text (self->caption))) {
    gtk_label_set_text (self->caption, caption);
    gtk_widget_set_tooltip_text (GTK_WIDGET (self->caption), caption);
  }
  show_age (self);
  show_pick (self);
}

static void
on_turned (EgMapView *self)
{
  eg_player_set_view (self->player, eg_stage_moving_width (self->stage),
                      eg_stage_facing (self->stage));
}

static void
show_map (EgMapView *self)
{
  const EgViewJob *view = eg_document_view (self->document);
  EgFigureContent *draft = eg_document_draft (self->document);
  if (eg_player_shot (self->player))
    eg_stage_show_shot (self->stage, eg_player_shot (self->player));
  else if (draft || !view || eg_document_state (self->document) == EG_DOCUMENT_READY)
    eg_stage_show (self->stage, draft ? draft : view ? view->content : NULL);
  show_age (self);
  show_read_out (self);
}

static void
on_motion (EgMapView *self, double x, double y)
{
  self->pointer = (EgSpot){ x, y };
  const bool can_grab = !is_aligning (self) && eg_stage_label_at (self->stage, self->pointer);
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self->stage), can_grab ? "move" : "crosshair");
  show_read_out (self);
}

static void
on_leave (EgMapView *self)
{
  on_motion (self, NAN, NAN);
}

static int
annotation_at (EgMapView *self, EgSpot place)
{
  const EgFigureLabel *label =
      shows_final_map (self) && !is_aligning (self) ? eg_stage_label_at (self->stage, place) : NULL;
  return label ? label->annotation : -1;
}

static void
on_drag_begin (EgMapView *self, double x, double y)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->stage));
  self->pressed = (EgSpot){ x, y };
  self->outlook = eg_stage_outlook (self->stage);
  self->held = annotation_at (self, self->pressed);
  self->has_moved = false;
  if (self->held >= 0)
    self->pressed = eg_stage_place_of (
        self->stage,
        eg_camera_from_array (&eg_stage_content (self->stage)->camera,
                              eg_stage_label_at (self->stage, self->pressed)->direction));
}

static void
on_drag_update (EgMapView *self, double across, double down)
{
  self->has_moved |= hypot (across, down) >= LEAST_DRAG_PIXELS;
  EgVector ray;
  if (self->has_moved && self->held >= 0) {
    const EgSpot place = { self->pressed.x + across, self->pressed.y + down };
    eg_stage_set_pins (self->stage, &ray, eg_stage_ray_at (self->stage, place, &ray));
  } else if (self->has_moved && self->outlook.is_perspective) {
    EgOutlook outlook = self->outlook;
    const double deg_per_pixel =
        outlook.field_deg / gtk_widget_get_width (GTK_WIDGET (self->stage));
    outlook.yaw_deg += across * deg_per_pixel;
    outlook.pitch_deg += down * deg_per_pixel;
    eg_stage_set_outlook (self->stage, outlook);
  }
}

static EgVector
direction_of (EgMapView *self, EgVector ray)
{
  return eg_camera_to_array (&eg_stage_content (self->stage)->camera, ray);
}

static void
pick (EgMapView *self, EgVector ray)
{
  const EgVector direction = direction_of (self, ray);
  eg_document_pick (self->document, &direction);
}

static void
on_drag_end (EgMapView *self, double across, double down)
{
  on_drag_update (self, across, down);
  const int held = self->held;
  self->held = -1;
  show_pick (self);
  EgVector ray;
  g_autoptr (GError) error = NULL;
  if (!eg_stage_ray_at (self->stage, (EgSpot){ self->pressed.x + across, self->pressed.y + down },
                        &ray))
    return;
  if (held >= 0 && self->has_moved)
    eg_move_annotation (self->document, held,
                        eg_player_shot (self->player) ? eg_player_time_s (self->player) : NAN,
                        direction_of (self, ray), &error);
  else if (held >= 0)
    eg_ask_to_change_annotation (GTK_WIDGET (self), self->document, held);
  else if (!self->has_moved && is_aligning (self))
    eg_align_bar_add (self->align_bar, ray);
  else if (!self->has_moved)
    pick (self, ray);
  if (error)
    eg_tell (GTK_WIDGET (self), error->message);
}

static void
on_released (EgMapView *self, int presses, double x, double y)
{
  EgVector ray;
  if (presses != 2 || is_aligning (self) || annotation_at (self, (EgSpot){ x, y }) >= 0 ||
      !eg_stage_ray_at (self->stage, (EgSpot){ x, y }, &ray))
    return;
  const EgVector direction = direction_of (self, ray);
  eg_ask_for_annotation (GTK_WIDGET (self), self->document, self->player, &direction);
}

static gboolean
on_scroll (EgMapView *self, G_GNUC_UNUSED double across, double down)
{
  EgOutlook outlook = eg_stage_outlook (self->stage);
  outlook.field_deg *= pow (ZOOM_STEP, down);
  if (outlook.is_perspective)
    eg_stage_set_outlook (self->stage, outlook);
  return outlook.is_perspective;
}

/* In the panorama, arrows move the crosshair. */
static void
nudge (EgMapView *self, double left_deg, double up_deg)
{
  EgOutlook outlook = eg_stage_outlook (self->stage);
  EgVector ray = eg_direction (0, 0);
  if (outlook.is_perspective) {
    outlook.yaw_deg += left_deg;
    outlook.pitch_deg += up_deg;
    eg_stage_set_outlook (self->stage, outlook);
  } else if (eg_stage_content (self->stage) && !is_aligning (self)) {
    find_picked_ray (self, &ray);
    pick (self, eg_direction (eg_azimuth_deg (ray) + left_deg,
                              CLAMP (eg_elevation_deg (ray) + up_deg, -89, 89)));
  }
}

static gboolean
on_key (EgMapView *self, guint key, G_GNUC_UNUSED guint code, GdkModifierType modifiers)
{
  const int left = (key == GDK_KEY_Left) - (key == GDK_KEY_Right),
            up = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
  const int wider = (key == GDK_KEY_minus) - (key == GDK_KEY_plus || key == GDK_KEY_equal);
  if (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK))
    return GDK_EVENT_PROPAGATE;
  if (left || up)
    nudge (self, left * KEY_STEP_DEG, up * KEY_STEP_DEG);
  return left || up || (wider && on_scroll (self, 0, wider));
}

void
eg_map_view_turn_to (EgMapView *self, EgVector direction)
{
  const EgCamera camera = eg_background_camera (eg_document_settings (self->document));
  const EgVector ray = eg_camera_from_array (&camera, direction);
  EgOutlook outlook = eg_stage_outlook (self->stage);
  outlook.yaw_deg = eg_azimuth_deg (ray);
  outlook.pitch_deg = eg_elevation_deg (ray);
  eg_stage_set_outlook (self->stage, outlook);
}

void
eg_map_view_examine (EgMapView *self, int source)
{
  const EgViewJob *view = eg_document_view (self->document);
  if (!view || source >= view->content->marker_count)
    return;
  const EgVector direction = view->content->markers[source].direction;
  eg_map_view_turn_to (self, direction);
  eg_document_pick (self->document, &direction);
}

void
eg_map_view_align (EgMapView *self)
{
  eg_align_bar_begin (self->align_bar);
}

EgStage *
eg_map_view_stage (EgMapView *self)
{
  return self->stage;
}

void
eg_map_view_set_parts (EgMapView *self, EgDocument *document, EgPlayer *player)
{
  self->document = g_object_ref (document);
  self->player = g_object_ref (player);
  eg_align_bar_set_parts (self->align_bar, document, self->stage);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_map), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "drafted", G_CALLBACK (show_map), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "picked", G_CALLBACK (show_pick), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (player, "moved", G_CALLBACK (show_map), self, G_CONNECT_SWAPPED);
}

static void
finalize (GObject *object)
{
  EgMapView *self = EG_MAP_VIEW (object);
  g_clear_object (&self->document);
  g_clear_object (&self->player);
  g_free (self->other_read_out);
  G_OBJECT_CLASS (eg_map_view_parent_class)->finalize (object);
}

static void
eg_map_view_class_init (EgMapViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  g_type_ensure (EG_TYPE_ALIGN_BAR);
  g_type_ensure (EG_TYPE_SCALE_BAR);
  g_type_ensure (EG_TYPE_STAGE);
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/map-view.ui");
  gtk_widget_class_bind_template_child (widget_class, EgMapView, align_bar);
  gtk_widget_class_bind_template_child (widget_class, EgMapView, stage);
  gtk_widget_class_bind_template_child (widget_class, EgMapView, read_out);
  gtk_widget_class_bind_template_child (widget_class, EgMapView, caption);
  gtk_widget_class_bind_template_child (widget_class, EgMapView, scale);
  gtk_widget_class_bind_template_callback (widget_class, on_shown);
  gtk_widget_class_bind_template_callback (widget_class, on_turned);
}

static void
eg_map_view_init (EgMapView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->pointer = (EgSpot){ NAN, NAN };
  self->held = -1;
  eg_scale_bar_follow (self->scale, self->stage);
  GtkEventController *motion = gtk_event_controller_motion_new (),
                     *keys = gtk_event_controller_key_new (),
                     *drag = GTK_EVENT_CONTROLLER (gtk_gesture_drag_new ()),
                     *click = GTK_EVENT_CONTROLLER (gtk_gesture_click_new ()),
                     *wheel =
                         gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (on_motion), self);
  g_signal_connect_swapped (motion, "leave", G_CALLBACK (on_leave), self);
  g_signal_connect_swapped (keys, "key-pressed", G_CALLBACK (on_key), self);
  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (on_drag_begin), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (on_drag_update), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (on_drag_end), self);
  g_signal_connect_swapped (click, "released", G_CALLBACK (on_released), self);
  g_signal_connect_swapped (wheel, "scroll", G_CALLBACK (on_scroll), self);
  GtkEventController *const controllers[] = { motion, keys, drag, click, wheel };
  for (size_t i = 0; i < G_N_ELEMENTS (controllers); i++)
    gtk_widget_add_controller (GTK_WIDGET (self->stage), controllers[i]);
}

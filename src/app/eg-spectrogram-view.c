#include "eg-spectrogram-view.h"

#include "eg-page.h"
#include "eg-spectrogram-drawing.h"
#include "eg-tasks.h"

enum {
  LEAST_DRAG_PIXELS = 6,
  SETTLING_MS = 80,
};

static const double SHORTEST_VIEW_S = 0.005, SHORTEST_PAGE_S = 1, WHEEL_ZOOM = 1.4, WHEEL_PAN = 0.1;
static const double SIGHT_S = 10; /* around a sound */

typedef struct {
  EgSettings *settings;
  EgSpectrogramParams params;
  EgSpectrogram *spectrogram;
  cairo_surface_t *image;
} Picture;

struct _EgSpectrogramView {
  GtkDrawingArea parent;
  EgDocument *document;
  EgSettings *read_with; /* what the pictures are made from, or NULL */
  Picture *picture;      /* or NULL */
  GCancellable *cancellable;
  guint settling_source;
  double from_s;
  double to_s;
  double pointer_x;
  GtkGesture *drag;
};

G_DEFINE_FINAL_TYPE (EgSpectrogramView, eg_spectrogram_view, GTK_TYPE_DRAWING_AREA)

static guint pointed_signal, sought_signal, moved_signal;

static void
picture_free (gpointer data)
{
  Picture *picture = data;
  eg_settings_free (picture->settings);
  g_free (picture->spectrogram);
  cairo_surface_destroy (picture->image);
  g_free (picture);
}

static EgSpectrogramScene
scene_of (EgSpectrogramView *self)
{
  const EgSpectrogram *spectrogram = self->picture->spectrogram;
  const EgSettings *settings = eg_document_settings (self->document);
  return (
      EgSpectrogramScene){ spectrogram,
                           self->picture->image,
                           self->from_s,
                           fmin (self->to_s, spectrogram->duration_s),
                           MAX (1, gtk_widget_get_width (GTK_WIDGET (self))),
                           MAX (1, gtk_widget_get_height (GTK_WIDGET (self)) - EG_TIME_AXIS_HEIGHT),
                           eg_settings_has (settings, EG_SET_UTC_OFFSET)
                               ? 3600 * eg_settings_number (settings, EG_SET_UTC_OFFSET)
                               : NAN };
}

/* A recording that cannot be read has no picture, and the map says why. */
static void
make_picture (gpointer data, GCancellable *cancellable)
{
  Picture *picture = data;
  picture->spectrogram = eg_spectrogram_job (picture->settings, picture->params,
                                             &(EgProgress){ .cancellable = cancellable }, NULL);
  picture->image = picture->spectrogram ? eg_spectrogram_image (picture->spectrogram) : NULL;
}

static void
on_picture (GObject *owner, gpointer data)
{
  EgSpectrogramView *self = EG_SPECTROGRAM_VIEW (owner);
  Picture *made = data;
  g_clear_pointer (&self->picture, picture_free);
  if (made->image) {
    self->picture = g_memdup2 (made, sizeof *made);
    *made = (Picture){ .settings = eg_settings_new () };
  }
  gtk_widget_queue_draw (GTK_WIDGET (self));
  g_signal_emit (self, moved_signal, 0);
}

static void
start_picture (gpointer data)
{
  static const EgTaskKind kind = { make_picture, on_picture, picture_free };
  EgSpectrogramView *self = data;
  GtkWidget *widget = data;
  self->settling_source = 0;
  const int rows = gtk_widget_get_height (widget) - EG_TIME_AXIS_HEIGHT,
            columns = gtk_widget_get_width (widget);
  if (!self->read_with || rows < 1 || columns < 1)
    return;
  Picture *picture = g_new (Picture, 1);
  *picture = (Picture){ .settings = eg_settings_copy (self->read_with),
                        .params = { self->from_s, self->to_s, columns, rows } };
  eg_run_latest (G_OBJECT (self), &self->cancellable, &kind, picture);
}

static void
stop (EgSpectrogramView *self)
{
  eg_stop_latest (&self->cancellable);
  g_clear_handle_id (&self->settling_source, g_source_remove);
}

static void
renew (EgSpectrogramView *self)
{
  stop (self);
  self->settling_source = g_timeout_add_once (SETTLING_MS, start_picture, self);
  gtk_widget_queue_draw (GTK_WIDGET (self));
  g_signal_emit (self, moved_signal, 0);
}

static void
show_document (EgSpectrogramView *self)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self->document));
  eg_settings_set (settings, EG_SET_TRIM, NULL, NULL);
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (self->read_with && eg_settings_agree_in (settings, self->read_with, EG_GROUP_READING))
    return;
  if (!self->read_with || !eg_settings_agree_in (settings, self->read_with, 0) ||
      !eg_settings_agree (settings, self->read_with, EG_SET_JOIN)) {
    g_clear_pointer (&self->picture, picture_free);
    self->from_s = 0;
    self->to_s = INFINITY;
  }
  g_clear_pointer (&self->read_with, eg_settings_free);
  self->read_with = eg_settings_recording (settings)[0] ? g_steal_pointer (&settings) : NULL;
  renew (self);
}

static EgSoundBox
chosen_box (EgSpectrogramView *self)
{
  const EgMapResult *result = eg_document_result (self->document);
  const EgSettings *settings = eg_document_settings (self->document);
  EgSoundBox box = { 0, self->picture->spectrogram->duration_s,
                     result ? result->band : self->picture->spectrogram->band };
  eg_settings_span (settings, EG_SET_TRIM, &box.from_s, &box.to_s);
  eg_settings_span (settings, EG_SET_BAND, &box.band.low_hz, &box.band.high_hz);
  return box;
}

/* A drag along one axis alone leaves the other as it is. */
static EgSoundBox
dragged_box (EgSpectrogramView *self, bool *has_seconds, bool *has_band)
{
  const EgSpectrogramScene scene = scene_of (self);
  double x = 0, y = 0, across = 0, down = 0;
  gtk_gesture_drag_get_start_point (GTK_GESTURE_DRAG (self->drag), &x, &y);
  gtk_gesture_drag_get_offset (GTK_GESTURE_DRAG (self->drag), &across, &down);
  const double ends_s[] = { eg_scene_time_s (&scene, fmin (x, x + across)),
                            eg_scene_time_s (&scene, fmax (x, x + across)) };
  const EgBand band = { eg_scene_frequency_hz (&scene, fmax (y, y + down)),
                        eg_scene_frequency_hz (&scene, fmin (y, y + down)) };
  const bool is_box = y < scene.height;
  *has_seconds = is_box && fabs (across) >= LEAST_DRAG_PIXELS && ends_s[0] < ends_s[1];
  *has_band = is_box && fabs (down) >= LEAST_DRAG_PIXELS && band.low_hz < band.high_hz;
  const EgSoundBox old = chosen_box (self);
  return (EgSoundBox){ *has_seconds ? ends_s[0] : old.from_s, *has_seconds ? ends_s[1] : old.to_s,
                       *has_band ? band : old.band };
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, G_GNUC_UNUSED int height,
      G_GNUC_UNUSED gpointer unused)
{
  EgSpectrogramView *self = EG_SPECTROGRAM_VIEW (area);
  eg_set_source_colour (cr, EG_INK, 1);
  cairo_paint (cr);
  if (!self->picture)
    return;
  const EgSpectrogramScene scene = scene_of (self);
  bool has_seconds = false, has_band = false;
  eg_spectrogram_draw (&scene,
                       gtk_gesture_is_active (self->drag)
                           ? dragged_box (self, &has_seconds, &has_band)
                           : chosen_box (self),
                       cr);
  if (scene.spectrogram->is_sampled)
    eg_lettering_draw (cr, &(EgFont){ 11, EG_PAPER, EG_ALIGN_RIGHT, .halo = true }, width - 6,
                       scene.height - 10, _ ("Overview: zoom in for brief sounds"));
}

/* Under the picture, a drag scrubs. */
static void
on_drag_update (EgSpectrogramView *self, double across)
{
  double x = 0, y = 0;
  gtk_gesture_drag_get_start_point (GTK_GESTURE_DRAG (self->drag), &x, &y);
  if (!self->picture)
    return;
  const EgSpectrogramScene scene = scene_of (self);
  const EgSoundBox box = chosen_box (self);
  if (y < scene.height)
    gtk_widget_queue_draw (GTK_WIDGET (self));
  else if (fabs (across) >= LEAST_DRAG_PIXELS)
    g_signal_emit (self, sought_signal, 0,
                   CLAMP (eg_scene_time_s (&scene, x + across), box.from_s, box.to_s));
}

static void
on_drag_end (EgSpectrogramView *self, double across, double down)
{
  gtk_widget_grab_focus (GTK_WIDGET (self));
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (!self->picture)
    return;
  const EgSpectrogramScene scene = scene_of (self);
  bool has_seconds = false, has_band = false;
  const EgSoundBox box = dragged_box (self, &has_seconds, &has_band);
  if (fmax (fabs (across), fabs (down)) < LEAST_DRAG_PIXELS) {
    double x = 0;
    gtk_gesture_drag_get_start_point (GTK_GESTURE_DRAG (self->drag), &x, NULL);
    g_signal_emit (self, sought_signal, 0, eg_scene_time_s (&scene, x));
    return;
  }
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  if (has_seconds)
    eg_settings_set_numbers (settings, EG_SET_TRIM, (EgVector){ box.from_s, box.to_s, 0 },
                             eg_scene_time_decimals (&scene));
  if (has_band)
    eg_settings_set_numbers (settings, EG_SET_BAND,
                             (EgVector){ box.band.low_hz, box.band.high_hz, 0 }, 0);
  eg_document_edit (self->document, settings);
}

/* The time `anchor_s` stays in its place, before the view moves on by `shift` of its length. */
static void
move_view (EgSpectrogramView *self, double anchor_s, double factor, double shift)
{
  const EgSpectrogramScene scene = scene_of (self);
  const double duration_s = scene.spectrogram->duration_s, old_s = scene.to_s - scene.from_s;
  const double length_s = fmin (fmax (old_s * factor, SHORTEST_VIEW_S), duration_s);
  const double from_s = anchor_s - (anchor_s - scene.from_s) * length_s / old_s + shift * length_s;
  self->from_s = CLAMP (from_s, 0, duration_s - length_s);
  self->to_s = self->from_s + length_s;
  renew (self);
}

void
eg_spectrogram_view_zoom (EgSpectrogramView *self, double factor)
{
  if (!self->picture)
    return;
  const EgSpectrogramScene scene = scene_of (self);
  const EgSoundBox box = chosen_box (self);
  const double chosen_s = (box.from_s + box.to_s) / 2;
  const bool is_in_sight = chosen_s > scene.from_s && chosen_s < scene.to_s;
  move_view (self, is_in_sight ? chosen_s : (scene.from_s + scene.to_s) / 2, factor, 0);
}

bool
eg_spectrogram_view_span (EgSpectrogramView *self, double *from_s, double *to_s, double *duration_s)
{
  if (!self->picture)
    return false;
  const EgSpectrogramScene scene = scene_of (self);
  *from_s = scene.from_s;
  *to_s = scene.to_s;
  *duration_s = scene.spectrogram->duration_s;
  return true;
}

void
eg_spectrogram_view_turn_to (EgSpectrogramView *self, double time_s)
{
  if (!self->picture)
    return;
  const EgSpectrogramScene scene = scene_of (self);
  const double length_s = scene.to_s - scene.from_s;
  if (length_s >= SHORTEST_PAGE_S && (time_s < scene.from_s || time_s > scene.to_s))
    move_view (self, scene.from_s, 1, (time_s - scene.from_s) / length_s);
}

void
eg_spectrogram_view_bring_into_sight (EgSpectrogramView *self, double from_s, double to_s)
{
  const double duration_s = self->picture ? self->picture->spectrogram->duration_s : INFINITY;
  const double length_s = fmin (fmax (SIGHT_S, 2 * (to_s - from_s)), duration_s);
  if (from_s >= self->from_s && to_s <= self->to_s &&
      fmin (self->to_s, duration_s) - self->from_s < 3 * length_s)
    return;
  self->from_s = CLAMP ((from_s + to_s - length_s) / 2, 0, duration_s - length_s);
  self->to_s = self->from_s + length_s;
  renew (self);
}

const EgSpectrogramColumn *
eg_spectrogram_view_column_at (EgSpectrogramView *self, double time_s)
{
  return eg_spectrogram_column_at (self->picture->spectrogram, time_s);
}

static gboolean
on_scroll (EgSpectrogramView *self, double across, double down, GtkEventController *wheel)
{
  if (!self->picture)
    return GDK_EVENT_PROPAGATE;
  const EgSpectrogramScene scene = scene_of (self);
  const bool pans = gtk_event_controller_get_current_event_state (wheel) & GDK_SHIFT_MASK;
  move_view (self, eg_scene_time_s (&scene, self->pointer_x), pans ? 1 : pow (WHEEL_ZOOM, down),
             WHEEL_PAN * (across + (pans ? down : 0)));
  return GDK_EVENT_STOP;
}

static gboolean
on_key (EgSpectrogramView *self, guint key)
{
  if (!self->picture || (key != GDK_KEY_Left && key != GDK_KEY_Right))
    return GDK_EVENT_PROPAGATE;
  move_view (self, self->from_s, 1, key == GDK_KEY_Left ? -0.25 : 0.25);
  return GDK_EVENT_STOP;
}

static void
on_motion (EgSpectrogramView *self, double x, double y)
{
  self->pointer_x = x;
  if (!self->picture)
    return;
  const EgSpectrogramScene scene = scene_of (self);
  g_autofree char *text = g_strdup_printf (
      _ ("%s s, %s Hz · drag a box, or click to go there"),
      eg_number_fixed (eg_scene_time_s (&scene, x), eg_scene_time_decimals (&scene)).text,
      eg_number_fixed (eg_scene_frequency_hz (&scene, y), 0).text);
  g_autofree char *clock = eg_scene_describe_clock (&scene, x);
  g_autofree char *both = clock ? g_strjoin (" · ", clock, text, NULL) : NULL;
  g_signal_emit (self, pointed_signal, 0, both ? both : text);
}

static void
on_leave (EgSpectrogramView *self)
{
  g_signal_emit (self, pointed_signal, 0, NULL);
}

static void
forget (EgSpectrogramView *self)
{
  g_clear_pointer (&self->read_with, eg_settings_free);
}

void
eg_spectrogram_view_set_document (EgSpectrogramView *self, EgDocument *document)
{
  self->document = document;
  g_signal_connect_object (document, "forgot", G_CALLBACK (forget), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
}

/* A running task holds the view, so it is not disposed of before that has been stopped. */
static void
unroot (GtkWidget *widget)
{
  stop (EG_SPECTROGRAM_VIEW (widget));
  GTK_WIDGET_CLASS (eg_spectrogram_view_parent_class)->unroot (widget);
}

static void
finalize (GObject *object)
{
  EgSpectrogramView *self = EG_SPECTROGRAM_VIEW (object);
  stop (self);
  g_clear_pointer (&self->read_with, eg_settings_free);
  g_clear_pointer (&self->picture, picture_free);
  G_OBJECT_CLASS (eg_spectrogram_view_parent_class)->finalize (object);
}

static void
eg_spectrogram_view_class_init (EgSpectrogramViewClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GTK_WIDGET_CLASS (klass)->unroot = unroot;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
  pointed_signal = g_signal_new ("pointed", EG_TYPE_SPECTROGRAM_VIEW, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
  sought_signal = g_signal_new ("sought", EG_TYPE_SPECTROGRAM_VIEW, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 1, G_TYPE_DOUBLE);
  moved_signal = g_signal_new ("moved", EG_TYPE_SPECTROGRAM_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 0);
}

static void
eg_spectrogram_view_init (EgSpectrogramView *self)
{
  GtkEventController *wheel =
      gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
  GtkEventController *keys = gtk_event_controller_key_new (),
                     *motion = gtk_event_controller_motion_new ();
  self->drag = gtk_gesture_drag_new ();
  g_signal_connect_swapped (self->drag, "drag-update", G_CALLBACK (on_drag_update), self);
  g_signal_connect_swapped (self->drag, "drag-end", G_CALLBACK (on_drag_end), self);
  g_signal_connect_swapped (wheel, "scroll", G_CALLBACK (on_scroll), self);
  g_signal_connect_swapped (keys, "key-pressed", G_CALLBACK (on_key), self);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (on_motion), self);
  g_signal_connect_swapped (motion, "leave", G_CALLBACK (on_leave), self);
  GtkEventController *const controllers[] = { GTK_EVENT_CONTROLLER (self->drag), wheel, keys,
                                              motion };
  for (size_t i = 0; i < G_N_ELEMENTS (controllers); i++)
    gtk_widget_add_controller (GTK_WIDGET (self), controllers[i]);
  g_signal_connect (self, "resize", G_CALLBACK (renew), NULL);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), "crosshair");
}

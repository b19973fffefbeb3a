#include "eg-live-pane.h"

#include "eg-lettering.h"
#include "eg-scale-bar.h"
#include "eg-tasks.h"

enum {
  POLL_MS = 5,
  MOST_WIDTH = 1920,
};

static const double READ_OUT_S = 0.25; /* faster figures cannot be read */

struct _EgLivePane {
  GtkBox parent;
  EgLiveView *view;
  guint timer;
  char *hint;
  double read_out_s;
  EgStage *stage;
  GtkLabel *read_out;
  GtkLabel *caption;
  EgScaleBar *scale;
};

G_DEFINE_FINAL_TYPE (EgLivePane, eg_live_pane, GTK_TYPE_BOX)

static char *
describe_source (const EgFigureContent *content)
{
  if (content->marker_count == 0)
    return g_strdup (content->level_db ? _ ("No distinct source") : _ ("Silence"));
  const EgMarker *source = content->markers;
  return g_strdup_printf (_ ("Strongest: %s %s from azimuth %s°, elevation %s°"),
                          eg_lettering_number (source->level_db, 1).text, content->unit,
                          eg_lettering_number (eg_azimuth_deg (source->direction), 0).text,
                          eg_lettering_number (eg_elevation_deg (source->direction), 0).text);
}

static void
on_shown (EgLivePane *self)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  const bool can_map = content && content->unit;
  if (can_map && eg_monotonic_s () < self->read_out_s + READ_OUT_S)
    return;
  self->read_out_s = eg_monotonic_s ();
  g_autofree char *source = can_map ? describe_source (content) : NULL;
  gtk_label_set_text (self->read_out, can_map ? source : self->hint);
  gtk_label_set_text (self->caption, can_map ? content->subtitle : "");
}

static gboolean
poll_view (gpointer data)
{
  const EgLivePane *self = data;
  g_autoptr (EgFigureContent) content = eg_live_view_take (self->view);
  if (content)
    eg_stage_show (self->stage, content);
  return G_SOURCE_CONTINUE;
}

static void
on_turned (EgLivePane *self)
{
  if (self->view)
    eg_live_view_set_width (self->view, MIN (MOST_WIDTH, eg_stage_moving_width (self->stage)));
}

void
eg_live_pane_set (EgLivePane *self, const EgLiveScene *scene, const char *hint)
{
  g_free (self->hint);
  self->hint = g_strdup (hint);
  eg_live_view_set (self->view, scene);
}

void
eg_live_pane_warn (EgLivePane *self, GPtrArray *warnings)
{
  const EgFigureContent *content = eg_stage_content (self->stage);
  for (const char *const *note = content ? content->notes : NULL; note && *note; note++)
    eg_warn (warnings, "%s", *note);
}

static void
dispose (GObject *object)
{
  EgLivePane *self = EG_LIVE_PANE (object);
  if (self->view) {
    g_signal_handlers_disconnect_by_data (self->stage, self);
    eg_free_elsewhere (g_steal_pointer (&self->view), (GDestroyNotify) eg_live_view_free);
  }
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->hint, g_free);
  G_OBJECT_CLASS (eg_live_pane_parent_class)->dispose (object);
}

static void
eg_live_pane_class_init (EgLivePaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  g_type_ensure (EG_TYPE_SCALE_BAR);
  g_type_ensure (EG_TYPE_STAGE);
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/live-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, EgLivePane, stage);
  gtk_widget_class_bind_template_child (widget_class, EgLivePane, read_out);
  gtk_widget_class_bind_template_child (widget_class, EgLivePane, caption);
  gtk_widget_class_bind_template_child (widget_class, EgLivePane, scale);
  gtk_widget_class_bind_template_callback (widget_class, on_shown);
  gtk_widget_class_bind_template_callback (widget_class, on_turned);
}

static void
eg_live_pane_init (EgLivePane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  eg_scale_bar_follow (self->scale, self->stage);
  self->view = eg_live_view_new ();
  self->timer = g_timeout_add (POLL_MS, poll_view, self);
  on_turned (self);
}

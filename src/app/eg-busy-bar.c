#include "eg-busy-bar.h"

#include <math.h>

enum {
  INTERVAL_MS = 150
};

struct _EgBusyBar {
  GtkBox parent;
  EgBusyFunc ask;
  GtkWidget *owner;
  guint source;
  GtkLabel *label;
  GtkProgressBar *progress;
  GtkActionable *cancel;
};

G_DEFINE_FINAL_TYPE (EgBusyBar, eg_busy_bar, GTK_TYPE_BOX)

static gboolean
show_progress (gpointer user_data)
{
  EgBusyBar *self = user_data;
  const char *text = "";
  const double fraction = self->ask (self->owner, &text);
  gtk_widget_set_visible (GTK_WIDGET (self), !isnan (fraction));
  if (!isnan (fraction)) {
    gtk_label_set_text (self->label, text);
    gtk_progress_bar_set_fraction (self->progress, fraction);
  }
  return G_SOURCE_CONTINUE;
}

void
eg_busy_bar_watch (EgBusyBar *self, EgBusyFunc ask, GtkWidget *owner, const char *cancel_action)
{
  self->ask = ask;
  self->owner = owner;
  gtk_actionable_set_action_name (self->cancel, cancel_action);
  if (ask && !self->source)
    self->source = g_timeout_add (INTERVAL_MS, show_progress, self);
  if (ask)
    return;
  g_clear_handle_id (&self->source, g_source_remove);
  gtk_widget_set_visible (GTK_WIDGET (self), FALSE);
}

static void
unroot (GtkWidget *widget)
{
  g_clear_handle_id (&EG_BUSY_BAR (widget)->source, g_source_remove);
  GTK_WIDGET_CLASS (eg_busy_bar_parent_class)->unroot (widget);
}

static void
eg_busy_bar_class_init (EgBusyBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  widget_class->unroot = unroot;
  gtk_widget_class_set_template_from_resource (widget_class, "/app/earglobe/Earglobe/busy-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgBusyBar, label);
  gtk_widget_class_bind_template_child (widget_class, EgBusyBar, progress);
  gtk_widget_class_bind_template_child (widget_class, EgBusyBar, cancel);
}

static void
eg_busy_bar_init (EgBusyBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

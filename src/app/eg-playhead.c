#include "eg-playhead.h"

#include <math.h>

struct _EgPlayhead {
  GtkWidget parent;
  double share;
};

G_DEFINE_FINAL_TYPE (EgPlayhead, eg_playhead, GTK_TYPE_WIDGET)

static void
snapshot (GtkWidget *widget, GtkSnapshot *into)
{
  const double share = EG_PLAYHEAD (widget)->share;
  const double x = round (share * (gtk_widget_get_width (widget) - 2));
  if (share >= 0 && share <= 1)
    gtk_snapshot_append_color (into, &(GdkRGBA){ 1, 0.3F, 0.25F, 1 },
                               &GRAPHENE_RECT_INIT (x, 0, 2, gtk_widget_get_height (widget)));
}

void
eg_playhead_set_place (EgPlayhead *self, double share)
{
  self->share = share;
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
eg_playhead_class_init (EgPlayheadClass *klass)
{
  GTK_WIDGET_CLASS (klass)->snapshot = snapshot;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_PRESENTATION);
}

static void
eg_playhead_init (EgPlayhead *self)
{
  self->share = NAN;
  gtk_widget_set_can_target (GTK_WIDGET (self), FALSE);
}

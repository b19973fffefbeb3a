#include "eg-scale-bar.h"

#include "eg-error.h"
#include "eg-legend.h"

enum {
  WIDTH = 250,
  HEIGHT = 46,
  MARGIN = 14, /* for the numbers at the ends */
};

struct _EgScaleBar {
  GtkDrawingArea parent;
  char *heading; /* NULL for no scale */
  EgMapStyle style;
};

G_DEFINE_FINAL_TYPE (EgScaleBar, eg_scale_bar, GTK_TYPE_DRAWING_AREA)

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, G_GNUC_UNUSED int height,
      G_GNUC_UNUSED gpointer unused)
{
  const EgScaleBar *self = EG_SCALE_BAR (area);
  const EgColourBar bar = { 17, width - 2 * MARGIN, 10, 11, 6, EG_PAPER, EG_SOFT_INK, EG_INK };
  if (!self->heading)
    return;
  cairo_translate (cr, MARGIN, 0);
  eg_lettering_draw (cr, &(EgFont){ 11, EG_PAPER, .max_width = width - MARGIN }, 0, 8,
                     self->heading);
  eg_legend_draw_bar (cr, &self->style, &bar);
}

static char *
heading_of (const EgFigureContent *content)
{
  if (!(content->beam_width_deg > 0))
    return g_strdup (content->unit);
  return g_strdup_printf (_ ("%s · beam %s° wide"), content->unit,
                          eg_lettering_number (content->beam_width_deg, 0).text);
}

/* Playback shows many shots on one scale. */
static void
show_stage (EgScaleBar *self, EgStage *stage)
{
  const EgFigureContent *content = eg_stage_content (stage);
  g_autofree char *old = self->heading;
  const EgMapStyle was = self->style;
  self->heading = content && content->unit ? heading_of (content) : NULL;
  self->style = content ? content->style : was;
  if (g_strcmp0 (old, self->heading) == 0 && was.low_db == self->style.low_db &&
      was.high_db == self->style.high_db && was.colours == self->style.colours)
    return;
  g_autofree char *name = g_strdup_printf (
      _ ("Colour scale from %s to %s %s"), eg_lettering_number (self->style.low_db, 1).text,
      eg_lettering_number (self->style.high_db, 1).text, self->heading ? content->unit : "");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self), self->heading ? name : NULL);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

void
eg_scale_bar_follow (EgScaleBar *self, EgStage *stage)
{
  g_signal_connect_object (stage, "shown", G_CALLBACK (show_stage), self, G_CONNECT_SWAPPED);
}

static void
finalize (GObject *object)
{
  g_free (EG_SCALE_BAR (object)->heading);
  G_OBJECT_CLASS (eg_scale_bar_parent_class)->finalize (object);
}

static void
eg_scale_bar_class_init (EgScaleBarClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
eg_scale_bar_init (EgScaleBar *self)
{
  g_object_set (self, "content-width", WIDTH, "content-height", HEIGHT, "valign", GTK_ALIGN_CENTER,
                NULL);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
}

#include "eg-map-view.h"

#include "eg-page.h"

struct _EgMapView {
  GtkDrawingArea parent;
  EgDocument *document;
  EgSpot pointer; /* NAN outside */
};

G_DEFINE_FINAL_TYPE (EgMapView, eg_map_view, GTK_TYPE_DRAWING_AREA)

static guint pointed_signal;

/* Returns the width at which the figure fits. */
static double
place_figure (EgMapView *self, const EgFigure *figure, EgSpot *corner)
{
  const int width = gtk_widget_get_width (GTK_WIDGET (self)),
            height = gtk_widget_get_height (GTK_WIDGET (self));
  const double aspect = eg_figure_aspect (figure), fitted = floor (fmin (width, height / aspect));
  *corner = (EgSpot){ floor ((width - fitted) / 2), floor ((height - fitted * aspect) / 2) };
  return fitted;
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, G_GNUC_UNUSED int width, G_GNUC_UNUSED int height,
      G_GNUC_UNUSED gpointer unused)
{
  EgMapView *self = EG_MAP_VIEW (area);
  const EgFigure *figure = eg_document_figure (self->document);
  if (!figure)
    return;
  EgSpot corner;
  const double fitted = place_figure (self, figure, &corner);
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_paint (cr);
  cairo_translate (cr, corner.x, corner.y);
  eg_figure_draw (figure, cr, fitted);
}

static char *
describe_pointer (EgMapView *self)
{
  if (eg_document_state (self->document) != EG_DOCUMENT_READY)
    return NULL;
  const EgFigure *figure = eg_document_figure (self->document);
  EgSpot corner;
  EgMarker at;
  const double width = place_figure (self, figure, &corner);
  if (!eg_figure_probe (figure, (self->pointer.x - corner.x) / width,
                        (self->pointer.y - corner.y) / width, &at))
    return NULL;
  const EgMapResult *result = eg_document_result (self->document);
  const bool has_level =
      isfinite (at.level_db) && !(at.level_db < eg_map_result_top_db (result) - EG_DEEPEST_DB + 1);
  g_autofree char *unit = eg_map_weighted_unit (result);
  g_autofree char *level =
      g_strdup_printf (": %s %s", eg_lettering_number (at.level_db, 1).text, unit);
  return g_strdup_printf (_ ("Azimuth %s°, elevation %s°%s"),
                          eg_lettering_number (eg_azimuth_deg (at.direction), 0).text,
                          eg_lettering_number (eg_elevation_deg (at.direction), 0).text,
                          has_level ? level : "");
}

static void
on_motion (EgMapView *self, double x, double y)
{
  self->pointer = (EgSpot){ x, y };
  g_autofree char *text = describe_pointer (self);
  g_signal_emit (self, pointed_signal, 0, text);
}

static void
on_leave (EgMapView *self)
{
  on_motion (self, NAN, NAN);
}

/* Until the new map is there, the old one does not match the settings beside it. */
static void
show_document (EgMapView *self)
{
  gtk_widget_set_opacity (GTK_WIDGET (self),
                          eg_document_state (self->document) == EG_DOCUMENT_READY ? 1 : 0.4);
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (!isnan (self->pointer.x))
    on_motion (self, self->pointer.x, self->pointer.y);
}

void
eg_map_view_set_document (EgMapView *self, EgDocument *document)
{
  self->document = document;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
}

static void
eg_map_view_class_init (EgMapViewClass *klass)
{
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
  pointed_signal = g_signal_new ("pointed", EG_TYPE_MAP_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
eg_map_view_init (EgMapView *self)
{
  GtkEventController *motion = gtk_event_controller_motion_new ();
  self->pointer = (EgSpot){ NAN, NAN };
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (on_motion), self);
  g_signal_connect_swapped (motion, "leave", G_CALLBACK (on_leave), self);
  gtk_widget_add_controller (GTK_WIDGET (self), motion);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
}

#include "eg-chart-view.h"

enum {
  MARGIN = 6,
  LEAST_WIDTH = 200,
  LEAST_HEIGHT = 140,
  COLUMNS = 600,
};

static const double SCALE = 0.8; /* of a report's chart */

struct _EgChartView {
  GtkDrawingArea parent;
  EgLevelChart *chart;
  char *text;
};

G_DEFINE_FINAL_TYPE (EgChartView, eg_chart_view, GTK_TYPE_DRAWING_AREA)

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, G_GNUC_UNUSED gpointer unused)
{
  const EgChartView *self = EG_CHART_VIEW (area);
  eg_set_source_colour (cr, EG_PAPER, 1);
  cairo_paint (cr);
  cairo_translate (cr, MARGIN, MARGIN / 2.0);
  cairo_scale (cr, SCALE, SCALE);
  if (self->chart)
    eg_chart_draw (&self->chart->chart, cr, (width - 2 * MARGIN) / SCALE,
                   (height - MARGIN) / SCALE);
  else if (self->text)
    eg_lettering_draw (cr,
                       &(EgFont){ 15, EG_INK, .max_width = width - 2 * MARGIN, .extra_lines = 4 },
                       0, 2 * MARGIN, self->text);
}

/* Keeps the lowest and the highest point in each column, since a line through all of them would
 * hold the main loop. */
static void
thin (GArray *points, EgBand span)
{
  EgChartPoint *all = (EgChartPoint *) points->data;
  const double column_ratio = pow (span.high_hz / span.low_hz, 1.0 / COLUMNS);
  guint kept = 0;
  for (guint first = 0, end = 0; first < points->len; first = end) {
    guint lowest = first, highest = first;
    for (end = first + 1;
         end < points->len && all[end].band.low_hz < column_ratio * all[first].band.low_hz; end++) {
      lowest = all[end].value_db < all[lowest].value_db ? end : lowest;
      highest = all[end].value_db > all[highest].value_db ? end : highest;
    }
    all[kept++] = all[MIN (lowest, highest)];
    if (lowest != highest)
      all[kept++] = all[MAX (lowest, highest)];
  }
  g_array_set_size (points, kept);
}

void
eg_chart_view_show (EgChartView *self, EgLevelChart *chart, const char *text)
{
  g_clear_pointer (&self->chart, eg_level_chart_free);
  g_free (self->text);
  self->chart = chart;
  for (int i = 0; chart && i < chart->chart.count; i++)
    thin (chart->points[i], chart->chart.span);
  self->text = g_strdup (text);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
finalize (GObject *object)
{
  EgChartView *self = EG_CHART_VIEW (object);
  g_clear_pointer (&self->chart, eg_level_chart_free);
  g_free (self->text);
  G_OBJECT_CLASS (eg_chart_view_parent_class)->finalize (object);
}

static void
eg_chart_view_class_init (EgChartViewClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
eg_chart_view_init (EgChartView *self)
{
  g_object_set (self, "content-width", LEAST_WIDTH, "content-height", LEAST_HEIGHT, "vexpand", TRUE,
                NULL);
  gtk_widget_add_css_class (GTK_WIDGET (self), "chart");
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
}

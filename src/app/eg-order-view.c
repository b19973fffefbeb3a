#include "eg-order-view.h"

#include "eg-array-drawing.h"
#include "eg-design-job.h"
#include "eg-tasks.h"
#include "eg-wording.h"

typedef struct {
  EgSettings *settings;
  EgDesignResult result;
  GError *error;
} Designing;

struct _EgOrderView {
  GtkBox parent;
  EgSettings *designed; /* or NULL */
  GCancellable *cancellable;
  EgOrderRanges ranges;
  GtkSpinner *spinner;
  GtkWidget *bars;
  GtkLabel *note;
};

G_DEFINE_FINAL_TYPE (EgOrderView, eg_order_view, GTK_TYPE_BOX)

static void
design (gpointer data, GCancellable *cancellable)
{
  Designing *job = data;
  eg_design_job (job->settings, &(EgDesignOutputs){ 0 }, &job->result,
                 &(EgProgress){ .cancellable = cancellable }, NULL, &job->error);
}

static void
designing_free (gpointer data)
{
  Designing *job = data;
  eg_settings_free (job->settings);
  g_clear_error (&job->error);
  g_free (job);
}

static void
draw (G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cr, int width, G_GNUC_UNUSED int height,
      gpointer user_data)
{
  const EgOrderView *self = user_data;
  const EgArrayInks inks =
      eg_array_inks (adw_style_manager_get_dark (adw_style_manager_get_default ()));
  eg_draw_order_ranges (cr, width, &inks, &self->ranges);
}

static void
show_ranges (EgOrderView *self, const EgDesignResult *result)
{
  self->ranges = (EgOrderRanges){ result->order, .top_hz = result->rate_hz / 2 };
  g_autoptr (GString) spoken = g_string_new (_ ("Usable range of each order"));
  for (int i = 0; i < result->order; i++) {
    g_autofree char *range = eg_order_range_text (result->usable[i]);
    g_string_append_printf (spoken, "; %d: %s", i + 1, range);
    self->ranges.usable[i] = result->usable[i];
  }
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->bars), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  spoken->str, -1);
  gtk_widget_set_size_request (self->bars, -1, eg_order_ranges_height (&self->ranges));
  gtk_widget_set_visible (self->bars, TRUE);
  gtk_widget_queue_draw (self->bars);
}

static void
on_designed (GObject *owner, gpointer data)
{
  EgOrderView *self = EG_ORDER_VIEW (owner);
  const Designing *job = data;
  g_autofree char *cause =
      job->error ? eg_reword (GTK_WIDGET (self), job->error->message, NULL) : NULL;
  gtk_spinner_stop (self->spinner);
  gtk_label_set_text (self->note, cause
                                      ? cause
                                      : _ ("Where encoding gives true Ambisonics of that order. "
                                           "Outside these ranges the capsules still give a map."));
  if (!cause)
    show_ranges (self, &job->result);
}

void
eg_order_view_show (EgOrderView *self, EgSettings *design_settings)
{
  static const EgTaskKind kind = { design, on_designed, designing_free };
  g_autoptr (EgSettings) settings = design_settings;
  if (settings && self->designed &&
      eg_settings_agree_in (settings, self->designed, EG_TAKEN_BY_DESIGN))
    return;
  eg_stop_latest (&self->cancellable);
  g_clear_pointer (&self->designed, eg_settings_free);
  gtk_widget_set_visible (GTK_WIDGET (self), settings != NULL);
  gtk_widget_set_visible (self->bars, FALSE);
  gtk_label_set_text (self->note, "");
  gtk_spinner_set_spinning (self->spinner, settings != NULL);
  if (!settings)
    return;
  self->designed = eg_settings_copy (settings);
  Designing *job = g_new (Designing, 1);
  *job = (Designing){ .settings = g_steal_pointer (&settings) };
  eg_run_latest (G_OBJECT (self), &self->cancellable, &kind, job);
}

static void
unroot (GtkWidget *widget)
{
  EgOrderView *self = EG_ORDER_VIEW (widget);
  eg_stop_latest (&self->cancellable);
  g_clear_pointer (&self->designed, eg_settings_free);
  GTK_WIDGET_CLASS (eg_order_view_parent_class)->unroot (widget);
}

static void
eg_order_view_class_init (EgOrderViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  widget_class->unroot = unroot;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/order-view.ui");
  gtk_widget_class_bind_template_child (widget_class, EgOrderView, spinner);
  gtk_widget_class_bind_template_child (widget_class, EgOrderView, bars);
  gtk_widget_class_bind_template_child (widget_class, EgOrderView, note);
}

static void
eg_order_view_init (EgOrderView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self->bars), draw, self, NULL);
}

#include "eg-spectrum-view.h"

#include "eg-chart-view.h"
#include "eg-legend.h"
#include "eg-tasks.h"
#include "eg-wording.h"

static const EgSettingId CHOSEN[] = { EG_SET_QUANTITY, EG_SET_BANDS };

typedef struct {
  EgSettings *settings;
  EgSpectrumResult *result;
  EgLevelChart *chart;
  GError *error;
} Measuring;

struct _EgSpectrumView {
  GtkBox parent;
  EgDocument *document;
  EgSettings *measured; /* or NULL */
  GCancellable *cancellable;
  GtkLabel *heading;
  GtkSpinner *spinner;
  GtkWidget *warnings;
  GtkToggleButton *narrow;
  EgChartView *chart;
  GActionMap *choices; /* borrowed; an action for each of CHOSEN, by its key */
};

G_DEFINE_FINAL_TYPE (EgSpectrumView, eg_spectrum_view, GTK_TYPE_BOX)

static void
measure (gpointer data, GCancellable *cancellable)
{
  Measuring *job = data;
  job->result =
      eg_spectrum_job (job->settings, &(EgProgress){ .cancellable = cancellable }, &job->error);
  job->chart = job->result ? eg_level_chart_new (job->result, NULL, job->result->kind) : NULL;
}

static void
measuring_free (gpointer data)
{
  Measuring *job = data;
  eg_settings_free (job->settings);
  g_clear_pointer (&job->result, eg_spectrum_result_free);
  g_clear_pointer (&job->chart, eg_level_chart_free);
  g_clear_error (&job->error);
  g_free (job);
}

static void
show_heading (EgSpectrumView *self, const EgSpectrumResult *result)
{
  const EgVector toward_deg = eg_settings_triple (self->measured, EG_SET_TOWARD);
  g_autofree char *azimuth = eg_legend_angle_text (toward_deg.x, 0);
  g_autofree char *elevation = eg_legend_angle_text (toward_deg.y, 0);
  const EgMapResult *map = eg_document_result (self->document);
  const bool is_motion =
      eg_settings_choice (self->measured, EG_SET_QUANTITY) != EG_QUANTITY_PRESSURE;
  g_autofree char *heading = g_strdup_printf (is_motion ? _ ("Motion along %s, %s · %s–%s s")
                                                        : _ ("Towards %s, %s · %s–%s s"),
                                              azimuth, elevation,
                                              eg_lettering_short_number (result ? result->from_s
                                                                         : map  ? map->from_s
                                                                                : NAN)
                                                  .text,
                                              eg_lettering_short_number (result ? result->to_s
                                                                         : map  ? map->to_s
                                                                                : NAN)
                                                  .text);
  g_autofree char *description = result ? eg_spectrum_describe (result) : NULL;
  g_autoptr (GString) warnings = g_string_new (NULL);
  for (guint i = 0; result && i < result->warnings->len; i++)
    g_string_append_printf (warnings, "%s%s", i ? "\n\n" : "",
                            (const char *) result->warnings->pdata[i]);
  g_autofree char *worded = eg_reword (GTK_WIDGET (self), warnings->str, NULL);
  gtk_label_set_text (self->heading, heading);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->heading), description);
  gtk_widget_set_tooltip_text (self->warnings, worded);
  gtk_widget_set_visible (self->warnings, warnings->len > 0);
  gtk_spinner_set_spinning (self->spinner, self->cancellable != NULL);
}

static void
on_measured (GObject *owner, gpointer data)
{
  EgSpectrumView *self = EG_SPECTRUM_VIEW (owner);
  Measuring *job = data;
  g_autofree char *cause =
      job->error ? eg_reword (GTK_WIDGET (self), job->error->message, NULL) : NULL;
  eg_chart_view_show (self->chart, g_steal_pointer (&job->chart), cause);
  show_heading (self, job->result);
}

static void
aim (EgSettings *settings, EgVector direction)
{
  eg_settings_set_numbers (
      settings, EG_SET_TOWARD,
      (EgVector){ eg_azimuth_deg (direction), eg_elevation_deg (direction), 0 }, 0);
}

static void
stop (EgSpectrumView *self)
{
  eg_stop_latest (&self->cancellable);
  g_clear_pointer (&self->measured, eg_settings_free);
  eg_chart_view_show (self->chart, NULL, NULL);
}

/* The map has the processors first. */
static void
show_document (EgSpectrumView *self)
{
  static const EgTaskKind kind = { measure, on_measured, measuring_free };
  const EgVector *picked = eg_document_picked (self->document);
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self->document));
  eg_settings_keep (settings, EG_TAKEN_BY_SPECTRUM);
  gtk_toggle_button_set_active (self->narrow,
                                eg_settings_choice (settings, EG_SET_BANDS) == EG_BANDS_NARROW);
  for (size_t i = 0; i < G_N_ELEMENTS (CHOSEN); i++)
    g_simple_action_set_state (
        G_SIMPLE_ACTION (g_action_map_lookup_action (self->choices, eg_setting_key (CHOSEN[i]))),
        g_variant_new_string (eg_settings_text (settings, CHOSEN[i])));
  gtk_widget_set_visible (GTK_WIDGET (self), picked != NULL);
  if (picked)
    aim (settings, *picked);
  if (picked && self->measured &&
      eg_settings_agree_in (settings, self->measured, EG_TAKEN_BY_SPECTRUM))
    return;
  stop (self);
  if (!picked || eg_document_state (self->document) != EG_DOCUMENT_READY)
    return;
  self->measured = eg_settings_copy (settings);
  Measuring *job = g_new (Measuring, 1);
  *job = (Measuring){ .settings = g_steal_pointer (&settings) };
  eg_run_latest (G_OBJECT (self), &self->cancellable, &kind, job);
  show_heading (self, NULL);
}

static void
on_narrow (EgSpectrumView *self)
{
  const bool is_narrow = gtk_toggle_button_get_active (self->narrow);
  if (is_narrow !=
      (eg_settings_choice (eg_document_settings (self->document), EG_SET_BANDS) == EG_BANDS_NARROW))
    eg_document_set (self->document, EG_SET_BANDS, is_narrow ? "narrow" : NULL, NULL);
}

static void
on_choice (GSimpleAction *action, GVariant *word, gpointer user_data)
{
  const EgSpectrumView *self = user_data;
  eg_document_set (self->document, eg_setting_find (g_action_get_name (G_ACTION (action))),
                   g_variant_get_string (word, NULL), NULL);
}

static void
on_export (EgSpectrumView *self)
{
  EgSettings *settings = eg_settings_copy (eg_document_settings (self->document));
  aim (settings, *eg_document_picked (self->document));
  eg_document_edit (self->document, settings);
  gtk_widget_activate_action (GTK_WIDGET (self), "file.export-kind", "i", EG_EXPORT_SPECTRUM);
}

static void
on_close (EgSpectrumView *self)
{
  eg_document_pick (self->document, NULL);
}

void
eg_spectrum_view_set_document (EgSpectrumView *self, EgDocument *document)
{
  self->document = document;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "forgot", G_CALLBACK (stop), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "picked", G_CALLBACK (show_document), self, G_CONNECT_SWAPPED);
}

static void
unroot (GtkWidget *widget)
{
  stop (EG_SPECTRUM_VIEW (widget));
  GTK_WIDGET_CLASS (eg_spectrum_view_parent_class)->unroot (widget);
}

static void
eg_spectrum_view_class_init (EgSpectrumViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  widget_class->unroot = unroot;
  g_type_ensure (EG_TYPE_CHART_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/spectrum-view.ui");
  gtk_widget_class_bind_template_child (widget_class, EgSpectrumView, heading);
  gtk_widget_class_bind_template_child (widget_class, EgSpectrumView, spinner);
  gtk_widget_class_bind_template_child (widget_class, EgSpectrumView, warnings);
  gtk_widget_class_bind_template_child (widget_class, EgSpectrumView, narrow);
  gtk_widget_class_bind_template_child (widget_class, EgSpectrumView, chart);
  gtk_widget_class_bind_template_callback (widget_class, on_narrow);
  gtk_widget_class_bind_template_callback (widget_class, on_export);
  gtk_widget_class_bind_template_callback (widget_class, on_close);
}

static void
eg_spectrum_view_init (EgSpectrumView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  g_autoptr (GSimpleActionGroup) choices = g_simple_action_group_new ();
  self->choices = G_ACTION_MAP (choices);
  for (size_t i = 0; i < G_N_ELEMENTS (CHOSEN); i++) {
    const GActionEntry entry = { eg_setting_key (CHOSEN[i]), on_choice, "s", .state = "''" };
    g_action_map_add_action_entries (self->choices, &entry, 1, self);
  }
  gtk_widget_insert_action_group (GTK_WIDGET (self), "spectrum", G_ACTION_GROUP (choices));
}

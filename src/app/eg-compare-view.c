#include "eg-compare-view.h"

#include "eg-busy-bar.h"
#include "eg-chart-view.h"
#include "eg-chooser.h"
#include "eg-compare-export.h"
#include "eg-compare-summary.h"
#include "eg-scale-bar.h"
#include "eg-tasks.h"
#include "eg-warning-bar.h"
#include "eg-wording.h"

typedef struct {
  EgExport *export; /* has the settings that a report would get */
  cairo_surface_t *panorama;
  EgComparison *comparison;
  EgFigureContent *maps[EG_COMPARISON_MAPS];
  EgLevelChart *chart;
  GError *error;
} Comparing;

struct _EgCompareView {
  AdwBin parent;
  EgDocument *document;
  EgSettings *compared; /* or NULL */
  GCancellable *cancellable;
  const int *permille; /* while that runs */
  GtkStack *stack;
  AdwStatusPage *status;
  GtkWidget *again;
  EgBusyBar *busy_bar;
  EgWarningBar *warning_bar;
  GtkLabel *headline;
  GtkLabel *description;
  GtkLabel *points;
  EgChartView *chart;
  GtkLabel *titles[EG_COMPARISON_MAPS];
  EgStage *stages[EG_COMPARISON_MAPS];
  EgScaleBar *scales[EG_COMPARISON_MAPS];
};

G_DEFINE_FINAL_TYPE (EgCompareView, eg_compare_view, ADW_TYPE_BIN)

static void
compare (gpointer data, GCancellable *cancellable)
{
  Comparing *job = data;
  const EgProgress progress = eg_progress_watched (cancellable, &job->export->permille);
  const EgComparison *comparison = job->comparison =
      eg_compare_job (job->export->settings, job->export->second, &progress, &job->error);
  if (!comparison)
    return;
  g_autoptr (cairo_surface_t) after = NULL;
  if (!eg_comparison_second_panorama (comparison, job->panorama, &after,
                                      &(EgProgress){ .cancellable = cancellable }, &job->error))
    return;
  for (EgComparisonMap map = 0; map < EG_COMPARISON_MAPS; map++) {
    job->maps[map] =
        eg_comparison_content (comparison, map, map == EG_MAP_AFTER ? after : job->panorama);
    job->maps[map]->is_unnumbered = true;
  }
  job->chart = eg_level_chart_new (comparison->spectra[EG_BEFORE], comparison->spectra[EG_AFTER],
                                   comparison->spectra[EG_BEFORE]->kind);
}

static void
comparing_free (gpointer data)
{
  Comparing *job = data;
  eg_export_free (job->export);
  cairo_surface_destroy (job->panorama);
  g_clear_pointer (&job->comparison, eg_comparison_free);
  for (EgComparisonMap map = 0; map < EG_COMPARISON_MAPS; map++)
    g_clear_pointer (&job->maps[map], eg_content_unref);
  g_clear_pointer (&job->chart, eg_level_chart_free);
  g_clear_error (&job->error);
  g_free (job);
}

static void
show_status (EgCompareView *self, const char *title, const char *text, bool has_failed)
{
  g_autofree char *worded = eg_reword (GTK_WIDGET (self), text, NULL);
  g_autofree char *markup = g_markup_escape_text (worded, -1);
  adw_status_page_set_title (self->status, title);
  adw_status_page_set_description (self->status, markup);
  gtk_widget_set_visible (self->again, has_failed);
  gtk_stack_set_visible_child_name (self->stack, "status");
}

static void
stop (EgCompareView *self)
{
  eg_stop_latest (&self->cancellable);
  eg_busy_bar_watch (self->busy_bar, NULL, NULL, NULL);
}

static void
forget (EgCompareView *self)
{
  stop (self);
  g_clear_pointer (&self->compared, eg_settings_free);
}

static void
show_summary (EgCompareView *self, const EgComparison *comparison)
{
  g_autofree char *headline = eg_comparison_headline (comparison);
  g_autofree char *description = eg_spectrum_describe (comparison->spectra[EG_BEFORE]);
  g_autoptr (GPtrArray) points = eg_comparison_points (comparison);
  g_ptr_array_add (points, NULL);
  g_autofree char *findings = g_strjoinv ("\n\n", (char **) points->pdata);
  gtk_label_set_text (self->headline, headline);
  gtk_label_set_text (self->description, description);
  gtk_label_set_text (self->points, findings);
  eg_warning_bar_show (self->warning_bar, NULL, comparison->warnings);
}

static void
on_compared (GObject *owner, gpointer data)
{
  EgCompareView *self = EG_COMPARE_VIEW (owner);
  Comparing *job = data;
  stop (self);
  if (job->error) {
    show_status (self, _ ("No Comparison"), job->error->message, true);
    return;
  }
  show_summary (self, job->comparison);
  for (EgComparisonMap map = 0; map < EG_COMPARISON_MAPS; map++) {
    gtk_label_set_text (self->titles[map], map == EG_MAP_REDUCTION
                                               ? _ ("Reduction of all that a beam hears")
                                               : job->maps[map]->title);
    eg_stage_show (self->stages[map], NULL);
    eg_stage_show (self->stages[map], job->maps[map]);
  }
  eg_chart_view_show (self->chart, g_steal_pointer (&job->chart), NULL);
  gtk_stack_set_visible_child_name (self->stack, "result");
  gtk_widget_set_sensitive (gtk_stack_get_visible_child (self->stack), TRUE);
}

static double
ask_progress (GtkWidget *owner, const char **text)
{
  const EgCompareView *self = EG_COMPARE_VIEW (owner);
  *text = _ ("Comparing");
  return self->cancellable ? g_atomic_int_get (self->permille) / 1000.0 : 0;
}

static void
start (EgCompareView *self, const EgSettings *settings)
{
  static const EgTaskKind kind = { compare, on_compared, comparing_free };
  Comparing *job = g_new (Comparing, 1);
  *job = (Comparing){ eg_export_new (EG_EXPORT_COMPARISON, settings,
                                     eg_settings_text (settings, EG_SET_SECOND_RECORDING), NULL),
                      .panorama =
                          cairo_surface_reference (eg_document_view (self->document)->panorama) };
  self->compared = eg_settings_copy (settings);
  self->permille = &job->export->permille;
  eg_run_latest (G_OBJECT (self), &self->cancellable, &kind, job);
}

/* What is shown is greyed as soon as it is not of the settings beside it. */
static void
show_document (EgCompareView *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  const EgDocumentState state = eg_document_state (self->document);
  if (self->compared &&
      eg_settings_agree_in (settings, self->compared, EG_TAKEN_BY_COMPARE | EG_GROUP_WINDOW))
    return;
  forget (self);
  gtk_widget_set_sensitive (gtk_stack_get_child_by_name (self->stack, "result"), FALSE);
  if (!eg_settings_has (settings, EG_SET_SECOND_RECORDING)) {
    show_status (
        self, _ ("Compare Two Recordings"),
        _ ("See how much quieter a second recording is, such as one with noise control on. "
           "It is read with the same settings as this one."),
        false);
  } else if (gtk_widget_get_mapped (GTK_WIDGET (self))) {
    eg_busy_bar_watch (self->busy_bar, ask_progress, GTK_WIDGET (self), "compare.cancel");
    if (state == EG_DOCUMENT_READY)
      start (self, settings);
  }
}

static void
on_chosen (GtkWidget *widget, const char *const *paths)
{
  eg_document_set (EG_COMPARE_VIEW (widget)->document, EG_SET_SECOND_RECORDING, paths[0], NULL);
}

static void
act (GtkWidget *widget, const char *action, G_GNUC_UNUSED GVariant *unused)
{
  EgCompareView *self = EG_COMPARE_VIEW (widget);
  if (g_str_equal (action, "compare.choose")) {
    eg_choose (
        widget,
        (EgChoice){ _ ("Second recording"), EG_SOUND_SUFFIXES,
                    .beside = eg_settings_recording (eg_document_settings (self->document))[0] },
        on_chosen);
  } else if (g_str_equal (action, "compare.report")) {
    gtk_widget_activate_action (widget, "file.export-kind", "i", EG_EXPORT_COMPARISON);
  } else if (g_str_equal (action, "compare.cancel")) {
    stop (self);
    show_status (self, _ ("No Comparison"), _ ("It was cancelled."), true);
    eg_document_cancel (self->document);
  } else {
    forget (self);
    show_document (self);
  }
}

void
eg_compare_view_set_document (EgCompareView *self, EgDocument *document)
{
  self->document = document;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "forgot", G_CALLBACK (forget), self, G_CONNECT_SWAPPED);
  g_signal_connect_after (self, "map", G_CALLBACK (show_document), NULL);
}

static void
unroot (GtkWidget *widget)
{
  forget (EG_COMPARE_VIEW (widget));
  GTK_WIDGET_CLASS (eg_compare_view_parent_class)->unroot (widget);
}

static void
bind_each_map (GtkWidgetClass *widget_class, const char *stem, gssize offset)
{
  for (EgComparisonMap map = 0; map < EG_COMPARISON_MAPS; map++) {
    g_autofree char *name = g_strdup_printf ("%s_%d", stem, map);
    gtk_widget_class_bind_template_child_full (widget_class, name, FALSE,
                                               offset + (gssize) (map * sizeof (gpointer)));
  }
}

static void
eg_compare_view_class_init (EgCompareViewClass *klass)
{
  static const char *const actions[] = { "compare.choose", "compare.report", "compare.cancel",
                                         "compare.again" };
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  widget_class->unroot = unroot;
  g_type_ensure (EG_TYPE_BUSY_BAR);
  g_type_ensure (EG_TYPE_CHART_VIEW);
  g_type_ensure (EG_TYPE_SCALE_BAR);
  g_type_ensure (EG_TYPE_STAGE);
  g_type_ensure (EG_TYPE_WARNING_BAR);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/compare-view.ui");
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, stack);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, status);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, again);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, busy_bar);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, warning_bar);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, headline);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, description);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, points);
  gtk_widget_class_bind_template_child (widget_class, EgCompareView, chart);
  bind_each_map (widget_class, "title", G_STRUCT_OFFSET (EgCompareView, titles));
  bind_each_map (widget_class, "stage", G_STRUCT_OFFSET (EgCompareView, stages));
  bind_each_map (widget_class, "scale", G_STRUCT_OFFSET (EgCompareView, scales));
  for (size_t i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_class_install_action (widget_class, actions[i], NULL, act);
}

static void
eg_compare_view_init (EgCompareView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (EgComparisonMap map = 0; map < EG_COMPARISON_MAPS; map++)
    eg_scale_bar_follow (self->scales[map], self->stages[map]);
}

#include "eg-export-bar.h"

#include "eg-notices.h"

enum {
  PROGRESS_INTERVAL_MS = 100
};

struct _EgExportBar {
  AdwBin parent;
  EgDocument *document;
  guint progress_source;
  GtkActionBar *bar;
  GtkLabel *label;
  GtkProgressBar *progress;
};

G_DEFINE_FINAL_TYPE (EgExportBar, eg_export_bar, ADW_TYPE_BIN)

static gboolean
show_progress (gpointer user_data)
{
  EgExportBar *self = user_data;
  const EgExport *export = eg_document_running_export (self->document);
  g_autofree char *name = g_filename_display_basename (export->path);
  g_autofree char *text = g_strdup_printf (_ ("Writing %s"), name);
  gtk_label_set_text (self->label, text);
  gtk_progress_bar_set_fraction (self->progress, g_atomic_int_get (&export->permille) / 1000.0);
  gtk_action_bar_set_revealed (self->bar, TRUE);
  return G_SOURCE_CONTINUE;
}

static void
show_document (EgExportBar *self)
{
  if (!eg_document_running_export (self->document)) {
    g_clear_handle_id (&self->progress_source, g_source_remove);
    gtk_action_bar_set_revealed (self->bar, FALSE);
  } else if (!self->progress_source) {
    self->progress_source = g_timeout_add (PROGRESS_INTERVAL_MS, show_progress, self);
  }
}

/* Warnings that the window shows anyway are not said again. */
static void
on_exported (EgExportBar *self, const EgExport *export, const GError *error)
{
  if (error) {
    if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
      eg_alert (GTK_WIDGET (self),
                export->kind == EG_EXPORT_CALIBRATION ? _ ("Cannot Calibrate")
                                                      : _ ("Cannot Export"),
                error->message);
    return;
  }
  g_autofree char *name = g_filename_display_basename (export->path);
  g_autofree char *saved =
      export->kind == EG_EXPORT_KEPT_CLIPS
          ? g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "Saved %d clip in %s",
                                          "Saved %d clips in %s", export->clips),
                             export->clips, name)
          : g_strdup_printf (_ ("Saved %s"), name);
  g_autoptr (GString) text = g_string_new (export->summary);
  eg_append_fresh_warnings (text, export->warnings, eg_document_warnings (self->document));
  if (text->len > 0)
    eg_alert (GTK_WIDGET (self), saved, text->str);
  else
    eg_tell (GTK_WIDGET (self), saved);
}

static void
on_stop (EgExportBar *self)
{
  eg_document_stop_export (self->document);
}

void
eg_export_bar_set_document (EgExportBar *self, EgDocument *document)
{
  self->document = document;
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "exported", G_CALLBACK (on_exported), self, G_CONNECT_SWAPPED);
}

static void
dispose (GObject *object)
{
  g_clear_handle_id (&EG_EXPORT_BAR (object)->progress_source, g_source_remove);
  G_OBJECT_CLASS (eg_export_bar_parent_class)->dispose (object);
}

static void
eg_export_bar_class_init (EgExportBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/export-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, EgExportBar, bar);
  gtk_widget_class_bind_template_child (widget_class, EgExportBar, label);
  gtk_widget_class_bind_template_child (widget_class, EgExportBar, progress);
  gtk_widget_class_bind_template_callback (widget_class, on_stop);
}

static void
eg_export_bar_init (EgExportBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

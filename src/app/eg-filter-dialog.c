#include "eg-filter-dialog.h"

#include "eg-chooser.h"
#include "eg-export-buttons.h"
#include "eg-file-row.h"
#include "eg-setting-rows.h"

struct _EgFilterDialog {
  AdwWindow parent;
  EgDocument *document;
  EgDocument *draft; /* has no recording, and so makes no map */
  AdwComboRow *kind_row;
  GtkWidget *go;
  GtkWidget *copy;
};

G_DEFINE_FINAL_TYPE (EgFilterDialog, eg_filter_dialog, ADW_TYPE_WINDOW)

/* With the recording, which the output must not replace. */
static EgExport *
export_to (GtkWidget *dialog, const char *path)
{
  const EgFilterDialog *self = EG_FILTER_DIALOG (dialog);
  const EgExportKind kind = EG_EXPORT_FILTERS + adw_combo_row_get_selected (self->kind_row);
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self->draft));
  eg_settings_set_recording (settings,
                             eg_settings_recording (eg_document_settings (self->document)));
  g_autofree char *name =
      eg_name_like (eg_settings_text (settings, EG_SET_ARRAY), eg_export_ending (kind, settings));
  return eg_export_new (kind, settings, NULL, path ? path : name);
}

static void
dispose (GObject *object)
{
  EgFilterDialog *self = EG_FILTER_DIALOG (object);
  G_OBJECT_CLASS (eg_filter_dialog_parent_class)->dispose (object);
  g_clear_object (&self->draft);
  g_clear_object (&self->document);
}

static void
eg_filter_dialog_class_init (EgFilterDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  g_type_ensure (EG_TYPE_FILE_ROW);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/filter-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, EgFilterDialog, kind_row);
  gtk_widget_class_bind_template_child (widget_class, EgFilterDialog, go);
  gtk_widget_class_bind_template_child (widget_class, EgFilterDialog, copy);
}

static void
eg_filter_dialog_init (EgFilterDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
eg_filter_dialog_new (GtkWindow *parent, EgDocument *document, const EgSettings *design)
{
  EgFilterDialog *self = g_object_new (EG_TYPE_FILTER_DIALOG, "transient-for", parent, NULL);
  self->document = g_object_ref (document);
  self->draft = eg_document_new ();
  EgSettings *settings = eg_settings_copy (design);
  eg_settings_set_recording (settings, (const char *const[]){ NULL });
  eg_document_edit (self->draft, settings);
  eg_setting_rows_bind (GTK_WIDGET (self), self->draft);
  eg_export_buttons_bind (&(EgExportButtons){ GTK_WIDGET (self), self->go, self->copy, document,
                                              self->draft, export_to });
  g_signal_connect_object (self->draft, "changed", G_CALLBACK (eg_setting_rows_show), self,
                           G_CONNECT_SWAPPED);
  gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (self->kind_row));
  return GTK_WINDOW (self);
}

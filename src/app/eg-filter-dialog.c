#include "eg-filter-dialog.h"

#include "eg-chooser.h"
#include "eg-export-dialog.h"
#include "eg-file-row.h"
#include "eg-setting-rows.h"

struct _EgFilterDialog {
  AdwWindow parent;
  EgDocument *document;
  EgDocument *draft; /* has no recording, and so makes no map */
  AdwComboRow *kind_row;
};

G_DEFINE_FINAL_TYPE (EgFilterDialog, eg_filter_dialog, ADW_TYPE_WINDOW)

static EgExportKind
kind_of (EgFilterDialog *self)
{
  return EG_EXPORT_FILTERS + adw_combo_row_get_selected (self->kind_row);
}

static const char *
first_file (EgFilterDialog *self)
{
  return eg_settings_recording (eg_document_settings (self->document))[0];
}

/* With the recording, which the output must not replace. */
static EgExport *
export_to (EgFilterDialog *self, const char *path)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (eg_document_settings (self->draft));
  eg_settings_set_recording (settings,
                             eg_settings_recording (eg_document_settings (self->document)));
  return eg_export_new (kind_of (self), settings, NULL, path);
}

static char *
suggested_name (EgFilterDialog *self)
{
  const EgSettings *settings = eg_document_settings (self->draft);
  return eg_name_like (eg_settings_text (settings, EG_SET_ARRAY),
                       eg_export_ending (kind_of (self), settings));
}

static void
on_copy (EgFilterDialog *self)
{
  if (!eg_setting_rows_apply (GTK_WIDGET (self), self->draft))
    return;
  g_autofree char *name = suggested_name (self);
  g_autoptr (EgExport) export = export_to (self, name);
  eg_copy_command (GTK_WIDGET (self), export);
}

static void
on_path_chosen (GtkWidget *dialog, const char *const *paths)
{
  EgFilterDialog *self = EG_FILTER_DIALOG (dialog);
  eg_document_export (self->document, export_to (self, paths[0]));
  gtk_window_destroy (GTK_WINDOW (self));
}

static void
on_go (EgFilterDialog *self)
{
  if (!eg_setting_rows_apply (GTK_WIDGET (self), self->draft))
    return;
  g_autofree char *name = suggested_name (self);
  eg_choose (GTK_WIDGET (self),
             (EgChoice){ _ ("Export As"), eg_export_suffixes (kind_of (self)), name,
                         .beside = first_file (self) },
             on_path_chosen);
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
  gtk_widget_class_bind_template_callback (widget_class, on_copy);
  gtk_widget_class_bind_template_callback (widget_class, on_go);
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
  g_signal_connect_object (self->draft, "changed", G_CALLBACK (eg_setting_rows_show), self,
                           G_CONNECT_SWAPPED);
  gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (self->kind_row));
  return GTK_WINDOW (self);
}

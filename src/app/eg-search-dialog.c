#include "eg-search-dialog.h"

#include "eg-annotate-job.h"
#include "eg-file-row.h"
#include "eg-setting-rows.h"

struct _EgSearchDialog {
  AdwWindow parent;
  EgDocument *document;
  EgSearchBar *bar; /* of the parent, with which this closes */
  GtkWidget *go;
  GtkWidget *chosen_row;
  GtkSwitch *chosen;
  GtkWidget *renew_row;
  GtkSwitch *renew;
};

G_DEFINE_FINAL_TYPE (EgSearchDialog, eg_search_dialog, ADW_TYPE_WINDOW)

static void
show_document (EgSearchDialog *self)
{
  const EgSettings *settings = eg_document_settings (self->document);
  eg_setting_rows_show (GTK_WIDGET (self), self->document);
  gtk_widget_set_visible (self->chosen_row, eg_settings_has (settings, EG_SET_TRIM));
  gtk_widget_set_visible (self->renew_row, eg_settings_have_annotations (settings));
}

static void
on_go (EgSearchDialog *self)
{
  if (!eg_setting_rows_apply (GTK_WIDGET (self), self->document))
    return;
  eg_search_bar_start (self->bar, (EgSearchScope){ gtk_switch_get_active (self->chosen),
                                                   gtk_switch_get_active (self->renew) });
  gtk_window_destroy (GTK_WINDOW (self));
}

static void
finalize (GObject *object)
{
  g_object_unref (EG_SEARCH_DIALOG (object)->document);
  G_OBJECT_CLASS (eg_search_dialog_parent_class)->finalize (object);
}

static void
eg_search_dialog_class_init (EgSearchDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->finalize = finalize;
  g_type_ensure (EG_TYPE_FILE_ROW);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/search-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, EgSearchDialog, go);
  gtk_widget_class_bind_template_child (widget_class, EgSearchDialog, chosen_row);
  gtk_widget_class_bind_template_child (widget_class, EgSearchDialog, chosen);
  gtk_widget_class_bind_template_child (widget_class, EgSearchDialog, renew_row);
  gtk_widget_class_bind_template_child (widget_class, EgSearchDialog, renew);
  gtk_widget_class_bind_template_callback (widget_class, on_go);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
eg_search_dialog_init (EgSearchDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
eg_search_dialog_new (EgSearchBar *bar, EgDocument *document)
{
  EgSearchDialog *self = g_object_new (EG_TYPE_SEARCH_DIALOG, "transient-for",
                                       gtk_widget_get_root (GTK_WIDGET (bar)), NULL);
  self->document = g_object_ref (document);
  self->bar = bar;
  eg_setting_rows_bind (GTK_WIDGET (self), document);
  g_signal_connect_object (document, "changed", G_CALLBACK (show_document), self,
                           G_CONNECT_SWAPPED);
  show_document (self);
  gtk_window_set_focus (GTK_WINDOW (self), self->go);
  return GTK_WINDOW (self);
}

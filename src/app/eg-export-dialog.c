#include "eg-export-dialog.h"

#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-chooser.h"
#include "eg-export-buttons.h"
#include "eg-file-row.h"
#include "eg-listening.h"
#include "eg-number.h"
#include "eg-setting-rows.h"

struct _EgExportDialog {
  AdwWindow parent;
  EgDocument *document;
  bool is_showing; /* so that the rows' changes are not the user's */
  GtkWidget *go;
  GtkWidget *copy;
  AdwComboRow *kind_row;
  GtkStack *pages;
  AdwComboRow *listening_row;
  GtkStack *listening_pages;
};

G_DEFINE_FINAL_TYPE (EgExportDialog, eg_export_dialog, ADW_TYPE_WINDOW)

static EgExportKind
kind_of (EgExportDialog *self)
{
  return adw_combo_row_get_selected (self->kind_row);
}

static void
show_page (GtkStack *stack, guint index)
{
  g_autoptr (GtkSelectionModel) pages = gtk_stack_get_pages (stack);
  gtk_selection_model_select_item (pages, index, TRUE);
}

static void
show_kind (EgExportDialog *self)
{
  if (!self->document)
    return;
  const EgExportKind kind = kind_of (self);
  const EgSettings *settings = eg_document_settings (self->document);
  const bool is_whole =
      (kind != EG_EXPORT_COMPARISON || eg_settings_has (settings, EG_SET_SECOND_RECORDING)) &&
      ((kind != EG_EXPORT_ANNOTATIONS && kind != EG_EXPORT_KEPT_CLIPS &&
        kind != EG_EXPORT_KEPT_TABLE) ||
       eg_settings_have_annotations (settings)) &&
      (kind != EG_EXPORT_PANORAMA ||
       (eg_background_has_rig (settings) && eg_background_path (settings, NULL)));
  /* "compare" takes a recording of several files only as a project. */
  const bool has_parts = eg_settings_recording (settings)[1] != NULL;
  show_page (self->pages, kind);
  gtk_widget_set_sensitive (self->copy, is_whole && !(kind == EG_EXPORT_COMPARISON && has_parts));
  gtk_widget_set_sensitive (self->go,
                            is_whole && (kind != EG_EXPORT_MAP ||
                                         eg_document_state (self->document) == EG_DOCUMENT_READY));
}

static void
show_document (EgExportDialog *self)
{
  const EgListeningKind kind = eg_listening_kind (eg_document_settings (self->document));
  self->is_showing = true;
  adw_combo_row_set_selected (self->listening_row,
                              kind == EG_LISTEN_UNSAID ? EG_LISTEN_BINAURAL : kind);
  self->is_showing = false;
  show_page (self->listening_pages, adw_combo_row_get_selected (self->listening_row));
  eg_setting_rows_show (GTK_WIDGET (self), self->document);
  show_kind (self);
}

/* Each way starts with a value that works: a beam with the picked or the loudest source. */
static void
on_listening_chosen (EgExportDialog *self)
{
  if (self->is_showing || !self->document)
    return;
  const EgMapResult *result = eg_document_result (self->document);
  const EgVector loudest = result && result->map->source_count > 0
                               ? result->map->sources[0].direction
                               : eg_direction (0, 0);
  const EgVector *picked = eg_document_picked (self->document);
  const EgVector aim = picked ? *picked : loudest;
  g_autofree char *toward =
      g_strdup_printf ("%s,%s", eg_number_fixed (eg_azimuth_deg (aim), 0).text,
                       eg_number_fixed (eg_elevation_deg (aim), 0).text);
  const struct {
    EgSettingId id;
    const char *text;
  } starts[] = {
    [EG_LISTEN_BEAM] = { EG_SET_TOWARD, toward },
    [EG_LISTEN_BINAURAL] = { EG_SET_BINAURAL, "true" },
    [EG_LISTEN_SPEAKERS] = { EG_SET_SPEAKERS, "30,-30,0,110,-110" },
    [EG_LISTEN_EXCHANGE] = { EG_SET_FORMAT, "ambix" },
  };
  const guint kind = adw_combo_row_get_selected (self->listening_row);
  eg_document_set (self->document, starts[kind].id, starts[kind].text, NULL);
}

static EgExport *
export_to (GtkWidget *dialog, const char *path)
{
  EgExportDialog *self = EG_EXPORT_DIALOG (dialog);
  const EgExportKind kind = kind_of (self);
  const EgSettings *settings = eg_document_settings (self->document);
  g_autofree char *name =
      eg_name_like (eg_settings_recording (settings)[0], eg_export_ending (kind, settings));
  return eg_export_new (
      kind, settings,
      kind == EG_EXPORT_COMPARISON ? eg_settings_text (settings, EG_SET_SECOND_RECORDING) : NULL,
      path ? path : name);
}

static void
dispose (GObject *object)
{
  EgExportDialog *self = EG_EXPORT_DIALOG (object);
  g_autoptr (EgDocument) document = g_steal_pointer (&self->document);
  if (document)
    g_signal_handlers_disconnect_by_data (document, self);
  G_OBJECT_CLASS (eg_export_dialog_parent_class)->dispose (object);
}

static void
eg_export_dialog_class_init (EgExportDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);
  G_OBJECT_CLASS (klass)->dispose = dispose;
  g_type_ensure (EG_TYPE_FILE_ROW);
  gtk_widget_class_set_template_from_resource (widget_class,
                                               "/app/earglobe/Earglobe/export-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, EgExportDialog, go);
  gtk_widget_class_bind_template_child (widget_class, EgExportDialog, copy);
  gtk_widget_class_bind_template_child (widget_class, EgExportDialog, kind_row);
  gtk_widget_class_bind_template_child (widget_class, EgExportDialog, pages);
  gtk_widget_class_bind_template_child (widget_class, EgExportDialog, listening_row);
  gtk_widget_class_bind_template_child (widget_class, EgExportDialog, listening_pages);
  gtk_widget_class_bind_template_callback (widget_class, show_kind);
  gtk_widget_class_bind_template_callback (widget_class, on_listening_chosen);
}

static void
eg_export_dialog_init (EgExportDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
eg_export_dialog_new (GtkWindow *parent, EgDocument *document, EgExportKind kind)
{
  EgExportDialog *self = g_object_new (EG_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);
  self->document = g_object_ref (document);
  eg_setting_rows_bind (GTK_WIDGET (self), document);
  eg_export_buttons_bind (
      &(EgExportButtons){ GTK_WIDGET (self), self->go, self->copy, document, document, export_to });
  g_signal_connect_swapped (document, "changed", G_CALLBACK (show_document), self);
  adw_combo_row_set_selected (self->kind_row, kind);
  show_document (self);
  gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (self->kind_row));
  return GTK_WINDOW (self);
}

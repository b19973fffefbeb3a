#include "eg-export-buttons.h"

#include "eg-chooser.h"
#include "eg-notices.h"
#include "eg-setting-rows.h"

static const char KEY[] = "eg-export-buttons";

/* NULL while a row holds a value that is refused. */
static EgExport *
suggested_export (const EgExportButtons *self)
{
  return eg_setting_rows_apply (self->dialog, self->edited) ? self->export_to (self->dialog, NULL)
                                                            : NULL;
}

static void
on_copy (const EgExportButtons *self)
{
  g_autoptr (EgExport) export = suggested_export (self);
  if (!export)
    return;
  g_autofree char *command = eg_export_command (export);
  gdk_clipboard_set_text (gtk_widget_get_clipboard (self->dialog), command);
  eg_tell (self->dialog, _ ("The command is on the clipboard"));
}

static void
on_path_chosen (GtkWidget *dialog, const char *const *paths)
{
  const EgExportButtons *self = g_object_get_data (G_OBJECT (dialog), KEY);
  eg_document_export (self->document, self->export_to (dialog, paths[0]));
  gtk_window_destroy (GTK_WINDOW (dialog));
}

static void
on_go (const EgExportButtons *self)
{
  g_autoptr (EgExport) export = suggested_export (self);
  if (!export)
    return;
  const char *project = eg_document_project (self->document);
  const char *recording = eg_settings_recording (eg_document_settings (self->document))[0];
  const bool takes_folder = export->kind == EG_EXPORT_KEPT_CLIPS;
  eg_choose (self->dialog,
             (EgChoice){ takes_folder ? _ ("Folder for the Clips") : _ ("Export As"),
                         eg_export_suffixes (export->kind), takes_folder ? NULL : export->path,
                         .beside = project ? project : recording, .takes_folder = takes_folder },
             on_path_chosen);
}

void
eg_export_buttons_bind (const EgExportButtons *buttons)
{
  EgExportButtons *self = g_memdup2 (buttons, sizeof *buttons);
  g_object_set_data_full (G_OBJECT (self->dialog), KEY, self, g_free);
  g_signal_connect_swapped (self->go, "clicked", G_CALLBACK (on_go), self);
  g_signal_connect_swapped (self->copy, "clicked", G_CALLBACK (on_copy), self);
}

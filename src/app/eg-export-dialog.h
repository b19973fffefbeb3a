/* Asks what to export, with the settings that only an export uses. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_EXPORT_DIALOG (eg_export_dialog_get_type ())
G_DECLARE_FINAL_TYPE (EgExportDialog, eg_export_dialog, EG, EXPORT_DIALOG, AdwWindow)

GtkWindow *eg_export_dialog_new (GtkWindow *parent, EgDocument *document, EgExportKind kind);

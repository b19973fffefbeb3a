/* Shows a document's export while it runs, and says how it ended. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_EXPORT_BAR (eg_export_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgExportBar, eg_export_bar, EG, EXPORT_BAR, AdwBin)

/* The document must outlive the bar's window. */
void eg_export_bar_set_document (EgExportBar *self, EgDocument *document);

/* Exports an array's encoding filters, or the report on them. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_FILTER_DIALOG (eg_filter_dialog_get_type ())
G_DECLARE_FINAL_TYPE (EgFilterDialog, eg_filter_dialog, EG, FILTER_DIALOG, AdwWindow)

/* Starts from the settings `design`. What is changed here leaves the document and its map alone. */
GtkWindow *eg_filter_dialog_new (GtkWindow *parent, EgDocument *document, const EgSettings *design);

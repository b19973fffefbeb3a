/* File dialogs for what describes an array. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"

typedef enum {
  EG_IMPORT_TABLE,
  EG_IMPORT_SOFA,
  EG_IMPORT_FOLDER,
  EG_IMPORT_FILTERS,
} EgArrayImport;

/* What is chosen then says what the document's channels are. */
void eg_import_array (GtkWidget *owner, EgDocument *document, EgArrayImport kind);

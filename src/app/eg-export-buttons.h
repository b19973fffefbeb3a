/* "Export…" and "Copy Command" in a dialog of setting rows. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"

typedef struct {
  GtkWidget *dialog;
  GtkWidget *go;
  GtkWidget *copy;
  EgDocument *document; /* runs the export */
  EgDocument *edited;   /* the one that the rows are tied to */
  /* For a NULL path, to the name that the dialog suggests. */
  EgExport *(*export_to) (GtkWidget *dialog, const char *path);
} EgExportButtons;

/* The dialog must hold both documents. It closes once its export has started. */
void eg_export_buttons_bind (const EgExportButtons *buttons);

/* Ties controls to a document's settings. A control takes part if its widget name is a setting's:
 * an AdwEntryRow, an EgFileRow, a GtkSwitch, or an AdwComboRow whose items follow the setting's
 * words, after one for "not set" if the setting has no default. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

/* All act on every such control under `root`. */
void eg_setting_rows_bind (GtkWidget *root, EgDocument *document);
void eg_setting_rows_show (GtkWidget *root, EgDocument *document);

/* Takes what was typed and not yet entered. False if an entry holds a value that is refused. */
bool eg_setting_rows_apply (GtkWidget *root, EgDocument *document);

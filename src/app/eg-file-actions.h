/* The group "file": opening, saving, undoing and exporting, with their keys. Whatever would lose
 * unsaved work asks first, and so does closing the window. */
#pragma once

#include <adwaita.h>

#include "eg-review-pane.h"

/* The document must outlive the window, which holds the pane. */
void eg_file_actions_install (GtkWindow *window, EgDocument *document, EgReviewPane *review_pane);

/* As eg_document_open, telling the user of a refusal. */
void eg_file_actions_open (GtkWindow *window, GFile *const *files, int count);

/* Asks what counts as an event, and starts the search. */
#pragma once

#include "eg-search-bar.h"

#define EG_TYPE_SEARCH_DIALOG (eg_search_dialog_get_type ())
G_DECLARE_FINAL_TYPE (EgSearchDialog, eg_search_dialog, EG, SEARCH_DIALOG, AdwWindow)

GtkWindow *eg_search_dialog_new (EgSearchBar *bar, EgDocument *document);

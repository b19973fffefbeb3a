/* Finds events on another thread and shows how far it is. What it finds joins the annotations as
 * they are by then, so the user may review meanwhile. */
#pragma once

#include <adwaita.h>

#include "eg-review.h"

#define EG_TYPE_SEARCH_BAR (eg_search_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgSearchBar, eg_search_bar, EG, SEARCH_BAR, GtkBox)

typedef struct {
  bool is_in_chosen_seconds;
  bool renews; /* drops the events of those seconds that have neither a name nor a verdict */
} EgSearchScope;

/* Both must outlive the bar's window. The bar is visible while it searches. */
void eg_search_bar_set_parts (EgSearchBar *self, EgDocument *document, EgReview *review);
void eg_search_bar_start (EgSearchBar *self, EgSearchScope scope);

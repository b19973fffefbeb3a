/* The array: its capsules, whether it fits the recording, and its orders' usable ranges. */
#pragma once

#include <adwaita.h>

#include "eg-array-watch.h"

#define EG_TYPE_ARRAY_PAGE (eg_array_page_get_type ())
G_DECLARE_FINAL_TYPE (EgArrayPage, eg_array_page, EG, ARRAY_PAGE, AdwBin)

void eg_array_page_set_parts (EgArrayPage *self, EgDocument *document, EgArrayWatch *watch);

/* What stands in place of the map: the question for the array, or why there is no map. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_TROUBLE_PAGE (eg_trouble_page_get_type ())
G_DECLARE_FINAL_TYPE (EgTroublePage, eg_trouble_page, EG, TROUBLE_PAGE, AdwBin)

/* For a document that asks or has failed. */
void eg_trouble_page_show (EgTroublePage *self, EgDocument *document);

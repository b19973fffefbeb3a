/* The settings and the source list beside the map. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

#define EG_TYPE_SIDEBAR (eg_sidebar_get_type ())
G_DECLARE_FINAL_TYPE (EgSidebar, eg_sidebar, EG, SIDEBAR, AdwBin)

/* Call once. */
void eg_sidebar_set_document (EgSidebar *self, EgDocument *document);

/* Asks for the array's geometry table. */
void eg_sidebar_choose_geometry (EgSidebar *self);

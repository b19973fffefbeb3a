/* The first screen: Open, the demos, unsaved work and recent projects. It calls the "file" actions.
 */
#pragma once

#include <adwaita.h>

#define EG_TYPE_START_PAGE (eg_start_page_get_type ())
G_DECLARE_FINAL_TYPE (EgStartPage, eg_start_page, EG, START_PAGE, AdwBin)

/* The document's figure. "pointed" is emitted with a text of the direction and the level under the
 * pointer, or NULL. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"

#define EG_TYPE_MAP_VIEW (eg_map_view_get_type ())
G_DECLARE_FINAL_TYPE (EgMapView, eg_map_view, EG, MAP_VIEW, GtkDrawingArea)

/* The document must outlive the view's window. */
void eg_map_view_set_document (EgMapView *self, EgDocument *document);

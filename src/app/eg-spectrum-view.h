/* The spectrum of the direction that is picked. It shows only while one is. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"

#define EG_TYPE_SPECTRUM_VIEW (eg_spectrum_view_get_type ())
G_DECLARE_FINAL_TYPE (EgSpectrumView, eg_spectrum_view, EG, SPECTRUM_VIEW, GtkBox)

void eg_spectrum_view_set_document (EgSpectrumView *self, EgDocument *document);

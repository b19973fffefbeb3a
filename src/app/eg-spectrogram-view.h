/* The document's spectrogram. A box that is dragged on it chooses the seconds and the band, and the
 * wheel zooms. "pointed" is emitted with a text for what lies under the pointer, or NULL. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"

#define EG_TYPE_SPECTROGRAM_VIEW (eg_spectrogram_view_get_type ())
G_DECLARE_FINAL_TYPE (EgSpectrogramView, eg_spectrogram_view, EG, SPECTROGRAM_VIEW, GtkDrawingArea)

/* The document must outlive the view's window. */
void eg_spectrogram_view_set_document (EgSpectrogramView *self, EgDocument *document);

/* Shows `factor` times as many seconds, around the chosen ones if they are in sight. */
void eg_spectrogram_view_zoom (EgSpectrogramView *self, double factor);

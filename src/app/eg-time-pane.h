/* What lies under the picture: the controls of playback, the spectrogram with the annotations, and
 * the spectrum. "pointed" is the spectrogram's. */
#pragma once

#include <gtk/gtk.h>

#include "eg-player.h"

#define EG_TYPE_TIME_PANE (eg_time_pane_get_type ())
G_DECLARE_FINAL_TYPE (EgTimePane, eg_time_pane, EG, TIME_PANE, GtkBox)

void eg_time_pane_set_parts (EgTimePane *self, EgDocument *document, EgPlayer *player);

/* As eg_spectrogram_view_zoom. */
void eg_time_pane_zoom (EgTimePane *self, double factor);

/* As eg_spectrogram_view_bring_into_sight. */
void eg_time_pane_bring_into_sight (EgTimePane *self, double from_s, double to_s);

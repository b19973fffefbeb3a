/* A line at the moment that is shown. It lies over the spectrogram, which need not be drawn again.
 */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_PLAYHEAD (eg_playhead_get_type ())
G_DECLARE_FINAL_TYPE (EgPlayhead, eg_playhead, EG, PLAYHEAD, GtkWidget)

/* At a share of the width; NAN hides it. */
void eg_playhead_set_place (EgPlayhead *self, double share);

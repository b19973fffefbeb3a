/* The recording's spectrogram, on which a box chooses the seconds and the band. "pointed" is
 * emitted with the text for the pointer's place or NULL, "sought" with a time that was clicked or
 * scrubbed to, and "moved" when other seconds are in sight. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"
#include "eg-spectrogram-job.h"

#define EG_TYPE_SPECTROGRAM_VIEW (eg_spectrogram_view_get_type ())
G_DECLARE_FINAL_TYPE (EgSpectrogramView, eg_spectrogram_view, EG, SPECTROGRAM_VIEW, GtkDrawingArea)

void eg_spectrogram_view_set_document (EgSpectrogramView *self, EgDocument *document);

/* Multiplies the seconds in sight. */
void eg_spectrogram_view_zoom (EgSpectrogramView *self, double factor);

/* The seconds in sight and the recording's length; false before the first picture. */
bool eg_spectrogram_view_span (EgSpectrogramView *self, double *from_s, double *to_s,
                               double *duration_s);

/* Turns the page if this time is out of sight, unless pages would only flicker by. */
void eg_spectrogram_view_turn_to (EgSpectrogramView *self, double time_s);

/* Moves and zooms, unless these seconds are in sight and large enough to be made out. */
void eg_spectrogram_view_bring_into_sight (EgSpectrogramView *self, double from_s, double to_s);

/* The unbroken sound at a time in the view, or else the next. Only while there is a picture. */
const EgSpectrogramColumn *eg_spectrogram_view_column_at (EgSpectrogramView *self, double time_s);

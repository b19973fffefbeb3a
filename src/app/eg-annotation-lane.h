/* Annotations as bars under the spectrogram. A click chooses one's seconds and band, a double click
 * edits it, and a drag moves it or one of its ends. */
#pragma once

#include <gtk/gtk.h>

#include "eg-document.h"

#define EG_TYPE_ANNOTATION_LANE (eg_annotation_lane_get_type ())
G_DECLARE_FINAL_TYPE (EgAnnotationLane, eg_annotation_lane, EG, ANNOTATION_LANE, GtkDrawingArea)

void eg_annotation_lane_set_document (EgAnnotationLane *self, EgDocument *document);
void eg_annotation_lane_set_span (EgAnnotationLane *self, double from_s, double to_s);

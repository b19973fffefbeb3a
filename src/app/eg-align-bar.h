/* Align Camera: turns the camera so that sources are heard where the user sees them. It is visible
 * while that goes on. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"
#include "eg-stage.h"

#define EG_TYPE_ALIGN_BAR (eg_align_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgAlignBar, eg_align_bar, EG, ALIGN_BAR, AdwBin)

void eg_align_bar_set_parts (EgAlignBar *self, EgDocument *document, EgStage *stage);

void eg_align_bar_begin (EgAlignBar *self);
void eg_align_bar_end (EgAlignBar *self);

/* The chosen source of the stage's map is seen along this ray of the camera. */
void eg_align_bar_add (EgAlignBar *self, EgVector ray);

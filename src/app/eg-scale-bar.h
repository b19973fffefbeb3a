/* The colour scale of a stage, on dark. */
#pragma once

#include "eg-stage.h"

#define EG_TYPE_SCALE_BAR (eg_scale_bar_get_type ())
G_DECLARE_FINAL_TYPE (EgScaleBar, eg_scale_bar, EG, SCALE_BAR, GtkDrawingArea)

void eg_scale_bar_follow (EgScaleBar *self, EgStage *stage);

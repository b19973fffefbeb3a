/* The main window. */
#pragma once

#include <adwaita.h>

#include "eg-player.h"
#include "eg-review.h"
#include "eg-stage.h"

#define EG_TYPE_WINDOW (eg_window_get_type ())
G_DECLARE_FINAL_TYPE (EgWindow, eg_window, EG, WINDOW, AdwApplicationWindow)

EgWindow *eg_window_new (GtkApplication *application);
EgDocument *eg_window_document (EgWindow *self);
EgPlayer *eg_window_player (EgWindow *self);
EgReview *eg_window_review (EgWindow *self);
EgStage *eg_window_stage (EgWindow *self);

/* There is one at most. Its takes open in a main window. */
void eg_present_recorder (GtkApplication *application);

/* The live map over the live picture, with its strongest source and its scale. */
#pragma once

#include "eg-live-view.h"
#include "eg-stage.h"

#define EG_TYPE_LIVE_PANE (eg_live_pane_get_type ())
G_DECLARE_FINAL_TYPE (EgLivePane, eg_live_pane, EG, LIVE_PANE, GtkBox)

/* It sets the scene's width itself. `hint` stands in for the source where there is no map. */
void eg_live_pane_set (EgLivePane *self, const EgLiveScene *scene, const char *hint);

/* Adds the warnings about what it shows now. */
void eg_live_pane_warn (EgLivePane *self, GPtrArray *warnings);

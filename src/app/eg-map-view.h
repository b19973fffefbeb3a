/* The document's map or the player's moment on a stage, with its scale, its read-out, and what the
 * pointer and the keys do there. */
#pragma once

#include "eg-player.h"
#include "eg-stage.h"

#define EG_TYPE_MAP_VIEW (eg_map_view_get_type ())
G_DECLARE_FINAL_TYPE (EgMapView, eg_map_view, EG, MAP_VIEW, GtkBox)

void eg_map_view_set_parts (EgMapView *self, EgDocument *document, EgPlayer *player);

EgStage *eg_map_view_stage (EgMapView *self);

/* Of the read-out, for a pointer that is elsewhere; NULL for the hint. */
void eg_map_view_set_read_out (EgMapView *self, const char *text);

/* To a direction from the array. */
void eg_map_view_turn_to (EgMapView *self, EgVector direction);

/* Picks a source of the map that is shown, and turns the view to it. */
void eg_map_view_examine (EgMapView *self, int source);

void eg_map_view_align (EgMapView *self);

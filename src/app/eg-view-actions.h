/* The actions "view.…" of a window and their keys: all that changes what is seen and heard. */
#pragma once

#include "eg-map-view.h"
#include "eg-time-pane.h"

typedef struct {
  GtkWidget *window;
  EgDocument *document;
  EgPlayer *player;
  GtkStack *modes; /* has the pages "map" and "compare" */
  EgMapView *map_view;
  EgTimePane *time_pane;
  GtkWidget *sidebar;
  GtkStack *side_pages; /* has the pages "settings" and "review" */
} EgViewParts;

void eg_view_actions_install (const EgViewParts *parts);

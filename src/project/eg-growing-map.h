/* Drafts of the seconds that a study has heard so far. */
#pragma once

#include "eg-drafter.h"
#include "eg-map-store.h"

typedef struct {
  EgDrafter *drafter;
  const EgStudy *study;   /* that is about to hear */
  const EgHealth *health; /* of all the seconds, if that is known; else NULL */
  EgDraftFunc show;
  gpointer user_data;

  /* These are its own, and start as zeros. */
  EgMethodParams method;
  gint64 began_us;
  gint64 due_us;
  gint64 shown_frames;
} EgGrowingMap;

/* Returns the watcher for the study's parameters, which sees nothing where there are no drafts. The
 * first draft may be shown at once. */
EgWatcher eg_growing_map_begin (EgGrowingMap *growing, const EgSettings *settings,
                                const EgMapSteps *steps);

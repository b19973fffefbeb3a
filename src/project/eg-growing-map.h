/* Drafts of the seconds that a study has heard so far. */
#pragma once

#include "eg-drafter.h"
#include "eg-map-store.h"

typedef struct {
  EgDrafter *drafter;
  const EgStudy *study; /* that is about to hear */
  EgMethodParams method;
  const EgHealth *health; /* of all the seconds, if that is known; else NULL */
  EgDraftFunc show;
  gpointer user_data;

  /* These start as zeros. */
  gint64 began_us;
  gint64 due_us;
  bool has_shown;
} EgGrowingMap;

/* For the study's parameters. It sees nothing where there are no drafts. */
EgWatcher eg_growing_map_watcher (EgGrowingMap *growing);

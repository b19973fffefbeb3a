/* The sidebar's lists of what a map found. */
#pragma once

#include <adwaita.h>

#include "eg-document.h"

typedef struct {
  AdwPreferencesGroup *group;
  GtkListBox *rows;
} EgFindingList;

typedef struct {
  EgFindingList sources;
  EgFindingList ranks;
  EgFindingList annotations;
} EgFindingLists;

void eg_show_findings (const EgFindingLists *lists, EgDocument *document);

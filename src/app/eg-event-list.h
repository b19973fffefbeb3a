/* A review's events, of which only those near the screen have rows. A click goes to one. */
#pragma once

#include <adwaita.h>

#include "eg-review.h"

#define EG_TYPE_EVENT_LIST (eg_event_list_get_type ())
G_DECLARE_FINAL_TYPE (EgEventList, eg_event_list, EG, EVENT_LIST, AdwBin)

void eg_event_list_set_review (EgEventList *self, EgReview *review);

/* The review beside the picture: the events, and the buttons and keys that step through them, name
 * them and decide on them. Its keys work in the whole window while it is on the screen. */
#pragma once

#include "eg-review.h"
#include "eg-view-actions.h"

#define EG_TYPE_REVIEW_PANE (eg_review_pane_get_type ())
G_DECLARE_FINAL_TYPE (EgReviewPane, eg_review_pane, EG, REVIEW_PANE, GtkBox)

/* All must outlive the pane's place in their window. */
void eg_review_pane_set_parts (EgReviewPane *self, const EgViewParts *parts, EgReview *review);

bool eg_review_pane_is_searching (EgReviewPane *self);

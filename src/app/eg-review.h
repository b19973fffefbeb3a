/* A document's annotations as a list of events in the order of time, with the one that is being
 * reviewed. As a list model it has a bare object for each place. "changed" is emitted after every
 * change, and "stepped" once the document has the seconds and the band of another event. */
#pragma once

#include "eg-document.h"

#define EG_TYPE_REVIEW (eg_review_get_type ())
G_DECLARE_FINAL_TYPE (EgReview, eg_review, EG, REVIEW, GObject)

enum {
  EG_NO_PLACE = -1,
  EG_QUICK_NAMES = 9,
};

EgReview *eg_review_new (EgDocument *document);
void eg_review_close (EgReview *self);

/* Never NULL, but it lags behind the document while a table is read. */
const EgAnnotations *eg_review_table (EgReview *self);

/* The table's index of the event in a place of the list. */
int eg_review_index (EgReview *self, int place);
int eg_review_place (EgReview *self);

/* Names that are in use, each in a lasting slot; NULL for a free one. */
const char *eg_review_quick_name (EgReview *self, int slot);

/* A place beyond the list means its nearest end. Only the first of a run of steps can be undone. */
void eg_review_go (EgReview *self, int place);

/* Gives the event a verdict, and a name unless that is NULL. Once it is kept or rejected, the next
 * one that is neither follows. All that is one step to undo. */
bool eg_review_decide (EgReview *self, EgVerdict verdict, const char *name, GError **error);

/* Makes a table, of which `text` is the CSV, the document's own, and goes to an index of it unless
 * that is EG_NO_PLACE. */
void eg_review_adopt (EgReview *self, EgAnnotations *table, const char *text, int index);

/* Checks a document's array against its recording, on another thread, whenever either changes.
 * "changed" is emitted when a check starts or ends. For the main thread only. */
#pragma once

#include "eg-array-check.h"
#include "eg-document.h"

#define EG_TYPE_ARRAY_WATCH (eg_array_watch_get_type ())
G_DECLARE_FINAL_TYPE (EgArrayWatch, eg_array_watch, EG, ARRAY_WATCH, GObject)

EgArrayWatch *eg_array_watch_new (EgDocument *document);

/* Stops all work. */
void eg_array_watch_close (EgArrayWatch *self);

/* Other seconds are the same array, so they are only checked while someone looks on. */
void eg_array_watch_follow_seconds (EgArrayWatch *self, bool follows);

/* At most one of these is not NULL, and neither while it works. */
const EgArrayCheck *eg_array_watch_check (EgArrayWatch *self);
const GError *eg_array_watch_failure (EgArrayWatch *self);

/* The document's settings for eg_design_job, with the recording's rate and the array that its tags
 * may name. NULL unless the check has an array. */
EgSettings *eg_array_watch_design (EgArrayWatch *self);

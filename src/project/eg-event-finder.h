/* A recording's events, as the rows of a Raven selection table. docs/survey.md has the columns. */
#pragma once

#include "eg-surveyed.h"

typedef struct EgEventFinder EgEventFinder;

/* `surveyed` must outlive the result. */
EgEventFinder *eg_event_finder_new (const EgSurveyed *surveyed, GError **error);
void eg_event_finder_free (EgEventFinder *finder);

/* So many frames take little memory, and few beside the context that they need. */
gint64 eg_event_finder_piece_frames (const EgEventFinder *finder);

/* The line of column names. Free with g_free. */
char *eg_event_finder_header (const EgEventFinder *finder);

/* Adds a row for each event that begins in the span, without its selection number and its line end.
 * The rows do not depend on where spans meet. */
bool eg_event_finder_find (EgEventFinder *finder, EgStretch span, GPtrArray *rows,
                           GCancellable *cancellable, GPtrArray *warnings, GError **error);

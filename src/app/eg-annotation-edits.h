/* Changes to a document's annotations, each one step to undo. The table then lies in the project,
 * and a file that it came from is left as it is. Indices are those of the table that is shown. */
#pragma once

#include "eg-document.h"

enum {
  EG_NEW_ANNOTATION = -1
};

/* The table that is shown, with the directions that were found. NULL while there is none, or while
 * it lags behind an edit. */
const EgAnnotations *eg_shown_annotations (EgDocument *document);

/* Without `sets_direction`, the waypoints stay as the table has them. With it, one that travels
 * only starts elsewhere. */
bool eg_put_annotation (EgDocument *document, int index, const EgAnnotation *annotation,
                        bool sets_direction, GError **error);

/* With a time, adds or moves the waypoint of that moment. With NAN it moves the whole annotation,
 * or of one that travels, the waypoint where a still map shows it. */
bool eg_move_annotation (EgDocument *document, int index, double time_s, EgVector direction,
                         GError **error);

bool eg_delete_annotation (EgDocument *document, int index, GError **error);

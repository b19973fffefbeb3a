/* A table of annotations as a list of events, each to be kept or rejected. */
#pragma once

#include "eg-annotations.h"

/* Their indices by their beginning. Free with g_free. */
int *eg_annotations_in_time (const EgAnnotations *annotations);

int eg_annotations_count_verdict (const EgAnnotations *annotations, EgVerdict verdict);

/* A table of the kept ones, with their numbers. */
EgAnnotations *eg_annotations_kept (const EgAnnotations *annotations);

/* Whether it has neither a name nor a verdict. */
bool eg_annotations_is_untouched (const EgAnnotations *annotations, int index);

typedef struct {
  int added;   /* they are the last of the table */
  int known;   /* found, and there already */
  int removed; /* to make way */
} EgMerger;

/* `old` with those of `found` that it lacks. One counts as there if it shares half of its and an
 * old one's seconds together, and some frequencies. The untouched ones of `old` that lie within
 * `renew_from_s` to `renew_to_s` go first; with NAN none do. */
EgAnnotations *eg_annotations_merge (const EgAnnotations *old, const EgAnnotations *found,
                                     double renew_from_s, double renew_to_s, EgMerger *merger);

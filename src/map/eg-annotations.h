/* Texts that belong to a stretch of a recording and to a direction, as Raven selection tables.
 * docs/annotations.md has the file. */
#pragma once

#include "eg-bands.h"
#include "eg-direction.h"
#include "eg-error.h"

typedef struct {
  double time_s;
  EgVector direction; /* from the array */
} EgWaypoint;

typedef enum {
  EG_UNDECIDED,
  EG_KEPT,
  EG_REJECTED, /* and so not drawn */
  EG_VERDICTS,
} EgVerdict;

/* Times are on the recording's clock. The 8 bytes of padding are nothing beside a row's cells. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding) */
typedef struct {
  double begin_s;
  double end_s;
  EgBand band;           /* all zeros for none */
  char *text;            /* UTF-8, never markup, never empty */
  int waypoint_count;    /* 0 where the direction is unknown */
  EgWaypoint *waypoints; /* in the order of time */
  EgVerdict verdict;
} EgAnnotation;

typedef struct EgAnnotations EgAnnotations;

/* A table without rows. */
EgAnnotations *eg_annotations_new (void);

/* `path` is for messages. */
EgAnnotations *eg_annotations_parse (const char *text, const char *path, GPtrArray *warnings,
                                     GError **error);

/* Threads may share a table that none of them changes. Each reference is freed. */
EgAnnotations *eg_annotations_ref (EgAnnotations *annotations);
void eg_annotations_free (EgAnnotations *annotations);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgAnnotations, eg_annotations_free)

/* The copy shares the cells, so the original must not change from then on.
 *
 * is_chosen: [items], or NULL for all; they keep their numbers
 */
EgAnnotations *eg_annotations_copy (const EgAnnotations *annotations, const bool *is_chosen);

/* Appends items of another table with all their columns, under the next free numbers.
 *
 * is_chosen: [items of the other]
 */
void eg_annotations_append (EgAnnotations *annotations, const EgAnnotations *other,
                            const bool *is_chosen);

/* The items are one array of that many, in the table's order. */
int eg_annotations_count (const EgAnnotations *annotations);
const EgAnnotation *eg_annotations_items (const EgAnnotations *annotations);

/* The item's number in the table, or its place from 1 if it has none. */
const char *eg_annotations_selection (const EgAnnotations *annotations, int index);

/* Appends a copy under the next free number and returns its index. The items may move. */
int eg_annotations_add (EgAnnotations *annotations, const EgAnnotation *annotation);

/* Takes the times, band and text of `annotation`. Its other cells are left as they are, but for
 * what a survey measured in the old seconds and band. */
void eg_annotations_change (EgAnnotations *annotations, int index, const EgAnnotation *annotation);

/* False for one whose text is only its number. */
bool eg_annotations_is_named (const EgAnnotations *annotations, int index);

void eg_annotations_set_verdict (EgAnnotations *annotations, int index, EgVerdict verdict);

/* The columns' titles, and NULL after the last. A cell is that of the item's first row, or "". */
const char *eg_annotations_title (const EgAnnotations *annotations, int column);
const char *eg_annotations_cell_at (const EgAnnotations *annotations, int index, int column);

/* Later items move up, and keep their numbers. */
void eg_annotations_remove (EgAnnotations *annotations, int index);

/* Copies waypoints whose times ascend; none make the direction unknown. The file holds tenths of a
 * degree. A level that was set for the old direction is removed, and a survey's bearing turns
 * along. */
void eg_annotations_set_direction (EgAnnotations *annotations, int index,
                                   const EgWaypoint *waypoints, int count);

/* Fills the column "Level (unit)". All levels that are set have the same unit. */
void eg_annotations_set_level (EgAnnotations *annotations, int index, double level_db,
                               const char *unit);

/* NAN and NULL unless they were set; a file's levels are only cells. */
double eg_annotations_level_db (const EgAnnotations *annotations, int index);
const char *eg_annotations_level_unit (const EgAnnotations *annotations);

/* UTF-8 with commas, and with tabs. Free with g_free. */
char *eg_annotations_to_csv (const EgAnnotations *annotations);
char *eg_annotations_to_raven (const EgAnnotations *annotations);

/* Spans that only touch do not overlap, but an instant at either end does. */
static inline bool
eg_annotation_overlaps (const EgAnnotation *annotation, double from_s, double to_s)
{
  if (annotation->begin_s == annotation->end_s)
    return annotation->begin_s >= from_s && annotation->end_s <= to_s;
  return annotation->begin_s < to_s && annotation->end_s > from_s;
}

/* Along great circles between the waypoints, of which there is at least one, and at rest before the
 * first and after the last. */
static inline EgVector
eg_annotation_direction (const EgAnnotation *annotation, double time_s)
{
  const EgWaypoint *from = annotation->waypoints, *last = from + annotation->waypoint_count - 1;
  while (from < last && from[1].time_s <= time_s)
    from++;
  if (from == last || time_s <= from->time_s)
    return from->direction;
  return eg_direction_between (from->direction, from[1].direction,
                               (time_s - from->time_s) / (from[1].time_s - from->time_s));
}

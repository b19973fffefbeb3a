#include "eg-annotation-edits.h"

#include "eg-annotate-job.h"
#include "eg-number.h"

static const int TIME_DECIMALS = 4;
static const double ROUNDED_BEGIN_S = 0.0011; /* before the moment at which a label was made */

const EgAnnotations *
eg_shown_annotations (EgDocument *document)
{
  const EgViewJob *view = eg_document_view (document);
  return view && eg_settings_agree_in (view->settings, eg_document_settings (document),
                                       EG_GROUP_ANNOTATIONS)
             ? view->annotations
             : NULL;
}

/* Without the directions that were found, which must go on following the settings. */
static EgAnnotations *
open_table (EgDocument *document, int index, GError **error)
{
  const EgAnnotations *shown = eg_shown_annotations (document);
  /* A file may have changed since it was read. */
  const EgAnnotations *lent =
      eg_settings_has (eg_document_settings (document), EG_SET_ANNOTATION_TEXT)
          ? eg_document_lent_table (document)
          : NULL;
  g_autoptr (EgAnnotations) table =
      lent ? eg_annotations_copy (lent, NULL)
           : eg_annotations_of_settings (eg_document_settings (document), NULL, error);
  /* A map may fail while the user edits, which must not cost the edit. */
  if (!table || index == EG_NEW_ANNOTATION ||
      (eg_document_failure (document) && index < eg_annotations_count (table)) ||
      (shown && eg_annotations_count (shown) == eg_annotations_count (table) &&
       index < eg_annotations_count (table) &&
       eg_annotations_items (shown)[index].begin_s == eg_annotations_items (table)[index].begin_s))
    return g_steal_pointer (&table);
  eg_set_error (error, EG_ERROR_INPUT, _ ("The annotations have changed meanwhile; try again"));
  if (shown)
    eg_document_refresh (document);
  return NULL;
}

/* A text that would not open again is refused. */
static bool
keep_table (EgDocument *document, const EgAnnotations *table, GError **error)
{
  g_autofree char *text = eg_annotations_to_csv (table);
  g_autoptr (EgAnnotations) again = eg_annotations_parse (text, _ ("Annotations"), NULL, error);
  if (!again)
    return false;
  if (eg_annotations_count (again) != eg_annotations_count (table))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("This change would merge or lose annotations, and is not made"));
  EgSettings *settings = eg_settings_copy (eg_document_settings (document));
  eg_settings_set (settings, EG_SET_ANNOTATIONS, NULL, NULL);
  eg_settings_set (settings, EG_SET_ANNOTATION_TEXT, eg_annotations_count (table) > 0 ? text : NULL,
                   NULL);
  eg_document_lend_table (document, settings, again, NULL);
  eg_document_edit (document, settings);
  return true;
}

static void
set_first_direction (EgAnnotations *table, int index, const EgAnnotation *annotation)
{
  const EgAnnotation *old = &eg_annotations_items (table)[index];
  if (old->waypoint_count < 2 || annotation->waypoint_count == 0) {
    eg_annotations_set_direction (table, index, annotation->waypoints, annotation->waypoint_count);
    return;
  }
  g_autofree EgWaypoint *path = g_memdup2 (old->waypoints, old->waypoint_count * sizeof *path);
  path[0].direction = annotation->waypoints[0].direction;
  eg_annotations_set_direction (table, index, path, old->waypoint_count);
}

bool
eg_put_annotation (EgDocument *document, int index, const EgAnnotation *annotation,
                   bool sets_direction, GError **error)
{
  g_autoptr (EgAnnotations) table = open_table (document, index, error);
  if (!table)
    return false;
  if (index == EG_NEW_ANNOTATION) {
    eg_annotations_add (table, annotation);
  } else {
    eg_annotations_change (table, index, annotation);
    if (sets_direction)
      set_first_direction (table, index, annotation);
  }
  return keep_table (document, table, error);
}

static GArray *
waypoints_with (const EgAnnotation *item, EgWaypoint new)
{
  GArray *waypoints = g_array_new (FALSE, FALSE, sizeof (EgWaypoint));
  guint before = 0;
  for (int i = 0; i < item->waypoint_count; i++) {
    EgWaypoint old = item->waypoints[i];
    if (item->waypoint_count == 1)
      old.time_s = item->begin_s;
    if (fabs (old.time_s - new.time_s) <
        (item->waypoint_count == 1 ? ROUNDED_BEGIN_S : pow (10, -TIME_DECIMALS)))
      continue;
    g_array_append_val (waypoints, old);
    before += old.time_s < new.time_s;
  }
  return g_array_insert_val (waypoints, before, new);
}

bool
eg_move_annotation (EgDocument *document, int index, double time_s, EgVector direction,
                    GError **error)
{
  g_autoptr (EgAnnotations) table = open_table (document, index, error);
  if (!table || !eg_shown_annotations (document))
    return false;
  const EgAnnotation *item = &eg_annotations_items (eg_shown_annotations (document))[index];
  const EgMapResult *result = eg_document_result (document);
  if (isnan (time_s))
    time_s = item->waypoint_count > 1
                 ? (fmax (item->begin_s, result->from_s) + fmin (item->end_s, result->to_s)) / 2
                 : item->begin_s;
  g_autoptr (GArray) waypoints =
      waypoints_with (item, (EgWaypoint){ eg_round_to (time_s, TIME_DECIMALS), direction });
  eg_annotations_set_direction (table, index, (EgWaypoint *) waypoints->data, (int) waypoints->len);
  return keep_table (document, table, error);
}

bool
eg_delete_annotation (EgDocument *document, int index, GError **error)
{
  g_autoptr (EgAnnotations) table = open_table (document, index, error);
  if (table)
    eg_annotations_remove (table, index);
  return table && keep_table (document, table, error);
}

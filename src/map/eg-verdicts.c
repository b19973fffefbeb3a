#include "eg-verdicts.h"

static int
by_begin (gconstpointer a, gconstpointer b, gpointer items)
{
  const double one_s = ((const EgAnnotation *) items)[*(const int *) a].begin_s;
  const double other_s = ((const EgAnnotation *) items)[*(const int *) b].begin_s;
  return (one_s > other_s) - (one_s < other_s);
}

int *
eg_annotations_in_time (const EgAnnotations *annotations)
{
  GArray *order = g_array_new (TRUE, FALSE, sizeof (int));
  for (int i = 0; i < eg_annotations_count (annotations); i++)
    g_array_append_val (order, i);
  g_array_sort_with_data (order, by_begin, (gpointer) eg_annotations_items (annotations));
  return (int *) g_array_free (order, FALSE);
}

int
eg_annotations_count_verdict (const EgAnnotations *annotations, EgVerdict verdict)
{
  const EgAnnotation *items = eg_annotations_items (annotations);
  int count = 0;
  for (int i = eg_annotations_count (annotations) - 1; i >= 0; i--)
    count += items[i].verdict == verdict;
  return count;
}

EgAnnotations *
eg_annotations_kept (const EgAnnotations *annotations)
{
  g_autofree bool *is_kept = g_new (bool, eg_annotations_count (annotations) + 1);
  for (int i = 0; i < eg_annotations_count (annotations); i++)
    is_kept[i] = eg_annotations_items (annotations)[i].verdict == EG_KEPT;
  return eg_annotations_copy (annotations, is_kept);
}

bool
eg_annotations_is_untouched (const EgAnnotations *annotations, int index)
{
  return eg_annotations_items (annotations)[index].verdict == EG_UNDECIDED &&
         !eg_annotations_is_named (annotations, index);
}

static bool
are_one_sound (const EgAnnotation *a, const EgAnnotation *b)
{
  const double shared_s = fmin (a->end_s, b->end_s) - fmax (a->begin_s, b->begin_s);
  const double together_s = fmax (a->end_s, b->end_s) - fmin (a->begin_s, b->begin_s);
  return 2 * shared_s >= together_s &&
         (a->band.high_hz == 0 || b->band.high_hz == 0 ||
          fmax (a->band.low_hz, b->band.low_hz) < fmin (a->band.high_hz, b->band.high_hz));
}

/* One that shares half of the seconds begins within the event's own length of it. */
static bool
holds (const EgAnnotations *table, const int *order, const EgAnnotation *event)
{
  const EgAnnotation *items = eg_annotations_items (table);
  const int count = eg_annotations_count (table);
  int first = 0;
  for (int last = count; first < last;) {
    const int middle = (first + last) / 2;
    if (items[order[middle]].begin_s < 2 * event->begin_s - event->end_s)
      first = middle + 1;
    else
      last = middle;
  }
  for (; first < count && items[order[first]].begin_s <= event->end_s; first++)
    if (are_one_sound (&items[order[first]], event))
      return true;
  return false;
}

EgAnnotations *
eg_annotations_merge (const EgAnnotations *old, const EgAnnotations *found, double renew_from_s,
                      double renew_to_s, EgMerger *merger)
{
  *merger = (EgMerger){ 0 };
  g_autofree bool *stays = g_new (bool, eg_annotations_count (old) + 1);
  for (int i = 0; i < eg_annotations_count (old); i++) {
    const EgAnnotation *item = &eg_annotations_items (old)[i];
    stays[i] = !(item->begin_s >= renew_from_s && item->end_s <= renew_to_s &&
                 eg_annotations_is_untouched (old, i));
    merger->removed += !stays[i];
  }
  EgAnnotations *merged = eg_annotations_copy (old, stays);
  g_autofree int *order = eg_annotations_in_time (merged);
  g_autofree bool *is_new = g_new (bool, eg_annotations_count (found) + 1);
  for (int i = 0; i < eg_annotations_count (found); i++) {
    is_new[i] = !holds (merged, order, &eg_annotations_items (found)[i]);
    merger->added += is_new[i];
    merger->known += !is_new[i];
  }
  eg_annotations_append (merged, found, is_new);
  return merged;
}

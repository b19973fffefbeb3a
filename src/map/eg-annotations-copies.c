/* Tables that are made of other tables. */
#include "eg-annotations-private.h"

#include "eg-number.h"

static EgAnnotation
item_copy (const EgAnnotation *item)
{
  EgAnnotation copy = *item;
  copy.text = g_strdup (item->text);
  copy.waypoints = g_memdup2 (item->waypoints, item->waypoint_count * sizeof (EgWaypoint));
  return copy;
}

EgAnnotations *
eg_annotations_copy (const EgAnnotations *annotations, const bool *is_chosen)
{
  EgAnnotations *copy = eg_annotations_new_blank ();
  for (guint column = 0; column < annotations->titles->len; column++)
    g_ptr_array_add (copy->titles, g_strdup (annotations->titles->pdata[column]));
  copy->highest_number = annotations->highest_number;
  copy->level_unit = g_strdup (annotations->level_unit);
  g_autoptr (GHashTable) chosen_rows = g_hash_table_new (NULL, NULL);
  for (int i = 0; i < eg_annotations_count (annotations); i++) {
    if (is_chosen && !is_chosen[i])
      continue;
    const EgAnnotation item = item_copy (&eg_annotations_items (annotations)[i]);
    EgSelection own = g_array_index (annotations->selections, EgSelection, i);
    own.selection = g_strdup (own.selection);
    own.rows = g_ptr_array_ref (own.rows);
    own.shares_rows = true;
    g_array_append_val (copy->items, item);
    g_array_append_val (copy->selections, own);
    for (guint row = 0; is_chosen && row < own.rows->len; row++)
      g_hash_table_add (chosen_rows, own.rows->pdata[row]);
  }
  for (guint row = 0; row < annotations->rows->len; row++)
    if (!is_chosen || g_hash_table_contains (chosen_rows, annotations->rows->pdata[row]))
      g_ptr_array_add (copy->rows, g_ptr_array_ref (annotations->rows->pdata[row]));
  if (is_chosen)
    eg_annotations_write_numbers (copy);
  return copy;
}

/* columns: [titles of the other table], where each of its cells goes
 * cells:   [titles of this table + 1], scratch
 */
static void
append_rows (EgAnnotations *annotations, int index, const GPtrArray *rows, const int *columns,
             int number_column, const char **cells)
{
  for (guint i = 0; i < rows->len; i++) {
    const GPtrArray *row = rows->pdata[i];
    for (guint column = 0; column < annotations->titles->len; column++)
      cells[column] = "";
    for (guint column = 0; column < row->len; column++)
      if (row->pdata[column])
        cells[columns[column]] = row->pdata[column];
    cells[number_column] = eg_annotations_selection (annotations, index);
    eg_annotations_append_row (annotations, index, cells);
  }
}

void
eg_annotations_append (EgAnnotations *annotations, const EgAnnotations *other,
                       const bool *is_chosen)
{
  eg_annotations_write_numbers (annotations);
  const int number_column =
      eg_annotations_column (annotations, EG_COLUMN_TITLES[EG_COLUMN_SELECTION]);
  g_autofree int *columns = g_new0 (int, other->titles->len);
  for (guint column = 0; column < other->titles->len; column++)
    columns[column] = eg_annotations_column (annotations, other->titles->pdata[column]);
  g_autofree const char **cells = g_new0 (const char *, annotations->titles->len + 1);
  for (int i = 0; i < eg_annotations_count (other); i++) {
    if (!is_chosen[i])
      continue;
    const int index =
        eg_annotations_append_item (annotations, item_copy (&eg_annotations_items (other)[i]),
                                    eg_number (annotations->highest_number + 1).text);
    if (!eg_annotations_is_named (other, i))
      eg_annotations_leave_unnamed (annotations, index);
    append_rows (annotations, index, g_array_index (other->selections, EgSelection, i).rows,
                 columns, number_column, cells);
  }
}

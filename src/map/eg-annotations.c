#include "eg-annotations-private.h"

#include <string.h>

#include "eg-cell.h"
#include "eg-number.h"
#include "eg-table.h"

const char *const EG_COLUMN_TITLES[EG_COLUMNS] = {
  [EG_COLUMN_SELECTION] = "Selection",   [EG_COLUMN_VIEW] = "View",
  [EG_COLUMN_CHANNEL] = "Channel",       [EG_COLUMN_BEGIN] = "Begin Time (s)",
  [EG_COLUMN_END] = "End Time (s)",      [EG_COLUMN_LOW] = "Low Freq (Hz)",
  [EG_COLUMN_HIGH] = "High Freq (Hz)",   [EG_COLUMN_TEXT] = "Annotation",
  [EG_COLUMN_AZIMUTH] = "Azimuth (deg)", [EG_COLUMN_ELEVATION] = "Elevation (deg)",
  [EG_COLUMN_WAYPOINTS] = "Waypoints",   [EG_COLUMN_VERDICT] = "Review Status",
};

const char *const EG_VERDICT_WORDS[EG_VERDICTS] = { "", "kept", "rejected" };

static EgAnnotation *
item_at (const EgAnnotations *annotations, int index)
{
  return &g_array_index (annotations->items, EgAnnotation, index);
}

static EgSelection *
selection_at (const EgAnnotations *annotations, int index)
{
  return &g_array_index (annotations->selections, EgSelection, index);
}

EgAnnotations *
eg_annotations_new_blank (void)
{
  EgAnnotations *annotations = g_atomic_rc_box_new0 (EgAnnotations);
  annotations->titles = g_ptr_array_new_with_free_func (g_free);
  annotations->rows = g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref);
  annotations->items = g_array_new (FALSE, FALSE, sizeof (EgAnnotation));
  annotations->selections = g_array_new (FALSE, FALSE, sizeof (EgSelection));
  return annotations;
}

EgAnnotations *
eg_annotations_new (void)
{
  EgAnnotations *annotations = eg_annotations_new_blank ();
  for (EgAnnotationColumn column = 0; column <= EG_COLUMN_ELEVATION; column++)
    eg_annotations_column (annotations, EG_COLUMN_TITLES[column]);
  return annotations;
}

EgAnnotations *
eg_annotations_ref (EgAnnotations *annotations)
{
  return g_atomic_rc_box_acquire (annotations);
}

static void
clear_item (const EgAnnotations *annotations, int index)
{
  g_free (item_at (annotations, index)->text);
  g_free (item_at (annotations, index)->waypoints);
  g_free (selection_at (annotations, index)->selection);
  g_ptr_array_unref (selection_at (annotations, index)->rows);
}

static void
clear_annotations (gpointer data)
{
  EgAnnotations *annotations = data;
  for (int i = 0; i < eg_annotations_count (annotations); i++)
    clear_item (annotations, i);
  g_ptr_array_unref (annotations->titles);
  g_ptr_array_unref (annotations->rows);
  g_array_unref (annotations->items);
  g_array_unref (annotations->selections);
  g_free (annotations->level_unit);
}

void
eg_annotations_free (EgAnnotations *annotations)
{
  g_atomic_rc_box_release_full (annotations, clear_annotations);
}

int
eg_annotations_count (const EgAnnotations *annotations)
{
  return (int) annotations->items->len;
}

const EgAnnotation *
eg_annotations_items (const EgAnnotations *annotations)
{
  return (const EgAnnotation *) annotations->items->data;
}

const char *
eg_annotations_selection (const EgAnnotations *annotations, int index)
{
  return selection_at (annotations, index)->selection;
}

static int
find_column (const EgAnnotations *annotations, const char *title)
{
  g_autofree char *wanted = eg_table_name_of_title (title);
  for (guint column = 0; column < annotations->titles->len; column++) {
    g_autofree char *name = eg_table_name_of_title (annotations->titles->pdata[column]);
    if (g_str_equal (name, wanted))
      return (int) column;
  }
  return -1;
}

int
eg_annotations_column (EgAnnotations *annotations, const char *title)
{
  const int column = find_column (annotations, title);
  if (column >= 0)
    return column;
  g_ptr_array_add (annotations->titles, g_strdup (title));
  return (int) annotations->titles->len - 1;
}

int
eg_annotations_append_item (EgAnnotations *annotations, EgAnnotation item, const char *selection)
{
  const int index = eg_annotations_count (annotations);
  const EgSelection own = { *selection ? g_strdup (selection) : g_strdup_printf ("%d", index + 1),
                            g_ptr_array_new (), .level_db = NAN };
  double number = 0;
  if (eg_number_parse (own.selection, &number))
    annotations->highest_number = fmax (annotations->highest_number, floor (number));
  g_array_append_val (annotations->items, item);
  g_array_append_val (annotations->selections, own);
  return index;
}

void
eg_annotations_append_row (EgAnnotations *annotations, int index, const char *const *cells)
{
  GPtrArray *row = g_ptr_array_new_with_free_func (g_free);
  for (; *cells; cells++)
    g_ptr_array_add (row, g_strdup (*cells));
  /* Columns that are added later must not land on cells that have no title. */
  while (annotations->titles->len < row->len)
    g_ptr_array_add (annotations->titles, g_strdup (""));
  g_ptr_array_add (annotations->rows, row);
  g_ptr_array_add (selection_at (annotations, index)->rows, row);
}

static void
own_rows (EgAnnotations *annotations, EgSelection *selection)
{
  g_autoptr (GPtrArray) shared = g_steal_pointer (&selection->rows);
  selection->rows = g_ptr_array_new ();
  selection->shares_rows = false;
  for (guint i = 0; i < shared->len; i++) {
    g_autoptr (GPtrArray) old = shared->pdata[i];
    GPtrArray *row = g_ptr_array_new_full (old->len, g_free);
    for (guint column = 0; column < old->len; column++)
      g_ptr_array_add (row, g_strdup (old->pdata[column]));
    guint place = 0;
    g_ptr_array_find (annotations->rows, old, &place);
    annotations->rows->pdata[place] = row;
    g_ptr_array_add (selection->rows, row);
  }
}

/* In each row of the item. An empty cell adds no column. */
static void
set_cells (EgAnnotations *annotations, int index, const char *title, const char *cell)
{
  const int column =
      *cell ? eg_annotations_column (annotations, title) : find_column (annotations, title);
  if (selection_at (annotations, index)->shares_rows)
    own_rows (annotations, selection_at (annotations, index));
  const GPtrArray *rows = selection_at (annotations, index)->rows;
  for (guint i = 0; column >= 0 && i < rows->len; i++) {
    GPtrArray *row = rows->pdata[i];
    g_ptr_array_set_size (row, MAX ((int) row->len, column + 1));
    g_free (row->pdata[column]);
    row->pdata[column] = g_strdup (cell);
  }
}

const char *
eg_annotations_title (const EgAnnotations *annotations, int column)
{
  return column < (int) annotations->titles->len ? annotations->titles->pdata[column] : NULL;
}

const char *
eg_annotations_cell_at (const EgAnnotations *annotations, int index, int column)
{
  const GPtrArray *row = selection_at (annotations, index)->rows->pdata[0];
  return column >= 0 && column < (int) row->len && row->pdata[column] ? row->pdata[column] : "";
}

void
eg_annotations_write_numbers (EgAnnotations *annotations)
{
  const char *title = EG_COLUMN_TITLES[EG_COLUMN_SELECTION];
  const int column = find_column (annotations, title);
  for (int i = 0; i < eg_annotations_count (annotations); i++)
    if (!*eg_annotations_cell_at (annotations, i, column))
      set_cells (annotations, i, title, eg_annotations_selection (annotations, i));
}

void
eg_annotations_leave_unnamed (EgAnnotations *annotations, int index)
{
  g_free (item_at (annotations, index)->text);
  item_at (annotations, index)->text =
      g_strdup_printf (_ ("Selection %s"), eg_annotations_selection (annotations, index));
  selection_at (annotations, index)->is_unnamed = true;
}

bool
eg_annotations_is_named (const EgAnnotations *annotations, int index)
{
  return !selection_at (annotations, index)->is_unnamed;
}

void
eg_annotations_set_verdict (EgAnnotations *annotations, int index, EgVerdict verdict)
{
  item_at (annotations, index)->verdict = verdict;
  set_cells (annotations, index, EG_COLUMN_TITLES[EG_COLUMN_VERDICT], EG_VERDICT_WORDS[verdict]);
}

int
eg_annotations_add (EgAnnotations *annotations, const EgAnnotation *annotation)
{
  const EgNumberText number = eg_number (annotations->highest_number + 1);
  const EgAnnotation given = *annotation; /* which may be one of the items, and move */
  const EgAnnotation item = { given.begin_s, given.end_s, given.band,
                              .text = g_utf8_make_valid (given.text, -1) };
  const int index = eg_annotations_append_item (annotations, item, number.text);
  eg_annotations_append_row (annotations, index, (const char *const[]){ NULL });

  const EgNumberText begin = eg_number (item.begin_s), end = eg_number (item.end_s);
  const EgNumberText low = eg_number (item.band.low_hz), high = eg_number (item.band.high_hz);
  const char *const cells[] = {
    [EG_COLUMN_SELECTION] = number.text, [EG_COLUMN_VIEW] = "Spectrogram 1",
    [EG_COLUMN_CHANNEL] = "1",           [EG_COLUMN_BEGIN] = begin.text,
    [EG_COLUMN_END] = end.text,          [EG_COLUMN_LOW] = low.text,
    [EG_COLUMN_HIGH] = high.text,        [EG_COLUMN_TEXT] = item.text,
  };
  for (EgAnnotationColumn column = 0; column <= EG_COLUMN_TEXT; column++)
    set_cells (annotations, index, EG_COLUMN_TITLES[column], cells[column]);
  eg_annotations_set_direction (annotations, index, given.waypoints, given.waypoint_count);
  return index;
}

/* A survey's columns, unlike a user's own, are known to depend on the seconds and the direction. */
static bool
is_surveyed (const EgAnnotations *annotations, int index)
{
  return *eg_annotations_cell_at (annotations, index, find_column (annotations, "Directionality"));
}

static void
forget_measures (EgAnnotations *annotations, int index, bool has_new_begin)
{
  for (guint column = 0; column < annotations->titles->len; column++) {
    const char *title = annotations->titles->pdata[column];
    if (g_regex_match_simple ("^(Level|Background|Peak|Exposure) \\(dB", title, 0, 0) ||
        (has_new_begin && g_regex_match_simple ("^(UTC$|Begin File$|File Offset)", title, 0, 0)))
      set_cells (annotations, index, title, "");
  }
}

/* Bearings count clockwise, and azimuths the other way. */
static void
turn_bearing (EgAnnotations *annotations, int index, double left_deg)
{
  static const char TITLE[] = "Bearing (deg)";
  double bearing_deg = NAN;
  eg_number_parse (eg_annotations_cell_at (annotations, index, find_column (annotations, TITLE)),
                   &bearing_deg);
  bearing_deg = fmod (eg_round_to (bearing_deg - left_deg + 720, 1), 360);
  set_cells (annotations, index, TITLE,
             isnan (bearing_deg) ? "" : eg_number_fixed (bearing_deg, 1).text);
}

void
eg_annotations_change (EgAnnotations *annotations, int index, const EgAnnotation *annotation)
{
  EgAnnotation *item = item_at (annotations, index);
  const double numbers[] = { annotation->begin_s, annotation->end_s, annotation->band.low_hz,
                             annotation->band.high_hz };
  const bool has_band = item->band.high_hz > 0 || annotation->band.high_hz > 0;
  /* All at once, since a row with both decimal points and commas is refused. */
  if (item->begin_s != numbers[0] || item->end_s != numbers[1] || item->band.low_hz != numbers[2] ||
      item->band.high_hz != numbers[3]) {
    if (is_surveyed (annotations, index))
      forget_measures (annotations, index, item->begin_s != numbers[0]);
    for (EgAnnotationColumn column = EG_COLUMN_BEGIN; column <= EG_COLUMN_HIGH; column++)
      set_cells (annotations, index, EG_COLUMN_TITLES[column],
                 has_band || column < EG_COLUMN_LOW
                     ? eg_number (numbers[column - EG_COLUMN_BEGIN]).text
                     : "");
  }
  item->begin_s = annotation->begin_s;
  item->end_s = annotation->end_s;
  item->band = annotation->band;
  if (g_str_equal (item->text, annotation->text))
    return;
  g_free (item->text);
  item->text = g_utf8_make_valid (annotation->text, -1);
  selection_at (annotations, index)->is_unnamed = false;
  set_cells (annotations, index, EG_COLUMN_TITLES[EG_COLUMN_TEXT], item->text);
}

void
eg_annotations_remove (EgAnnotations *annotations, int index)
{
  const GPtrArray *rows = selection_at (annotations, index)->rows;
  for (guint i = 0; i < rows->len; i++)
    g_ptr_array_remove (annotations->rows, rows->pdata[i]);
  clear_item (annotations, index);
  g_array_remove_index (annotations->items, index);
  g_array_remove_index (annotations->selections, index);
}

static void
set_level_cells (EgAnnotations *annotations, int index, double level_db)
{
  g_autofree char *title = g_strdup_printf ("Level (%s)", annotations->level_unit);
  selection_at (annotations, index)->level_db = level_db;
  set_cells (annotations, index, title,
             isfinite (level_db) ? eg_number_fixed (level_db, 1).text : "");
}

void
eg_annotations_set_direction (EgAnnotations *annotations, int index, const EgWaypoint *waypoints,
                              int count)
{
  EgAnnotation *item = item_at (annotations, index);
  EgWaypoint *copy = g_memdup2 (waypoints, count * sizeof (EgWaypoint));
  if (item->waypoint_count > 0 && is_surveyed (annotations, index))
    turn_bearing (annotations, index,
                  count > 0 ? eg_azimuth_deg (copy->direction) -
                                  eg_azimuth_deg (item->waypoints->direction)
                            : NAN);
  g_free (item->waypoints);
  item->waypoints = copy;
  item->waypoint_count = count;

  /* From the last to the first, whose angles also stand in the columns of their own. */
  g_autoptr (GString) list = g_string_new (NULL);
  EgNumberText azimuth = { "" }, elevation = { "" };
  for (int i = count - 1; i >= 0; i--) {
    azimuth = eg_number_fixed (eg_azimuth_deg (copy[i].direction), 1);
    elevation = eg_number_fixed (eg_elevation_deg (copy[i].direction), 1);
    g_autofree char *entry = g_strdup_printf ("%s s %s %s%s", eg_number (copy[i].time_s).text,
                                              azimuth.text, elevation.text, list->len ? " | " : "");
    g_string_prepend (list, entry);
  }
  set_cells (annotations, index, EG_COLUMN_TITLES[EG_COLUMN_AZIMUTH], azimuth.text);
  set_cells (annotations, index, EG_COLUMN_TITLES[EG_COLUMN_ELEVATION], elevation.text);
  set_cells (annotations, index, EG_COLUMN_TITLES[EG_COLUMN_WAYPOINTS], count > 1 ? list->str : "");
  if (!isnan (eg_annotations_level_db (annotations, index)))
    set_level_cells (annotations, index, NAN);
}

void
eg_annotations_set_level (EgAnnotations *annotations, int index, double level_db, const char *unit)
{
  if (!annotations->level_unit)
    annotations->level_unit = g_strdup (unit);
  g_return_if_fail (g_str_equal (unit, annotations->level_unit));
  set_level_cells (annotations, index, level_db);
}

double
eg_annotations_level_db (const EgAnnotations *annotations, int index)
{
  return selection_at (annotations, index)->level_db;
}

const char *
eg_annotations_level_unit (const EgAnnotations *annotations)
{
  return annotations->level_unit;
}

/* Raven knows no quoting, so tabs and line ends within a cell become blanks. In CSV, quotes keep
 * a row that begins with # from being a note. */
static void
append_cell (GString *file, const char *cell, bool is_csv)
{
  const size_t plain = cell ? strcspn (cell, ",\"#\t\r\n") : 0;
  const bool is_formula = cell && eg_cell_is_formula (cell);
  if (!cell || (!cell[plain] && !is_formula)) {
    g_string_append_len (file, cell, (gssize) plain);
    return;
  }
  g_autoptr (GString) text = g_string_new (cell);
  if (is_formula)
    g_string_prepend_c (text, '\'');
  if (!is_csv) {
    g_strdelimit (text->str, "\t\r\n", ' ');
  } else if (strpbrk (text->str, ",\"\r\n") || text->str[0] == '#') {
    g_string_replace (text, "\"", "\"\"", 0);
    g_string_append_c (g_string_prepend_c (text, '"'), '"');
  }
  g_string_append (file, text->str);
}

static void
append_line (GString *file, const GPtrArray *cells, guint columns, bool is_csv)
{
  for (guint column = 0; column < columns; column++) {
    if (column < cells->len)
      append_cell (file, cells->pdata[column], is_csv);
    g_string_append_c (file, column + 1 == columns ? '\n' : is_csv ? ',' : '\t');
  }
}

static char *
to_text (const EgAnnotations *annotations, bool is_csv)
{
  const guint columns = annotations->titles->len;
  GString *file = g_string_new (NULL);
  append_line (file, annotations->titles, columns, is_csv);
  for (guint row = 0; row < annotations->rows->len; row++)
    append_line (file, annotations->rows->pdata[row], columns, is_csv);
  return g_string_free (file, FALSE);
}

char *
eg_annotations_to_csv (const EgAnnotations *annotations)
{
  return to_text (annotations, true);
}

char *
eg_annotations_to_raven (const EgAnnotations *annotations)
{
  return to_text (annotations, false);
}

#include "eg-annotations-private.h"

#include <string.h>

#include "eg-number.h"
#include "eg-table.h"

enum {
  MAX_ROWS = 1000000
};

static const double SAME_DIRECTION_DEG = 0.2; /* two roundings to a tenth apart */

/* Raven's columns that may hold letters: its bookkeeping, and any measurement with a unit. */
static const char RAVENS_OWN[] = "^(selection|view|channel|waypoints|utc|flags"
                                 "|(begin|end)_(file|path|date|clock|hour).*"
                                 "|.*_(s|ms|hz|db|db_.*|deg|u|bits|samples|frames))$";

typedef struct {
  const EgTable *table;
  int columns[EG_COLUMNS]; /* -1 for those that it lacks */
  int other_text_column;
  int row;
  EgAnnotations *annotations;
  GHashTable *item_of_selection; /* from number and times to the index */
  GHashTable *listed;            /* number, times, view and channel of the rows so far */
  int overruled_line;            /* the first whose waypoints contradict its angles, or 0 */
} Reader;

static bool
is_header (const char *const *names)
{
  return g_strv_contains (names, "begin_time_s") && g_strv_contains (names, "end_time_s");
}

/* R writes NA for an empty cell. */
static const char *
cell_at (const EgTable *table, int row, int column)
{
  const char *cell = column < 0 ? "" : eg_table_cell (table, row, column);
  return g_str_equal (cell, "NA") ? "" : cell;
}

static const char *
cell_of (const Reader *reader, EgAnnotationColumn column)
{
  return cell_at (reader->table, reader->row, reader->columns[column]);
}

static bool G_GNUC_PRINTF (3, 4)
    refuse (const Reader *reader, GError **error, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *cause = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: %s"), eg_table_name (reader->table),
                  eg_table_line (reader->table, reader->row), cause);
}

static bool
is_text (const char *cell)
{
  double number;
  for (const char *c = cell; *c; c = g_utf8_next_char (c))
    if (g_unichar_isalpha (g_utf8_get_char (c)))
      return !eg_number_parse (cell, &number) && !g_str_equal (cell, "NaN");
  return false;
}

static int
find_other_text_column (const Reader *reader)
{
  const char *const *names = eg_table_names (reader->table);
  for (int column = 0; names[column]; column++) {
    if (column == reader->columns[EG_COLUMN_TEXT] || column == reader->columns[EG_COLUMN_VERDICT] ||
        g_regex_match_simple (RAVENS_OWN, names[column], 0, 0))
      continue;
    for (int row = 0; row < eg_table_rows (reader->table); row++)
      if (is_text (cell_at (reader->table, row, column)))
        return column;
  }
  return -1;
}

/* "Azimuth" alone may be a compass bearing and "Elevation" a height, so neither is guessed at. */
static void
warn_of_likeness (const Reader *reader, EgAnnotationColumn column, const char *stem,
                  GPtrArray *warnings)
{
  const char *const *names = eg_table_names (reader->table);
  for (int other = 0; reader->columns[column] < 0 && names[other]; other++)
    if (g_str_has_prefix (names[other], stem))
      eg_warn (warnings, _ ("%s: the column “%s” is kept but not used; only “%s” is read"),
               eg_table_name (reader->table), eg_table_titles (reader->table)[other],
               EG_COLUMN_TITLES[column]);
}

static bool
find_columns (Reader *reader, GPtrArray *warnings, GError **error)
{
  const char *const *names = eg_table_names (reader->table);
  for (EgAnnotationColumn column = 0; column < EG_COLUMNS; column++) {
    g_autofree char *name = eg_table_name_of_title (EG_COLUMN_TITLES[column]);
    const int first = reader->columns[column] = eg_table_column (reader->table, name);
    if (first >= 0 && g_strv_contains (names + first + 1, name))
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has two columns “%s”; rename or remove one"),
                      eg_table_name (reader->table), EG_COLUMN_TITLES[column]);
  }
  reader->other_text_column = find_other_text_column (reader);
  warn_of_likeness (reader, EG_COLUMN_LOW, "low_freq", warnings);
  warn_of_likeness (reader, EG_COLUMN_AZIMUTH, "azimuth", warnings);
  return true;
}

static bool
has_pair (const Reader *reader, EgAnnotationColumn first)
{
  return *cell_of (reader, first) || *cell_of (reader, first + 1);
}

/* The numbers in a column and in the one that follows it in EgAnnotationColumn. */
static bool
read_pair (const Reader *reader, EgAnnotationColumn first, double *one, double *other,
           GError **error)
{
  for (EgAnnotationColumn column = first; column <= first + 1; column++) {
    if (!*cell_of (reader, column))
      return refuse (reader, error, _ ("“%s” is missing"), EG_COLUMN_TITLES[column]);
    if (!eg_table_number (reader->table, reader->row, reader->columns[column],
                          column == first ? one : other, NULL))
      return refuse (reader, error,
                     _ ("“%s” is “%.40s”, which is not a plain number such as 1326.5"),
                     EG_COLUMN_TITLES[column], cell_of (reader, column));
  }
  return true;
}

static bool
read_times (const Reader *reader, EgAnnotation *item, GError **error)
{
  if (!read_pair (reader, EG_COLUMN_BEGIN, &item->begin_s, &item->end_s, error))
    return false;
  return item->end_s >= item->begin_s ||
         refuse (reader, error, _ ("the end at %s s lies before the begin at %s s"),
                 eg_number (item->end_s).text, eg_number (item->begin_s).text);
}

/* "1,500" is not 1.5 in a row whose other numbers have decimal points, and the other way round. */
static bool
check_grouping (const Reader *reader, GError **error)
{
  const char *grouped = NULL;
  bool has_point = false, has_comma = false;
  for (EgAnnotationColumn column = EG_COLUMN_BEGIN; column <= EG_COLUMN_HIGH; column++) {
    const char *cell = cell_of (reader, column), *mark = strpbrk (cell, ".,");
    has_point |= mark && *mark == '.';
    has_comma |= mark && *mark == ',';
    if (mark && strlen (mark + 1) == 3 && mark - cell <= 3 && *cell != '0')
      grouped = cell;
  }
  return !(grouped && has_point && has_comma) ||
         refuse (reader, error,
                 _ ("points and commas are mixed, so “%s” may be thousands; save the numbers "
                    "without grouping"),
                 grouped);
}

static bool
read_band (const Reader *reader, EgBand *band, GError **error)
{
  if (!has_pair (reader, EG_COLUMN_LOW))
    return true;
  if (!read_pair (reader, EG_COLUMN_LOW, &band->low_hz, &band->high_hz, error))
    return false;
  return (band->low_hz >= 0 && band->high_hz >= band->low_hz) ||
         refuse (reader, error, _ ("%s to %s Hz is no band; it must rise from 0 Hz or more"),
                 eg_number (band->low_hz).text, eg_number (band->high_hz).text);
}

static bool
add_waypoint (const Reader *reader, GArray *waypoints, double time_s, double azimuth_deg,
              double elevation_deg, GError **error)
{
  if (fabs (azimuth_deg) > 360)
    return refuse (reader, error, _ ("the azimuth %s° is beyond ±360°"),
                   eg_number (azimuth_deg).text);
  if (fabs (elevation_deg) > 90)
    return refuse (reader, error, _ ("the elevation %s° is beyond ±90°"),
                   eg_number (elevation_deg).text);
  if (waypoints->len > 0 &&
      time_s <= g_array_index (waypoints, EgWaypoint, waypoints->len - 1).time_s)
    return refuse (reader, error, _ ("the waypoint at %s s is not later than the one before it"),
                   eg_number (time_s).text);
  const EgWaypoint waypoint = { time_s, eg_direction (azimuth_deg, elevation_deg) };
  g_array_append_val (waypoints, waypoint);
  return true;
}

/* Three numbers between blanks. Units, and the quotes that a spreadsheet adds, are passed over. */
static bool
parse_waypoint (const char *entry, double numbers[3])
{
  g_autoptr (GString) plain = g_string_new (entry);
  g_string_replace (plain, "°", " ", 0);
  g_auto (GStrv) words = g_strsplit_set (g_strdelimit (plain->str, ",", '.'), " s\"", -1);
  int count = 0;
  for (char **word = words; *word; word++)
    if (**word && (count == 3 || !eg_number_parse (*word, &numbers[count++])))
      return false;
  return count == 3;
}

static bool
read_waypoints (const Reader *reader, GArray *waypoints, GError **error)
{
  g_auto (GStrv) entries = g_strsplit (cell_of (reader, EG_COLUMN_WAYPOINTS), "|", -1);
  for (char **entry = entries; *entry; entry++) {
    double numbers[3];
    if (!parse_waypoint (*entry, numbers))
      return refuse (reader, error,
                     _ ("“%.40s” is no waypoint; write time, azimuth and elevation as in "
                        "“1.5 s 30 10 | 4 s 75 -5”"),
                     g_strstrip (*entry));
    if (!add_waypoint (reader, waypoints, numbers[0], numbers[1], numbers[2], error))
      return false;
  }
  return true;
}

static bool
is_same_direction (EgVector a, EgVector b)
{
  return eg_angle_between_deg (a, b) <= SAME_DIRECTION_DEG;
}

static bool
read_direction (Reader *reader, double begin_s, GArray *waypoints, GError **error)
{
  if (!read_waypoints (reader, waypoints, error))
    return false;
  if (!has_pair (reader, EG_COLUMN_AZIMUTH))
    return true;
  double azimuth_deg = 0, elevation_deg = 0;
  if (!read_pair (reader, EG_COLUMN_AZIMUTH, &azimuth_deg, &elevation_deg, error))
    return false;
  if (waypoints->len == 0)
    return add_waypoint (reader, waypoints, begin_s, azimuth_deg, elevation_deg, error);
  if (!reader->overruled_line &&
      !is_same_direction (eg_direction (azimuth_deg, elevation_deg),
                          g_array_index (waypoints, EgWaypoint, 0).direction))
    reader->overruled_line = eg_table_line (reader->table, reader->row);
  return true;
}

/* Raven repeats a selection for each view and channel. Tables that were joined repeat numbers too,
 * but with other times, or in the same view and channel. */
static int
find_item (const Reader *reader, const EgAnnotation *row)
{
  const char *number = cell_of (reader, EG_COLUMN_SELECTION);
  g_autofree char *key = g_strdup_printf ("%s\t%a\t%a", number, row->begin_s, row->end_s);
  const bool is_new_view =
      g_hash_table_add (reader->listed, g_strjoin ("\t", key, cell_of (reader, EG_COLUMN_VIEW),
                                                   cell_of (reader, EG_COLUMN_CHANNEL), NULL));
  gpointer found = NULL;
  if (*number && is_new_view &&
      g_hash_table_lookup_extended (reader->item_of_selection, key, NULL, &found))
    return GPOINTER_TO_INT (found);
  const EgAnnotation item = { .begin_s = row->begin_s, .end_s = row->end_s };
  const int index = eg_annotations_append_item (reader->annotations, item, number);
  g_hash_table_insert (reader->item_of_selection, g_steal_pointer (&key), GINT_TO_POINTER (index));
  return index;
}

static bool
have_same_waypoints (const EgAnnotation *a, const EgAnnotation *b)
{
  bool same = a->waypoint_count == b->waypoint_count;
  for (int i = 0; same && i < a->waypoint_count; i++)
    same = a->waypoints[i].time_s == b->waypoints[i].time_s &&
           is_same_direction (a->waypoints[i].direction, b->waypoints[i].direction);
  return same;
}

/* Other words, such as "unsure", decide nothing. */
static EgVerdict
verdict_of (const Reader *reader)
{
  for (EgVerdict verdict = EG_KEPT; verdict < EG_VERDICTS; verdict++)
    if (g_ascii_strcasecmp (cell_of (reader, EG_COLUMN_VERDICT), EG_VERDICT_WORDS[verdict]) == 0)
      return verdict;
  return EG_UNDECIDED;
}

/* The first of a selection's rows that has a text, a band, a verdict or a direction gives it. */
static bool
take_row (const Reader *reader, const EgAnnotation *row, GError **error)
{
  const int index = find_item (reader, row);
  EgAnnotation *item = &g_array_index (reader->annotations->items, EgAnnotation, index);
  eg_annotations_append_row (reader->annotations, index,
                             eg_table_cells (reader->table, reader->row));
  const char *text = cell_of (reader, EG_COLUMN_TEXT);
  if (!*text)
    text = cell_at (reader->table, reader->row, reader->other_text_column);
  if (!item->text && *text)
    item->text = g_strdup (text);
  if (item->verdict == EG_UNDECIDED)
    item->verdict = verdict_of (reader);
  if (item->band.high_hz == 0)
    item->band = row->band;
  if (item->waypoint_count == 0) {
    item->waypoint_count = row->waypoint_count;
    item->waypoints = g_memdup2 (row->waypoints, row->waypoint_count * sizeof (EgWaypoint));
  }
  return row->waypoint_count == 0 || have_same_waypoints (item, row) ||
         refuse (reader, error, _ ("selection %s has another direction than in an earlier row"),
                 eg_annotations_selection (reader->annotations, index));
}

static bool
read_row (Reader *reader, GError **error)
{
  EgAnnotation row = { 0 };
  g_autoptr (GArray) waypoints = g_array_new (FALSE, FALSE, sizeof (EgWaypoint));
  if (!check_grouping (reader, error) || !read_times (reader, &row, error) ||
      !read_band (reader, &row.band, error) ||
      !read_direction (reader, row.begin_s, waypoints, error))
    return false;
  row.waypoint_count = (int) waypoints->len;
  row.waypoints = (EgWaypoint *) waypoints->data;
  return take_row (reader, &row, error);
}

/* Raven never quotes, but a spreadsheet does where a cell holds a separator or a quote. */
static void
warn_of_quotes (const EgTable *table, GPtrArray *warnings)
{
  for (int row = 0; eg_table_keeps_quotes (table) && row < eg_table_rows (table); row++)
    for (const char *const *cell = eg_table_cells (table, row); *cell; cell++)
      if (**cell == '"' &&
          g_regex_match_simple ("^\"[^\",;]*+([,;]|\"\")([^\"]|\"\")*+\"$", *cell, 0, 0)) {
        eg_warn (warnings,
                 _ ("%s, line %d: the quotes in %.40s are kept as text; if a spreadsheet added "
                    "them, save the table as CSV"),
                 eg_table_name (table), eg_table_line (table, row), *cell);
        return;
      }
}

static void
complete (EgAnnotations *annotations)
{
  for (int i = 0; i < eg_annotations_count (annotations); i++)
    if (!eg_annotations_items (annotations)[i].text)
      eg_annotations_leave_unnamed (annotations, i);
  eg_annotations_column (annotations, EG_COLUMN_TITLES[EG_COLUMN_AZIMUTH]);
  eg_annotations_column (annotations, EG_COLUMN_TITLES[EG_COLUMN_ELEVATION]);
}

EgAnnotations *
eg_annotations_parse (const char *text, const char *path, GPtrArray *warnings, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autoptr (EgTable) table = eg_table_parse_verbatim (
      valid, path, is_header, "Begin Time (s), End Time (s)", MAX_ROWS, error);
  if (!table)
    return NULL;
  g_autoptr (EgAnnotations) annotations = eg_annotations_new_blank ();
  g_autoptr (GHashTable) items = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) listed = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = {
    .table = table, .annotations = annotations, .item_of_selection = items, .listed = listed
  };
  if (!find_columns (&reader, warnings, error))
    return NULL;
  for (const char *const *title = eg_table_titles (table); *title; title++)
    g_ptr_array_add (annotations->titles, g_strdup (*title));
  for (; reader.row < eg_table_rows (table); reader.row++)
    if (!read_row (&reader, error))
      return NULL;
  if (reader.overruled_line)
    eg_warn (warnings,
             _ ("%s, line %d: azimuth and elevation are not those of the first waypoint; the "
                "waypoints count, unless you empty their cell"),
             path, reader.overruled_line);
  warn_of_quotes (table, warnings);
  complete (annotations);
  return g_steal_pointer (&annotations);
}

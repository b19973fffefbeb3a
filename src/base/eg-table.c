#include "eg-table.h"

#include <string.h>

#include "eg-cell.h"
#include "eg-data-resources.h"
#include "eg-number.h"
#include "eg-text.h"

enum {
  MAX_TITLE_ROWS = 200,
  MAX_COLUMNS = 16384
};

struct EgTable {
  char *name;
  GStrv titles;
  GStrv names;
  GPtrArray *rows; /* of GStrv */
  GArray *lines;   /* of int */
  bool keeps_quotes;
  bool has_decimal_point; /* in a number where it can be nothing else, as is the next */
  bool has_decimal_comma;
};

typedef struct {
  const char *at;
  char separator; /* ' ' stands for any run of blanks */
  int line;
  bool is_verbatim;
  bool keeps_quotes;
  guint width; /* of the last row, with its empty cells */
} Scanner;

static char *
trimmed (GString *cell)
{
  g_string_replace (cell, "\xc2\xa0", " ", 0);
  g_string_replace (cell, "\xe2\x80\xaf", " ", 0);
  g_string_replace (cell, "\xe2\x80\x8b", "", 0);
  return g_strstrip (g_string_free (cell, FALSE));
}

static bool
is_separator (const Scanner *scanner, char c)
{
  return c == scanner->separator || (scanner->separator == ' ' && c == '\t');
}

/* A quote that is never closed, or not before a separator, is ordinary text such as an inch mark.
 */
static const char *
closing_quote (const Scanner *scanner)
{
  const char *c = scanner->at + 1;
  while (*c && (*c != '"' || c[1] == '"'))
    c += *c == '"' ? 2 : 1;
  if (!*c)
    return NULL;
  const char next = c[1 + (scanner->separator == ' ' ? 0 : strspn (c + 1, " "))];
  return !next || next == '\n' || is_separator (scanner, next) ? c : NULL;
}

static char *
scan_cell (Scanner *scanner)
{
  GString *cell = g_string_new (NULL);
  scanner->at += strspn (scanner->at, scanner->separator == ' ' ? " \t" : " ");
  const char *close =
      *scanner->at == '"' && !scanner->keeps_quotes ? closing_quote (scanner) : NULL;
  if (close) {
    for (const char *c = scanner->at + 1; c < close; c += *c == '"' ? 2 : 1) {
      scanner->line += *c == '\n';
      g_string_append_c (cell, *c);
    }
    scanner->at = close + 1;
  }
  while (*scanner->at && *scanner->at != '\n' && !is_separator (scanner, *scanner->at))
    g_string_append_c (cell, *scanner->at++);
  if (scanner->is_verbatim && cell->str[0] == '\'' && eg_cell_is_formula (cell->str + 1))
    g_string_erase (cell, 0, 1);
  return trimmed (cell);
}

/* Empty cells at the end are dropped, so an empty row has none. */
static GStrv
scan_row (Scanner *scanner)
{
  GPtrArray *cells = g_ptr_array_new_with_free_func (g_free);
  for (;;) {
    g_ptr_array_add (cells, scan_cell (scanner));
    if (cells->len == MAX_COLUMNS)
      scanner->at += strcspn (scanner->at, "\n");
    if (!*scanner->at || *scanner->at++ == '\n')
      break;
  }
  scanner->line++;
  scanner->width = cells->len;
  while (cells->len > 0 && !*(const char *) cells->pdata[cells->len - 1])
    g_ptr_array_remove_index (cells, cells->len - 1);
  g_ptr_array_add (cells, NULL);
  return (GStrv) g_ptr_array_free (cells, FALSE);
}

char *
eg_table_name_of_title (const char *title)
{
  g_autoptr (GString) spelled = g_string_new (title);
  g_string_replace (spelled, "°", " deg", 0);
  g_string_replace (spelled, "\u00b5", "u", 0); /* micro, or µs would be read as s */
  g_string_replace (spelled, "\u03bc", "u", 0);
  GString *name = g_string_new (NULL);
  bool gap = false;
  for (const char *c = spelled->str; *c; c++) {
    if (g_ascii_isalnum (*c)) {
      if (gap && name->len > 0)
        g_string_append_c (name, '_');
      g_string_append_c (name, g_ascii_tolower (*c));
    }
    gap = !g_ascii_isalnum (*c);
  }
  return g_string_free (name, FALSE);
}

/* The separator is the one that makes some row the header. Leaves the scanner after that row. */
static bool
find_header (EgTable *table, const char *text, EgHeaderTest is_header, Scanner *scanner)
{
  for (const char *separator = ",;\t| "; *separator; separator++) {
    *scanner = (Scanner){ text, *separator, 1, .is_verbatim = scanner->is_verbatim };
    for (int row = 0; *scanner->at && row < MAX_TITLE_ROWS; row++) {
      /* A comment mark before the names is no column of its own. */
      if (*separator == ' ' && *scanner->at == '#')
        scanner->at++;
      const bool is_quoted = *scanner->at == '"';
      g_auto (GStrv) titles = scan_row (scanner);
      g_auto (GStrv) names = g_new0 (char *, g_strv_length (titles) + 1);
      for (int column = 0; titles[column]; column++)
        names[column] = eg_table_name_of_title (titles[column]);
      if (is_header ((const char *const *) names)) {
        table->titles = g_steal_pointer (&titles);
        table->names = g_steal_pointer (&names);
        table->keeps_quotes = scanner->keeps_quotes =
            scanner->is_verbatim && *separator == '\t' && !is_quoted;
        return true;
      }
    }
  }
  return false;
}

/* What a spreadsheet saves for a formula that failed, such as #REF! or #N/A. */
static bool
is_failed_formula (const char *cell)
{
  return g_regex_match_simple ("^#([\\p{Lu}/0¡¿]+[!?]|N/[AD]|NV)$", cell, 0, 0);
}

/* Comments, and the fences of a table that was copied from Markdown. "#1" numbers a row. */
static bool
is_note (const char *const *cells)
{
  if (cells[0][0] != '#')
    return g_str_has_prefix (cells[0], "```");
  return !(cells[1] && g_ascii_isdigit (cells[0][1])) && !is_failed_formula (cells[0]);
}

static bool
parse_number (const char *cell, double *value)
{
  /* Spreadsheets mark a number that is to stay text with an apostrophe. */
  g_autoptr (GString) number = g_string_new (cell + (*cell == '\''));
  g_string_replace (number, ",", ".", 0);
  g_string_replace (number, "°", "", 0);
  return eg_number_parse (number->str, value);
}

/* Such as 1,500 or 12.000,5 or 1 000. Returns the mark after the thousands, or 0. */
static char
grouping_mark (const char *cell)
{
  const char *digits = cell + strspn (cell, "'+-");
  digits += g_str_has_prefix (digits, "−") ? strlen ("−") : 0;
  const size_t count = strspn (digits, G_CSET_DIGITS);
  const char *mark = digits + count;
  return count >= 1 && count <= 3 && *digits != '0' && *mark && strchr (".,' ", *mark) &&
                 strspn (mark + 1, G_CSET_DIGITS) == 3
             ? *mark
             : 0;
}

static void
note_decimal_marks (EgTable *table, GStrv cells)
{
  for (double value; *cells; cells++) {
    const char *mark = strpbrk (*cells, ".,");
    if (!mark)
      continue;
    bool *has_it = *mark == '.' ? &table->has_decimal_point : &table->has_decimal_comma;
    *has_it = *has_it || (!grouping_mark (*cells) && parse_number (*cells, &value));
  }
}

/* A spreadsheet's sums would pass for one more capsule or loudspeaker. */
static bool
check_last_row (const EgTable *table, GError **error)
{
  static const char *const SUMS[] = { "total", "totals", "grand_total", "sum",    "average",
                                      "mean",  "totale", "summe",       "gesamt", NULL };
  const int last = eg_table_rows (table) - 1;
  const char *label = last >= 0 ? eg_table_cell (table, last, 0) : "";
  g_autofree char *name = eg_table_name_of_title (label);
  return !g_strv_contains (SUMS, name) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s, line %d: “%.40s” seems to sum up the other rows; remove or rename it"),
                  table->name, eg_table_line (table, last), label);
}

/* Where the separator also occurs within cells, a surplus cell means that others have moved. */
static bool
check_surplus (const EgTable *table, char separator, int line, GStrv cells, GError **error)
{
  const guint columns = g_strv_length (table->names), count = g_strv_length (cells);
  double value;
  if (count > columns && separator == ',')
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s, line %d: %u cells under a header of %u; if the numbers have decimal "
                       "commas, save the table with semicolons"),
                    table->name, line, count, columns);
  if (count > columns && separator == ' ' && parse_number (cells[columns], &value))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s, line %d: %u cells under a header of %u; name every column, and put "
                       "quotes around a cell that holds a blank"),
                    table->name, line, count, columns);
  return true;
}

static bool
read_rows (EgTable *table, Scanner *scanner, int max_rows, GError **error)
{
  const guint header_width = scanner->width;
  while (*scanner->at) {
    const int line = scanner->line;
    const bool is_literal = scanner->keeps_quotes || (scanner->is_verbatim && *scanner->at == '"');
    g_auto (GStrv) cells = scan_row (scanner);
    if (!cells[0] || (is_note ((const char *const *) cells) && !(is_literal && cells[1])))
      continue;
    if (!check_surplus (table, scanner->separator, line, cells, error))
      return false;
    if (scanner->is_verbatim && g_strv_length (cells) > header_width)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s, line %d: %u cells under a header of %u; name every column"),
                      table->name, line, g_strv_length (cells), header_width);
    if ((int) table->rows->len == max_rows)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has more than %d rows, which is the limit"),
                      table->name, max_rows);
    /* A table that is written again gains numbers with points, whatever its own have. */
    if (!scanner->is_verbatim)
      note_decimal_marks (table, cells);
    g_ptr_array_add (table->rows, g_steal_pointer (&cells));
    g_array_append_val (table->lines, line);
  }
  return scanner->is_verbatim || check_last_row (table, error);
}

static EgTable *
parse (const char *text, const char *name, EgHeaderTest is_header, const char *wanted, int max_rows,
       bool is_verbatim, GError **error)
{
  Scanner scanner = { .is_verbatim = is_verbatim };
  g_autoptr (EgTable) table = g_new0 (EgTable, 1);
  table->name = g_strdup (name);
  table->rows = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);
  table->lines = g_array_new (FALSE, FALSE, sizeof (int));
  if (!find_header (table, text, is_header, &scanner)) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s has no header row with the columns %s"), name,
                  wanted);
    return NULL;
  }
  return read_rows (table, &scanner, max_rows, error) ? g_steal_pointer (&table) : NULL;
}

EgTable *
eg_table_parse (const char *text, const char *name, EgHeaderTest is_header, const char *wanted,
                int max_rows, GError **error)
{
  return parse (text, name, is_header, wanted, max_rows, false, error);
}

EgTable *
eg_table_parse_verbatim (const char *text, const char *name, EgHeaderTest is_header,
                         const char *wanted, int max_rows, GError **error)
{
  return parse (text, name, is_header, wanted, max_rows, true, error);
}

static bool
any_row (G_GNUC_UNUSED const char *const *names)
{
  return true;
}

GBytes *
eg_builtin_bytes (const char *path)
{
  g_autofree char *key = g_strconcat ("/app/earglobe/Earglobe/data/", path, NULL);
  GBytes *bytes = g_resource_lookup_data (eg_data_get_resource (), key, 0, NULL);
  g_assert (bytes);
  return bytes;
}

EgTable *
eg_table_builtin (const char *path)
{
  g_autoptr (GBytes) bytes = eg_builtin_bytes (path);
  return eg_table_parse (g_bytes_get_data (bytes, NULL), path, any_row, "", G_MAXINT, NULL);
}

void
eg_table_free (EgTable *table)
{
  g_free (table->name);
  g_strfreev (table->titles);
  g_strfreev (table->names);
  g_ptr_array_unref (table->rows);
  g_array_unref (table->lines);
  g_free (table);
}

const char *
eg_table_name (const EgTable *table)
{
  return table->name;
}

bool
eg_table_keeps_quotes (const EgTable *table)
{
  return table->keeps_quotes;
}

int
eg_table_rows (const EgTable *table)
{
  return (int) table->rows->len;
}

int
eg_table_line (const EgTable *table, int row)
{
  return g_array_index (table->lines, int, row);
}

const char *const *
eg_table_names (const EgTable *table)
{
  return (const char *const *) table->names;
}

const char *const *
eg_table_titles (const EgTable *table)
{
  return (const char *const *) table->titles;
}

const char *const *
eg_table_cells (const EgTable *table, int row)
{
  return table->rows->pdata[row];
}

int
eg_table_column (const EgTable *table, const char *name)
{
  for (int column = 0; table->names[column]; column++)
    if (g_str_equal (table->names[column], name))
      return column;
  return -1;
}

const char *
eg_table_cell (const EgTable *table, int row, int column)
{
  GStrv cells = table->rows->pdata[row];
  return column < (int) g_strv_length (cells) ? cells[column] : "";
}

bool
eg_table_number (const EgTable *table, int row, int column, double *value, GError **error)
{
  const char *cell = eg_table_cell (table, row, column);
  /* A cell may repeat the unit in its column's name. */
  const char *unit = strrchr (table->names[column], '_');
  const bool has_unit = unit && g_ascii_isalpha (unit[1]) && eg_has_extension (cell, unit + 1);
  g_autofree char *number = g_strndup (cell, strlen (cell) - (has_unit ? strlen (unit + 1) : 0));
  const bool is_number = parse_number (number, value);
  const char mark = grouping_mark (number);
  const bool is_against_others = table->has_decimal_point != table->has_decimal_comma &&
                                 mark == (table->has_decimal_point ? ',' : '.');
  if (is_number && !is_against_others)
    return true;
  if (is_number || (mark && !number[strspn (number, G_CSET_DIGITS "+-.,' ")]))
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s, line %d: %s is “%.40s”, which seems to have a mark between thousands; "
                       "save the numbers without grouping"),
                    table->name, eg_table_line (table, row), table->names[column], cell);
  if (!*cell)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: %s is empty"), table->name,
                    eg_table_line (table, row), table->names[column]);
  return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: %s is “%.40s”, which is not a number"),
                  table->name, eg_table_line (table, row), table->names[column], cell);
}

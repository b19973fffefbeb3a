/* Tables as spreadsheets and people save them: any separator, quotes, decimal commas, titles above
 * the header and empty rows. */
#pragma once

#include "eg-error.h"

typedef struct EgTable EgTable;

/* Whether a row is the header, given its cells as eg_table_column names them. */
typedef bool (*EgHeaderTest) (const char *const *names);

/* Parses decoded text (eg-text.h). `name` and `wanted`, which describes the header, are for
 * messages. More than `max_rows` rows are refused, and so is a last row of totals. */
EgTable *eg_table_parse (const char *text, const char *name, EgHeaderTest is_header,
                         const char *wanted, int max_rows, GError **error);

/* The same for a table whose every cell is to be written again. Between tabs, quotes are plain text
 * unless the header has them too. A cell beyond the header's last separator is refused. The
 * apostrophe before a formula (eg-cell.h) is dropped. */
EgTable *eg_table_parse_verbatim (const char *text, const char *name, EgHeaderTest is_header,
                                  const char *wanted, int max_rows, GError **error);

/* A file that is built into the program, by its path under data/. */
GBytes *eg_builtin_bytes (const char *path);

/* Such a table. Its first row is the header. */
EgTable *eg_table_builtin (const char *path);

void eg_table_free (EgTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTable, eg_table_free)

const char *eg_table_name (const EgTable *table);
int eg_table_rows (const EgTable *table);

/* Whether quotes were taken as plain text. */
bool eg_table_keeps_quotes (const EgTable *table);

/* The row's line in the file, from 1. */
int eg_table_line (const EgTable *table, int row);

/* Names are in lower case with underscores: "Azimuth (°)" is "azimuth_deg". */
const char *const *eg_table_names (const EgTable *table);

/* The name of a column with this title. Free with g_free. */
char *eg_table_name_of_title (const char *title);

/* The header as the file spells it, and a row; both end with NULL after their last filled cell. */
const char *const *eg_table_titles (const EgTable *table);
const char *const *eg_table_cells (const EgTable *table, int row);

/* -1 if there is no such column. */
int eg_table_column (const EgTable *table, const char *name);

/* "" where the row is shorter than the header. */
const char *eg_table_cell (const EgTable *table, int row, int column);

/* Fails with the line, the column and the cell. "1,500" is refused where the other numbers have
 * decimal points, and the other way round. */
bool eg_table_number (const EgTable *table, int row, int column, double *value, GError **error);

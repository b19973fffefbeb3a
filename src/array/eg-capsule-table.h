/* The columns of a geometry table. */
#pragma once

#include "eg-array.h"
#include "eg-table.h"

/* `text` is decoded (eg-text.h), and `name` is for messages. */
EgTable *eg_capsule_table_parse (const char *text, const char *name, GError **error);

/* The same for loudspeakers, whose elevations may be left out. */
EgTable *eg_direction_table_parse (const char *text, const char *name, GError **error);

/* Fills the array's capsules. Lengths are in `unit_m`, or if that is NAN in the unit that their
 * column names. A table of directions alone gives positions of length 1. */
bool eg_capsule_table_read (const EgTable *table, double unit_m, EgArray *array, bool *has_lengths,
                            GError **error);

/* For other tables that have such columns. */
bool eg_names_hold_direction (const char *const *names);
bool eg_direction_table_row (const EgTable *table, int row, EgVector *direction, GError **error);

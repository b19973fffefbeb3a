/* Keeps a spreadsheet from running a table's text. */
#pragma once

#include <stdbool.h>

/* Whether the cell must be written after an apostrophe: it starts with =, +, - or @, and is neither
 * one sign nor numbers. Apostrophes before that are passed over, so that taking one off such a cell
 * always gives back what was written. */
bool eg_cell_is_formula (const char *cell);

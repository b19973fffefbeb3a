/* What the names of several files say about their order. */
#pragma once

#include "eg-error.h"

/* Undoes a shell's sorting (ch1, ch10, ch2), with a warning. Keeps any other order. */
void eg_file_order_mend (const char **paths, int count, GPtrArray *warnings);

/* By their names, with 2 before 10. */
void eg_file_order_sort (const char **paths, int count);

/* What changes when a file does. */
#pragma once

#include <glib.h>

/* Appends a line for the file, or for a folder one for each entry. `path` may be NULL. */
void eg_file_stamp (GString *stamp, const char *path);

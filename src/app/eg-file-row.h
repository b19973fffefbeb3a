/* A row that names a file, with buttons to choose and to remove it. Its properties are "path",
 * "suffixes" as in EgChoice, and the "placeholder" that shows without a file. */
#pragma once

#include <adwaita.h>

#define EG_TYPE_FILE_ROW (eg_file_row_get_type ())
G_DECLARE_FINAL_TYPE (EgFileRow, eg_file_row, EG, FILE_ROW, AdwActionRow)

/* NULL for none. */
const char *eg_file_row_path (EgFileRow *self);
void eg_file_row_set_path (EgFileRow *self, const char *path);

/* Lets the user choose several files, of which "path" is the first. Lists end with NULL. */
void eg_file_row_take_several (EgFileRow *self);
const char *const *eg_file_row_paths (EgFileRow *self);
void eg_file_row_set_paths (EgFileRow *self, const char *const *paths);

/* As its button does. */
void eg_file_row_choose (EgFileRow *self);

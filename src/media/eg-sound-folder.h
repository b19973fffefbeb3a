/* The sound files of a folder, as a recorder leaves them on its card. */
#pragma once

#include "eg-error.h"

/* Adds their paths, and those of its folders two levels down, in the order of their names and
 * numbers. Hidden files are passed over. Fails if there is none. */
bool eg_sound_folder_list (const char *folder, GStrvBuilder *paths, GError **error);

/* Which of the files that a user opened are sound, and which are the picture. */
#pragma once

#include "eg-settings.h"

/* Whether opening them would replace the document, rather than only its panorama. */
bool eg_paths_hold_recording (const char *const *paths);

/* In the order of their names, since a dialog or a drop gives files in any order. */
void eg_paths_put_background (EgSettings *settings, const char *const *paths);

/* Returns the background and the rig among the files, and adds the others to `sounds`. Those that
 * were opened before any recording still count. */
EgSettings *eg_paths_sort_out (const EgSettings *old, const char *const *paths, GPtrArray *sounds);

/* A copy of the command line in which no file that exists, such as "take:1.wav", reads as a URI. */
GStrv eg_arguments_as_paths (const char *const *arguments);

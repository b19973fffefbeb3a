/* The project file: settings as JSON, with paths relative to the file. docs/formats.md has it. */
#pragma once

#include "eg-settings.h"

/* The settings for what the user opened: one project file, or a recording's files. `paths` ends
 * with NULL. */
EgSettings *eg_project_open (const char *const *paths, GError **error);

/* Does not replace a file that this release cannot open: it may be newer, or worth mending. */
bool eg_project_save (const EgSettings *settings, const char *path, GError **error);

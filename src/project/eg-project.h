/* The project file: settings as JSON, with paths relative to the file. docs/formats.md has it. */
#pragma once

#include "eg-settings.h"

/* The settings for what the user opened: one project file, a take's folder, or a recording's files
 * and folders of files.
 * `paths` ends with NULL. */
EgSettings *eg_project_open (const char *const *paths, GError **error);

/* The project file that a path stands for: itself, or that of the take in that folder. NULL if
 * there is none. Free with g_free. */
char *eg_project_path (const char *path);

/* Does not replace a file that this release cannot open: it may be newer, or worth mending. */
bool eg_project_save (const EgSettings *settings, const char *path, GError **error);

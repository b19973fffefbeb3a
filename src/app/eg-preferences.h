/* What the application remembers from one run to the next. */
#pragma once

#include <gio/gio.h>

/* Borrowed. NULL where the schema is neither installed nor in the program's build folder. */
GSettings *eg_preferences (void);

/* Paths, the latest first. */
GStrv eg_recent_projects (void);
void eg_recent_projects_add (const char *path);

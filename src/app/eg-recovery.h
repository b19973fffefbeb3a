/* A copy of unsaved work that outlasts a crash. It is a project in a folder of its own, under
 * "earglobe/unsaved" in the user's state folder. A running window holds a lock on that folder, so
 * one without a lock was left behind. */
#pragma once

#include "eg-settings.h"

typedef struct EgRecovery EgRecovery;

EgRecovery *eg_recovery_new (void);

/* Removes the copy, and waits for that. */
void eg_recovery_free (EgRecovery *recovery);

/* On another thread, replaces the copy, or removes it for NULL settings. `project` is where the
 * work was last saved, or NULL. */
void eg_recovery_keep (EgRecovery *recovery, const EgSettings *settings, const char *project);

/* The folders that were left behind, and the work in one of them. `project` is written. */
GStrv eg_recovery_list (void);
EgSettings *eg_recovery_read (const char *folder, char **project, GError **error);

/* Makes such a folder this recovery's own. False if another window was quicker. */
bool eg_recovery_adopt (EgRecovery *recovery, const char *folder);

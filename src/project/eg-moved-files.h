/* Files of a project that are no longer where it says. */
#pragma once

#include "eg-settings.h"

/* The first of them, the recording's before the others; or NULL. Borrowed. */
const char *eg_settings_missing_file (const EgSettings *settings);

/* Says where that first one is now. Other missing files follow if they moved along with it, or lie
 * beside it. */
void eg_settings_relocate (EgSettings *settings, const char *found);

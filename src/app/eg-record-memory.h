/* The recorder's set-up, from one run to the next. */
#pragma once

#include "eg-desk.h"
#include "eg-settings.h"

/* A camera whose address holds a password is not stored. */
void eg_remember_set_up (EgDesk *desk, const EgSettings *settings);

/* Opens the sound input, but no camera, and returns the settings. */
EgSettings *eg_recall_set_up (EgDesk *desk);

GStrv eg_remembered_cameras (void);

/* Where takes go; at first the folder Earglobe among the user's documents. Free with g_free. */
char *eg_remembered_folder (void);
void eg_remember_folder (const char *folder);

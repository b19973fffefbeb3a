/* A new take's folder, and the names of the files in it. Nothing that exists is replaced. */
#pragma once

#include "eg-settings.h"

/* Whether a setting describes a take before there is one. */
bool eg_take_has_setting (EgSettingId id);

/* Refuses, before any device is opened, a folder that holds anything. */
bool eg_take_folder_check (const char *folder, GError **error);

/* "STEM-001" in `parent`, or the number after the highest there. Free with g_free. */
char *eg_take_folder_next (const char *parent, const char *stem);

bool eg_take_folder_create (const char *folder, GError **error);

/* The folder's own name with this ending, inside it. Free with g_free. */
char *eg_take_folder_file (const char *folder, const char *ending);

/* The settings of the take's project. The files that they name are copied into the folder, so that
 * it opens on any computer. */
EgSettings *eg_take_folder_furnish (const char *folder, const EgSettings *settings, GError **error);

/* A recording and the settings chosen for it: all that a job needs. Values are kept as the text
 * that the command line takes, and are checked as they are set. */
#pragma once

#include "eg-direction.h"
#include "eg-error.h"
#include "eg-setting-table.h"

typedef struct EgSettings EgSettings;

EgSettings *eg_settings_new (void);
EgSettings *eg_settings_copy (const EgSettings *settings);
void eg_settings_free (EgSettings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSettings, eg_settings_free)

/* The recording's files, ended by NULL. */
void eg_settings_set_recording (EgSettings *settings, const char *const *paths);
const char *const *eg_settings_recording (const EgSettings *settings);

/* The project file that the settings came from, which no output may replace. */
void eg_settings_set_origin (EgSettings *settings, const char *path);

/* Unsets the setting's rivals. NULL unsets the setting, and a flag takes "true" or "false". A value
 * that is refused changes nothing. */
bool eg_settings_set (EgSettings *settings, EgSettingId id, const char *text, GError **error);

/* For a setting of several paths. The list ends with NULL, and an empty one unsets it. */
void eg_settings_set_paths (EgSettings *settings, EgSettingId id, const char *const *paths);

/* All that is set, ended by NULL; eg_settings_text gives the first. */
const char *const *eg_settings_texts (const EgSettings *settings, EgSettingId id);

/* A span or a pair from x and y, or a triple. What is refused changes nothing. */
void eg_settings_set_numbers (EgSettings *settings, EgSettingId id, EgVector numbers, int decimals);

/* Sets all that `other` has. A new array, kind of input or file of filters unsets what described
 * the old one, and so do new clips. */
void eg_settings_override (EgSettings *settings, const EgSettings *other);

/* Whether both have a background, and those differ by name. A clip that has only moved still starts
 * when it did. */
bool eg_settings_name_other_clips (const EgSettings *settings, const EgSettings *others);

/* Unsets all that is in none of these groups. */
void eg_settings_keep (EgSettings *settings, EgSettingGroup groups);

/* Whether it is set, rather than left at its default. */
bool eg_settings_has (const EgSettings *settings, EgSettingId id);

bool eg_settings_agree (const EgSettings *a, const EgSettings *b, EgSettingId id);

/* In the recording, and in every setting of these groups. */
bool eg_settings_agree_in (const EgSettings *a, const EgSettings *b, EgSettingGroup groups);

/* Each gives the default of a setting that is not set; without one, NULL, NAN, -1 or false. */
const char *eg_settings_text (const EgSettings *settings, EgSettingId id);
double eg_settings_number (const EgSettings *settings, EgSettingId id);
int eg_settings_choice (const EgSettings *settings, EgSettingId id);
bool eg_settings_flag (const EgSettings *settings, EgSettingId id);
EgVector eg_settings_triple (const EgSettings *settings, EgSettingId id);

/* Refuses a pair whose second number is no elevation. */
bool eg_settings_check_direction (const EgSettings *settings, EgSettingId id, GError **error);

/* A hydrophone's, as a figure or as a table. */
bool eg_settings_have_sensitivity (const EgSettings *settings);

/* Unless it is set, water if they have such a sensitivity and else air. */
EgMedium eg_settings_medium (const EgSettings *settings);

/* Leaves alone an end that is not set. */
void eg_settings_span (const EgSettings *settings, EgSettingId id, double *low, double *high);

/* Returns how many there are.
 *
 * channels: [EG_MAX_CHANNELS], from 0, written
 */
int eg_settings_channels (const EgSettings *settings, EgSettingId id, int *channels);

/* Returns how many there are.
 *
 * numbers: [EG_MAX_LENSES], written
 */
int eg_settings_list (const EgSettings *settings, EgSettingId id, double *numbers);

/* Whether the value is set and names a file. */
bool eg_settings_is_path (const EgSettings *settings, EgSettingId id);

/* Absolute, and free of "..". Its folder's links are followed, since ".." leads up from where a
 * folder really is. Free with g_free. */
char *eg_path_resolve (const char *path);

/* Does that to every path. */
void eg_settings_resolve_paths (EgSettings *settings);

/* Refuses an output that cannot be written, or that would replace a file that these settings read.
 */
bool eg_settings_check_output (const EgSettings *settings, const char *path, GError **error);

/* The options that are set, as a shell would take them; files by their names alone, and no table
 * of annotations. */
char *eg_settings_to_options (const EgSettings *settings);

/* The same for a command that runs from any folder. */
char *eg_settings_to_arguments (const EgSettings *settings);

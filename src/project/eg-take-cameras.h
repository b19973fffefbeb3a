/* A running take's cameras: their files, their entries in its log, and their place in its project.
 * `feeds` are EgCameraFeed, in the order of the log's cameras. */
#pragma once

#include "eg-progress.h"
#include "eg-settings.h"
#include "eg-take-log.h"

/* Refuses settings with which the project could not show their pictures. */
bool eg_take_cameras_check (const GPtrArray *feeds, const EgSettings *settings, GError **error);

/* Gives each a file and an entry. After a failure, those that have an entry must still be ended. */
bool eg_take_cameras_begin (const GPtrArray *feeds, const char *folder, EgTakeLog *log,
                            GError **error);

/* origin_s: the take's start on the monotonic clock */
void eg_take_cameras_follow (const GPtrArray *feeds, double origin_s, EgTakeLog *log);

/* Waits until the disk has their pictures. */
void eg_take_cameras_sync (const GPtrArray *feeds);

/* Waits for the pictures up to the sound's end, which come a little later, and closes the files. */
void eg_take_cameras_end (const GPtrArray *feeds, EgTakeLog *log);

/* A camera's own delay does not show on the clock, but does in its sound, if it has any.
 *
 * settings: the take's
 */
void eg_take_cameras_refine (const char *folder, const EgSettings *settings, EgTakeLog *log,
                             const EgProgress *progress);

/* Makes those that have given a picture the background. A rig needs them all, or is unset. */
void eg_take_cameras_place (const EgTakeLog *log, const char *folder, EgSettings *settings);

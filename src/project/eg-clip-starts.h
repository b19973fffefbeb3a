/* When each of a rig's clips starts. */
#pragma once

#include "eg-progress.h"

/* By the sound that they share. A clip that cannot be aligned draws a warning, is taken to start
 * with the one before it, and leaves `*is_sure` false. Fails only if it is cancelled.
 *
 * paths:    ended by NULL
 * starts_s: [paths], written; the first is 0
 */
bool eg_clip_starts_find (const char *const *paths, double *starts_s, bool *is_sure,
                          const EgProgress *progress, GPtrArray *warnings, GError **error);

/* The annotations that a review has kept, as a table and as clips. Both jobs refuse a table of
 * which none is kept, and the setting "trim" plays no part in them. */
#pragma once

#include "eg-annotations.h"
#include "eg-progress.h"
#include "eg-settings.h"

/* With directions, as eg_annotate_job finds them. */
EgAnnotations *eg_kept_table_job (const EgSettings *settings, const EgProgress *progress,
                                  GPtrArray *warnings, GError **error);

/* Writes a video of each, in its band and with the setting "margin" around it, into a folder that
 * is made if need be. A file that is there already is left, with a warning. If the job fails or is
 * cancelled, the clips that were finished stay. Returns the paths that were written. */
GPtrArray *eg_kept_clips_job (const EgSettings *settings, const char *folder,
                              const EgProgress *progress, GPtrArray *warnings, GError **error);

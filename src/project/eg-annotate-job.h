/* Finds where annotated sounds came from. */
#pragma once

#include "eg-annotations.h"
#include "eg-progress.h"
#include "eg-settings.h"

bool eg_settings_have_annotations (const EgSettings *settings);

/* Their table as it stands, from its file or its text; or an empty one. */
EgAnnotations *eg_annotations_of_settings (const EgSettings *settings, GPtrArray *warnings,
                                           GError **error);

EgAnnotations *eg_annotations_read (const char *path, GPtrArray *warnings, GError **error);

/* With tabs, or with commas if the name ends in ".csv". Replaces its target when complete. */
bool eg_annotations_write (const EgAnnotations *annotations, const char *path, GError **error);

/* Reads the settings' table. Each that has no direction and overlaps `from_s` to `to_s` gets that
 * of the strongest source in its own time and band, if there is one. The setting "trim" plays no
 * part. Without a table the result is empty, and the recording is opened only if there is something
 * to find. */
EgAnnotations *eg_annotate_job (const EgSettings *settings, double from_s, double to_s,
                                const EgProgress *progress, GPtrArray *warnings, GError **error);

/* The same for a table that has been read, which is left as it is and may be the result. */
EgAnnotations *eg_annotate_table (EgAnnotations *table, const EgSettings *settings, double from_s,
                                  double to_s, const EgProgress *progress, GPtrArray *warnings,
                                  GError **error);

/* The same for the seconds of the setting "trim". */
EgAnnotations *eg_annotate_job_in_trim (const EgSettings *settings, const EgProgress *progress,
                                        GPtrArray *warnings, GError **error);

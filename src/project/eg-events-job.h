/* Finds the sounds that rise above the background, and where they came from. */
#pragma once

#include "eg-annotations.h"
#include "eg-progress.h"
#include "eg-settings.h"

/* Those that begin within the trim, as the table that a survey writes. */
EgAnnotations *eg_events_job (const EgSettings *settings, const EgProgress *progress,
                              GPtrArray *warnings, GError **error);

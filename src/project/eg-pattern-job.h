/* The microphone patterns of a ring, by each law, and their plots. */
#pragma once

#include "eg-pattern-plot.h"
#include "eg-settings.h"

EgPattern eg_pattern_of (const EgSettings *settings, EgPanningLaw law, int channels);

/* Writes the plots if there is a path. */
bool eg_pattern_job (const EgSettings *settings, const char *path, EgPatternPlot *result,
                     GError **error);

/* A ring's patterns side by side, each over the active intensity that it makes around the listener.
 */
#pragma once

#include "eg-drawing.h"
#include "eg-pattern.h"

typedef struct {
  EgPattern patterns[EG_LAWS];
  double source_deg;
  double frequency_hz;
} EgPatternPlot;

GBytes *eg_pattern_plot_export (const EgPatternPlot *plot, const char *settings,
                                EgFigureFormat format, GError **error);

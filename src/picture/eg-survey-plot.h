/* A survey on one page: the long-term spectrogram, the level and the bearing against time. */
#pragma once

#include "eg-drawing.h"
#include "eg-lettering.h"
#include "eg-long-term.h"

/* Texts are as eg_lettering_clean leaves them. */
typedef struct {
  const EgLongTerm *long_term;
  const char *title;
  const char *unit;
  double first_utc_s; /* since 1970, or NAN */
  bool is_density;
  bool is_by_compass; /* or else angles are azimuths */
  bool has_events;
} EgSurveyPlot;

GBytes *eg_survey_plot_export (const EgSurveyPlot *plot, EgFigureFormat format, GError **error);

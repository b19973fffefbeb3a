/* From complete journals to a survey's table, events and plot. */
#pragma once

#include "eg-error.h"

/* Each may be NULL. */
typedef struct {
  const char *table;
  const char *events;
  const char *plot;
} EgSurveyOutputs;

typedef struct {
  gint64 steps;
  gint64 empty_steps;
  gint64 resumed_steps;
  gint64 events; /* −1 if none were looked for */
  double sound_s;
  char first_utc[32]; /* empty if it is unknown, as is its source */
  char utc_from[8];
  char unit[32];
  double rms_db; /* over all the sound */
} EgSurveySummary;

/* journals: in order, ended by NULL */
bool eg_survey_write (const char *const *journals, const EgSurveyOutputs *outputs,
                      EgSurveySummary *summary, GPtrArray *warnings, GError **error);

/* The same for all the shards of one survey, in any order. */
bool eg_survey_merge (const char *const *shards, const EgSurveyOutputs *outputs,
                      EgSurveySummary *summary, GPtrArray *warnings, GError **error);

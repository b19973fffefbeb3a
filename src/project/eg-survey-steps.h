/* The rows of a survey's table. docs/survey.md has the columns. */
#pragma once

#include "eg-surveyed.h"

typedef struct EgSurveySteps EgSurveySteps;

/* `surveyed` must outlive the result. */
EgSurveySteps *eg_survey_steps_new (const EgSurveyed *surveyed, GPtrArray *warnings);
void eg_survey_steps_free (EgSurveySteps *steps);

gint64 eg_survey_steps_count (const EgSurveySteps *steps);

/* From the first of these steps to the last. */
EgStretch eg_survey_steps_span (const EgSurveySteps *steps, gint64 first, gint64 end);

/* Both append a line. */
void eg_survey_steps_append_header (const EgSurveySteps *steps, GString *table);
bool eg_survey_steps_append_row (EgSurveySteps *steps, gint64 index, GString *table,
                                 GCancellable *cancellable, GPtrArray *warnings, GError **error);

/* The threads of a survey. Each takes one chunk of the recording at a time, and the results come
 * out in order. */
#pragma once

#include "eg-event-finder.h"
#include "eg-survey-steps.h"

typedef struct {
  EgSurveyed *surveyed;
  EgSurveySteps *steps; /* NULL unless they are wanted, as is the finder */
  EgEventFinder *finder;
} EgSurveyor;

typedef struct EgSurveyCrew EgSurveyCrew;

EgSurveyCrew *eg_survey_crew_new (const EgSettings *settings, bool wants_steps, bool wants_events,
                                  GPtrArray *warnings, GError **error);
void eg_survey_crew_free (EgSurveyCrew *crew);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSurveyCrew, eg_survey_crew_free)

/* For what all of them know. */
const EgSurveyor *eg_survey_crew_first (const EgSurveyCrew *crew);

/* The work is counted in steps, or without those in the finder's pieces. */
gint64 eg_survey_crew_units (const EgSurveyCrew *crew);

typedef struct {
  gint64 end_unit;
  GString *rows;     /* lines of the table */
  GPtrArray *events; /* as eg_event_finder_find gives them */
  GPtrArray *warnings;
} EgSurveyChunk;

typedef bool (*EgChunkFunc) (const EgSurveyChunk *chunk, gpointer user_data, GError **error);

/* `take` is called on this thread. */
bool eg_survey_crew_run (EgSurveyCrew *crew, gint64 first_unit, gint64 end_unit, EgChunkFunc take,
                         gpointer user_data, const EgProgress *progress, GError **error);

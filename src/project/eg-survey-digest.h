/* What a survey's rows and events come to: a summary and a plot, in a memory that does not grow. */
#pragma once

#include "eg-survey-journal.h"
#include "eg-survey-merge.h"

typedef struct EgSurveyDigest EgSurveyDigest;

EgSurveyDigest *eg_survey_digest_new (bool plots);
void eg_survey_digest_free (EgSurveyDigest *digest);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSurveyDigest, eg_survey_digest_free)

/* In the order of time, with each kind of columns once. False for an entry that no survey writes.
 */
bool eg_survey_digest_add (EgSurveyDigest *digest, EgEntryKind kind, const char *text);

/* It has no count of events. Warns of the rows' flags. */
EgSurveySummary eg_survey_digest_sum_up (const EgSurveyDigest *digest, GPtrArray *warnings);

bool eg_survey_digest_plot (EgSurveyDigest *digest, const char *path, GError **error);

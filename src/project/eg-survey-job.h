/* Levels, bearings and events of any length of sound, in one run or in shards. */
#pragma once

#include "eg-progress.h"
#include "eg-share.h"
#include "eg-survey-merge.h"

/* Works in the table's name plus ".partial", from which the same call resumes after any failure.
 * For a share, the table is a shard. */
bool eg_survey_job (const EgSettings *settings, EgShare share, const EgSurveyOutputs *outputs,
                    EgSurveySummary *summary, const EgProgress *progress, GPtrArray *warnings,
                    GError **error);

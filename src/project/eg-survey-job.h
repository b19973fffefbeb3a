/* Levels, bearings and events of any length of sound, in one run or in shards. */
#pragma once

#include "eg-progress.h"
#include "eg-settings.h"
#include "eg-survey-merge.h"

typedef struct {
  int shard;  /* from 1 */
  int shards; /* 0 for a whole survey */
} EgShare;

/* Of "K/N". */
bool eg_share_parse (const char *text, EgShare *share, GError **error);

/* Works in the table's name plus ".partial", from which the same call resumes after any failure.
 * For a share, the table is a shard. */
bool eg_survey_job (const EgSettings *settings, EgShare share, const EgSurveyOutputs *outputs,
                    EgSurveySummary *summary, const EgProgress *progress, GPtrArray *warnings,
                    GError **error);

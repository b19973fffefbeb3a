/* A survey's shards, as they are merged, plotted and resumed. */
#include "eg-fuzz.h"
#include "eg-survey-journal.h"
#include "eg-survey-merge.h"
#include "eg-test.h"

bool
eg_fuzz_shards (const char *bytes, size_t size)
{
  const char *const shards[] = { eg_test_write ("shard.csv", bytes, (gssize) size), NULL };
  const EgSurveyOutputs outputs = { .table = "survey.csv", .plot = "survey.svg" };
  GError *error = NULL;
  EgSurveySummary summary;
  const bool is_taken =
      eg_fuzz_outcome (eg_survey_merge (shards, &outputs, &summary, NULL, &error), &error);
  gint64 done = 0;
  g_autoptr (EgJournal) journal =
      eg_journal_resume (shards[0], &(EgShardName){ 1, 1, "abc" }, 2, &done, NULL, &error);
  eg_fuzz_outcome (journal, &error);
  g_assert_true (done >= 0 && done <= 2);
  return is_taken;
}

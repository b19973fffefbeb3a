/* Runs surveys and reads what they write. */
#pragma once

#include <glib/gstdio.h>

#include "eg-project.h"
#include "eg-reef.h"
#include "eg-survey-job.h"
#include "eg-table.h"
#include "eg-takes.h"

typedef struct {
  EgSurveySummary summary;
  GPtrArray *warnings;
  char *table_text;
  char *events_text;
  EgTable *table;
  EgTable *events;
} Survey;

static inline void
survey_clear (Survey *survey)
{
  g_clear_pointer (&survey->warnings, g_ptr_array_unref);
  g_free (survey->table_text);
  g_free (survey->events_text);
  g_clear_pointer (&survey->table, eg_table_free);
  g_clear_pointer (&survey->events, eg_table_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Survey, survey_clear)

static const EgSurveyOutputs OUTPUTS = { "levels.csv", "events.txt", NULL };

static inline bool
is_header (const char *const *names)
{
  return g_strv_contains (names, "utc");
}

static inline void
read_outputs (Survey *survey)
{
  g_assert_true (g_file_get_contents (OUTPUTS.table, &survey->table_text, NULL, NULL));
  g_assert_true (g_file_get_contents (OUTPUTS.events, &survey->events_text, NULL, NULL));
  survey->table = eg_table_parse (survey->table_text, "", is_header, "", 1000, NULL);
  survey->events = eg_table_parse (survey->events_text, "", is_header, "", 1000, NULL);
  g_remove (OUTPUTS.table);
  g_remove (OUTPUTS.events);
}

static inline EgSettings *
settings_of (const char *file_or_folder, const char *pairs)
{
  g_autoptr (EgSettings) opened =
      eg_project_open ((const char *const[]){ file_or_folder, NULL }, NULL);
  EgSettings *settings = eg_take_settings ("", pairs);
  eg_settings_set_recording (settings, eg_settings_recording (opened));
  return settings;
}

static inline Survey
survey_of (const char *path, const char *pairs)
{
  g_test_message ("%s %s", path, pairs);
  g_autoptr (EgSettings) settings = settings_of (path, pairs);
  g_autoptr (GError) error = NULL;
  Survey survey = { .warnings = eg_warnings_new () };
  eg_survey_job (settings, (EgShare){ 0 }, &OUTPUTS, &survey.summary, NULL, survey.warnings,
                 &error);
  g_assert_no_error (error);
  read_outputs (&survey);
  return survey;
}

/* In the first column whose name starts so. */
static inline const char *
cell (const EgTable *table, int row, const char *start)
{
  g_assert_cmpint (row, <, eg_table_rows (table));
  for (int column = 0; eg_table_names (table)[column]; column++)
    if (g_str_has_prefix (eg_table_names (table)[column], start))
      return eg_table_cell (table, row, column);
  g_error ("No column %s", start);
}

/* NAN for an empty cell. */
static inline double
number (const EgTable *table, int row, const char *start)
{
  const char *text = cell (table, row, start);
  return *text ? g_ascii_strtod (text, NULL) : NAN;
}

static inline EgVector
direction_in (const EgTable *table, int row)
{
  return eg_direction (number (table, row, "azimuth"), number (table, row, "elevation"));
}

static inline EgReef *
reef_with_calls (int seconds, double snaps_per_s, double above_db, int seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  EgReef *reef = eg_reef_new (seconds, snaps_per_s, random);
  eg_reef_add_calls (reef, above_db, random);
  return reef;
}

#include "eg-events-job.h"

#include "eg-survey-crew.h"

typedef struct {
  GString *table;
  int count;
  GPtrArray *warnings;
} Harvest;

static bool
gather (const EgSurveyChunk *chunk, gpointer user_data, G_GNUC_UNUSED GError **error)
{
  Harvest *harvest = user_data;
  for (guint i = 0; i < chunk->events->len; i++)
    g_string_append_printf (harvest->table, "%d\t%s\n", ++harvest->count,
                            (const char *) chunk->events->pdata[i]);
  eg_warn_all (harvest->warnings, chunk->warnings);
  return true;
}

EgAnnotations *
eg_events_job (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
               GError **error)
{
  g_autoptr (EgSurveyCrew) crew = eg_survey_crew_new (settings, false, true, warnings, error);
  if (!crew)
    return NULL;
  g_autofree char *header = eg_event_finder_header (eg_survey_crew_first (crew)->finder);
  g_autoptr (GString) table = g_string_new (header);
  return eg_survey_crew_run (crew, 0, eg_survey_crew_units (crew), gather,
                             &(Harvest){ table, 0, warnings }, progress, error)
             ? eg_annotations_parse (table->str, _ ("Events"), warnings, error)
             : NULL;
}

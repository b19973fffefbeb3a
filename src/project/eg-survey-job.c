#include "eg-survey-job.h"

#include <errno.h>
#include <glib/gstdio.h>

#include "eg-survey-journal.h"

static EgShardName
name_of (const EgSurveyor *own, EgShare share)
{
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  g_checksum_update (checksum,
                     (const guchar *) (own->finder ? EG_VERSION " with events" : EG_VERSION), -1);
  eg_share_sum_up (own->surveyed->settings, checksum);
  eg_recording_sum_up (own->surveyed->input->recording, checksum);
  EgShardName name = { MAX (1, share.shard), MAX (1, share.shards), "" };
  g_strlcpy (name.survey, g_checksum_get_string (checksum), sizeof name.survey);
  return name;
}

static void
begin_journal (EgJournal *journal, const EgSurveyor *own, const GPtrArray *warnings)
{
  const EgSurveyed *surveyed = own->surveyed;
  g_autoptr (GString) columns = g_string_new (NULL);
  eg_survey_steps_append_header (own->steps, columns);
  eg_journal_add (journal, EG_ENTRY_COLUMNS, columns->str);
  g_autofree char *event_columns = own->finder ? eg_event_finder_header (own->finder) : NULL;
  if (event_columns)
    eg_journal_add (journal, EG_ENTRY_EVENT_COLUMNS, event_columns);
  g_autofree char *title =
      g_strdup_printf ("%s%s, %s–%s Hz", surveyed->input->info->name,
                       surveyed->input->info->tags.simulated ? _ (" (simulated)") : "",
                       eg_number_fixed (surveyed->band.low_hz, 0).text,
                       eg_number_fixed (surveyed->band.high_hz, 0).text);
  eg_journal_add (journal, EG_ENTRY_TITLE, title);
  for (guint i = 0; i < warnings->len; i++)
    eg_journal_add (journal, EG_ENTRY_WARNING, warnings->pdata[i]);
}

static EgSurveyCrew *
hire (const EgSettings *settings, bool wants_events, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSettings) own = eg_settings_copy (settings);
  eg_settings_keep (own, EG_TAKEN_BY_SURVEY);
  if (eg_settings_choice (own, EG_SET_JOIN) == EG_JOIN_AUTO)
    eg_settings_set (own, EG_SET_JOIN, "clock", NULL);
  return eg_survey_crew_new (own, true, wants_events, warnings, error);
}

static bool
deliver (const char *partial, EgShare share, const EgSurveyOutputs *outputs,
         EgSurveySummary *summary, GPtrArray *warnings, GError **error)
{
  EgSurveyOutputs own = *outputs;
  own.table = share.shards > 0 ? NULL : outputs->table;
  if (!eg_survey_write ((const char *const[]){ partial, NULL }, &own, summary, warnings, error))
    return false;
  return (share.shards > 0 ? g_rename (partial, outputs->table) : g_unlink (partial)) == 0 ||
         EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), outputs->table,
                  g_strerror (errno));
}

bool
eg_survey_job (const EgSettings *settings, EgShare share, const EgSurveyOutputs *outputs,
               EgSurveySummary *summary, const EgProgress *progress, GPtrArray *warnings,
               GError **error)
{
  g_autoptr (GPtrArray) opening = eg_warnings_new ();
  g_autoptr (EgSurveyCrew) crew = hire (settings, outputs->events != NULL, opening, error);
  if (!crew)
    return false;
  const EgShardName name = name_of (eg_survey_crew_first (crew), share);
  const gint64 steps = eg_survey_crew_units (crew);
  const gint64 first = steps * (name.shard - 1) / name.shards,
               end = steps * name.shard / name.shards;
  g_autofree char *partial = g_strconcat (outputs->table, ".partial", NULL);
  gint64 done = first;
  g_autoptr (EgJournal) journal = eg_journal_resume (partial, &name, end, &done, warnings, error);
  if (!journal)
    return false;
  if (done == first)
    begin_journal (journal, eg_survey_crew_first (crew), opening);
  const EgProgress rest =
      eg_progress_part (progress, (double) (done - first) / (double) MAX (1, end - first), 1);
  g_autoptr (GError) cause = NULL;
  if (!eg_survey_crew_run (crew, done, end, eg_journal_add_chunk, journal, &rest, &cause)) {
    g_set_error (error, cause->domain, cause->code, _ ("%s. The same command resumes from %s"),
                 cause->message, partial);
    return false;
  }
  eg_journal_add (journal, EG_ENTRY_END, "");
  if (!eg_journal_flush (journal, error) ||
      !deliver (partial, share, outputs, summary, warnings, error))
    return false;
  summary->resumed_steps = done - first;
  return true;
}

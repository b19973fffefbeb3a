#include "eg-survey-merge.h"

#include "eg-output.h"
#include "eg-survey-digest.h"
#include "eg-survey-journal.h"

enum {
  MOST_NAMED = 10,
  BUFFER_BYTES = 1 << 16,
};

/* An output that may not be wanted. */
typedef struct {
  EgOutput *output;
  GString *pending;
  bool has_columns;
} Sink;

static void
sink_clear (Sink *sink)
{
  g_clear_pointer (&sink->output, eg_output_free);
  g_string_free (sink->pending, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Sink, sink_clear)

static bool
drain (Sink *sink, size_t least_bytes, GError **error)
{
  if (sink->pending->len < least_bytes)
    return true;
  const bool is_written = !sink->output || eg_output_append (sink->output, sink->pending->str,
                                                             sink->pending->len, error);
  g_string_truncate (sink->pending, 0);
  return is_written;
}

static bool
commit (Sink *sink, GError **error)
{
  return !sink->output || (drain (sink, 0, error) && eg_output_commit (sink->output, error));
}

typedef struct {
  Sink *table;
  Sink *events;
  gint64 event_count;
  EgSurveyDigest *digest;
  GPtrArray *warnings;
} Merge;

static bool
take_entry (Merge *merge, EgEntryKind kind, const char *text)
{
  Sink *sink = kind == EG_ENTRY_COLUMNS || kind == EG_ENTRY_ROW ? merge->table : merge->events;
  const bool is_columns = kind == EG_ENTRY_COLUMNS || kind == EG_ENTRY_EVENT_COLUMNS;
  if (is_columns && sink->has_columns)
    return true;
  sink->has_columns |= is_columns;
  if (kind == EG_ENTRY_EVENT)
    g_string_append_printf (sink->pending, "%" G_GINT64_FORMAT "\t", ++merge->event_count);
  if (kind <= EG_ENTRY_EVENT)
    g_string_append_printf (sink->pending, "%s\n", text);
  if (kind == EG_ENTRY_WARNING)
    eg_warn (merge->warnings, "%s", text);
  return eg_survey_digest_add (merge->digest, kind, text);
}

static bool
take_journal (Merge *merge, const char *path, GError **error)
{
  g_autoptr (EgJournal) journal = eg_journal_read (path, error);
  const char *text = NULL;
  for (EgEntryKind kind; journal && (kind = eg_journal_next (journal, &text)) != EG_ENTRY_END;) {
    if (kind == EG_ENTRY_NONE)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s is not complete; run its shard again"), path);
    if (!take_entry (merge, kind, text))
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s is damaged in the line that begins “%.30s”; delete the file and run "
                         "its survey again"),
                      path, text);
    if (!drain (merge->table, BUFFER_BYTES, error) || !drain (merge->events, BUFFER_BYTES, error))
      return false;
  }
  return journal != NULL;
}

bool
eg_survey_write (const char *const *journals, const EgSurveyOutputs *outputs,
                 EgSurveySummary *summary, GPtrArray *warnings, GError **error)
{
  g_auto (Sink) table = { .pending = g_string_new (NULL) },
                events = { .pending = g_string_new (NULL) };
  if ((outputs->table && !(table.output = eg_output_open (outputs->table, error))) ||
      (outputs->events && !(events.output = eg_output_open (outputs->events, error))))
    return false;
  g_autoptr (EgSurveyDigest) digest = eg_survey_digest_new (outputs->plot != NULL);
  Merge merge = { &table, &events, 0, digest, warnings };
  for (const char *const *path = journals; *path; path++)
    if (!take_journal (&merge, *path, error))
      return false;
  if (outputs->events && !events.has_columns)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s was made without --events, so it has none to merge"), journals[0]);
  *summary = eg_survey_digest_sum_up (digest, warnings);
  summary->events = events.has_columns ? merge.event_count : -1;
  return (!outputs->plot || eg_survey_digest_plot (digest, outputs->plot, error)) &&
         commit (&events, error) && commit (&table, error);
}

static const char *
path_of (GHashTable *paths, int shard)
{
  return g_hash_table_lookup (paths, GINT_TO_POINTER (shard));
}

/* The time goes by the files that are there, since a damaged one may claim billions. */
static bool
refuse_missing (GHashTable *paths, int shards, GError **error)
{
  g_autoptr (GString) list = g_string_new (NULL);
  const int missing = shards - (int) g_hash_table_size (paths);
  for (int shard = 1, named = 0; named < MIN (missing, MOST_NAMED); shard++)
    if (!path_of (paths, shard))
      g_string_append_printf (list, "%s%d/%d", named++ ? ", " : "", shard, shards);
  return missing == 0 || EG_FAIL (error, EG_ERROR_INPUT,
                                  g_dngettext (GETTEXT_PACKAGE, "%d shard is missing: %s%s",
                                               "%d shards are missing: %s%s", missing),
                                  missing, list->str, missing > MOST_NAMED ? "…" : "");
}

bool
eg_survey_merge (const char *const *shards, const EgSurveyOutputs *outputs,
                 EgSurveySummary *summary, GPtrArray *warnings, GError **error)
{
  g_return_val_if_fail (shards[0], false);
  g_autoptr (GHashTable) paths = g_hash_table_new (NULL, NULL);
  EgShardName first = { 0 };
  for (const char *const *path = shards; *path; path++) {
    g_autoptr (EgJournal) journal = eg_journal_read (*path, error);
    if (!journal)
      return false;
    const EgShardName *name = eg_journal_name (journal);
    if (path == shards)
      first = *name;
    if (name->shards != first.shards || !g_str_equal (name->survey, first.survey))
      return EG_FAIL (
          error, EG_ERROR_INPUT,
          _ ("%s and %s are of different surveys: their files, options, number of shards or "
             "releases differ"),
          shards[0], *path);
    if (path_of (paths, name->shard))
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s and %s are both shard %d/%d"),
                      path_of (paths, name->shard), *path, name->shard, name->shards);
    g_hash_table_insert (paths, GINT_TO_POINTER (name->shard), (gpointer) *path);
  }
  if (!refuse_missing (paths, first.shards, error))
    return false;
  g_autofree const char **ordered = g_new0 (const char *, (size_t) first.shards + 1);
  for (int i = 0; i < first.shards; i++)
    ordered[i] = path_of (paths, i + 1);
  return eg_survey_write (ordered, outputs, summary, warnings, error);
}

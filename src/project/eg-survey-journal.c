#include "eg-survey-journal.h"

#include <errno.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#define HEADING "#Earglobe survey, version 1, shard "

static const char *const MARKS[EG_ENTRY_NONE] = {
  [EG_ENTRY_COLUMNS] = "",
  [EG_ENTRY_ROW] = "",
  [EG_ENTRY_EVENT_COLUMNS] = "#columns ",
  [EG_ENTRY_EVENT] = "#event ",
  [EG_ENTRY_WARNING] = "#warning ",
  [EG_ENTRY_TITLE] = "#title ",
  [EG_ENTRY_DONE] = "#done ",
  [EG_ENTRY_END] = "#end",
};

struct EgJournal {
  char *path;
  FILE *file;
  EgShardName name;
  char *line; /* getline's */
  size_t size;
};

void
eg_journal_free (EgJournal *journal)
{
  g_clear_pointer (&journal->file, fclose);
  free (journal->line);
  g_free (journal->path);
  g_free (journal);
}

static EgJournal *
open_file (const char *path, const char *mode, GError **error)
{
  FILE *file = fopen (path, mode);
  if (!file) {
    eg_set_error (error, *mode == 'r' ? EG_ERROR_INPUT : EG_ERROR_OUTPUT,
                  *mode == 'r' ? _ ("Cannot read %s: %s") : _ ("Cannot write %s: %s"), path,
                  g_strerror (errno));
    return NULL;
  }
  EgJournal *journal = g_new (EgJournal, 1);
  *journal = (EgJournal){ .path = g_strdup (path), .file = file };
  return journal;
}

static bool
read_line (EgJournal *journal)
{
  const ssize_t length = getline (&journal->line, &journal->size, journal->file);
  if (length <= 0 || journal->line[length - 1] != '\n')
    return false;
  journal->line[strcspn (journal->line, "\r\n")] = '\0';
  return true;
}

static bool
read_name (EgJournal *journal)
{
  char start[sizeof HEADING] = "";
  if (!fgets (start, sizeof start, journal->file) || !g_str_equal (start, HEADING) ||
      !read_line (journal))
    return false;
  g_auto (GStrv) words = g_strsplit_set (journal->line, "/ ", -1);
  gint64 shard = 0, shards = 0;
  if (g_strv_length (words) != 3 ||
      !g_ascii_string_to_signed (words[1], 10, 1, G_MAXINT, &shards, NULL) ||
      !g_ascii_string_to_signed (words[0], 10, 1, shards, &shard, NULL))
    return false;
  journal->name = (EgShardName){ (int) shard, (int) shards, "" };
  g_strlcpy (journal->name.survey, words[2], sizeof journal->name.survey);
  return true;
}

EgJournal *
eg_journal_read (const char *path, GError **error)
{
  g_autoptr (EgJournal) journal = open_file (path, "re", error);
  if (journal && !read_name (journal)) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s is not as “survey --shard” of this release wrote it"), path);
    return NULL;
  }
  return g_steal_pointer (&journal);
}

const EgShardName *
eg_journal_name (const EgJournal *journal)
{
  return &journal->name;
}

EgEntryKind
eg_journal_next (EgJournal *journal, const char **text)
{
  if (!read_line (journal))
    return EG_ENTRY_NONE;
  *text = journal->line;
  for (EgEntryKind kind = EG_ENTRY_EVENT_COLUMNS; kind < EG_ENTRY_NONE; kind++)
    if (g_str_has_prefix (journal->line, MARKS[kind])) {
      *text += strlen (MARKS[kind]);
      return kind;
    }
  return g_ascii_isdigit (**text)   ? EG_ENTRY_ROW
         : g_ascii_isalpha (**text) ? EG_ENTRY_COLUMNS
                                    : EG_ENTRY_NONE;
}

/* Returns the bytes up to the last whole chunk. */
static off_t
find_done (EgJournal *journal, gint64 end, gint64 *done)
{
  off_t bytes = 0;
  const char *text = NULL;
  for (EgEntryKind kind; (kind = eg_journal_next (journal, &text)) != EG_ENTRY_NONE;)
    if (kind == EG_ENTRY_DONE) {
      if (*done >= end || !g_ascii_string_to_signed (text, 10, *done + 1, end, done, NULL))
        break;
      bytes = ftello (journal->file);
    }
  return bytes;
}

EgJournal *
eg_journal_resume (const char *path, const EgShardName *name, gint64 end, gint64 *done,
                   GPtrArray *warnings, GError **error)
{
  g_autoptr (EgJournal) journal = open_file (path, "a+e", error);
  if (!journal)
    return NULL;
  if (flock (fileno (journal->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("Another survey is writing %s"), path);
    return NULL;
  }
  const bool has_name = read_name (journal);
  if (!has_name && ftello (journal->file) > 0 && !feof (journal->file)) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("%s is in the way and is no survey’s; move it"), path);
    return NULL;
  }
  const bool is_same = has_name && journal->name.shard == name->shard &&
                       journal->name.shards == name->shards &&
                       g_str_equal (journal->name.survey, name->survey);
  if (has_name && !is_same)
    eg_warn (warnings, _ ("%s was of other files or settings, so the survey began anew"), path);
  const off_t kept = is_same ? find_done (journal, end, done) : 0;
  journal->name = *name;
  if (fseeko (journal->file, 0, SEEK_END) != 0 || ftruncate (fileno (journal->file), kept) != 0) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), path, g_strerror (errno));
    return NULL;
  }
  if (kept == 0)
    fprintf (journal->file, HEADING "%d/%d %s\n", name->shard, name->shards, name->survey);
  return g_steal_pointer (&journal);
}

void
eg_journal_add (EgJournal *journal, EgEntryKind kind, const char *text)
{
  fprintf (journal->file, "%s%.*s\n", MARKS[kind], (int) strcspn (text, "\r\n"), text);
}

bool
eg_journal_flush (EgJournal *journal, GError **error)
{
  return (fflush (journal->file) == 0 && !ferror (journal->file) &&
          (fdatasync (fileno (journal->file)) == 0 || errno == EINVAL || errno == ENOTSUP)) ||
         EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), journal->path,
                  g_strerror (errno));
}

bool
eg_journal_add_chunk (const EgSurveyChunk *chunk, gpointer journal, GError **error)
{
  fputs (chunk->rows->str, ((EgJournal *) journal)->file);
  for (guint i = 0; i < chunk->events->len; i++)
    eg_journal_add (journal, EG_ENTRY_EVENT, chunk->events->pdata[i]);
  for (guint i = 0; i < chunk->warnings->len; i++)
    eg_journal_add (journal, EG_ENTRY_WARNING, chunk->warnings->pdata[i]);
  if (!eg_journal_flush (journal,
                         error)) /* so that no power cut leaves the mark without its rows */
    return false;
  eg_journal_add (journal, EG_ENTRY_DONE, eg_number_fixed ((double) chunk->end_unit, 0).text);
  return eg_journal_flush (journal, error);
}

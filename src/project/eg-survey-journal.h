/* A survey's work as a text file that only grows, so that it can be resumed. Once it is complete,
 * it is a shard. docs/formats.md has the file. */
#pragma once

#include "eg-survey-crew.h"

typedef struct {
  int shard; /* from 1 */
  int shards;
  char survey[65]; /* a checksum of the files and settings, which shards of one survey share */
} EgShardName;

typedef enum {
  EG_ENTRY_COLUMNS,
  EG_ENTRY_ROW,
  EG_ENTRY_EVENT_COLUMNS,
  EG_ENTRY_EVENT,
  EG_ENTRY_WARNING,
  EG_ENTRY_TITLE,
  EG_ENTRY_DONE, /* with the step before which all is written */
  EG_ENTRY_END,
  EG_ENTRY_NONE, /* past the last whole line */
} EgEntryKind;

typedef struct EgJournal EgJournal;

/* Fails for any other kind of file. */
EgJournal *eg_journal_read (const char *path, GError **error);

/* For writing. What it holds of the same shard is kept, up to the step `*done`, which is otherwise
 * left as it is, and never passes the shard's `end`. Fails while another process has it. */
EgJournal *eg_journal_resume (const char *path, const EgShardName *name, gint64 end, gint64 *done,
                              GPtrArray *warnings, GError **error);

void eg_journal_free (EgJournal *journal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgJournal, eg_journal_free)

const EgShardName *eg_journal_name (const EgJournal *journal);

/* Lends the entry's text until the next call. */
EgEntryKind eg_journal_next (EgJournal *journal, const char **text);

/* `text` may end with its line end. A failure shows at the next flush. */
void eg_journal_add (EgJournal *journal, EgEntryKind kind, const char *text);
bool eg_journal_flush (EgJournal *journal, GError **error);

/* An EgChunkFunc of an EgJournal. */
bool eg_journal_add_chunk (const EgSurveyChunk *chunk, gpointer journal, GError **error);

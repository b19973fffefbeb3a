/* What has been heard of one selection: some seconds and channels of files as they were on disk,
 * read as one array. Thread-safe. */
#pragma once

#include "eg-heard.h"

typedef struct EgStoredSelection EgStoredSelection;

/* The identity, size and time of each file whose sound the settings read. Take it before they are
 * opened. Free with g_free. */
char *eg_files_stamp (const EgSettings *settings);

/* `input` was opened with these settings. */
EgStoredSelection *eg_stored_selection_new (const EgSettings *settings, const EgInput *input,
                                            const char *stamp);
EgStoredSelection *eg_stored_selection_ref (EgStoredSelection *selection);
void eg_stored_selection_unref (EgStoredSelection *selection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgStoredSelection, eg_stored_selection_unref)

bool eg_stored_selection_is (const EgStoredSelection *selection, const EgSettings *settings,
                             const EgInput *input, const char *stamp);

typedef enum {
  EG_STORED_WIDEST_TOTAL,
  EG_STORED_WIDEST_PART, /* of the latest part */
  EG_STORED_LAST_MAP,
  EG_STORED_KINDS,
} EgStoredKind;

/* A new reference, or NULL. */
EgHeard *eg_stored_selection_get (EgStoredSelection *selection, EgStoredKind kind);

/* What was heard for a map is ranked, and all else was heard to be the widest. */
void eg_stored_selection_keep (EgStoredSelection *selection, EgHeard *heard);

/* Files that replace their target only when they are complete. */
#pragma once

#include "eg-error.h"

typedef struct EgOutput EgOutput;

/* Refuses, before any work is done, a target that is one of `inputs` under any name, that is no
 * ordinary file, or whose folder takes no files. `inputs` ends with NULL, or is NULL. */
bool eg_output_check (const char *path, const char *const *inputs, GError **error);

/* Whether two names lead to one file, which need not exist yet. */
bool eg_same_file (const char *path, const char *other);

/* Starts a hidden file beside the target. Freeing it without a commit removes it. */
EgOutput *eg_output_open (const char *path, GError **error);

/* Open for reading and writing; the output keeps and closes it. */
int eg_output_descriptor (const EgOutput *output);

/* For a library that opens files by name. It must write into this one, and not replace it. */
const char *eg_output_partial_path (const EgOutput *output);

bool eg_output_append (EgOutput *output, const char *bytes, size_t size, GError **error);
bool eg_output_commit (EgOutput *output, GError **error);
void eg_output_free (EgOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgOutput, eg_output_free)

/* Open, append and commit in one. */
bool eg_output_write (const char *path, const char *bytes, size_t size, GError **error);

/* Every commit from now on fails as cancelled. A signal handler may call it. */
void eg_output_forbid_commits (void);

/* Removes the hidden files of all threads. The program must then end. */
void eg_output_remove_unfinished (void);

/* Text files, however they were saved. Every reader of users' text starts here. */
#pragma once

#include "eg-error.h"

/* Decodes UTF-8, UTF-16, UTF-32 (which needs its byte-order mark), and otherwise Windows-1252.
 * The result is UTF-8 with "\n" line ends. `name` is for messages. Free with g_free. */
char *eg_text_decode (const char *bytes, size_t size, const char *name, GError **error);

/* The same for a file of at most EG_MAX_TEXT_BYTES. */
char *eg_text_read (const char *path, GError **error);

/* Such a file's bytes, for a format that may be text or binary. */
GString *eg_bytes_read (const char *path, GError **error);

/* Whether the name ends in `extension`, such as ".png", in any case. */
bool eg_has_extension (const char *path, const char *extension);

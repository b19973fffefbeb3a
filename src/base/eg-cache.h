/* What takes long to work out, kept in the user's cache folder. It may be deleted at any time, and
 * nothing fails if it cannot be read or written. */
#pragma once

#include <glib.h>

/* A key must cover all that the content depends on. The program's own build is added to it. */
GChecksum *eg_cache_key_new (const char *kind);
void eg_cache_key_add (GChecksum *key, const double *numbers, size_t count);

/* NULL unless it is there and whole. */
GBytes *eg_cache_load (const GChecksum *key);

/* The entries that were used longest ago make room. */
void eg_cache_store (const GChecksum *key, GBytes *content);

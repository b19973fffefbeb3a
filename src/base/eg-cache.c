#include "eg-cache.h"

#include <glib/gstdio.h>
#include <string.h>
#include <utime.h>

#include "eg-file-stamp.h"

enum {
  MOST_BYTES = 256 << 20,
  LARGEST_ENTRY_BYTES = 64 << 20,
};

/* Another build may work things out differently, whatever its version says. */
GChecksum *
eg_cache_key_new (const char *kind)
{
  g_autoptr (GString) stamp = g_string_new (kind);
  g_string_append (stamp, " " EG_VERSION " ");
  eg_file_stamp (stamp, "/proc/self/exe");
  GChecksum *key = g_checksum_new (G_CHECKSUM_SHA256);
  g_checksum_update (key, (const guchar *) stamp->str, (gssize) stamp->len);
  return key;
}

void
eg_cache_key_add (GChecksum *key, const double *numbers, size_t count)
{
  g_checksum_update (key, (const guchar *) numbers, (gssize) (count * sizeof *numbers));
}

static char *
path_of (const GChecksum *key)
{
  g_autoptr (GChecksum) closed = g_checksum_copy (key);
  return g_build_filename (g_get_user_cache_dir (), "earglobe", "kept",
                           g_checksum_get_string (closed), NULL);
}

/* FNV-1a by words: against damage, not against an attacker. */
static guint64
seal_of (const guint8 *bytes, size_t size)
{
  guint64 seal = 0xcbf29ce484222325 ^ size;
  for (size_t i = 0; i < size; i += sizeof seal) {
    guint64 word = 0;
    if (size - i >= sizeof word)
      memcpy (&word, bytes + i, sizeof word);
    else
      memcpy (&word, bytes + i, size - i);
    seal = (seal ^ word) * 0x100000001b3;
    seal ^= seal >> 32;
  }
  return seal;
}

GBytes *
eg_cache_load (const GChecksum *key)
{
  g_autofree char *path = path_of (key);
  g_autofree char *bytes = NULL;
  size_t size = 0;
  guint64 seal = 0;
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR) ||
      !g_file_get_contents (path, &bytes, &size, NULL) || size < sizeof seal)
    return NULL;
  size -= sizeof seal;
  memcpy (&seal, bytes + size, sizeof seal);
  if (seal != seal_of ((const guint8 *) bytes, size))
    return NULL;
  g_utime (path, NULL);
  return g_bytes_new_take (g_steal_pointer (&bytes), size);
}

typedef struct {
  char *path;
  gint64 used_s;
  gint64 bytes;
} Entry;

static int
newest_first (gconstpointer a, gconstpointer b)
{
  const gint64 first = ((const Entry *) a)->used_s, second = ((const Entry *) b)->used_s;
  return (first < second) - (first > second);
}

static void
make_room (const char *folder, gint64 bytes)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  g_autoptr (GArray) entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  for (const char *name = NULL; listing && (name = g_dir_read_name (listing));) {
    GStatBuf status = { 0 };
    char *path = g_build_filename (folder, name, NULL);
    g_lstat (path, &status);
    g_array_append_vals (entries, &(Entry){ path, status.st_mtime, status.st_size }, 1);
  }
  g_array_sort (entries, newest_first);
  for (guint i = 0; i < entries->len; i++) {
    const Entry *entry = &g_array_index (entries, Entry, i);
    bytes += MAX (entry->bytes, 1 << 16); /* which also bounds their number */
    if (bytes > MOST_BYTES)
      g_unlink (entry->path);
    g_free (entry->path);
  }
}

void
eg_cache_store (const GChecksum *key, GBytes *content)
{
  size_t size = 0;
  const guint8 *bytes = g_bytes_get_data (content, &size);
  g_autofree char *path = path_of (key), *folder = g_path_get_dirname (path);
  if (size > LARGEST_ENTRY_BYTES || g_mkdir_with_parents (folder, 0700) != 0)
    return;
  g_unlink (path); /* GLib would wait for the disk before it replaced a file */
  make_room (folder, (gint64) size);
  const guint64 seal = seal_of (bytes, size);
  g_autoptr (GString) sealed = g_string_new_len ((const char *) bytes, (gssize) size);
  g_string_append_len (sealed, (const char *) &seal, sizeof seal);
  g_file_set_contents_full (path, sealed->str, (gssize) sealed->len,
                            G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                            0600, NULL);
}

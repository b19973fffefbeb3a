#include "eg-share.h"

#include <stdio.h>

enum {
  MOST_SHARDS = 100000
};

bool
eg_share_parse (const char *text, EgShare *share, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, "/", -1);
  gint64 shard = 0, shards = 0;
  if (g_strv_length (parts) != 2 ||
      !g_ascii_string_to_signed (parts[1], 10, 1, MOST_SHARDS, &shards, NULL) ||
      !g_ascii_string_to_signed (parts[0], 10, 1, shards, &shard, NULL))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--shard takes K/N with K from 1 to N, such as 2/8, not “%s”"), text);
  *share = (EgShare){ (int) shard, (int) shards };
  return true;
}

/* In blocks, since a file of references may have any length. False if it cannot be read. */
static bool
sum_up_file (const char *path, GChecksum *checksum)
{
  FILE *file = fopen (path, "rbe");
  if (!file)
    return false;
  guchar block[16384];
  for (size_t got; (got = fread (block, 1, sizeof block, file));)
    g_checksum_update (checksum, block, (gssize) got);
  const bool is_read = !ferror (file);
  fclose (file);
  return is_read;
}

void
eg_share_sum_up (const EgSettings *settings, GChecksum *checksum)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    const char *text = eg_settings_text (settings, id);
    const bool is_file = eg_settings_is_path (settings, id) && sum_up_file (text, checksum);
    g_autofree char *line =
        g_strdup_printf ("%s=%s\n", eg_setting_key (id), text && !is_file ? text : "");
    g_checksum_update (checksum, (const guchar *) line, -1);
  }
}

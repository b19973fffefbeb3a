#include "eg-share.h"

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

void
eg_share_sum_up (const EgSettings *settings, GChecksum *checksum)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    const char *text = eg_settings_text (settings, id);
    g_autofree char *content = NULL;
    gsize size = 0;
    if (eg_settings_is_path (settings, id) && g_file_get_contents (text, &content, &size, NULL))
      g_checksum_update (checksum, (const guchar *) content, (gssize) size);
    g_autofree char *line =
        g_strdup_printf ("%s=%s\n", eg_setting_key (id), text && !content ? text : "");
    g_checksum_update (checksum, (const guchar *) line, -1);
  }
}

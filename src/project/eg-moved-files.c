#include "eg-moved-files.h"

static bool
is_missing (const char *path)
{
  return !g_file_test (path, G_FILE_TEST_EXISTS);
}

static const char *
first_missing (const char *const *paths)
{
  while (*paths && !is_missing (*paths))
    paths++;
  return *paths;
}

const char *
eg_settings_missing_file (const EgSettings *settings)
{
  const char *path = first_missing (eg_settings_recording (settings));
  for (EgSettingId id = 0; !path && id < EG_SETTINGS; id++)
    if (eg_settings_is_path (settings, id))
      path = first_missing (eg_settings_texts (settings, id));
  return path;
}

/* Climbs from both of the known file's folders at once, until the old one holds `path`. */
static GFile *
moved_alike (GFile *file, GFile *lost, GFile *found)
{
  g_autoptr (GFile) old_folder = g_file_get_parent (lost);
  g_autoptr (GFile) new_folder = g_file_get_parent (found);
  if (!old_folder || !new_folder)
    return NULL;
  g_autofree char *relative = g_file_get_relative_path (old_folder, file);
  return relative ? g_file_resolve_relative_path (new_folder, relative)
                  : moved_alike (file, old_folder, new_folder);
}

static char *
follow (const char *path, const char *lost, const char *found)
{
  if (g_str_equal (path, lost) || !is_missing (path))
    return g_strdup (g_str_equal (path, lost) ? found : path);
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GFile) lost_file = g_file_new_for_path (lost);
  g_autoptr (GFile) found_file = g_file_new_for_path (found);
  g_autoptr (GFile) moved = moved_alike (file, lost_file, found_file);
  if (moved && !is_missing (g_file_peek_path (moved)))
    return g_file_get_path (moved);
  g_autofree char *folder = g_path_get_dirname (found);
  g_autofree char *name = g_path_get_basename (path);
  g_autofree char *beside = g_build_filename (folder, name, NULL);
  /* Parts of a take in several folders may share their name. */
  return g_strdup (is_missing (beside) || g_str_equal (beside, found) ? path : beside);
}

static GStrv
follow_all (const char *const *paths, const char *lost, const char *found)
{
  GStrv followed = g_new0 (char *, g_strv_length ((char **) paths) + 1);
  for (int i = 0; paths[i]; i++)
    followed[i] = follow (paths[i], lost, found);
  return followed;
}

void
eg_settings_relocate (EgSettings *settings, const char *found)
{
  g_autofree char *lost = g_strdup (eg_settings_missing_file (settings));
  if (!lost)
    return;
  g_auto (GStrv) recording = follow_all (eg_settings_recording (settings), lost, found);
  eg_settings_set_recording (settings, (const char *const *) recording);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_is_path (settings, id)) {
      g_auto (GStrv) paths = follow_all (eg_settings_texts (settings, id), lost, found);
      eg_settings_set_paths (settings, id, (const char *const *) paths);
    }
}

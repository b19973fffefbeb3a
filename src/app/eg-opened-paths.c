#include "eg-opened-paths.h"

#include "eg-background.h"
#include "eg-text.h"

static bool
is_rig (const char *path)
{
  return eg_has_extension (path, ".pto");
}

static bool
is_for_picture (const char *path, bool has_other_recording)
{
  return is_rig (path) || eg_background_is_meant (path, has_other_recording);
}

static bool
has_sound_file (const char *const *paths)
{
  while (*paths && is_for_picture (*paths, true))
    paths++;
  return *paths != NULL;
}

bool
eg_paths_hold_recording (const char *const *paths)
{
  const bool has_sound = has_sound_file (paths);
  while (*paths && is_for_picture (*paths, has_sound))
    paths++;
  return *paths != NULL;
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  g_autofree char *first = g_filename_display_name (*(const char *const *) a);
  g_autofree char *second = g_filename_display_name (*(const char *const *) b);
  g_autofree char *first_key = g_utf8_collate_key_for_filename (first, -1);
  g_autofree char *second_key = g_utf8_collate_key_for_filename (second, -1);
  return strcmp (first_key, second_key);
}

void
eg_paths_put_background (EgSettings *settings, const char *const *paths)
{
  g_auto (GStrv) sorted = g_strdupv ((char **) paths);
  qsort (sorted, g_strv_length (sorted), sizeof *sorted, compare_names);
  if (!g_strv_equal ((const char *const *) sorted, eg_settings_texts (settings, EG_SET_BACKGROUND)))
    eg_settings_set (settings, EG_SET_CLIP_STARTS, NULL, NULL);
  eg_settings_set_paths (settings, EG_SET_BACKGROUND, (const char *const *) sorted);
}

EgSettings *
eg_paths_sort_out (const EgSettings *old, const char *const *paths, GPtrArray *sounds)
{
  EgSettings *pictures =
      eg_settings_recording (old)[0] ? eg_settings_new () : eg_settings_copy (old);
  eg_settings_keep (pictures, EG_GROUP_PICTURE);
  g_autoptr (GPtrArray) backgrounds = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  const bool has_sound = has_sound_file (paths);
  for (; *paths; paths++)
    if (is_rig (*paths))
      eg_settings_set (pictures, EG_SET_RIG, *paths, NULL);
    else
      g_ptr_array_add (is_for_picture (*paths, has_sound) ? backgrounds : sounds,
                       (gpointer) *paths);
  if (backgrounds->len > 0)
    eg_paths_put_background (pictures, (const char *const *) backgrounds->pdata);
  return pictures;
}

GStrv
eg_arguments_as_paths (const char *const *arguments)
{
  GStrv copy = g_strdupv ((char **) arguments);
  for (int i = 0; arguments[i]; i++)
    if (i > 0 && g_uri_peek_scheme (arguments[i]) &&
        g_file_test (arguments[i], G_FILE_TEST_EXISTS)) {
      g_free (copy[i]);
      copy[i] = g_strconcat ("./", arguments[i], NULL);
    }
  return copy;
}

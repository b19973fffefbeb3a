#include "eg-take-folder.h"

#include <errno.h>

enum {
  MOST_NUMBER = 999999999
};

bool
eg_take_has_setting (EgSettingId id)
{
  static const EgSettingId of_files[] = { EG_SET_REFERENCE_FILE, EG_SET_REFERENCE_OFFSET,
                                          EG_SET_JOIN,           EG_SET_TRIM,
                                          EG_SET_BARE,           EG_SET_OFFSET,
                                          EG_SET_DRIFT,          EG_SET_CLIP_STARTS };
  for (size_t i = 0; i < G_N_ELEMENTS (of_files); i++)
    if (id == of_files[i])
      return false;
  return eg_setting (id)->groups & EG_TAKEN_BY_RECORD;
}

char *
eg_take_folder_next (const char *parent, const char *stem)
{
  g_autofree char *prefix = g_strconcat (stem, "-", NULL);
  g_autoptr (GDir) listing = g_dir_open (parent, 0, NULL);
  guint64 highest = 0, number = 0;
  for (const char *name; listing && (name = g_dir_read_name (listing));)
    if (g_str_has_prefix (name, prefix) &&
        g_ascii_string_to_unsigned (name + strlen (prefix), 10, 0, MOST_NUMBER, &number, NULL))
      highest = MAX (highest, number);
  g_autofree char *name = g_strdup_printf ("%s%03d", prefix, (int) highest + 1);
  return g_build_filename (parent, name, NULL);
}

static char *
name_of (const char *folder)
{
  g_autofree char *whole = g_canonicalize_filename (folder, NULL);
  return g_path_get_basename (whole);
}

bool
eg_take_folder_check (const char *folder, GError **error)
{
  g_autofree char *name = name_of (folder);
  if (!*folder || !g_utf8_validate (name, -1, NULL))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("A take’s folder needs a name in UTF-8"));
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  if (listing ? !g_dir_read_name (listing) : !g_file_test (folder, G_FILE_TEST_EXISTS))
    return true;
  g_autofree char *whole = g_canonicalize_filename (folder, NULL);
  g_autofree char *parent = g_path_get_dirname (whole);
  g_autofree char *other = eg_take_folder_next (parent, name);
  return EG_FAIL (error, EG_ERROR_OUTPUT,
                  _ ("%s is taken, and is left as it is. A take needs a new or empty folder, such "
                     "as %s"),
                  folder, other);
}

bool
eg_take_folder_create (const char *folder, GError **error)
{
  return eg_take_folder_check (folder, error) &&
         (g_mkdir_with_parents (folder, 0777) == 0 ||
          EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot write %s: %s"), folder, g_strerror (errno)));
}

char *
eg_take_folder_file (const char *folder, const char *ending)
{
  g_autofree char *stem = name_of (folder);
  g_autofree char *name = g_strconcat (stem, ending, NULL);
  return g_build_filename (folder, name, NULL);
}

/* A calibration knows its geometry table by name, so a copy keeps that where it can. */
static char *
copy_file (const char *folder, const char *path, GError **error)
{
  g_autofree char *name = g_path_get_basename (path);
  g_autofree char *copy = g_build_filename (folder, name, NULL);
  for (int number = 2; g_file_test (copy, G_FILE_TEST_EXISTS); number++) {
    g_free (copy);
    copy = g_strdup_printf ("%s/%d-%s", folder, number, name);
  }
  g_autoptr (GFile) from = g_file_new_for_path (path), to = g_file_new_for_path (copy);
  g_autoptr (GError) cause = NULL;
  if (g_file_copy (from, to, G_FILE_COPY_TARGET_DEFAULT_PERMS, NULL, NULL, NULL, &cause))
    return g_steal_pointer (&copy);
  eg_set_error (error, EG_ERROR_OUTPUT, _ ("Cannot copy %s into the take: %s"), path,
                cause->message);
  return NULL;
}

static bool
copy_in (const char *folder, EgSettings *settings, EgSettingId id, GError **error)
{
  const char *const *paths = eg_settings_texts (settings, id);
  g_auto (GStrv) copies = g_new0 (char *, g_strv_length ((char **) paths) + 1);
  for (int i = 0; paths[i]; i++)
    if (!(copies[i] = copy_file (folder, paths[i], error)))
      return false;
  eg_settings_set_paths (settings, id, (const char *const *) copies);
  return true;
}

EgSettings *
eg_take_folder_furnish (const char *folder, const EgSettings *settings, GError **error)
{
  g_autoptr (EgSettings) own = eg_settings_copy (settings);
  g_autofree char *sound = eg_take_folder_file (folder, ".wav");
  eg_settings_set_recording (own, (const char *const[]){ sound, NULL });
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (!eg_take_has_setting (id))
      eg_settings_set (own, id, NULL, NULL);
    else if (eg_settings_is_path (own, id) && !copy_in (folder, own, id, error))
      return NULL;
  return g_steal_pointer (&own);
}

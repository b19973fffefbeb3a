#include "eg-sound-folder.h"

#include "eg-file-order.h"
#include "eg-text.h"

enum {
  DEEPEST = 2
};

static bool
is_sound (const char *name)
{
  static const char *const extensions[] = { ".wav", ".bwf",  ".rf64", ".w64", ".caf",
                                            ".aif", ".aiff", ".flac", ".amb" };
  for (size_t i = 0; i < G_N_ELEMENTS (extensions); i++)
    if (eg_has_extension (name, extensions[i]))
      return true;
  return false;
}

static void
collect (const char *folder, int depth, GPtrArray *found)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name (listing));) {
    g_autofree char *path = g_build_filename (folder, name, NULL);
    if (*name == '.' || *name == '$') /* the bins of macOS, Linux and Windows */
      continue;
    if (is_sound (name))
      g_ptr_array_add (found, g_steal_pointer (&path));
    else if (depth < DEEPEST)
      collect (path, depth + 1, found);
  }
}

bool
eg_sound_folder_list (const char *folder, GStrvBuilder *paths, GError **error)
{
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (g_free);
  collect (folder, 0, found);
  if (found->len == 0)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The folder %s holds no WAV, FLAC or other sound file"), folder);
  eg_file_order_sort ((const char **) found->pdata, (int) found->len);
  for (guint i = 0; i < found->len; i++)
    g_strv_builder_add (paths, found->pdata[i]);
  return true;
}

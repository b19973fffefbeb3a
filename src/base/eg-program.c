#include "eg-program.h"

#include <glib.h>

static char *
own_folder (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  return program ? g_path_get_dirname (program) : NULL;
}

char *
eg_program_built_file (const char *name)
{
  g_autofree char *folder = own_folder ();
  if (!folder)
    return NULL;
  g_autofree char *path = g_build_filename (folder, name, NULL);
  return g_file_test (path, G_FILE_TEST_EXISTS) ? g_steal_pointer (&path) : NULL;
}

char *
eg_program_installed_folder (const char *folder)
{
  if (g_path_is_absolute (folder))
    return g_strdup (folder);
  g_autofree char *own = own_folder ();
  if (!own || !g_str_has_suffix (own, "/" EG_BIN_FOLDER))
    return g_build_filename (EG_PREFIX, folder, NULL);
  own[strlen (own) - strlen (EG_BIN_FOLDER)] = '\0';
  return g_build_filename (own, folder, NULL);
}

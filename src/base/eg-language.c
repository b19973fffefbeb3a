#include "eg-language.h"

#include <glib.h>
#include <libintl.h>

/* NULL for an installed program. */
static char *
find_built_catalogues (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  if (!program)
    return NULL;
  g_autofree char *folder = g_path_get_dirname (program);
  g_autofree char *catalogues = g_build_filename (folder, "po", NULL);
  return g_file_test (catalogues, G_FILE_TEST_IS_DIR) ? g_steal_pointer (&catalogues) : NULL;
}

void
eg_language_init (void)
{
  g_autofree char *built = find_built_catalogues ();
  bindtextdomain (GETTEXT_PACKAGE, built ? built : EG_LOCALE_FOLDER);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  /* The .ui files name no domain, and so use the default. */
  textdomain (GETTEXT_PACKAGE);
}

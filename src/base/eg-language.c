#include "eg-language.h"

#include <glib.h>
#include <libintl.h>

#include "eg-program.h"

void
eg_language_init (void)
{
  g_autofree char *built = eg_program_built_file ("po");
  g_autofree char *installed = eg_program_installed_folder (EG_LOCALE_FOLDER);
  bindtextdomain (GETTEXT_PACKAGE, built ? built : installed);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  /* The .ui files name no domain, and so use the default. */
  textdomain (GETTEXT_PACKAGE);
}

#include "eg-preferences.h"

#include "eg-program.h"

enum {
  MOST_RECENT = 5
};

static const char RECENT_KEY[] = "recent-projects";

static gpointer
open_settings (G_GNUC_UNUSED gpointer unused)
{
  GSettingsSchemaSource *desktop = g_settings_schema_source_get_default ();
  g_autofree char *built = eg_program_built_file ("data");
  g_autofree char *installed = eg_program_installed_folder (EG_SCHEMA_FOLDER);
  /* The prefix need not be among XDG_DATA_DIRS. */
  g_autoptr (GSettingsSchemaSource) own =
      g_settings_schema_source_new_from_directory (built ? built : installed, desktop, FALSE, NULL);
  GSettingsSchemaSource *source = own ? own : desktop;
  g_autoptr (GSettingsSchema) schema =
      source ? g_settings_schema_source_lookup (source, EG_APPLICATION_ID, TRUE) : NULL;
  return schema ? g_settings_new_full (schema, NULL, NULL) : NULL;
}

GSettings *
eg_preferences (void)
{
  static GOnce once = G_ONCE_INIT;
  return g_once (&once, open_settings, NULL);
}

GStrv
eg_recent_projects (void)
{
  g_auto (GStrv) addresses =
      eg_preferences () ? g_settings_get_strv (eg_preferences (), RECENT_KEY) : NULL;
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();
  for (char **address = addresses; address && *address; address++) {
    g_autofree char *path = g_filename_from_uri (*address, NULL, NULL);
    if (path)
      g_strv_builder_add (paths, path);
  }
  return g_strv_builder_end (paths);
}

void
eg_recent_projects_add (const char *path)
{
  if (!eg_preferences ())
    return;
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autofree char *latest = g_file_get_uri (file);
  g_auto (GStrv) earlier = g_settings_get_strv (eg_preferences (), RECENT_KEY);
  const char *addresses[MOST_RECENT + 1] = { latest };
  for (int i = 0, count = 1; earlier[i] && count < MOST_RECENT; i++)
    if (!g_str_equal (earlier[i], latest))
      addresses[count++] = earlier[i];
  g_settings_set_strv (eg_preferences (), RECENT_KEY, addresses);
}

#include "eg-record-memory.h"

#include "eg-preferences.h"
#include "eg-take-folder.h"

static void
remember_cameras (const GPtrArray *cameras)
{
  g_autoptr (GStrvBuilder) sources = g_strv_builder_new ();
  for (guint i = 0; i < cameras->len; i++) {
    const EgCameraInfo *info = eg_camera_feed_info (cameras->pdata[i]);
    if (g_str_equal (info->source, info->label))
      g_strv_builder_add (sources, info->source);
  }
  g_auto (GStrv) list = g_strv_builder_end (sources);
  if (list[0])
    g_settings_set_strv (eg_preferences (), "record-cameras", (const char *const *) list);
}

void
eg_remember_set_up (EgDesk *desk, const EgSettings *settings)
{
  if (!eg_preferences ())
    return;
  const EgSoundInputParams input = eg_desk_wanted (desk);
  g_settings_set (eg_preferences (), "record-input", "(sii)", input.device ? input.device : "",
                  input.inputs, input.rate_hz);
  remember_cameras (eg_desk_cameras (desk));
  g_auto (GVariantBuilder) values = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE ("a{say}"));
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_has (settings, id) && id != EG_SET_BACKGROUND) /* which is of one place */
      g_variant_builder_add (&values, "{s^ay}", eg_setting_key (id),
                             eg_settings_text (settings, id));
  g_settings_set_value (eg_preferences (), "record-settings", g_variant_builder_end (&values));
}

EgSettings *
eg_recall_set_up (EgDesk *desk)
{
  EgSettings *settings = eg_settings_new ();
  g_autofree char *device = NULL;
  EgSoundInputParams input = { 0 };
  g_autoptr (GVariantIter) values = NULL;
  if (eg_preferences ()) {
    g_settings_get (eg_preferences (), "record-input", "(sii)", &device, &input.inputs,
                    &input.rate_hz);
    g_settings_get (eg_preferences (), "record-settings", "a{say}", &values);
  }
  for (const char *key, *text; values && g_variant_iter_next (values, "{&s^&ay}", &key, &text);)
    if (eg_setting_find (key) != EG_SETTINGS && eg_take_has_setting (eg_setting_find (key)))
      eg_settings_set (settings, eg_setting_find (key), text, NULL);
  input.device = device && *device ? device : NULL;
  eg_desk_want (desk, &input);
  return settings;
}

GStrv
eg_remembered_cameras (void)
{
  return eg_preferences () ? g_settings_get_strv (eg_preferences (), "record-cameras")
                           : g_new0 (char *, 1);
}

char *
eg_remembered_folder (void)
{
  g_autofree char *address =
      eg_preferences () ? g_settings_get_string (eg_preferences (), "record-folder") : NULL;
  char *folder = address ? g_filename_from_uri (address, NULL, NULL) : NULL;
  const char *documents = g_get_user_special_dir (G_USER_DIRECTORY_DOCUMENTS);
  return folder ? folder
                : g_build_filename (documents ? documents : g_get_home_dir (), "Earglobe", NULL);
}

void
eg_remember_folder (const char *folder)
{
  g_autofree char *address = g_filename_to_uri (folder, NULL, NULL);
  if (eg_preferences () && address)
    g_settings_set_string (eg_preferences (), "record-folder", address);
}

#include "eg-project.h"

#include <glib/gstdio.h>
#include <string.h>

#include "eg-json.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-sound-folder.h"
#include "eg-take-log.h"
#include "eg-text.h"

static const char FORMAT[] = "Earglobe project";
static const char EXTENSION[] = ".earglobe";
static const int VERSION = 1;

static char *
beside (const char *project, const char *path)
{
  g_autofree char *folder = g_path_get_dirname (project);
  return g_path_is_absolute (path) ? g_strdup (path) : g_build_filename (folder, path, NULL);
}

/* NULL for a node that is no text, number or truth value. */
static char *
text_of (JsonNode *node)
{
  if (!JSON_NODE_HOLDS_VALUE (node))
    return NULL;
  if (json_node_get_value_type (node) == G_TYPE_STRING)
    return json_node_dup_string (node);
  if (json_node_get_value_type (node) == G_TYPE_BOOLEAN)
    return g_strdup (json_node_get_boolean (node) ? "true" : "false");
  return g_strdup (eg_number (json_node_get_double (node)).text);
}

static GStrv
read_files (JsonNode *node, const char *name, const char *path, GError **error)
{
  JsonArray *files = node && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  const guint count = files ? json_array_get_length (files) : 0;
  g_auto (GStrv) paths = g_new0 (char *, count + 1);
  for (guint i = 0; i < count; i++) {
    g_autofree char *file = text_of (json_array_get_element (files, i));
    if (!file)
      break;
    paths[i] = beside (path, file);
  }
  if (count > 0 && paths[count - 1])
    return g_steal_pointer (&paths);
  eg_set_error (error, EG_ERROR_INPUT, _ ("%s is damaged: “%s” is no list of files"), path, name);
  return NULL;
}

static bool
read_recording (EgSettings *settings, JsonObject *document, const char *path, GError **error)
{
  g_auto (GStrv) paths =
      read_files (json_object_get_member (document, "recording"), "recording", path, error);
  if (paths)
    eg_settings_set_recording (settings, (const char *const *) paths);
  return paths != NULL;
}

static bool
read_setting (EgSettings *settings, const char *name, JsonNode *node, const char *path,
              GError **error)
{
  const EgSettingId id = eg_setting_find (name);
  if (id == EG_SETTINGS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has the setting “%s”, which this Earglobe does not know"), path, name);
  if (eg_setting (id)->type == EG_VALUE_PATHS && JSON_NODE_HOLDS_ARRAY (node)) {
    g_auto (GStrv) paths = read_files (node, name, path, error);
    if (paths)
      eg_settings_set_paths (settings, id, (const char *const *) paths);
    return paths != NULL;
  }
  g_autofree char *text = text_of (node);
  g_autoptr (GError) cause = NULL;
  if (!eg_settings_set (settings, id, text ? text : "", &cause))
    return EG_FAIL (error, EG_ERROR_INPUT, "%s: %s", path, cause->message);
  if (!eg_settings_is_path (settings, id))
    return true;
  g_autofree char *file = beside (path, text);
  return eg_settings_set (settings, id, file, error);
}

static EgSettings *
read_project (const char *path, GError **error)
{
  g_autoptr (JsonObject) document = eg_json_document_read (path, FORMAT, VERSION, error);
  g_autoptr (EgSettings) settings = eg_settings_new ();
  if (!document || !read_recording (settings, document, path, error))
    return NULL;
  eg_settings_set_origin (settings, path);
  JsonNode *values = json_object_get_member (document, "settings");
  if (!values || !JSON_NODE_HOLDS_OBJECT (values)) {
    eg_set_error (error, EG_ERROR_INPUT, _ ("%s is damaged: it has no “settings”"), path);
    return NULL;
  }
  JsonObjectIter members;
  const char *name = NULL;
  JsonNode *node = NULL;
  json_object_iter_init_ordered (&members, json_node_get_object (values));
  while (json_object_iter_next_ordered (&members, &name, &node))
    if (!read_setting (settings, name, node, path, error))
      return NULL;
  return g_steal_pointer (&settings);
}

char *
eg_project_path (const char *path)
{
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);
  if (!folder)
    return eg_has_extension (path, EXTENSION) ? g_strdup (path) : NULL;
  g_autofree char *found = NULL;
  int takes = 0;
  for (const char *name; (name = g_dir_read_name (folder));)
    if (*name != '.' && g_str_has_suffix (name, EG_TAKE_LOG_ENDING)) {
      g_free (found);
      found = g_strdup_printf (
          "%s/%.*s%s", path, (int) (strlen (name) - strlen (EG_TAKE_LOG_ENDING)), name, EXTENSION);
      takes++;
    }
  return takes == 1 && g_file_test (found, G_FILE_TEST_EXISTS) ? g_steal_pointer (&found) : NULL;
}

static EgSettings *
open_sounds (const char *const *paths, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_new ();
  g_autoptr (GStrvBuilder) files = g_strv_builder_new ();
  for (const char *const *path = paths; *path; path++)
    if (!g_file_test (*path, G_FILE_TEST_IS_DIR))
      g_strv_builder_add (files, *path);
    else if (!eg_sound_folder_list (*path, files, error) ||
             !eg_settings_set (settings, EG_SET_JOIN, "clock", error))
      return NULL;
  g_auto (GStrv) list = g_strv_builder_end (files);
  eg_settings_set_recording (settings, (const char *const *) list);
  return g_steal_pointer (&settings);
}

EgSettings *
eg_project_open (const char *const *paths, GError **error)
{
  for (const char *const *path = paths; *path; path++) {
    g_autofree char *project = eg_project_path (*path);
    if (!project)
      continue;
    if (!paths[1])
      return read_project (project, error);
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("%s is a project and names its own files; open it alone"), *path);
    return NULL;
  }
  return open_sounds (paths, error);
}

/* The last is the file's name. */
static GStrv
steps_to (const char *path)
{
  g_autofree char *absolute = eg_path_resolve (path);
  return g_strsplit (absolute, "/", -1);
}

static char *
relative_to (const char *project, const char *path, GError **error)
{
  g_auto (GStrv) from = steps_to (project);
  g_auto (GStrv) to = steps_to (path);
  int shared = 0;
  while (from[shared + 1] && to[shared + 1] && g_str_equal (from[shared], to[shared]))
    shared++;
  g_autoptr (GString) relative = g_string_new (NULL);
  for (int i = shared; from[i + 1]; i++)
    g_string_append (relative, "../");
  for (int i = shared; to[i]; i++)
    g_string_append_printf (relative, "%s%s", to[i], to[i + 1] ? "/" : "");
  if (g_utf8_validate (relative->str, -1, NULL))
    return g_strdup (relative->str);
  eg_set_error (error, EG_ERROR_OUTPUT,
                _ ("The name %s is not UTF-8 and cannot be saved; rename it"), path);
  return NULL;
}

static bool
may_replace (const char *path, GError **error)
{
  GStatBuf status;
  if (g_stat (path, &status) != 0 || status.st_size == 0)
    return true;
  g_autoptr (GError) cause = NULL;
  g_autoptr (EgSettings) old = read_project (path, &cause);
  return old || EG_FAIL (error, EG_ERROR_OUTPUT,
                         _ ("%s. It is left as it is; save under another name"), cause->message);
}

static bool
add_files (JsonObject *object, const char *key, const char *const *files, const char *project,
           GError **error)
{
  JsonArray *list = eg_json_add_array (object, key);
  for (; *files; files++) {
    g_autofree char *relative = relative_to (project, *files, error);
    if (!relative)
      return false;
    json_array_add_string_element (list, relative);
  }
  return true;
}

/* A file that is named as a preset must not come back as that preset. */
static char *
path_for (EgSettingId id, const char *relative)
{
  g_autoptr (EgSettings) read = eg_settings_new ();
  eg_settings_set (read, id, relative, NULL);
  return g_strconcat (eg_settings_is_path (read, id) ? "" : "./", relative, NULL);
}

static bool
add_setting (JsonObject *values, const EgSettings *settings, EgSettingId id, const char *project,
             GError **error)
{
  const char *const *texts = eg_settings_texts (settings, id);
  if (texts[1])
    return add_files (values, eg_setting_key (id), texts, project, error);
  if (!eg_settings_is_path (settings, id)) {
    eg_json_set_text (values, eg_setting_key (id), texts[0]);
    return true;
  }
  g_autofree char *relative = relative_to (project, texts[0], error);
  if (!relative)
    return false;
  g_autofree char *path = path_for (id, relative);
  eg_json_set_text (values, eg_setting_key (id), path);
  return true;
}

bool
eg_project_save (const EgSettings *settings, const char *path, GError **error)
{
  if (!eg_has_extension (path, EXTENSION))
    return EG_FAIL (error, EG_ERROR_OUTPUT, _ ("Cannot save %s: a project's name ends in %s"), path,
                    EXTENSION);
  if (!may_replace (path, error))
    return false;
  g_autoptr (JsonObject) document = eg_json_document_new (FORMAT, VERSION);
  if (!add_files (document, "recording", eg_settings_recording (settings), path, error))
    return false;
  JsonObject *values = eg_json_add_object (document, "settings");
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_has (settings, id) && !add_setting (values, settings, id, path, error))
      return false;
  g_autofree char *json = eg_json_to_text (document);
  return eg_output_write (path, json, strlen (json), error);
}

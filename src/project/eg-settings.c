#include "eg-settings.h"

#include <stdlib.h>
#include <string.h>

#include "eg-geometry.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-setting-value.h"

/* Copies share their lists of texts, which never change: a table of events has megabytes, and a
 * month thousands of files. */
struct EgSettings {
  GStrv recording;
  char *origin;
  GStrv texts[EG_SETTINGS]; /* NULL, or one text; only paths may be more */
};

static GStrv
list_new (const char *const *texts)
{
  const guint count = g_strv_length ((char **) texts);
  GStrv list = g_atomic_rc_box_alloc0 ((count + 1) * sizeof *list);
  for (guint i = 0; i < count; i++)
    list[i] = g_strdup (texts[i]);
  return list;
}

static void
list_clear (gpointer list)
{
  for (char **text = list; *text; text++)
    g_free (*text);
}

static void
list_unref (GStrv list)
{
  if (list)
    g_atomic_rc_box_release_full (list, list_clear);
}

static bool
lists_agree (const char *const *a, const char *const *b)
{
  return a == b || g_strv_equal (a, b);
}

EgSettings *
eg_settings_new (void)
{
  EgSettings *settings = g_new0 (EgSettings, 1);
  settings->recording = list_new ((const char *const[]){ NULL });
  return settings;
}

EgSettings *
eg_settings_copy (const EgSettings *settings)
{
  EgSettings *copy = g_new (EgSettings, 1);
  copy->recording = g_atomic_rc_box_acquire (settings->recording);
  copy->origin = g_strdup (settings->origin);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    copy->texts[id] = settings->texts[id] ? g_atomic_rc_box_acquire (settings->texts[id]) : NULL;
  return copy;
}

void
eg_settings_free (EgSettings *settings)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    list_unref (settings->texts[id]);
  list_unref (settings->recording);
  g_free (settings->origin);
  g_free (settings);
}

void
eg_settings_set_recording (EgSettings *settings, const char *const *paths)
{
  GStrv copy = list_new (paths);
  list_unref (settings->recording);
  settings->recording = copy;
}

const char *const *
eg_settings_recording (const EgSettings *settings)
{
  return (const char *const *) settings->recording;
}

void
eg_settings_set_origin (EgSettings *settings, const char *path)
{
  g_free (settings->origin);
  settings->origin = g_strdup (path);
}

bool
eg_settings_set (EgSettings *settings, EgSettingId id, const char *text, GError **error)
{
  const EgSetting *setting = eg_setting (id);
  EgValue value;
  if (!eg_value_parse (setting, text, &value, error))
    return false;
  const char *word = text && setting->type == EG_VALUE_CHOICE ? setting->words[value.choice] : text;
  GStrv copy = word ? list_new ((const char *const[]){ word, NULL }) : NULL;
  for (EgSettingId other = 0; other < EG_SETTINGS; other++)
    if (other == id || (text && setting->rivalry != EG_NO_RIVALS &&
                        eg_setting (other)->rivalry == setting->rivalry))
      g_clear_pointer (&settings->texts[other], list_unref);
  settings->texts[id] = copy;
  return true;
}

void
eg_settings_set_paths (EgSettings *settings, EgSettingId id, const char *const *paths)
{
  g_return_if_fail (!paths[0] || !paths[1] || eg_setting (id)->type == EG_VALUE_PATHS);
  GStrv copy = paths[0] ? list_new (paths) : NULL;
  list_unref (settings->texts[id]);
  settings->texts[id] = copy;
}

const char *const *
eg_settings_texts (const EgSettings *settings, EgSettingId id)
{
  static const char *const NONE[] = { NULL };
  return settings->texts[id] ? (const char *const *) settings->texts[id] : NONE;
}

void
eg_settings_set_numbers (EgSettings *settings, EgSettingId id, EgVector numbers, int decimals)
{
  const EgValueType type = eg_setting (id)->type;
  const EgNumberText x = eg_number (eg_round_to (numbers.x, decimals)),
                     y = eg_number (eg_round_to (numbers.y, decimals)),
                     z = eg_number (eg_round_to (numbers.z, decimals));
  g_autofree char *text = g_strjoin (type == EG_VALUE_SPAN ? ":" : ",", x.text, y.text,
                                     type == EG_VALUE_TRIPLE ? z.text : NULL, NULL);
  eg_settings_set (settings, id, text, NULL);
}

bool
eg_settings_name_other_clips (const EgSettings *settings, const EgSettings *others)
{
  const char *clip = eg_settings_texts (settings, EG_SET_BACKGROUND)[0];
  const char *other = eg_settings_texts (others, EG_SET_BACKGROUND)[0];
  if (!clip || !other)
    return false;
  g_autofree char *name = g_path_get_basename (clip), *other_name = g_path_get_basename (other);
  return !g_str_equal (name, other_name);
}

void
eg_settings_override (EgSettings *settings, const EgSettings *other)
{
  if (other->texts[EG_SET_ARRAY] || other->texts[EG_SET_INPUT])
    eg_settings_set (settings, EG_SET_FILTERS, NULL, NULL);
  if (other->texts[EG_SET_FILTERS]) {
    eg_settings_set (settings, EG_SET_ARRAY, NULL, NULL);
    eg_settings_set (settings, EG_SET_INPUT, NULL, NULL);
  }
  if (other->texts[EG_SET_INPUT] || other->texts[EG_SET_FILTERS] ||
      (other->texts[EG_SET_ARRAY] && !eg_settings_agree (settings, other, EG_SET_ARRAY)))
    for (EgSettingId id = EG_SET_BAFFLE; id <= EG_SET_ON_AXIS_LIMIT; id++)
      eg_settings_set (settings, id, NULL, NULL);
  if (other->texts[EG_SET_BACKGROUND] && !eg_settings_agree (settings, other, EG_SET_BACKGROUND))
    eg_settings_set (settings, EG_SET_CLIP_STARTS, NULL, NULL);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (other->texts[id] && other->texts[id][1])
      eg_settings_set_paths (settings, id, eg_settings_texts (other, id));
    else if (other->texts[id])
      eg_settings_set (settings, id, other->texts[id][0], NULL);
}

void
eg_settings_keep (EgSettings *settings, EgSettingGroup groups)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (!(eg_setting (id)->groups & groups))
      g_clear_pointer (&settings->texts[id], list_unref);
}

bool
eg_settings_has (const EgSettings *settings, EgSettingId id)
{
  return settings->texts[id] != NULL;
}

bool
eg_settings_agree (const EgSettings *a, const EgSettings *b, EgSettingId id)
{
  return lists_agree (eg_settings_texts (a, id), eg_settings_texts (b, id));
}

bool
eg_settings_agree_in (const EgSettings *a, const EgSettings *b, EgSettingGroup groups)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_setting (id)->groups & groups && !eg_settings_agree (a, b, id))
      return false;
  return lists_agree (eg_settings_recording (a), eg_settings_recording (b));
}

const char *
eg_settings_text (const EgSettings *settings, EgSettingId id)
{
  const EgSetting *setting = eg_setting (id);
  if (settings->texts[id])
    return settings->texts[id][0];
  return setting->fallback_in_water && eg_settings_medium (settings) == EG_MEDIUM_WATER
             ? setting->fallback_in_water
             : setting->fallback;
}

static EgValue
value_of (const EgSettings *settings, EgSettingId id)
{
  EgValue value;
  eg_value_parse (eg_setting (id), eg_settings_text (settings, id), &value, NULL);
  return value;
}

double
eg_settings_number (const EgSettings *settings, EgSettingId id)
{
  return value_of (settings, id).numbers[0];
}

int
eg_settings_choice (const EgSettings *settings, EgSettingId id)
{
  return value_of (settings, id).choice;
}

bool
eg_settings_have_sensitivity (const EgSettings *settings)
{
  return settings->texts[EG_SET_SENSITIVITY] || settings->texts[EG_SET_SENSITIVITY_TABLE];
}

EgMedium
eg_settings_medium (const EgSettings *settings)
{
  const char *word = eg_settings_texts (settings, EG_SET_MEDIUM)[0];
  const bool is_water = word
                            ? g_str_equal (word, eg_setting (EG_SET_MEDIUM)->words[EG_MEDIUM_WATER])
                            : eg_settings_have_sensitivity (settings);
  return is_water ? EG_MEDIUM_WATER : EG_MEDIUM_AIR;
}

bool
eg_settings_flag (const EgSettings *settings, EgSettingId id)
{
  return value_of (settings, id).choice == 1;
}

EgVector
eg_settings_triple (const EgSettings *settings, EgSettingId id)
{
  const EgValue value = value_of (settings, id);
  return (EgVector){ value.numbers[0], value.numbers[1], value.numbers[2] };
}

bool
eg_settings_check_direction (const EgSettings *settings, EgSettingId id, GError **error)
{
  const double elevation_deg = eg_settings_triple (settings, id).y;
  return !(fabs (elevation_deg) > 90) ||
         EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s takes an elevation from -90 to 90, not %s"),
                  eg_setting (id)->name, eg_number (elevation_deg).text);
}

void
eg_settings_span (const EgSettings *settings, EgSettingId id, double *low, double *high)
{
  const EgValue value = value_of (settings, id);
  if (!isnan (value.numbers[0]))
    *low = value.numbers[0];
  if (!isnan (value.numbers[1]))
    *high = value.numbers[1];
}

int
eg_settings_channels (const EgSettings *settings, EgSettingId id, int *channels)
{
  const EgValue value = value_of (settings, id);
  memcpy (channels, value.channels, sizeof value.channels);
  return value.channel_count;
}

int
eg_settings_list (const EgSettings *settings, EgSettingId id, double *numbers)
{
  const EgValue value = value_of (settings, id);
  memcpy (numbers, value.numbers, sizeof value.numbers);
  return value.number_count;
}

bool
eg_settings_is_path (const EgSettings *settings, EgSettingId id)
{
  const EgValueType type = eg_setting (id)->type;
  const char *text = eg_settings_texts (settings, id)[0];
  if (text && type == EG_VALUE_RIG_OR_PATH)
    return !eg_rig_preset_find (text) && !g_str_equal (text, EG_NO_RIG_WORD);
  if (text && type == EG_VALUE_LAYOUT_OR_PATH)
    return text[strspn (text, G_CSET_DIGITS "+-−., ")] && !g_str_equal (text, EG_HEADPHONES_WORD);
  return text && (type == EG_VALUE_PATH || type == EG_VALUE_PATHS ||
                  (type == EG_VALUE_PRESET_OR_PATH && !eg_preset_find (text)));
}

char *
eg_path_resolve (const char *path)
{
  g_autofree char *bare = g_strdup (path);
  for (size_t length = strlen (bare); length > 1 && bare[length - 1] == '/'; length--)
    bare[length - 1] = '\0';
  g_autofree char *folder = g_path_get_dirname (bare);
  g_autofree char *name = g_path_get_basename (bare);
  char real[PATH_MAX];
  return realpath (folder, real) ? g_canonicalize_filename (name, real)
                                 : g_canonicalize_filename (bare, NULL);
}

static void
resolve_list (GStrv *list)
{
  GStrv copy = list_new ((const char *const *) *list);
  for (char **path = copy; *path; path++) {
    g_autofree char *old = *path;
    *path = eg_path_resolve (old);
  }
  list_unref (*list);
  *list = copy;
}

void
eg_settings_resolve_paths (EgSettings *settings)
{
  resolve_list (&settings->recording);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_is_path (settings, id))
      resolve_list (&settings->texts[id]);
}

bool
eg_settings_check_output (const EgSettings *settings, const char *path, GError **error)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_strv_builder_addv (builder, (const char **) settings->recording);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_settings_is_path (settings, id))
      g_strv_builder_addv (builder, (const char **) settings->texts[id]);
  const char *array = eg_settings_text (settings, EG_SET_ARRAY);
  g_autoptr (GDir) folder =
      eg_settings_is_path (settings, EG_SET_ARRAY) ? g_dir_open (array, 0, NULL) : NULL;
  for (const char *name = NULL; folder && (name = g_dir_read_name (folder));) {
    g_autofree char *entry = g_build_filename (array, name, NULL);
    g_strv_builder_add (builder, entry);
  }
  if (settings->origin)
    g_strv_builder_add (builder, settings->origin);
  g_auto (GStrv) inputs = g_strv_builder_end (builder);
  return eg_output_check (path, (const char *const *) inputs, error);
}

static void
append_word (GString *line, const char *text, bool is_name_alone)
{
  g_autofree char *word =
      is_name_alone ? g_filename_display_basename (text) : g_utf8_make_valid (text, -1);
  const bool is_plain = !word[strspn (word, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+,-./:_")];
  g_autofree char *quoted = is_plain ? NULL : g_shell_quote (word);
  g_string_append_printf (line, "%s%s", line->len ? " " : "", is_plain ? word : quoted);
}

static char *
to_words (const EgSettings *settings, bool is_command)
{
  GString *line = g_string_new (NULL);
  for (char **path = settings->recording; *path; path++)
    append_word (line, *path, !is_command);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++) {
    const bool is_flag = eg_setting (id)->type == EG_VALUE_FLAG;
    if (is_flag ? !eg_settings_flag (settings, id) : !settings->texts[id])
      continue;
    if (!is_command && id == EG_SET_ANNOTATION_TEXT)
      continue;
    for (const char *const *text = eg_settings_texts (settings, id); *text; text++) {
      g_string_append_printf (line, " --%s",
                              is_command ? eg_setting (id)->name : eg_setting_key (id));
      if (!is_flag)
        append_word (line, *text, !is_command && eg_settings_is_path (settings, id));
    }
  }
  return g_string_free (line, FALSE);
}

char *
eg_settings_to_options (const EgSettings *settings)
{
  return to_words (settings, false);
}

char *
eg_settings_to_arguments (const EgSettings *settings)
{
  g_autoptr (EgSettings) resolved = eg_settings_copy (settings);
  eg_settings_resolve_paths (resolved);
  return to_words (resolved, true);
}

#include "eg-sensors.h"

#include "eg-setting-value.h"

typedef struct {
  int count;
  int channels[EG_MAX_CHANNELS];
} Channels;

GStrv
eg_sensor_words (const EgSettings *settings, EgSettingId id)
{
  const char *text = eg_settings_text (settings, id);
  g_autofree char *valid = g_utf8_make_valid (text ? text : "", -1);
  GStrv words = g_strsplit (valid, ",", -1);
  for (char **word = words; *word; word++)
    g_strstrip (*word);
  return words;
}

/* Holds none unless the word is a channel or a range of them. */
static EgValue
channels_of_word (const char *word)
{
  EgValue value;
  if (!eg_value_parse (eg_setting (EG_SET_REFERENCES), word, &value, NULL))
    value.channel_count = 0;
  return value;
}

static void
add_channel (Channels *list, int channel)
{
  for (int i = 0; i < list->count; i++)
    if (list->channels[i] == channel)
      return;
  if (list->count < EG_MAX_CHANNELS)
    list->channels[list->count++] = channel;
}

static void
add_numbers (Channels *list, const EgSettings *settings, EgSettingId id, int from, int to)
{
  g_auto (GStrv) words = eg_sensor_words (settings, id);
  for (char **word = words; *word; word++) {
    const EgValue value = channels_of_word (*word);
    for (int i = 0; i < value.channel_count; i++)
      if (value.channels[i] >= from && value.channels[i] < to)
        add_channel (list, value.channels[i]);
  }
}

/* Where --references is not given, a channel becomes one by being used as one. */
static Channels
declared (const EgSettings *settings, int stored, int beside)
{
  Channels list = { 0 }, in_file = { 0 };
  add_numbers (&list, settings, EG_SET_REFERENCES, 0, stored + beside);
  if (!eg_settings_has (settings, EG_SET_REFERENCES)) {
    add_numbers (&list, settings, EG_SET_COHERENT_WITH, 0, stored);
    add_numbers (&list, settings, EG_SET_WITHOUT, 0, stored);
  }
  add_numbers (&in_file, settings, EG_SET_REFERENCES, stored, stored + beside);
  for (int i = 0; in_file.count == 0 && i < beside; i++)
    add_channel (&list, stored + i);
  add_numbers (&list, settings, EG_SET_TACHO, 0, stored + beside);
  return list;
}

int
eg_sensor_channels (const EgSettings *settings, int stored, int *channels)
{
  const Channels list = declared (settings, stored, 0);
  for (int i = 0; i < list.count; i++)
    channels[i] = list.channels[i];
  return list.count;
}

static void
clear_sensor (gpointer data)
{
  const EgSensor *sensor = data;
  g_free (sensor->name);
  g_free (sensor->label);
}

static GArray *
sensors_new (void)
{
  GArray *sensors = g_array_new (FALSE, FALSE, sizeof (EgSensor));
  g_array_set_clear_func (sensors, clear_sensor);
  return sensors;
}

static void
add_sensor (GArray *sensors, int channel, const char *name)
{
  for (guint i = 0; i < sensors->len; i++)
    if (g_array_index (sensors, EgSensor, i).channel == channel)
      return;
  const EgSensor sensor = { channel, g_strdup (name),
                            name ? g_strdup_printf ("%d (%s)", channel + 1, name)
                                 : g_strdup_printf ("%d", channel + 1) };
  g_array_append_val (sensors, sensor);
}

static bool
is_called (const EgSensor *sensor, const char *word)
{
  g_autofree char *own = sensor->name ? g_utf8_casefold (sensor->name, -1) : NULL;
  g_autofree char *other = g_utf8_casefold (word, -1);
  return own && g_utf8_collate (own, other) == 0;
}

static bool
is_all (const char *word)
{
  return g_ascii_strcasecmp (word, "all") == 0;
}

static bool
check_channels (const EgSettings *settings, int count, GError **error)
{
  const EgSettingId ids[] = { EG_SET_REFERENCES, EG_SET_COHERENT_WITH, EG_SET_WITHOUT,
                              EG_SET_TACHO };
  for (size_t i = 0; i < G_N_ELEMENTS (ids); i++) {
    Channels beyond = { 0 };
    add_numbers (&beyond, settings, ids[i], count, EG_MAX_CHANNELS);
    if (beyond.count > 0)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("--%s asks for channel %d, and the last is %d"),
                      eg_setting (ids[i])->name, beyond.channels[0] + 1, count);
  }
  return true;
}

static bool
check_name (const GArray *sensors, const char *name, GError **error)
{
  if (is_all (name) || channels_of_word (name).channel_count > 0)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--reference-names cannot have “%s”, which stands for channels"), name);
  for (guint i = 0; i < sensors->len; i++)
    if (is_called (&g_array_index (sensors, EgSensor, i), name))
      return EG_FAIL (error, EG_ERROR_USAGE, _ ("--reference-names has “%s” twice"), name);
  return true;
}

GArray *
eg_sensors_list (const EgSettings *settings, int stored, int beside, GError **error)
{
  if (!check_channels (settings, stored + beside, error))
    return NULL;
  const Channels list = declared (settings, stored, beside);
  g_auto (GStrv) names = eg_sensor_words (settings, EG_SET_REFERENCE_NAMES);
  const int named = (int) g_strv_length (names);
  if (named > list.count) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("--reference-names has %d names for %d references; list their channels with "
                     "--references"),
                  named, list.count);
    return NULL;
  }
  g_autoptr (GArray) sensors = sensors_new ();
  for (int i = 0; i < list.count; i++) {
    const char *name = i < named && *names[i] ? names[i] : NULL;
    if (name && !check_name (sensors, name, error))
      return NULL;
    add_sensor (sensors, list.channels[i], name);
  }
  return g_steal_pointer (&sensors);
}

static bool
refuse_word (const GArray *sensors, EgSettingId id, const char *word, GError **error)
{
  if (sensors->len == 0)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--%s asks for “%s”, and there are no references; list their channels with "
                       "--references"),
                    eg_setting (id)->name, word);
  g_autoptr (GString) labels = g_string_new (NULL);
  for (guint i = 0; i < sensors->len; i++)
    g_string_append_printf (labels, "%s%s", i ? ", " : "",
                            g_array_index (sensors, EgSensor, i).label);
  return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s asks for “%s”, and the references are %s"),
                  eg_setting (id)->name, word, labels->str);
}

static bool
means (const char *word, const EgSensor *sensor)
{
  const EgValue value = channels_of_word (word);
  for (int i = 0; i < value.channel_count; i++)
    if (value.channels[i] == sensor->channel)
      return true;
  return is_called (sensor, word);
}

GArray *
eg_sensors_pick (const GArray *sensors, const EgSettings *settings, EgSettingId id, GError **error)
{
  g_auto (GStrv) tacho = eg_sensor_words (settings, EG_SET_TACHO);
  g_auto (GStrv) words =
      eg_settings_has (settings, id) ? eg_sensor_words (settings, id) : g_strsplit ("all", ",", -1);
  g_autoptr (GArray) picked = sensors_new ();
  for (char **word = words; *word; word++) {
    int found = 0;
    for (guint i = 0; i < sensors->len; i++) {
      const EgSensor *sensor = &g_array_index (sensors, EgSensor, i);
      if (is_all (*word) ? !(*tacho && means (*tacho, sensor)) : means (*word, sensor)) {
        add_sensor (picked, sensor->channel, sensor->name);
        found++;
      }
    }
    if (eg_settings_has (settings, id) && found < MAX (1, channels_of_word (*word).channel_count)) {
      refuse_word (sensors, id, *word, error);
      return NULL;
    }
  }
  return g_steal_pointer (&picked);
}

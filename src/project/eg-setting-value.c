#include "eg-setting-value.h"

#include <string.h>

#include "eg-number.h"

static bool
parse_choice (const EgSetting *setting, const char *const *words, const char *text, EgValue *value,
              GError **error)
{
  for (value->choice = 0; words[value->choice]; value->choice++)
    if (g_ascii_strcasecmp (words[value->choice], text) == 0)
      return true;
  g_autofree char *list = g_strjoinv (", ", (char **) words);
  return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s takes one of %s, not “%s”"), setting->name, list,
                  text);
}

static bool
is_within_limits (const EgSetting *setting, double number, GError **error)
{
  if (number < setting->least || number > setting->most)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s must be from %s to %s, not %s"), setting->name,
                    eg_number (setting->least).text, eg_number (setting->most).text,
                    eg_number (number).text);
  if (setting->type == EG_VALUE_INTEGER && number != floor (number))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s takes a whole number, not %s"), setting->name,
                    eg_number (number).text);
  return true;
}

static bool
parse_numbers (const EgSetting *setting, const char *text, const char *separator, guint count,
               EgValue *value, GError **error)
{
  const char *numbers = text;
  for (const char *const *word = setting->words; word && *word; word += 2)
    if (g_ascii_strcasecmp (word[0], text) == 0)
      numbers = word[1];
  g_auto (GStrv) parts = g_strsplit (numbers, separator, -1);
  bool is_well_formed = g_strv_length (parts) == count;
  for (guint i = 0; is_well_formed && i < count; i++)
    is_well_formed =
        (setting->is_open_ended && !*parts[i]) || eg_number_parse (parts[i], &value->numbers[i]);
  if (!is_well_formed)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--%s takes %s, in numbers with a decimal point, not “%s”"), setting->name,
                    setting->placeholder, text);
  for (guint i = 0; i < count; i++)
    if (!isnan (value->numbers[i]) && !is_within_limits (setting, value->numbers[i], error))
      return false;
  if (setting->type == EG_VALUE_SPAN && value->numbers[0] >= value->numbers[1])
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--%s %s must go from the smaller number to the larger"), setting->name,
                    text);
  return true;
}

static bool
parse_list (const EgSetting *setting, const char *text, EgValue *value, GError **error)
{
  value->number_count = 1;
  for (const char *letter = text; *letter; letter++)
    value->number_count += *letter == ',';
  if (value->number_count > (int) G_N_ELEMENTS (value->numbers))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s takes at most %d numbers, not %d"),
                    setting->name, (int) G_N_ELEMENTS (value->numbers), value->number_count);
  return parse_numbers (setting, text, ",", value->number_count, value, error);
}

static bool
parse_hours (const EgSetting *setting, const char *text, EgValue *value, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_auto (GStrv) parts = g_regex_split_simple (
      "^\\s*(\\+|-|−)?(\\d+):([0-5]\\d):?((?<=:)[0-5]\\d(?:\\.\\d+)?)?\\s*$", valid, 0, 0);
  if (g_strv_length (parts) < 4)
    return parse_numbers (setting, text, ":", 1, value, error);
  const double hours = g_ascii_strtod (parts[2], NULL) + g_ascii_strtod (parts[3], NULL) / 60 +
                       (parts[4] ? g_ascii_strtod (parts[4], NULL) / 3600 : 0);
  value->numbers[0] = *parts[1] && *parts[1] != '+' ? -hours : hours;
  return is_within_limits (setting, value->numbers[0], error);
}

static bool
parse_channel (char *text, int *channel)
{
  guint64 number = 0;
  if (!g_ascii_string_to_unsigned (g_strstrip (text), 10, 1, EG_MAX_CHANNELS, &number, NULL))
    return false;
  *channel = (int) number - 1;
  return true;
}

static bool
parse_channels (const EgSetting *setting, const char *text, EgValue *value, GError **error)
{
  bool is_listed[EG_MAX_CHANNELS] = { false };
  g_auto (GStrv) parts = g_strsplit (text, ",", -1);
  for (char **part = parts; *part; part++) {
    char *dash = strchr (*part, '-');
    if (dash)
      *dash = '\0';
    int first = 0, last = 0;
    if (!parse_channel (*part, &first) || !parse_channel (dash ? dash + 1 : *part, &last))
      return EG_FAIL (error, EG_ERROR_USAGE,
                      _ ("--%s takes channels from 1 to %d, such as 1-6 or 3,1,2,4, not “%s”"),
                      setting->name, EG_MAX_CHANNELS, text);
    for (int i = 0; i <= ABS (last - first); i++) {
      const int channel = last > first ? first + i : first - i;
      if (is_listed[channel])
        return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s lists channel %d twice"), setting->name,
                        channel + 1);
      is_listed[channel] = true;
      value->channels[value->channel_count++] = channel;
    }
  }
  return true;
}

bool
eg_value_parse (const EgSetting *setting, const char *text, EgValue *value, GError **error)
{
  *value = (EgValue){ .numbers = { NAN, NAN, NAN }, .choice = -1 };
  if (!text)
    return true;
  if (!*text)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--%s needs a value"), setting->name);
  switch (setting->type) {
  case EG_VALUE_FLAG:
    return parse_choice (setting, (const char *const[]){ "false", "true", NULL }, text, value,
                         error);
  case EG_VALUE_CHOICE:
    return parse_choice (setting, setting->words, text, value, error);
  case EG_VALUE_NUMBER:
  case EG_VALUE_INTEGER:
    return parse_numbers (setting, text, ":", 1, value, error);
  case EG_VALUE_HOURS:
    return parse_hours (setting, text, value, error);
  case EG_VALUE_SPAN:
    return parse_numbers (setting, text, ":", 2, value, error);
  case EG_VALUE_NUMBER_OR_AUTO:
    return g_ascii_strcasecmp (text, "auto") == 0 ||
           parse_numbers (setting, text, ":", 1, value, error);
  case EG_VALUE_PAIR:
    return parse_numbers (setting, text, ",", 2, value, error);
  case EG_VALUE_TRIPLE:
    return parse_numbers (setting, text, ",", 3, value, error);
  case EG_VALUE_LIST:
    return parse_list (setting, text, value, error);
  case EG_VALUE_CHANNELS:
    return parse_channels (setting, text, value, error);
  default:
    return true;
  }
}

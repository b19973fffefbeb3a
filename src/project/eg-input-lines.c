#include "eg-input-lines.h"

#include "eg-calibration.h"
#include "eg-lettering.h"
#include "eg-number.h"
#include "eg-sensors.h"

static const double LEAST_LEAN = 0.38; /* sin 22.5°: a direction leans that way */

static void
clear_line (gpointer data)
{
  const EgInputLine *line = data;
  g_free (line->name);
  g_free (line->place);
  g_free (line->unit);
}

static void
append_lean (GString *text, double share, const char *towards, const char *away)
{
  if (fabs (share) > LEAST_LEAN)
    g_string_append_printf (text, "%s, ", share > 0 ? towards : away);
}

static char *
describe_place (EgVector position_m)
{
  const double radius_m = eg_vector_length (position_m);
  if (radius_m == 0)
    return g_strdup (_ ("in the middle"));
  GString *text = g_string_new (NULL);
  append_lean (text, position_m.x / radius_m, _ ("front"), _ ("back"));
  append_lean (text, position_m.y / radius_m, _ ("left"), _ ("right"));
  append_lean (text, position_m.z / radius_m, _ ("top"), _ ("bottom"));
  g_string_append_printf (text, _ ("azimuth %s°, elevation %s°"),
                          eg_lettering_number (eg_azimuth_deg (position_m), 0).text,
                          eg_lettering_number (eg_elevation_deg (position_m), 0).text);
  return g_string_free (text, FALSE);
}

static void
name_array (EgInputLine *lines, const EgInput *input)
{
  const bool is_water = input->fluid.medium == EG_MEDIUM_WATER;
  const char *sensor = is_water ? _ ("Hydrophone %d") : _ ("Capsule %d");
  const EgFilters *filters = input->filtering.filters;
  const int *channels = filters ? input->filtering.channels : input->channels;
  for (int i = 0; i < (filters ? filters->inputs : input->count); i++)
    lines[channels[i]] = (EgInputLine){
      .role = EG_LINE_ARRAY,
      .name =
          g_strdup_printf (input->array || filters ? sensor : _ ("Ambisonic channel %d"), i + 1),
      .place = input->array ? describe_place (input->array->capsules[i].position_m) : NULL,
      .is_hydrophone = is_water,
    };
}

/* word: "100 mV/g", or empty */
static bool
take_sensitivity (EgInputLine *line, const char *word, double range_v, GError **error)
{
  if (!*word)
    return true;
  g_auto (GStrv) parts =
      g_regex_split_simple ("^(.+?)\\s*([mµμu]?)V\\s*/\\s*(?|\\((.+)\\)|(.+))$", word, 0, 0);
  double number = 0;
  if (g_strv_length (parts) < 4 || !eg_number_parse (parts[1], &number) || number <= 0)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("--reference-sensitivities takes values such as “100 mV/g” or “0.05 V/Pa”, "
                       "with a decimal point, not “%s”"),
                    word);
  if (isnan (range_v))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("Sensitivities need the inputs’ peak volts at full scale; give them with "
                       "--input-range"));
  const double volts = !*parts[2] ? 1 : *parts[2] == 'm' ? 1e-3 : 1e-6;
  line->unit = g_strdup (parts[3]);
  line->full_scale = range_v / (number * volts);
  return true;
}

static bool
name_references (EgInputLine *lines, const GArray *sensors, const EgSettings *settings,
                 GError **error)
{
  g_auto (GStrv) words = eg_sensor_words (settings, EG_SET_REFERENCE_SENSITIVITIES);
  const guint count = g_strv_length (words);
  for (guint i = 0; i < sensors->len; i++) {
    const EgSensor *sensor = &g_array_index (sensors, EgSensor, i);
    EgInputLine *line = &lines[sensor->channel];
    line->role = EG_LINE_REFERENCE;
    line->name =
        sensor->name ? g_strdup (sensor->name) : g_strdup_printf (_ ("Reference %u"), i + 1);
    if (i < count && !take_sensitivity (line, words[i],
                                        eg_settings_number (settings, EG_SET_INPUT_RANGE), error))
      return false;
  }
  return count <= sensors->len ||
         EG_FAIL (error, EG_ERROR_USAGE,
                  _ ("--reference-sensitivities has %u values for %u references; list their "
                     "channels with --references"),
                  count, sensors->len);
}

GArray *
eg_input_lines (const EgSettings *settings, const char *device, int inputs, int rate_hz,
                GPtrArray *warnings, GError **error)
{
  g_autoptr (GArray) array =
      g_array_set_size (g_array_new (FALSE, TRUE, sizeof (EgInputLine)), inputs);
  g_array_set_clear_func (array, clear_line);
  EgInputLine *lines = &g_array_index (array, EgInputLine, 0);
  if (eg_settings_name_content (settings)) {
    EgLevels levels;
    g_autoptr (EgInput) input =
        eg_input_open_live_calibrated (settings, device, inputs, rate_hz, &levels, warnings, error);
    if (!input)
      return NULL;
    name_array (lines, input);
  }
  g_autoptr (GArray) sensors = eg_sensors_list (settings, inputs, 0, error);
  if (!sensors || !name_references (lines, sensors, settings, error))
    return NULL;
  for (int input = 0; input < inputs; input++)
    if (!lines[input].name)
      lines[input].name = g_strdup_printf (_ ("Input %d"), input + 1);
  return g_steal_pointer (&array);
}

char *
eg_input_line_level (const EgInputLine *line, double mean_square)
{
  if (!(mean_square > 1e-20))
    return g_strdup (_ ("silent"));
  if (!line->unit)
    return g_strdup_printf ("%s dBFS",
                            eg_lettering_number (eg_db_from_power (mean_square), 1).text);
  const double rms = line->full_scale * sqrt (mean_square);
  const int decimals = CLAMP (2 - (int) floor (log10 (rms)), 0, 9);
  return g_strdup_printf (_ ("%s %s RMS"), eg_number_fixed (rms, decimals).text, line->unit);
}

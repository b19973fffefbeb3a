#include "eg-calibration.h"

#include <string.h>

#include "eg-number.h"
#include "eg-output.h"
#include "eg-sensitivity.h"

static const char GAINS[] = "gains_db";
static const double MOST_GAIN_DB = 60;
static const double REFERENCE_PA[] = { [EG_MEDIUM_AIR] = 20e-6, [EG_MEDIUM_WATER] = 1e-6 };
/* In m/s and m/s² (ISO 18405). */
static const double REFERENCE_MOTION[] = {
  [EG_QUANTITY_VELOCITY] = 1e-9, [EG_QUANTITY_ACCELERATION] = 1e-6
};

typedef struct {
  const char *level;
  const char *exposure;
  const char *density;
} Units;

static Units
units_of (const EgLevels *levels)
{
  if (!levels->is_calibrated)
    return (Units){ "dBFS", "dBFS·s", "dBFS/Hz" };
  if (levels->quantity == EG_QUANTITY_VELOCITY)
    return (Units){ "dB re 1 nm/s", "dB re 1 (nm/s)²·s", "dB re 1 (nm/s)²/Hz" };
  if (levels->quantity == EG_QUANTITY_ACCELERATION)
    return (Units){ "dB re 1 µm/s²", "dB re 1 (µm/s²)²·s", "dB re 1 (µm/s²)²/Hz" };
  if (levels->medium == EG_MEDIUM_WATER)
    return (Units){ "dB re 1 µPa", "dB re 1 µPa²·s", "dB re 1 µPa²/Hz" };
  return (Units){ "dB re 20 µPa", "dB re (20 µPa)²·s", "dB re (20 µPa)²/Hz" };
}

/* The same pressure has another level against the other medium's reference. */
static double
full_scale_in_db (EgMedium medium, const EgLevels *levels)
{
  return levels->full_scale_db + 20 * log10 (REFERENCE_PA[levels->medium] / REFERENCE_PA[medium]);
}

double
eg_level_db (const EgLevels *levels, double power)
{
  return levels->full_scale_db + eg_db_from_power (power);
}

const char *
eg_levels_unit (const EgLevels *levels)
{
  if (levels->kind != EG_LEVELS_ABSOLUTE)
    return levels->kind == EG_LEVELS_RELATIVE ? "dB rel." : "dB";
  return units_of (levels).level;
}

const char *
eg_levels_exposure_unit (const EgLevels *levels)
{
  return units_of (levels).exposure;
}

const char *
eg_levels_density_unit (const EgLevels *levels)
{
  return units_of (levels).density;
}

EgLevels
eg_levels_of_motion (const EgLevels *pressure, EgQuantity quantity, const EgFluid *fluid)
{
  EgLevels motion = *pressure;
  motion.quantity = quantity;
  motion.full_scale_db +=
      20 * log10 (REFERENCE_PA[pressure->medium] / (fluid->density_kg_m3 * fluid->sound_speed_m_s) /
                  REFERENCE_MOTION[quantity]);
  return motion;
}

static const char *
encoder_word (const EgInput *input)
{
  return input->array ? eg_setting (EG_SET_ENCODER)->words[input->encoder.inversion] : "none";
}

static const char *
medium_word (EgMedium medium)
{
  return eg_setting (EG_SET_MEDIUM)->words[medium];
}

bool
eg_calibration_save (const EgLevels *levels, const EgInput *input, bool has_gains, double meter_db,
                     const char *path, GError **error)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *date = g_date_time_format (now, "%F");
  g_autoptr (JsonObject) document = eg_json_document_new (
      EG_CALIBRATION_FORMAT, has_gains ? EG_CALIBRATION_VERSION : EG_PLAIN_CALIBRATION_VERSION);
  eg_json_set_rounded (document, "full_scale_db", levels->full_scale_db, 3);
  eg_json_set_text (document, "medium", medium_word (levels->medium));
  eg_json_set_text (document, "array", input->name);
  eg_json_set_text (document, "encoder", encoder_word (input));
  eg_json_set_text (document, "date", date);
  eg_json_set_text (document, "recording", input->info->name);
  eg_json_set_rounded (document, "level_db", meter_db, 3);
  JsonArray *gains = has_gains ? eg_json_add_array (document, GAINS) : NULL;
  for (int i = 0; gains && i < input->count; i++)
    json_array_add_double_element (gains, eg_round_to (input->array->capsules[i].gain_db, 3));
  g_autofree char *json = eg_json_to_text (document);
  return eg_output_write (path, json, strlen (json), error);
}

bool
eg_settings_have_calibration (const EgSettings *settings)
{
  return eg_settings_has (settings, EG_SET_FULL_SCALE) ||
         eg_settings_has (settings, EG_SET_CALIBRATION) || eg_settings_have_sensitivity (settings);
}

static void
warn_if_other (JsonObject *document, const char *key, const char *used, const char *path,
               GPtrArray *warnings)
{
  const char *stored = eg_json_get_text (document, key);
  if (stored && g_ascii_strcasecmp (stored, used) != 0)
    eg_warn (warnings,
             _ ("%s was made with the %s %s and is used with %s; levels may be wrong until you "
                "calibrate again"),
             path, _ (key), stored, used);
}

static bool
is_gain (JsonNode *node)
{
  const GType type = json_node_get_value_type (node);
  return (type == G_TYPE_DOUBLE || type == G_TYPE_INT64) &&
         fabs (json_node_get_double (node)) <= MOST_GAIN_DB;
}

static bool
apply_gains (JsonObject *document, const char *path, EgInput *input, GError **error)
{
  JsonNode *node = json_object_get_member (document, GAINS);
  if (!node)
    return true;
  JsonArray *gains = JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  const int count = gains ? (int) json_array_get_length (gains) : 0;
  bool is_whole = count > 0;
  for (int i = 0; i < count; i++)
    is_whole &= is_gain (json_array_get_element (gains, i));
  if (!is_whole)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is damaged: “gains_db” must list numbers from -60 to 60"), path);
  /* Ambisonics that was encoded with the gains keeps only the full scale. */
  if (!input->array)
    return true;
  if (count != input->count)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has gains for %d capsules, and %s has %d"), path,
                    count, input->name, input->count);
  for (int i = 0; i < count; i++)
    input->array->capsules[i].gain_db = json_array_get_double_element (gains, i);
  return true;
}

bool
eg_input_take_gains (EgInput *input, const EgSettings *settings, GPtrArray *warnings)
{
  const char *path = eg_settings_text (settings, EG_SET_CALIBRATION);
  const bool is_filtered = eg_settings_has (settings, EG_SET_FILTERS);
  if (!path || (!input->array && !is_filtered))
    return false;
  EgLevels stored = { 0 };
  g_autoptr (GError) cause = NULL;
  g_autoptr (JsonObject) document =
      eg_calibration_read (path, &stored.full_scale_db, &stored.medium, &cause);
  if (!document || !apply_gains (document, path, input, &cause)) {
    eg_warn (warnings, _ ("No gains are taken from the calibration. %s"), cause->message);
    return false;
  }
  if (!json_object_has_member (document, GAINS))
    return false;
  if (is_filtered)
    eg_warn (warnings, _ ("The gains in %s are not used, since --filters is given"), path);
  else
    warn_if_other (document, N_ ("array"), input->name, path, warnings);
  return !is_filtered;
}

static GString *
append_sensitivity (GString *text, const EgSettings *settings)
{
  const char *path = eg_settings_text (settings, EG_SET_SENSITIVITY_TABLE);
  g_autofree char *source =
      path ? g_filename_display_basename (path)
           : g_strdup_printf ("%s dB re 1 V/µPa", eg_settings_text (settings, EG_SET_SENSITIVITY));
  g_string_append_printf (text,
                          path ? _ (" at 1 kHz, from the table %s, a gain of %s dB and %s V")
                               : _ (", from %s, a gain of %s dB and %s V"),
                          source, eg_settings_text (settings, EG_SET_GAIN),
                          eg_settings_text (settings, EG_SET_INPUT_RANGE));
  return text;
}

char *
eg_calibration_describe (const EgSettings *settings, const EgLevels *levels)
{
  if (!levels->is_calibrated)
    return g_strdup (_ ("None: 0 dBFS is a signal whose RMS is 1"));
  GString *text = g_string_new (NULL);
  g_string_printf (text, _ ("Full scale %s %s"), eg_number_fixed (levels->full_scale_db, 2).text,
                   eg_levels_unit (levels));
  if (eg_settings_have_sensitivity (settings))
    return g_string_free (append_sensitivity (text, settings), FALSE);
  const char *path = eg_settings_text (settings, EG_SET_CALIBRATION);
  EgLevels stored = { 0 };
  g_autoptr (JsonObject) document =
      path ? eg_calibration_read (path, &stored.full_scale_db, &stored.medium, NULL) : NULL;
  if (!document)
    return g_string_free (g_string_append (text, _ (", as entered")), FALSE);
  g_autofree char *name = g_filename_display_basename (path);
  g_string_append_printf (text,
                          json_object_has_member (document, GAINS)
                              ? _ (" and each capsule's gain, from %s")
                              : _ (", from %s"),
                          name);
  if (eg_json_get_text (document, "date"))
    g_string_append_printf (text, " (%s)", eg_json_get_text (document, "date"));
  return g_string_free (text, FALSE);
}

typedef struct {
  const char *device; /* NULL for the settings' recording */
  int inputs;
  double rate_hz;
  bool is_surveyed;
} Origin;

static EgInput *
open_input (const EgSettings *settings, const Origin *origin, GPtrArray *warnings, GError **error)
{
  if (origin->device)
    return eg_input_open_live (settings, origin->device, origin->inputs, origin->rate_hz, warnings,
                               error);
  return (origin->is_surveyed ? eg_input_open_for_survey : eg_input_open) (settings, warnings,
                                                                           error);
}

static EgInput *
open_by_sensitivity (const EgSettings *settings, const Origin *origin, EgLevels *levels,
                     GPtrArray *warnings, GError **error)
{
  EgLevels in_water = { .medium = EG_MEDIUM_WATER };
  g_autofree EgCurve *table = NULL;
  if (!eg_sensitivity_full_scale (settings, &in_water.full_scale_db, &table, error))
    return NULL;
  levels->full_scale_db = full_scale_in_db (levels->medium, &in_water);
  EgInput *input = open_input (settings, origin, warnings, error);
  if (input)
    input->sensitivity_table = g_steal_pointer (&table);
  return input;
}

static EgInput *
open_calibrated (const EgSettings *settings, const Origin *origin, EgLevels *levels,
                 GPtrArray *warnings, GError **error)
{
  const char *path = eg_settings_text (settings, EG_SET_CALIBRATION);
  *levels = (EgLevels){ .is_calibrated = eg_settings_have_calibration (settings),
                        .medium = eg_settings_medium (settings) };
  if (eg_settings_have_sensitivity (settings))
    return open_by_sensitivity (settings, origin, levels, warnings, error);
  if (eg_settings_number (settings, EG_SET_GAIN) != 0)
    eg_warn (warnings,
             _ ("--gain is not used, since it goes with --sensitivity or --sensitivity-table"));
  if (!path) {
    if (levels->is_calibrated)
      levels->full_scale_db = eg_settings_number (settings, EG_SET_FULL_SCALE);
    return open_input (settings, origin, warnings, error);
  }

  EgLevels stored = { 0 };
  g_autoptr (JsonObject) document =
      eg_calibration_read (path, &stored.full_scale_db, &stored.medium, error);
  if (!document)
    return NULL;
  if (!eg_settings_has (settings, EG_SET_MEDIUM))
    levels->medium = stored.medium;
  levels->full_scale_db = full_scale_in_db (levels->medium, &stored);
  g_autoptr (EgInput) input = open_input (settings, origin, warnings, error);
  if (!input || !apply_gains (document, path, input, error))
    return NULL;
  warn_if_other (document, N_ ("array"), input->name ? input->name : "none", path, warnings);
  warn_if_other (document, N_ ("encoder"), encoder_word (input), path, warnings);
  warn_if_other (document, N_ ("medium"), medium_word (levels->medium), path, warnings);
  return g_steal_pointer (&input);
}

EgInput *
eg_input_open_calibrated (const EgSettings *settings, EgLevels *levels, GPtrArray *warnings,
                          GError **error)
{
  return open_calibrated (settings, &(Origin){ 0 }, levels, warnings, error);
}

EgInput *
eg_input_open_live_calibrated (const EgSettings *settings, const char *name, int inputs,
                               double rate_hz, EgLevels *levels, GPtrArray *warnings,
                               GError **error)
{
  return open_calibrated (settings, &(Origin){ name, inputs, rate_hz, false }, levels, warnings,
                          error);
}

EgInput *
eg_input_open_surveyed (const EgSettings *settings, EgLevels *levels, GPtrArray *warnings,
                        GError **error)
{
  return open_calibrated (settings, &(Origin){ .is_surveyed = true }, levels, warnings, error);
}

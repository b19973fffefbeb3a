#include "eg-map-export.h"
#include "eg-reply.h"
#include "eg-spectrum-export.h"

static void
append_band (GString *text, const EgSpectrumResult *result, const EgBandLevel *own)
{
  g_string_append_printf (text, "%9s %8s", eg_number (own->centre_hz).text,
                          eg_reply_cell (eg_level_db (&result->levels, own->level.power), 1).text);
  if (result->kind == EG_BANDS_MILLIDECADE)
    g_string_append_printf (text, " %8s", eg_reply_cell (eg_band_density_db (result, own), 1).text);
  g_string_append_printf (text, "%s\n", own->is_usable ? "" : _ ("  beyond the probe's range"));
}

static void
report_bands (const EgSpectrumResult *result, bool as_text, const EgReply *reply)
{
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, result->kind);
  eg_json_set_text (reply->json, "density_unit", eg_levels_density_unit (&result->levels));
  JsonArray *items = eg_json_add_array (reply->json, "bands");
  const bool has_density = result->kind == EG_BANDS_MILLIDECADE;
  g_autofree char *millidecades = eg_millidecades_describe ();
  g_autofree char *unit =
      eg_weigh_unit (eg_levels_density_unit (&result->levels), result->weighting);
  if (has_density)
    g_string_append_printf (reply->text, "%s\n", millidecades);
  if (as_text && has_density)
    g_string_append_printf (reply->text, _ ("Band (Hz)    Level  Density in %s\n"), unit);
  else if (as_text)
    g_string_append (reply->text, _ ("Band (Hz)    Level\n"));
  for (guint i = 0; i < bands->len; i++) {
    const EgBandLevel *own = &g_array_index (bands, EgBandLevel, i);
    JsonObject *item = eg_reply_band (items, own->band, own->centre_hz);
    eg_json_set_rounded (item, "level_db", eg_level_db (&result->levels, own->level.power), 2);
    eg_json_set_rounded (item, "density_db", eg_band_density_db (result, own), 2);
    if (isfinite (result->usable.high_hz))
      json_object_set_boolean_member (item, "usable", own->is_usable);
    if (as_text)
      append_band (reply->text, result, own);
  }
}

static void
report_quantity (const EgSpectrumResult *result, JsonObject *json)
{
  eg_json_set_text (json, "quantity", eg_setting (EG_SET_QUANTITY)->words[result->levels.quantity]);
  eg_reply_fluid (json, &result->fluid);
  if (isfinite (result->usable.high_hz))
    eg_json_set_pair (json, "usable_hz", result->usable.low_hz, result->usable.high_hz, 2);
  else
    json_object_set_null_member (json, "usable_hz");
}

static void
report_percentiles (const EgMetrics *metrics, const EgReply *reply)
{
  json_object_set_int_member (reply->json, "whole_seconds", metrics->seconds);
  JsonArray *items = eg_json_add_array (reply->json, "percentiles");
  g_autoptr (GString) list = g_string_new (NULL);
  for (int i = 0; i < EG_PERCENTILES; i++) {
    JsonObject *item = eg_json_append_object (items);
    json_object_set_int_member (item, "percent", EG_PERCENTS[i]);
    eg_json_set_rounded (item, "level_db", metrics->percentiles_db[i], 2);
    g_string_append_printf (list, "%s%d%% %s", i > 0 ? ", " : "", EG_PERCENTS[i],
                            eg_reply_cell (metrics->percentiles_db[i], 1).text);
  }
  if (metrics->seconds > 0)
    g_string_append_printf (reply->text, _ ("Percentiles of one-second levels, over %d s: %s\n"),
                            metrics->seconds, list->str);
}

static void
report_metrics (const EgSpectrumResult *result, const char *unit, const EgReply *reply)
{
  const EgMetrics *metrics = &result->metrics;
  eg_json_set_rounded (reply->json, "exposure_db", metrics->exposure_db, 2);
  eg_json_set_text (reply->json, "exposure_unit", eg_levels_exposure_unit (&result->levels));
  eg_json_set_rounded (reply->json, "peak_db", metrics->peak_db, 2);
  g_autofree char *exposure_unit =
      eg_weigh_unit (eg_levels_exposure_unit (&result->levels), result->weighting);
  const char *sensor = result->fluid.medium == EG_MEDIUM_WATER ? _ (", at the loudest hydrophone")
                                                               : _ (", at the loudest capsule");
  g_string_append_printf (reply->text, _ ("Exposure %s %s\nPeak %s %s%s\n"),
                          eg_reply_cell (metrics->exposure_db, 1).text, exposure_unit,
                          eg_reply_cell (metrics->peak_db, 1).text, unit,
                          metrics->is_peak_of_capsule ? sensor : "");
  report_percentiles (metrics, reply);
}

static void
report_tones (const EgSpectrumResult *result, const EgReply *reply)
{
  EgTone tones[EG_MAX_TONES];
  const int count = eg_tones_find (result->spectrum, result->band, tones);
  JsonArray *items = eg_json_add_array (reply->json, "tones");
  if (count > 0)
    g_string_append (reply->text, _ ("Tone (Hz)    Level\n"));
  for (int i = 0; i < count; i++) {
    const double level_db = eg_level_db (&result->levels, tones[i].level.power);
    JsonObject *item = eg_json_append_object (items);
    eg_json_set_rounded (item, "frequency_hz", tones[i].frequency_hz, 2);
    eg_json_set_rounded (item, "level_db", level_db, 2);
    g_string_append_printf (reply->text, "%9s %8s\n",
                            eg_number_fixed (tones[i].frequency_hz, 1).text,
                            eg_number_fixed (level_db, 1).text);
  }
}

bool
eg_command_spectrum (const EgRequest *request, const EgReply *reply, GError **error)
{
  if (!eg_request_check_outputs (request, error))
    return false;
  g_autoptr (EgSpectrumResult) result =
      eg_spectrum_job (request->settings, request->progress, error);
  if (!result || (request->csv && !eg_spectrum_save_table (result, request->csv, error)) ||
      (request->output &&
       !eg_spectrum_save_chart (result, request->settings, request->output, error)))
    return false;
  eg_warn_all (reply->warnings, result->warnings);
  eg_reply_spectrum (reply, result);
  report_quantity (result, reply->json);
  eg_json_set_pair (reply->json, "time_s", result->from_s, result->to_s, 6);
  json_object_set_boolean_member (reply->json, "simulated", result->is_simulated);
  eg_json_set_rounded (reply->json, "total_db", eg_spectrum_result_total_db (result), 2);
  g_autofree char *description = eg_spectrum_describe (result);
  g_autofree char *unit = eg_weighted_unit (&result->levels, result->weighting);
  g_string_append_printf (reply->text, _ ("%s%s\n%s\nIn all %s %s\n"), result->recording_name,
                          result->is_simulated ? _ (" (simulated)") : "", description,
                          eg_reply_cell (eg_spectrum_result_total_db (result), 1).text, unit);
  report_metrics (result, unit, reply);
  /* Thousands of rows would only hide the rest. */
  report_bands (result, !eg_bands_are_fine (result->kind) || !(request->csv || request->output),
                reply);
  report_tones (result, reply);
  return true;
}

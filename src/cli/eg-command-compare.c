#include "eg-compare-export.h"
#include "eg-compare-summary.h"
#include "eg-reply.h"
#include "eg-spectrum-export.h"

static void
set_change (JsonObject *item, const EgChange *change)
{
  eg_json_set_rounded (item, "before_db", change->levels_db[EG_BEFORE], 2);
  eg_json_set_rounded (item, "after_db", change->levels_db[EG_AFTER], 2);
  eg_json_set_rounded (item, "reduction_db", change->reduction_db, 2);
  eg_json_set_rounded (item, "uncertainty_db", ceil (1000 * change->uncertainty_db) / 1000, 3);
  json_object_set_boolean_member (item, "louder", change->is_louder);
}

static void
append_change (GString *text, const char *frequency, const EgChange *change)
{
  const char *remark = change->is_at_least ? _ ("  or more") : "";
  g_string_append_printf (text, "%9s %8s %8s %10s %6s%s\n", frequency,
                          eg_reply_cell (change->levels_db[EG_BEFORE], 1).text,
                          eg_reply_cell (change->levels_db[EG_AFTER], 1).text,
                          eg_reply_cell (change->reduction_db, 1).text,
                          eg_reply_cell (eg_stated_uncertainty_db (change->uncertainty_db), 1).text,
                          change->is_louder ? _ ("  louder") : remark);
}

static void
report_bands (const EgComparison *comparison, const EgReply *reply)
{
  const EgBandKind kind = comparison->spectra[EG_BEFORE]->kind;
  g_autoptr (GArray) bands = eg_comparison_bands (comparison, kind);
  JsonArray *items = eg_json_add_array (reply->json, "bands");
  if (!eg_bands_are_fine (kind))
    g_string_append (reply->text, _ ("\nBand (Hz)   Before    After  Reduction  ± 95%\n"));
  for (guint i = 0; i < bands->len; i++) {
    const EgChange *change = &g_array_index (bands, EgChange, i);
    const double centre_hz = change->frequencies_hz[EG_BEFORE];
    set_change (eg_reply_band (items, change->band, centre_hz), change);
    if (!eg_bands_are_fine (kind))
      append_change (reply->text, eg_number (centre_hz).text, change);
  }
}

static void
report_tones (const EgComparison *comparison, const EgReply *reply)
{
  JsonArray *items = eg_json_add_array (reply->json, "tones");
  if (comparison->tone_count > 0)
    g_string_append (reply->text, _ ("\nTone (Hz)   Before    After  Reduction  ± 95%\n"));
  for (const EgChange *tone = comparison->tones; tone < comparison->tones + comparison->tone_count;
       tone++) {
    JsonObject *item = eg_json_append_object (items);
    eg_json_set_rounded (item, "frequency_hz", tone->frequencies_hz[EG_BEFORE], 2);
    eg_json_set_rounded (item, "after_frequency_hz", tone->frequencies_hz[EG_AFTER], 2);
    set_change (item, tone);
    json_object_set_boolean_member (item, "at_least", tone->is_at_least);
    append_change (reply->text, eg_number_fixed (tone->frequencies_hz[EG_BEFORE], 1).text, tone);
  }
}

static void
report_maps (const EgComparison *comparison, JsonObject *json)
{
  eg_reply_map (eg_json_add_object (json, "before"), comparison->maps[EG_BEFORE]);
  eg_reply_map (eg_json_add_object (json, "after"), comparison->maps[EG_AFTER]);
  const EgMap *map = comparison->reduction->map;
  JsonArray *sources = eg_json_add_array (json, "sources");
  for (const EgSource *source = map->sources; source < map->sources + map->source_count; source++) {
    JsonObject *item = eg_json_append_object (sources);
    eg_json_set_rounded (item, "azimuth_deg", eg_azimuth_deg (source->direction), 1);
    eg_json_set_rounded (item, "elevation_deg", eg_elevation_deg (source->direction), 1);
    eg_json_set_rounded (item, "reduction_db", eg_db_from_power (source->power), 2);
  }
}

static void
report (const EgComparison *comparison, const EgReply *reply)
{
  const EgChange *total = &comparison->total;
  eg_warn_all (reply->warnings, comparison->warnings);
  eg_reply_spectrum (reply, comparison->spectra[EG_BEFORE]);
  json_object_set_boolean_member (reply->json, "simulated", comparison->reduction->is_simulated);
  eg_json_set_rounded (reply->json, "total_before_db", total->levels_db[EG_BEFORE], 2);
  eg_json_set_rounded (reply->json, "total_after_db", total->levels_db[EG_AFTER], 2);
  eg_json_set_rounded (reply->json, "total_reduction_db", total->reduction_db, 2);
  eg_json_set_rounded (reply->json, "total_uncertainty_db",
                       ceil (1000 * total->uncertainty_db) / 1000, 3);
  g_autofree char *title = eg_comparison_title (comparison);
  g_autofree char *sound = eg_spectrum_describe (comparison->spectra[EG_BEFORE]);
  g_autofree char *headline = eg_comparison_headline (comparison);
  g_autoptr (GPtrArray) points = eg_comparison_points (comparison);
  g_string_append_printf (reply->text, "%s%s\n%s\n\n%s\n", title,
                          comparison->reduction->is_simulated ? _ (" (simulated)") : "", sound,
                          headline);
  for (guint i = 0; i < points->len; i++)
    g_string_append_printf (reply->text, "%s\n", (const char *) points->pdata[i]);
  report_bands (comparison, reply);
  report_tones (comparison, reply);
  report_maps (comparison, reply->json);
  eg_reply_findings (reply, comparison->maps[EG_BEFORE]->findings);
}

bool
eg_command_compare (const EgRequest *request, const EgReply *reply, GError **error)
{
  if (!eg_request_check_outputs (request, error))
    return false;
  const double share = request->output ? 0.8 : 1;
  const EgProgress comparing = eg_progress_part (request->progress, 0, share);
  const EgProgress drawing = eg_progress_part (request->progress, share, 1);
  g_autoptr (EgComparison) comparison =
      eg_compare_job (request->settings, request->second, &comparing, error);
  if (!comparison ||
      (request->output && !eg_comparison_save (comparison, request->output, &drawing, error)) ||
      (request->csv && !eg_comparison_save_table (comparison, request->csv, error)))
    return false;
  report (comparison, reply);
  return true;
}

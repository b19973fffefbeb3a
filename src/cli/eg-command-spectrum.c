#include "eg-map-export.h"
#include "eg-reply.h"
#include "eg-spectrum-export.h"

static void
report_bands (const EgSpectrumResult *result, bool as_text, const EgReply *reply)
{
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, result->kind);
  JsonArray *items = eg_json_add_array (reply->json, "bands");
  if (as_text)
    g_string_append (reply->text, _ ("Band (Hz)    Level\n"));
  for (guint i = 0; i < bands->len; i++) {
    const EgBandLevel *own = &g_array_index (bands, EgBandLevel, i);
    const double level_db = eg_level_db (&result->levels, own->level.power);
    eg_json_set_rounded (eg_reply_band (items, own->band, own->centre_hz), "level_db", level_db, 2);
    if (as_text)
      g_string_append_printf (reply->text, "%9s %8s\n", eg_number (own->centre_hz).text,
                              eg_reply_cell (level_db, 1).text);
  }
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
  eg_json_set_pair (reply->json, "time_s", result->from_s, result->to_s, 6);
  json_object_set_boolean_member (reply->json, "simulated", result->is_simulated);
  eg_json_set_rounded (reply->json, "total_db", eg_spectrum_result_total_db (result), 2);
  g_autofree char *description = eg_spectrum_describe (result);
  g_autofree char *unit = eg_weighted_unit (&result->levels, result->weighting);
  g_string_append_printf (reply->text, _ ("%s%s\n%s\nIn all %s %s\n"), result->recording_name,
                          result->is_simulated ? _ (" (simulated)") : "", description,
                          eg_reply_cell (eg_spectrum_result_total_db (result), 1).text, unit);
  /* Thousands of rows would only hide the rest. */
  report_bands (result, result->kind != EG_BANDS_NARROW || !(request->csv || request->output),
                reply);
  report_tones (result, reply);
  return true;
}

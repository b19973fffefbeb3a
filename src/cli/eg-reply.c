#include "eg-reply.h"

static const double LEAST_SHOWN_DB = 1, LEAST_SHOWN_SHARE = 1e-3;

void
eg_reply_map (JsonObject *json, const EgMapResult *result)
{
  const EgMap *map = result->map;
  eg_json_set_text (json, "unit", eg_levels_unit (&result->levels));
  eg_json_set_text (json, "method", eg_method (result->method.method)->name);
  eg_json_set_text (json, "shows", eg_showing_word (result->showing));
  eg_json_set_text (json, "weighting", eg_setting (EG_SET_WEIGHTING)->words[result->weighting]);
  eg_json_set_pair (json, "band_hz", result->band.low_hz, result->band.high_hz, 2);
  eg_json_set_pair (json, "time_s", result->from_s, result->to_s, 6);
  json_object_set_boolean_member (json, "simulated", result->is_simulated);
  eg_json_set_rounded (json, "total_db", eg_level_db (&result->levels, map->total_power), 2);
  eg_json_set_rounded (json, "top_db", eg_map_result_top_db (result), 2);
  eg_json_set_rounded (json, "beam_width_deg", map->beam_width_deg, 1);
  JsonArray *sources = eg_json_add_array (json, "sources");
  for (int i = 0; i < map->source_count; i++) {
    JsonObject *source = eg_json_append_object (sources);
    eg_json_set_rounded (source, "azimuth_deg", eg_azimuth_deg (map->sources[i].direction), 1);
    eg_json_set_rounded (source, "elevation_deg", eg_elevation_deg (map->sources[i].direction), 1);
    eg_json_set_rounded (source, "level_db", eg_level_db (&result->levels, map->sources[i].power),
                         2);
  }
}

void
eg_reply_spectrum (const EgReply *reply, const EgSpectrumResult *result)
{
  JsonObject *json = reply->json;
  eg_json_set_text (json, "unit", eg_levels_unit (&result->levels));
  eg_json_set_text (json, "shows", eg_showing_word (result->showing));
  eg_json_set_text (json, "weighting", eg_setting (EG_SET_WEIGHTING)->words[result->weighting]);
  eg_json_set_pair (json, "band_hz", result->band.low_hz, result->band.high_hz, 2);
  if (result->kind == EG_BANDS_MILLIDECADE)
    json_object_set_int_member (json, "millidecade_switch_hz", EG_MILLIDECADE_SWITCH_HZ);
  if (result->is_aimed)
    eg_json_set_pair (json, "toward_deg", eg_azimuth_deg (result->toward),
                      eg_elevation_deg (result->toward), 1);
  else
    json_object_set_null_member (json, "toward_deg");
}

void
eg_reply_fluid (JsonObject *json, const EgFluid *fluid)
{
  eg_json_set_text (json, "medium", eg_setting (EG_SET_MEDIUM)->words[fluid->medium]);
  eg_json_set_rounded (json, "sound_speed_m_s", fluid->sound_speed_m_s, 3);
  eg_json_set_rounded (json, "density_kg_m3", fluid->density_kg_m3, 3);
}

JsonObject *
eg_reply_band (JsonArray *bands, EgBand band, double centre_hz)
{
  JsonObject *item = eg_json_append_object (bands);
  eg_json_set_rounded (item, "centre_hz", centre_hz, 6);
  eg_json_set_rounded (item, "low_hz", band.low_hz, 3);
  eg_json_set_rounded (item, "high_hz", band.high_hz, 3);
  return item;
}

static void
add_json (const EgFindings *findings, JsonObject *json)
{
  const EgRanking *ranking = findings->ranking;
  const EgLevels *levels = &findings->levels;
  eg_json_set_rounded (json, "attainable_db", eg_attainable_db (ranking->all), 2);
  const double coherent =
      eg_explained_is_clear (ranking->all) ? eg_explained_power (ranking->all) : 0;
  eg_json_set_rounded (json, "coherent_db", eg_level_db (levels, coherent), 2);
  eg_json_set_rounded (json, "residual_db",
                       eg_level_db (levels, fmin (ranking->all.residual, ranking->all.total)), 2);
  eg_json_set_rounded (json, "averages", findings->averages, 1);
  eg_json_set_rounded (json, "coherence_floor", findings->floor, 5);
  eg_json_set_rounded (json, "floor_db", eg_level_db (levels, ranking->all.floor), 2);
  JsonArray *references = eg_json_add_array (json, "references");
  for (int i = 0; i < ranking->count; i++) {
    const EgRank *rank = &ranking->ranks[i];
    const EgSensor *sensor = eg_findings_sensor (findings, i);
    JsonObject *item = eg_json_append_object (references);
    json_object_set_int_member (item, "channel", sensor->channel + 1);
    if (sensor->name)
      eg_json_set_text (item, "name", sensor->name);
    else
      json_object_set_null_member (item, "name");
    eg_json_set_rounded (item, "delay_ms", 1000 * findings->leads_s[rank->reference], 2);
    eg_json_set_rounded (item, "coherent_db", eg_findings_alone_db (findings, i), 2);
    eg_json_set_rounded (item, "alone_db", eg_attainable_db (rank->alone), 2);
    eg_json_set_rounded (item, "adds_db", eg_findings_added_db (findings, i), 2);
    eg_json_set_rounded (item, "attainable_db", eg_attainable_db (rank->so_far), 2);
  }
  JsonArray *bands = eg_json_add_array (json, "attainable_bands");
  for (int i = 0; i < ranking->band_count; i++) {
    JsonObject *item = eg_json_append_object (bands);
    eg_json_set_rounded (item, "centre_hz", eg_band_nominal_hz (ranking->bands[i].band), 3);
    eg_json_set_rounded (item, "total_db", eg_level_db (levels, ranking->bands[i].explained.total),
                         2);
    eg_json_set_rounded (item, "attainable_db", eg_attainable_db (ranking->bands[i].explained), 2);
  }
}

static void
add_text (const EgFindings *findings, GString *text)
{
  const EgRanking *ranking = findings->ranking;
  if (ranking->all.total <= 0)
    return;
  g_string_append_printf (
      text, _ ("\nAttainable cancellation %s dB; coherence floor %s from %s averages\n"),
      eg_number_fixed (eg_attainable_db (ranking->all), 1).text,
      eg_number_fixed (findings->floor, 3).text, eg_number_fixed (findings->averages, 0).text);
  g_string_append (text, _ ("Leads (ms)  Explains  Alone (dB)  Adds (dB)  Reference\n"));
  for (int i = 0; i < ranking->count; i++)
    g_string_append_printf (
        text, "%10s %9s %11s %10s  %s\n",
        eg_reply_cell (1000 * findings->leads_s[ranking->ranks[i].reference], 1).text,
        eg_reply_cell (eg_findings_alone_db (findings, i), 1).text,
        eg_reply_cell (eg_attainable_db (ranking->ranks[i].alone), 1).text,
        eg_reply_cell (eg_findings_added_db (findings, i), 1).text,
        eg_findings_sensor (findings, i)->label);
  int shown = 0;
  for (const EgExplainedBand *third = ranking->bands; third < ranking->bands + ranking->band_count;
       third++) {
    if (eg_attainable_db (third->explained) < LEAST_SHOWN_DB ||
        third->explained.total < LEAST_SHOWN_SHARE * ranking->all.total)
      continue;
    if (shown++ == 0)
      g_string_append (text, _ (" Band (Hz)  Attainable (dB), where it matters\n"));
    g_string_append_printf (text, "%10s %9s\n", eg_number (eg_band_nominal_hz (third->band)).text,
                            eg_number_fixed (eg_attainable_db (third->explained), 1).text);
  }
}

void
eg_reply_findings (const EgReply *reply, const EgFindings *findings)
{
  if (!findings)
    return;
  add_json (findings, reply->json);
  add_text (findings, reply->text);
}

void
eg_reply_clip_starts (const EgReply *reply, const double *starts_s, int count)
{
  JsonArray *list = eg_json_add_array (reply->json, "clip_starts_s");
  g_autoptr (GString) text = g_string_new (NULL);
  for (int i = 0; i < count; i++) {
    const double start_s = eg_round_to (starts_s[i], 4) + 0.0;
    json_array_add_double_element (list, start_s);
    g_string_append_printf (text, "%s%s", i > 0 ? "," : "", eg_number (start_s).text);
  }
  if (count > 1)
    g_string_append_printf (reply->text, _ ("The clips are aligned by: --clip-starts %s\n"),
                            text->str);
}

void
eg_reply_orders (const EgReply *reply, const EgBand *ranges, int count)
{
  JsonArray *orders = eg_json_add_array (reply->json, "orders");
  for (int order = 1; order <= count; order++) {
    const EgBand usable = ranges[order - 1];
    const bool is_usable = usable.high_hz > 0;
    JsonObject *entry = eg_json_append_object (orders);
    json_object_set_int_member (entry, "order", order);
    eg_json_set_rounded (entry, "low_hz", is_usable ? usable.low_hz : NAN, 0);
    eg_json_set_rounded (entry, "high_hz", is_usable ? usable.high_hz : NAN, 0);
    if (is_usable)
      g_string_append_printf (reply->text, _ ("Order %d is usable from %s to %s Hz\n"), order,
                              eg_number_fixed (usable.low_hz, 0).text,
                              eg_number_fixed (usable.high_hz, 0).text);
  }
}

#include "eg-ears-job.h"
#include "eg-render-job.h"
#include "eg-reply.h"

static void
reply_levels (const EgReply *reply, const EgRenderResult *result)
{
  const char *unit = eg_levels_unit (&result->levels);
  json_object_set_string_member (reply->json, "unit", unit);
  eg_json_set_rounded (reply->json, "full_scale_db",
                       result->levels.is_calibrated ? result->levels.full_scale_db : NAN, 2);
  eg_json_set_rounded (reply->json, "peak_db", result->peak_db, 2);
  JsonArray *outputs = eg_json_add_array (reply->json, "outputs");
  g_string_append_printf (reply->text, _ ("Levels in %s:"), unit);
  for (int i = 0; i < result->listening->renderer->kind.outputs; i++) {
    JsonObject *output = eg_json_append_object (outputs);
    json_object_set_int_member (output, "channel", i + 1);
    eg_json_set_rounded (output, "level_db", result->levels_db[i], 2);
    g_string_append_printf (reply->text, " %s", eg_reply_cell (result->levels_db[i], 1).text);
  }
  g_string_append_printf (reply->text, _ ("\nPeak: %s dB re full scale\n"),
                          eg_reply_cell (result->peak_db, 1).text);
}

bool
eg_command_render (const EgRequest *request, const EgReply *reply, GError **error)
{
  g_autoptr (EgRenderResult) result =
      eg_render_job (request->settings, request->output, request->progress, reply->warnings, error);
  if (!result)
    return false;
  const EgListening *listening = result->listening;
  const char *part = listening->study->part;
  json_object_set_string_member (reply->json, "method", listening->method);
  json_object_set_string_member (reply->json, "shows", eg_showing_word (listening->study->showing));
  json_object_set_int_member (reply->json, "channels", listening->renderer->kind.outputs);
  json_object_set_int_member (reply->json, "frames", listening->frames);
  eg_json_set_rounded (reply->json, "rate_hz", listening->aperture->rate_hz, 3);
  json_object_set_boolean_member (reply->json, "simulated", listening->tags.simulated);
  g_string_append_printf (reply->text, "%s: %s%s%s\n", request->output, listening->description,
                          part ? ", " : "", part ? part : "");
  reply_levels (reply, result);
  if (eg_settings_has (request->settings, EG_SET_OSC))
    json_object_set_int_member (reply->json, "head_moves", result->head_moves);
  if (!isnan (listening->delays_limit_hz)) {
    eg_json_set_rounded (reply->json, "delays_limit_hz", listening->delays_limit_hz, 0);
    g_string_append_printf (reply->text,
                            _ ("The ring's delays are whole up to %s Hz, and shrink above it\n"),
                            eg_number_fixed (listening->delays_limit_hz, 0).text);
  }
  return true;
}

bool
eg_command_ears (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgEarsResult result;
  if (!eg_ears_job (request->settings, request->output, &result, reply->warnings, error))
    return false;
  json_object_set_int_member (reply->json, "order", result.order);
  json_object_set_int_member (reply->json, "channels", eg_harmonic_count (result.order));
  json_object_set_int_member (reply->json, "taps", result.taps);
  json_object_set_int_member (reply->json, "latency_samples", result.taps / 2);
  eg_json_set_rounded (reply->json, "rate_hz", result.rate_hz, 0);
  g_string_append_printf (reply->text,
                          _ ("%s: %d channels of AmbiX, each with %d taps to the left ear and then "
                             "as many to the right\n"),
                          request->output, eg_harmonic_count (result.order), result.taps);
  return true;
}

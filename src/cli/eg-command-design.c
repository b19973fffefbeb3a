#include "eg-design-job.h"
#include "eg-reply.h"

bool
eg_command_design (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgDesignResult result;
  if (!eg_design_job (request->settings, &(EgDesignOutputs){ request->output, request->report },
                      &result, request->progress, reply->warnings, error))
    return false;
  const char *format = result.sps_microphones ? "sps" : (result.order ? "ambix" : "capsules");
  eg_json_set_text (reply->json, "format", format);
  json_object_set_int_member (reply->json, "inputs", result.inputs);
  json_object_set_int_member (reply->json, "outputs", result.outputs);
  json_object_set_int_member (reply->json, "taps", result.taps);
  json_object_set_int_member (reply->json, "latency_samples", result.latency_samples);
  eg_json_set_rounded (reply->json, "rate_hz", result.rate_hz, 3);
  eg_json_set_rounded (reply->json, "noise_gain_db", result.noise_gain_db, 2);
  if (request->output)
    g_string_append_printf (reply->text, "%s: ", request->output);
  g_string_append_printf (reply->text,
                          _ ("%d inputs to %d outputs (%s), %d taps at %s Hz\nLatency %d samples, "
                             "noise gain up to %s dB\n"),
                          result.inputs, result.outputs, format, result.taps,
                          eg_number (result.rate_hz).text, result.latency_samples,
                          eg_number_fixed (result.noise_gain_db, 1).text);
  if (eg_settings_has (request->settings, EG_SET_UNDO)) {
    const bool is_undone = result.undone.high_hz > 0;
    eg_json_set_rounded (reply->json, "undone_low_hz", is_undone ? result.undone.low_hz : NAN, 0);
    eg_json_set_rounded (reply->json, "undone_high_hz", is_undone ? result.undone.high_hz : NAN, 0);
    if (is_undone)
      g_string_append_printf (reply->text,
                              _ ("The matrix is undone within −40 dB from %s to %s Hz\n"),
                              eg_number_fixed (result.undone.low_hz, 0).text,
                              eg_number_fixed (result.undone.high_hz, 0).text);
  }
  eg_reply_orders (reply, result.usable, result.order);
  return true;
}

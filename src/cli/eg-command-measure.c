#include "eg-command.h"
#include "eg-measure-job.h"
#include "eg-number.h"
#include "eg-sweep-job.h"

bool
eg_command_sweeps (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgSweepResult result;
  if (!eg_sweep_job (request->settings, request->output, &result, request->progress, error))
    return false;
  json_object_set_int_member (reply->json, "channels", result.channels);
  eg_json_set_rounded (reply->json, "duration_s", result.duration_s, 3);
  eg_json_set_rounded (reply->json, "spacing_s", result.spacing_s, 3);
  g_string_append_printf (
      reply->text,
      _ ("%s: %s s, with a sweep every %s s on %d channels. They are at half of "
         "full scale, so begin quietly\n"),
      request->output, eg_number_fixed (result.duration_s, 1).text,
      eg_number (result.spacing_s).text, result.channels);
  return true;
}

bool
eg_command_measure (const EgRequest *request, const EgReply *reply, GError **error)
{
  static const char *const kinds[] = { "head", "array", "headphones" };
  EgMeasureResult result;
  if (!eg_measure_job (request->settings, request->output, &result, request->progress,
                       reply->warnings, error))
    return false;
  json_object_set_string_member (reply->json, "kind", kinds[result.kind]);
  json_object_set_int_member (reply->json, "directions", result.directions);
  json_object_set_int_member (reply->json, "receivers", result.receivers);
  json_object_set_int_member (reply->json, "taps", result.taps);
  eg_json_set_rounded (reply->json, "rate_hz", result.rate_hz, 3);
  if (result.kind == EG_MEASURED_HEADPHONES)
    g_string_append_printf (reply->text, _ ("%s: the headphones' response, %d taps\n"),
                            request->output, result.taps);
  else
    g_string_append_printf (reply->text, _ ("%s: %d directions to %d receivers, %d taps\n"),
                            request->output, result.directions, result.receivers, result.taps);
  return true;
}

#include "eg-command.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-simulate-job.h"
#include "eg-text.h"

static void
reply_result (const EgReply *reply, const char *output, const EgSimulateResult *result)
{
  json_object_set_int_member (reply->json, "capsules", result->capsules);
  json_object_set_int_member (reply->json, "directions", result->directions);
  json_object_set_int_member (reply->json, "frequencies", result->frequencies);
  eg_json_set_pair (reply->json, "band_hz", result->low_hz, result->high_hz, 2);
  eg_json_set_rounded (reply->json, "sound_speed_m_s", result->sound_speed_m_s, 2);
  eg_json_set_rounded (reply->json, "source_distance_m", result->distance_m, 4);
  g_string_append_printf (
      reply->text, _ ("%s: %d capsules, %d directions, %d frequencies from %s to %s Hz\n"), output,
      result->capsules, result->directions, result->frequencies,
      eg_number_fixed (result->low_hz, 0).text, eg_number_fixed (result->high_hz, 0).text);
  if (result->triangles == 0)
    return;
  json_object_set_int_member (reply->json, "triangles", result->triangles);
  eg_json_set_rounded (reply->json, "radius_m", result->radius_m, 4);
  eg_json_set_rounded (reply->json, "resolved_hz", floor (result->resolved_hz), 0);
  json_object_set_int_member (reply->json, "frequencies_at_once", result->at_once);
  eg_json_set_rounded (reply->json, "memory_mb", ceil (result->memory_bytes / 1e6), 0);
  g_string_append_printf (
      reply->text,
      _ ("The body reaches %s mm from the centre; its %d triangles serve up to %s Hz\n"),
      eg_number_fixed (1e3 * result->radius_m, 1).text, result->triangles,
      eg_number (floor (result->resolved_hz)).text);
}

bool
eg_command_simulate (const EgRequest *request, const EgReply *reply, GError **error)
{
  const char *const *paths = (const char *const *) request->arguments;
  EgShare share;
  if (!eg_request_share (request, &share, error) ||
      !eg_output_check (request->output, paths, error) ||
      !eg_settings_check_output (request->settings, request->output, error))
    return false;
  if (!eg_has_extension (request->output, ".sofa"))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Cannot write %s: its name must end in .sofa"),
                    request->output);
  if (paths[1] && !request->shards.merges)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Give one mesh, or shards with --merge"));
  EgSimulateResult result;
  if (!(request->shards.merges
            ? eg_simulate_merge (paths, request->output, &result, reply->warnings, error)
            : eg_simulate_job (request->settings, paths[0], share, request->output, &result,
                               request->progress, reply->warnings, error)))
    return false;
  reply_result (reply, request->output, &result);
  return true;
}

#include "eg-calibrate-job.h"
#include "eg-command.h"
#include "eg-number.h"

static void
report_gains (const EgCalibrateResult *result, const EgReply *reply)
{
  JsonArray *capsules = eg_json_add_array (reply->json, "capsules");
  g_string_append (reply->text, _ ("Channel  Gain (dB)\n"));
  for (int i = 0; i < result->count; i++) {
    JsonObject *capsule = eg_json_append_object (capsules);
    json_object_set_int_member (capsule, "channel", result->channels[i] + 1);
    eg_json_set_rounded (capsule, "gain_db", result->gains_db[i], 3);
    g_string_append_printf (reply->text, "%7d %10s\n", result->channels[i] + 1,
                            eg_number_fixed (result->gains_db[i], 2).text);
  }
}

bool
eg_command_calibrate (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgCalibrateResult result;
  if (!eg_calibrate_job (request->settings, request->output, &result, request->progress,
                         reply->warnings, error))
    return false;
  const EgLevels *levels = &result.levels;
  eg_json_set_rounded (reply->json, "full_scale_db", levels->full_scale_db, 3);
  eg_json_set_text (reply->json, "unit", eg_levels_unit (levels));
  if (result.count > 0)
    report_gains (&result, reply);
  g_string_append_printf (reply->text, _ ("Full scale is %s %s; use it with --calibration %s\n"),
                          eg_number_fixed (levels->full_scale_db, 2).text, eg_levels_unit (levels),
                          request->output);
  return true;
}

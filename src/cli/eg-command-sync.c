#include "eg-clip-starts.h"
#include "eg-reply.h"
#include "eg-sync-job.h"

enum {
  OFFSET_DECIMALS = 5,
  DRIFT_DECIMALS = 3, /* leave 0.04 ms in a day */
};

static void
describe (const EgSync *sync, GString *text)
{
  g_string_append_printf (text,
                          eg_round_to (sync->offset_s, 4) < 0
                              ? _ ("The clip starts %s s before the recording.\n")
                              : _ ("The clip starts %s s after the recording.\n"),
                          eg_number_fixed (fabs (sync->offset_s), 4).text);
  if (sync->has_drift)
    g_string_append_printf (
        text,
        sync->drift_ppm < 0
            ? _ ("The recording's clock runs %s ppm slower than the clip's, %s ms an hour.\n")
            : _ ("The recording's clock runs %s ppm faster than the clip's, %s ms an hour.\n"),
        eg_number_fixed (fabs (sync->drift_ppm), 1).text,
        eg_number_fixed (3.6 * fabs (sync->drift_ppm), 0).text);
  else
    g_string_append (text, _ ("They share too little sound to tell whether their clocks drift.\n"));
  g_string_append_printf (text, _ ("Confidence is %s of 1.\nTo use this again: --offset %s"),
                          eg_number_fixed (sync->confidence, 2).text,
                          eg_number (eg_round_to (sync->offset_s, OFFSET_DECIMALS)).text);
  if (sync->has_drift)
    g_string_append_printf (text, " --drift %s",
                            eg_number (eg_round_to (sync->drift_ppm, DRIFT_DECIMALS)).text);
  g_string_append_c (text, '\n');
}

static bool
report_starts (const EgRequest *request, const EgReply *reply, GError **error)
{
  const char *const *clips = eg_settings_texts (request->settings, EG_SET_BACKGROUND);
  const int count = (int) g_strv_length ((char **) clips);
  g_autofree double *starts_s = g_new (double, count);
  bool is_sure = false;
  if (!eg_clip_starts_find (clips, starts_s, &is_sure, request->progress, reply->warnings, error))
    return false;
  eg_reply_clip_starts (reply, starts_s, count);
  return true;
}

bool
eg_command_sync (const EgRequest *request, const EgReply *reply, GError **error)
{
  const char *clip = eg_settings_text (request->settings, EG_SET_BACKGROUND);
  if (!clip)
    return EG_FAIL (
        error, EG_ERROR_USAGE,
        _ ("Usage: earglobe-cli sync REC… CLIP; only a project with a background needs no clip"));
  EgSync sync;
  if (!eg_sync_job (request->settings, clip, &sync, request->progress, reply->warnings, error))
    return false;
  eg_json_set_rounded (reply->json, "offset_s", sync.offset_s, OFFSET_DECIMALS);
  eg_json_set_rounded (reply->json, "drift_ppm", sync.drift_ppm, DRIFT_DECIMALS);
  json_object_set_boolean_member (reply->json, "has_drift", sync.has_drift);
  eg_json_set_rounded (reply->json, "confidence", sync.confidence, 3);
  describe (&sync, reply->text);
  return !eg_settings_texts (request->settings, EG_SET_BACKGROUND)[1] ||
         report_starts (request, reply, error);
}

#include "eg-reply.h"
#include "eg-stitch-job.h"

bool
eg_command_stitch (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgStitchResult result;
  if (!eg_stitch_job (request->settings, request->output, &result, request->progress,
                      reply->warnings, error))
    return false;
  json_object_set_int_member (reply->json, "width", result.width);
  json_object_set_int_member (reply->json, "height", result.height);
  json_object_set_int_member (reply->json, "frames", result.frames);
  eg_json_set_rounded (reply->json, "from_s", result.from_s, 6);
  eg_json_set_rounded (reply->json, "duration_s", result.duration_s, 6);
  json_object_set_int_member (reply->json, "audio_channels", result.sound_channels);
  if (result.frames > 0)
    g_string_append_printf (reply->text, _ ("%s: %s, %d × %d, %s frames in %s s\n"),
                            request->output, "360°", result.width, result.height,
                            eg_number ((double) result.frames).text,
                            eg_number_fixed (result.duration_s, 2).text);
  else
    g_string_append_printf (reply->text, "%s: 360°, %d × %d\n", request->output, result.width,
                            result.height);
  eg_reply_clip_starts (reply, result.starts_s, result.clip_count);
  return true;
}

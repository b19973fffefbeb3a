#include "eg-encode-job.h"
#include "eg-reply.h"

bool
eg_command_encode (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgEncodeResult result;
  if (!eg_encode_job (request->settings, request->output, &result, request->progress,
                      reply->warnings, error))
    return false;
  json_object_set_int_member (reply->json, "order", result.order);
  json_object_set_int_member (reply->json, "channels", result.channels);
  json_object_set_int_member (reply->json, "frames", result.frames);
  json_object_set_int_member (reply->json, "taps", result.taps);
  g_string_append_printf (reply->text,
                          result.is_sps ? _ ("%s: SPS, order %d, %d channels\n")
                                        : _ ("%s: AmbiX, order %d, %d channels\n"),
                          request->output, result.order, result.channels);
  eg_reply_orders (reply, result.usable, result.usable_orders);
  return true;
}

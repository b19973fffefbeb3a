#include "eg-camera-source.h"
#include "eg-command.h"
#include "eg-sound-input.h"

static void
reply_input (const EgReply *reply, JsonObject *object, const EgSoundDevice *device)
{
  g_autofree char *label = eg_sound_device_label (device);
  g_autofree char *offer = eg_sound_device_offer (device);
  eg_json_set_text (object, "name", label);
  json_object_set_int_member (object, "inputs", device->inputs);
  JsonArray *rates = eg_json_add_array (object, "rates_hz");
  for (const int *rate_hz = device->rates_hz; *rate_hz; rate_hz++)
    json_array_add_int_element (rates, *rate_hz);
  json_object_set_boolean_member (object, "default", device->is_default);
  json_object_set_boolean_member (object, "busy", device->is_busy);
  g_string_append_printf (reply->text, "  %-32s %s%s\n", label, offer,
                          device->is_busy      ? _ (" (busy)")
                          : device->is_default ? _ (" (the default)")
                                               : "");
}

static void
reply_camera (const EgReply *reply, JsonObject *object, const EgCameraDevice *device)
{
  eg_json_set_text (object, "name", device->name);
  eg_json_set_text (object, "source", device->source);
  eg_json_set_text (object, "mode", device->mode);
  g_string_append_printf (reply->text, "  %-32s %s: %s\n", device->source, device->name,
                          device->mode);
}

bool
eg_command_devices (const EgRequest *request, const EgReply *reply, GError **error)
{
  g_autoptr (GArray) inputs = eg_sound_inputs_list (request->progress->cancellable, error);
  g_autoptr (GPtrArray) cameras = inputs ? eg_camera_devices_list (error) : NULL;
  if (!cameras)
    return false;
  JsonArray *list = eg_json_add_array (reply->json, "devices");
  g_string_append (reply->text, _ ("Sound inputs, for --device\n"));
  for (guint i = 0; i < inputs->len; i++)
    reply_input (reply, eg_json_append_object (list), &g_array_index (inputs, EgSoundDevice, i));
  if (inputs->len == 0)
    g_string_append (reply->text, _ ("  None.\n"));
  list = eg_json_add_array (reply->json, "cameras");
  g_string_append (reply->text, _ ("\nCameras, for --camera\n"));
  for (guint i = 0; i < cameras->len; i++)
    reply_camera (reply, eg_json_append_object (list), cameras->pdata[i]);
  if (cameras->len == 0)
    g_string_append (reply->text,
                     _ ("  None. An rtsp:// address or a GStreamer source will do as well.\n"));
  return true;
}

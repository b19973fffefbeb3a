#include "eg-command.h"
#include "eg-harmonics.h"
#include "eg-kept-job.h"
#include "eg-number.h"
#include "eg-response-set.h"
#include "eg-video-job.h"

static void
report_json (const EgVideoResult *result, JsonObject *json)
{
  json_object_set_int_member (json, "frames", result->frames);
  eg_json_set_rounded (json, "duration_s", result->duration_s, 6);
  json_object_set_int_member (json, "width", result->width);
  json_object_set_int_member (json, "height", result->height);
  json_object_set_boolean_member (json, "spherical", result->is_spherical);
  eg_json_set_rounded (json, "offset_s", result->sync.offset_s, 5);
  eg_json_set_rounded (json, "drift_ppm", result->sync.drift_ppm, 3);
  eg_json_set_rounded (json, "confidence", result->sync.confidence, 3);
  eg_json_set_text (json, "unit", eg_levels_unit (&result->levels));
  eg_json_set_pair (json, "scale_db", result->low_db, result->high_db, 2);
  eg_json_set_rounded (json, "average_s", result->average_s, 6);
  json_object_set_int_member (json, "audio_channels", result->sound_channels);
  eg_json_set_rounded (json, "audio_gain_db", result->sound_gain_db, 1);
}

static void
report_text (const EgVideoResult *result, const char *path, GString *text)
{
  g_string_append_printf (text, _ ("%s: %s, %d × %d, %s frames in %s s\n"), path,
                          result->is_spherical ? "360°" : _ ("flat"), result->width, result->height,
                          eg_number ((double) result->frames).text,
                          eg_number_fixed (result->duration_s, 2).text);
  if (!isnan (result->sync.confidence))
    g_string_append_printf (text, _ ("Aligned by sound: --offset %s --drift %s\n"),
                            eg_number (eg_round_to (result->sync.offset_s, 5)).text,
                            eg_number (eg_round_to (result->sync.drift_ppm, 3)).text);
  g_string_append_printf (
      text, _ ("Colours from %s to %s %s\n"), eg_number_fixed (result->low_db, 1).text,
      eg_number_fixed (result->high_db, 1).text, eg_levels_unit (&result->levels));
  const EgNumberText gain = eg_number_fixed (result->sound_gain_db, 1);
  if (result->sound_channels == 1)
    g_string_append_printf (text, _ ("Mono sound at a gain of %s dB\n"), gain.text);
  else if (result->sound_channels == EG_EARS)
    g_string_append_printf (text, _ ("Binaural sound at a gain of %s dB\n"), gain.text);
  else if (result->sound_channels > 1)
    g_string_append_printf (text, _ ("AmbiX of order %d at a gain of %s dB\n"),
                            eg_harmonic_order (result->sound_channels - 1), gain.text);
}

static bool
write_clips (const EgRequest *request, const EgReply *reply, GError **error)
{
  g_autoptr (GPtrArray) paths = eg_kept_clips_job (request->settings, request->output,
                                                   request->progress, reply->warnings, error);
  if (!paths)
    return false;
  eg_json_set_texts (reply->json, "clips", (const char *const *) paths->pdata, (int) paths->len);
  for (guint i = 0; i < paths->len; i++)
    g_string_append_printf (reply->text, "%s\n", (const char *) paths->pdata[i]);
  return true;
}

bool
eg_command_video (const EgRequest *request, const EgReply *reply, GError **error)
{
  if (eg_settings_flag (request->settings, EG_SET_KEPT))
    return write_clips (request, reply, error);
  EgVideoResult result;
  if (!eg_video_job (request->settings, request->output, &result, request->progress,
                     reply->warnings, error))
    return false;
  report_json (&result, reply->json);
  report_text (&result, request->output, reply->text);
  return true;
}

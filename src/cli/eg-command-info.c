#include "eg-array-words.h"
#include "eg-geometry.h"
#include "eg-input.h"
#include "eg-reply.h"

static void
report_files (const EgRecordingInfo *info, const EgReply *reply)
{
  const double duration_s = info->frames / info->rate_hz;
  json_object_set_int_member (reply->json, "channels", eg_stored_channels (info));
  json_object_set_int_member (reply->json, "frames", info->frames);
  eg_json_set_rounded (reply->json, "rate_hz", info->rate_hz, 3);
  eg_json_set_rounded (reply->json, "duration_s", duration_s, 6);
  eg_json_set_text (reply->json, "format", info->format);
  json_object_set_int_member (reply->json, "files_side_by_side", info->files_side_by_side);
  json_object_set_int_member (reply->json, "parts_in_time", info->parts_in_time);
  json_object_set_boolean_member (reply->json, "simulated", info->tags.simulated);
  g_string_append_printf (
      reply->text,
      _ ("%s%s\nFormat    %s\nChannels  %d\nRate      %s Hz\nLength    %s s, %s frames\n"),
      info->name, info->tags.simulated ? _ (" (simulated)") : "", info->format,
      eg_stored_channels (info), eg_number (info->rate_hz).text,
      eg_number_fixed (duration_s, 3).text, eg_number ((double) info->frames).text);
  if (info->files_side_by_side * info->parts_in_time > 1)
    g_string_append_printf (reply->text, _ ("Files     %d side by side, %d after one another\n"),
                            info->files_side_by_side, info->parts_in_time);
}

static void
report_reading (const EgInput *input, const EgReply *reply)
{
  eg_json_set_text (reply->json, "read_as", input->name);
  json_object_set_int_member (reply->json, "order", input->encoder.order);
  g_string_append_printf (reply->text, _ ("Read as   %s"), input->label);
  if (input->array)
    g_string_append_printf (reply->text, _ (": %d capsules %s, radius %s mm, up to order %d"),
                            input->count, eg_baffle_label (input->array->baffle),
                            eg_number_fixed (1000 * eg_array_radius_m (input->array), 1).text,
                            input->encoder.order);
  if (input->is_convention_assumed)
    g_string_append (reply->text, _ (" (assumed; --input or --array says otherwise)"));
  g_string_append_c (reply->text, '\n');
  eg_reply_fluid (reply->json, &input->fluid);
  g_autofree char *fluid = eg_fluid_describe (&input->fluid);
  if (input->fluid.medium == EG_MEDIUM_WATER)
    g_string_append_printf (reply->text, _ ("Water     %s\n"), fluid);
}

static void
report_channels (const EgArrayCheck *check, JsonObject *json)
{
  JsonArray *misplaced = eg_json_add_array (json, "misplaced_channels");
  JsonArray *inverted = eg_json_add_array (json, "inverted_channels");
  for (int i = 0; i < check->channels; i++) {
    if (check->order[i] != i)
      json_array_add_int_element (misplaced, check->file_channels[i] + 1);
    if (check->is_inverted[i])
      json_array_add_int_element (inverted, check->file_channels[i] + 1);
  }
}

static bool
report_fit (const EgRequest *request, const EgReply *reply, GError **error)
{
  static const char *const verdicts[] = {
    [EG_FIT_GOOD] = "fits", [EG_FIT_UNKNOWN] = "cannot-tell", [EG_FIT_BAD] = "misfit"
  };
  g_autoptr (EgArrayCheck) check = eg_array_check_job (request->settings, request->progress, error);
  if (!check || check->verdict == EG_FIT_NO_ARRAY)
    return check != NULL;
  g_autofree char *finding = eg_array_check_explain (check);
  g_autofree char *blind_spots = eg_array_check_blind_spots (check);
  g_autofree char *remedy =
      check->remedy_text
          ? g_strdup_printf ("--%s %s", eg_setting (check->remedy)->name, check->remedy_text)
          : NULL;
  JsonObject *json = eg_json_add_object (reply->json, "fit");
  eg_json_set_text (json, "verdict", verdicts[check->verdict]);
  eg_json_set_text_or_null (json, "cause", eg_array_check_cause (check));
  eg_json_set_text (json, "text", finding);
  eg_json_set_rounded (json, "explained", check->explained, 3);
  eg_json_set_rounded (json, "explained_if_mended", check->explained_if_mended, 3);
  report_channels (check, json);
  eg_json_set_rounded (json, "radius_m", check->radius_m, 6);
  json_object_set_boolean_member (json, "ambiguous", check->is_ambiguous);
  eg_json_set_text_or_null (json, "remedy", remedy);
  g_string_append_printf (reply->text, _ ("Fit       %s\n"), eg_array_check_headline (check));
  g_string_append_printf (reply->text, "          %s\n          %s\n", finding, blind_spots);
  if (remedy)
    g_string_append_printf (reply->text, _ ("Try       %s\n"), remedy);
  return true;
}

bool
eg_command_info (const EgRequest *request, const EgReply *reply, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (EgInput) input = eg_input_open (request->settings, reply->warnings, &cause);
  if (input) {
    report_files (input->info, reply);
    report_reading (input, reply);
    return report_fit (request, reply, error);
  }
  if (!g_error_matches (cause, EG_ERROR, EG_ERROR_ARRAY_NEEDED)) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return false;
  }
  g_autoptr (EgRecording) recording = eg_input_open_files (request->settings, NULL, error);
  if (!recording)
    return false;
  report_files (eg_recording_info (recording), reply);
  json_object_set_null_member (reply->json, "read_as");
  json_object_set_null_member (reply->json, "order");
  g_string_append_printf (reply->text, _ ("To map    %s\n"), cause->message);
  return true;
}

bool
eg_command_arrays (G_GNUC_UNUSED const EgRequest *request, const EgReply *reply,
                   G_GNUC_UNUSED GError **error)
{
  JsonArray *arrays = eg_json_add_array (reply->json, "arrays");
  for (const EgPreset *preset = eg_presets (); preset->name; preset++) {
    JsonObject *array = eg_json_append_object (arrays);
    eg_json_set_text (array, "name", preset->name);
    eg_json_set_text (array, "label", _ (preset->label));
    json_object_set_int_member (array, "capsules", preset->capsules);
    eg_json_set_text (array, "baffle",
                      preset->baffle == EG_BAFFLE_SAMPLED
                          ? "sampled"
                          : eg_setting (EG_SET_BAFFLE)->words[preset->baffle]);
    eg_json_set_rounded (array, "pattern", preset->pressure_share, 2);
    eg_json_set_rounded (array, "radius_m", preset->radius_m, 4);
    g_autofree char *radius =
        isnan (preset->radius_m)
            ? g_strdup (_ ("needs --radius"))
            : g_strdup_printf (_ ("radius %s mm"),
                               eg_number_fixed (1000 * preset->radius_m, 0).text);
    g_string_append_printf (reply->text, "%-17s %-23s %2d %s %s, %s\n", preset->name,
                            _ (preset->label), preset->capsules,
                            preset->pressure_share < 1 ? _ ("cardioids") : _ ("omnis"),
                            eg_baffle_label (preset->baffle), radius);
  }
  g_string_append (reply->text,
                   _ ("\nA preset is the nominal geometry, not the maker's own filters.\n"));
  return true;
}

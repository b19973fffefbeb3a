#include "eg-annotate-job.h"
#include "eg-command.h"
#include "eg-kept-job.h"

static void
report_item (const EgAnnotations *annotations, int index, JsonObject *json)
{
  const EgAnnotation *item = &eg_annotations_items (annotations)[index];
  const bool has_band = item->band.high_hz > 0;
  const EgVector direction =
      item->waypoint_count > 0 ? item->waypoints[0].direction : (EgVector){ NAN, NAN, NAN };
  eg_json_set_text (json, "selection", eg_annotations_selection (annotations, index));
  eg_json_set_text (json, "text", item->text);
  eg_json_set_rounded (json, "begin_s", item->begin_s, 6);
  eg_json_set_rounded (json, "end_s", item->end_s, 6);
  eg_json_set_rounded (json, "low_hz", has_band ? item->band.low_hz : NAN, 2);
  eg_json_set_rounded (json, "high_hz", has_band ? item->band.high_hz : NAN, 2);
  eg_json_set_rounded (json, "azimuth_deg", eg_azimuth_deg (direction), 1);
  eg_json_set_rounded (json, "elevation_deg", eg_elevation_deg (direction), 1);
  json_object_set_int_member (json, "waypoints", item->waypoint_count);
  eg_json_set_rounded (json, "level_db", eg_annotations_level_db (annotations, index), 2);
}

static void
report (const EgAnnotations *annotations, const char *output, const EgReply *reply)
{
  const int count = eg_annotations_count (annotations);
  int located = 0, unknown = 0;
  JsonArray *items = eg_json_add_array (reply->json, "annotations");
  for (int i = 0; i < count; i++) {
    report_item (annotations, i, eg_json_append_object (items));
    located += !isnan (eg_annotations_level_db (annotations, i));
    unknown += eg_annotations_items (annotations)[i].waypoint_count == 0;
  }
  if (located > 0)
    eg_json_set_text (reply->json, "unit", eg_annotations_level_unit (annotations));
  else
    json_object_set_null_member (reply->json, "unit");
  json_object_set_int_member (reply->json, "located", located);
  json_object_set_int_member (reply->json, "kept", count - located - unknown);
  json_object_set_int_member (reply->json, "without_direction", unknown);
  g_autofree char *name = g_filename_display_name (output);
  g_string_append_printf (reply->text,
                          _ ("%s: %d located, %d kept as given, %d without direction\n"), name,
                          located, count - located - unknown, unknown);
}

bool
eg_command_annotate (const EgRequest *request, const EgReply *reply, GError **error)
{
  const EgSettings *settings = request->settings;
  if (!eg_settings_have_annotations (settings))
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("Name a Raven selection table with --annotations"));
  if (!eg_settings_check_output (settings, request->output, error))
    return false;
  g_autoptr (EgAnnotations) annotations =
      (eg_settings_flag (settings, EG_SET_KEPT) ? eg_kept_table_job : eg_annotate_job_in_trim) (
          settings, request->progress, reply->warnings, error);
  if (!annotations || !eg_annotations_write (annotations, request->output, error))
    return false;
  report (annotations, request->output, reply);
  return true;
}

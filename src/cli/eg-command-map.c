#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-command.h"
#include "eg-map-export.h"
#include "eg-moving-job.h"
#include "eg-reply.h"

static void
report_text (const EgMapResult *result, GString *text)
{
  const EgMap *map = result->map;
  g_autofree char *description = eg_map_describe (result);
  g_autofree char *unit = eg_map_weighted_unit (result);
  g_string_append_printf (text, "%s%s\n%s\n", result->recording_name,
                          result->is_simulated ? _ (" (simulated)") : "", description);
  if (!map->power) {
    g_string_append (text, _ ("Silence\n"));
    return;
  }
  const EgNumberText total = eg_reply_cell (eg_level_db (&result->levels, map->total_power), 1);
  const EgNumberText width = eg_number_fixed (map->beam_width_deg, 0);
  if (isnan (map->total_power))
    g_string_append_printf (text, _ ("Beam width %s°\n"), width.text);
  else
    g_string_append_printf (text,
                            result->part ? _ ("In all %s %s, beam width %s°\n")
                                         : _ ("Total %s %s, beam width %s°\n"),
                            total.text, unit, width.text);
  g_string_append (text, map->source_count > 0 ? _ ("Source  Azimuth  Elevation   Level\n")
                                               : _ ("No distinct source\n"));
  for (int i = 0; i < map->source_count; i++)
    g_string_append_printf (
        text, "%6d %7s° %9s° %7s %s\n", i + 1,
        eg_number_fixed (eg_azimuth_deg (map->sources[i].direction), 1).text,
        eg_number_fixed (eg_elevation_deg (map->sources[i].direction), 1).text,
        eg_number_fixed (eg_level_db (&result->levels, map->sources[i].power), 1).text, unit);
}

static EgMapResult *
map_with_track (const EgRequest *request, const EgProgress *progress, const EgReply *reply,
                GError **error)
{
  const EgProgress still = eg_progress_part (progress, 0, 0.2);
  const EgProgress moving = eg_progress_part (progress, 0.2, 1);
  const double fps = eg_settings_number (request->settings, EG_SET_FPS);
  g_autoptr (EgMovingJob) job =
      eg_moving_job_new (request->settings, &still, reply->warnings, error);
  if (!job || !eg_moving_job_save_track (job, fps, request->track, &moving, error))
    return NULL;
  eg_json_set_rounded (reply->json, "average_s", eg_moving_job_average_s (job), 6);
  return eg_map_result_ref (eg_moving_job_overall (job));
}

bool
eg_command_map (const EgRequest *request, const EgReply *reply, GError **error)
{
  const EgSettings *settings = request->settings;
  g_autoptr (cairo_surface_t) panorama = NULL;
  g_autoptr (GPtrArray) picture_warnings = eg_warnings_new ();
  const double share = request->output && eg_settings_have_annotations (settings) ? 0.5 : 0.1;
  const EgProgress reading = eg_progress_part (request->progress, 0, 0.1);
  const EgProgress locating = eg_progress_part (request->progress, 0.1, share);
  const EgProgress mapping = eg_progress_part (request->progress, share, 1);
  if (!eg_request_check_outputs (request, error) ||
      (request->output &&
       !eg_background_read (settings, &panorama, &reading, picture_warnings, error)))
    return false;
  g_autoptr (EgAnnotations) annotations = NULL;
  if (request->output &&
      !(annotations = eg_annotate_job_in_trim (settings, &locating, picture_warnings, error)))
    return false;
  g_autoptr (EgMapResult) result = request->track ? map_with_track (request, &mapping, reply, error)
                                                  : eg_map_job (settings, &mapping, error);
  if (!result || (request->grid && !eg_map_save_grid (result, settings, request->grid, error)))
    return false;
  if (request->output) {
    eg_map_drop_repeats (result, picture_warnings);
    g_autoptr (EgFigure) figure =
        eg_map_figure_new (result, settings, panorama, annotations, picture_warnings);
    if (eg_figure_crowding_note (figure))
      eg_warn (picture_warnings, "%s", eg_figure_crowding_note (figure));
    if (!eg_map_save_figure (figure, settings, request->output, error))
      return false;
  }
  eg_warn_all (reply->warnings, result->warnings);
  eg_warn_all (reply->warnings, picture_warnings);
  eg_reply_map (reply->json, result);
  report_text (result, reply->text);
  eg_reply_findings (reply, result->findings);
  return true;
}

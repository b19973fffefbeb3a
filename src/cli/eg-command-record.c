#include "eg-camera-feed.h"
#include "eg-command.h"
#include "eg-disk-time.h"
#include "eg-live-map.h"
#include "eg-live-view.h"
#include "eg-record-job.h"
#include "eg-take-folder.h"
#include "eg-terminal.h"

typedef struct {
  EgRecorder *recorder;
  EgLiveView *view;           /* or NULL */
  EgFigureContent *strongest; /* the latest live map with a source, or NULL */
  bool is_current;
  GPtrArray *told; /* the warnings that the terminal has shown */
} Watch;

static void
watch_clear (Watch *watch)
{
  g_clear_pointer (&watch->view, eg_live_view_free);
  g_clear_pointer (&watch->recorder, eg_recorder_unref);
  g_clear_pointer (&watch->strongest, eg_content_unref);
  g_clear_pointer (&watch->told, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Watch, watch_clear)

static void
append_loudest (GString *line, EgRecorder *recorder)
{
  EgLevelMeter meters[EG_MAX_INPUTS];
  eg_recorder_read_meters (recorder, meters);
  int loudest = 0;
  bool has_clipped = false;
  for (int input = 0; input < eg_recorder_input (recorder)->inputs; input++) {
    loudest = meters[input].peak > meters[loudest].peak ? input : loudest;
    has_clipped |= meters[input].has_clipped;
  }
  g_string_append_printf (
      line, _ ("  peak %s dBFS on %d%s"),
      eg_number_fixed (fmax (-99, 2 * eg_db_from_power (meters[loudest].peak)), 0).text,
      loudest + 1, has_clipped ? _ (" CLIPPED") : "");
}

static void
follow_map (Watch *watch)
{
  g_autoptr (EgFigureContent) content = watch->view ? eg_live_view_take (watch->view) : NULL;
  if (!content)
    return;
  watch->is_current = content->marker_count > 0;
  if (watch->is_current) {
    g_clear_pointer (&watch->strongest, eg_content_unref);
    watch->strongest = g_steal_pointer (&content);
  }
}

static void
show_status (const EgTakeStatus *status, gpointer user_data)
{
  Watch *watch = user_data;
  follow_map (watch);
  for (guint i = 0; status->warnings->len > watch->told->len && i < status->warnings->len; i++)
    if (!g_ptr_array_find_with_equal_func (watch->told, status->warnings->pdata[i], g_str_equal,
                                           NULL))
      eg_terminal_remark (status->warnings->pdata[i]);
  g_ptr_array_unref (watch->told);
  watch->told = g_ptr_array_ref (status->warnings);

  g_autofree char *left = eg_disk_time_text (status->disk_left_s);
  g_autoptr (GString) line = g_string_new (NULL);
  g_string_append_printf (line, _ ("%s  room for %s"), eg_clock_text (status->recorded_s).text,
                          left);
  append_loudest (line, watch->recorder);
  const EgMarker *source = watch->is_current ? watch->strongest->markers : NULL;
  if (source)
    g_string_append_printf (line, "  %s°,%s° %s dB",
                            eg_number_fixed (eg_azimuth_deg (source->direction), 0).text,
                            eg_number_fixed (eg_elevation_deg (source->direction), 0).text,
                            eg_number_fixed (source->level_db, 1).text);
  eg_terminal_status (line->str);
}

static bool
check_options (const EgRequest *request, GError **error)
{
  const EgRecordOptions *options = &request->record;
  if (options->inputs < 0 || options->rate_hz < 0)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("--inputs and --rate take numbers above 0"));
  return !options->is_live || eg_settings_name_content (request->settings) ||
         EG_FAIL (error, EG_ERROR_USAGE,
                  _ ("--live needs to know what the inputs are; give --array or --input"));
}

static GPtrArray *
open_cameras (const EgRequest *request, GError **error)
{
  g_autoptr (GPtrArray) cameras = eg_camera_feeds_new ();
  for (char **source = request->record.cameras; source && *source; source++) {
    EgCameraFeed *feed = eg_camera_feed_open (*source, request->progress->cancellable, error);
    if (!feed)
      return NULL;
    g_ptr_array_add (cameras, feed);
  }
  return g_steal_pointer (&cameras);
}

static void
reply_channels (const EgReply *reply, const EgTakeResult *result)
{
  JsonArray *channels = eg_json_add_array (reply->json, "channels");
  for (int input = 0; input < result->log->inputs; input++) {
    const EgInputLine *line = &g_array_index (result->lines, EgInputLine, input);
    const double mean_square = eg_meter_mean_square (result->meter, input);
    JsonObject *channel = eg_json_append_object (channels);
    json_object_set_int_member (channel, "channel", input + 1);
    eg_json_set_text (channel, "name", line->name);
    eg_json_set_rounded (channel, "level_dbfs", eg_db_from_power (mean_square), 2);
    json_object_set_int_member (channel, "clipped_samples",
                                eg_meter_clipped_samples (result->meter, input));
    if (line->unit) {
      eg_json_set_rounded (channel, "rms", line->full_scale * sqrt (mean_square), 9);
      eg_json_set_text (channel, "unit", line->unit);
    }
    g_autofree char *level = eg_input_line_level (line, mean_square);
    if (line->role == EG_LINE_REFERENCE)
      g_string_append_printf (reply->text, _ ("Input %d, %s: %s\n"), input + 1, line->name, level);
  }
}

static void
reply_take (const EgReply *reply, const EgTakeResult *result, const EgFigureContent *strongest)
{
  const EgTakeLog *log = result->log;
  eg_json_set_text (reply->json, "project", result->project);
  eg_json_set_text (reply->json, "sound", result->sound);
  eg_take_log_describe (log, reply->json);
  g_string_append_printf (reply->text, _ ("Recorded %s s of %d inputs at %d Hz from “%s”\n"),
                          eg_number_fixed (log->duration_s, 3).text, log->inputs, log->rate_hz,
                          log->device);
  reply_channels (reply, result);
  for (guint i = 0; i < log->cameras->len; i++) {
    const EgLoggedCamera *camera = &g_array_index (log->cameras, EgLoggedCamera, i);
    if (!isnan (camera->start_s))
      g_string_append_printf (reply->text,
                              camera->is_aligned_by_sound
                                  ? _ ("Camera %u starts at %s s, by its sound\n")
                                  : _ ("Camera %u starts at %s s, by the clock\n"),
                              i + 1, eg_number_fixed (camera->start_s, 3).text);
  }
  if (strongest) {
    JsonObject *source = eg_json_add_object (reply->json, "last_live_source");
    eg_json_set_rounded (source, "azimuth_deg", eg_azimuth_deg (strongest->markers->direction), 1);
    eg_json_set_rounded (source, "elevation_deg", eg_elevation_deg (strongest->markers->direction),
                         1);
    eg_json_set_rounded (source, "level_db", strongest->markers->level_db, 2);
    eg_json_set_text (source, "unit", strongest->unit);
  }
  g_string_append_printf (reply->text, _ ("Wrote %s\n"), result->project);
}

static bool
begin_live (Watch *watch, const EgSettings *settings, GError **error)
{
  const EgSoundInputInfo *input = eg_recorder_input (watch->recorder);
  g_autoptr (EgLiveMap) trial =
      eg_live_map_new (settings, input->name, input->inputs, input->rate_hz, NULL, error);
  if (!trial)
    return false;
  watch->view = eg_live_view_new ();
  eg_live_view_set (watch->view,
                    &(EgLiveScene){ .settings = settings, .recorder = watch->recorder });
  return true;
}

bool
eg_command_record (const EgRequest *request, const EgReply *reply, GError **error)
{
  const EgRecordOptions *options = &request->record;
  g_auto (Watch) watch = { .told = eg_warnings_new () };
  g_autoptr (GPtrArray) cameras = NULL;
  EgTakePlan plan = { .folder = request->output,
                      .settings = request->settings,
                      .stop = request->progress->cancellable,
                      .watch = show_status,
                      .user_data = &watch };
  const EgSoundInputParams params = { options->device, options->inputs, options->rate_hz };
  if (!eg_take_duration_parse (options->duration, &plan.duration_s, error) ||
      !check_options (request, error) || !eg_take_folder_check (plan.folder, error) ||
      !(plan.recorder = watch.recorder = eg_recorder_open (&params, plan.stop, error)) ||
      !(cameras = open_cameras (request, error)) ||
      (options->is_live && !begin_live (&watch, request->settings, error)))
    return false;
  plan.cameras = cameras;
  if (!eg_settings_name_content (request->settings))
    eg_warn (reply->warnings, _ ("The take does not say what its channels are; name the array with "
                                 "--array when you map it"));
  /* The Ctrl-C that stops the take must not also cancel what follows. */
  const EgProgress aligning = { .report = request->progress->report };
  g_autoptr (EgTakeResult) result = eg_record_job (&plan, &aligning, reply->warnings, error);
  if (!result)
    return false;
  g_autofree char *ending = eg_take_log_explain_ending (result->log);
  if (ending)
    return EG_FAIL (error, EG_ERROR_OUTPUT, "%s: %s", result->project, ending);
  reply_take (reply, result, watch.strongest);
  return true;
}

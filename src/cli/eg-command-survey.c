#include "eg-command.h"
#include "eg-drawing.h"
#include "eg-reply.h"
#include "eg-survey-job.h"

static bool
check_outputs (const EgRequest *request, const EgSurveyOutputs *outputs, GError **error)
{
  const char *const paths[] = { outputs->table, outputs->events, outputs->plot };
  static const char *const options[] = { "-o", "--events", "--plot" };
  EgFigureFormat format = EG_FIGURE_PNG;
  return eg_request_check_paths (request, paths, options, G_N_ELEMENTS (paths), error) &&
         (!outputs->plot || eg_figure_format_of (outputs->plot, &format, error));
}

static void
reply_summary (const EgReply *reply, const EgSurveySummary *summary)
{
  json_object_set_int_member (reply->json, "steps", summary->steps);
  json_object_set_int_member (reply->json, "empty_steps", summary->empty_steps);
  json_object_set_int_member (reply->json, "resumed_steps", summary->resumed_steps);
  eg_json_set_rounded (reply->json, "sound_s", summary->sound_s, 3);
  eg_json_set_text (reply->json, "unit", summary->unit);
  eg_json_set_rounded (reply->json, "rms_db", summary->rms_db, 2);
  eg_json_set_text_or_null (reply->json, "first_utc",
                            *summary->first_utc ? summary->first_utc : NULL);
  eg_json_set_text_or_null (reply->json, "utc_from", *summary->utc_from ? summary->utc_from : NULL);
  if (summary->events >= 0)
    json_object_set_int_member (reply->json, "events", summary->events);

  g_string_append_printf (reply->text,
                          _ ("Steps   %s, of which %s have no sound\nSound   %s s at %s %s\n"),
                          eg_number_fixed ((double) summary->steps, 0).text,
                          eg_number_fixed ((double) summary->empty_steps, 0).text,
                          eg_number_fixed (summary->sound_s, 1).text,
                          eg_reply_cell (summary->rms_db, 1).text, summary->unit);
  if (*summary->first_utc)
    g_string_append_printf (reply->text,
                            g_str_equal (summary->utc_from, "name")
                                ? _ ("Start   %s, by the files’ names\n")
                                : _ ("Start   %s, by the files’ bext chunks\n"),
                            summary->first_utc);
  if (summary->events >= 0)
    g_string_append_printf (reply->text, _ ("Events  %s\n"),
                            eg_number_fixed ((double) summary->events, 0).text);
  if (summary->resumed_steps > 0)
    g_string_append_printf (reply->text, _ ("Resumed after step %s\n"),
                            eg_number_fixed ((double) summary->resumed_steps, 0).text);
}

bool
eg_command_survey (const EgRequest *request, const EgReply *reply, GError **error)
{
  const EgSurveyOptions *options = &request->survey;
  const EgSurveyOutputs outputs = { request->output, options->events, options->plot };
  EgShare share = { 0 };
  EgSurveySummary summary;
  if (!eg_request_share (request, &share, error) || !check_outputs (request, &outputs, error) ||
      !(request->shards.merges ? eg_survey_merge ((const char *const *) request->arguments,
                                                  &outputs, &summary, reply->warnings, error)
                               : eg_survey_job (request->settings, share, &outputs, &summary,
                                                request->progress, reply->warnings, error)))
    return false;
  reply_summary (reply, &summary);
  return true;
}

#include "eg-command.h"
#include "eg-number.h"
#include "eg-pattern-job.h"

static void
reply_pattern (const EgReply *reply, const EgPatternPlot *plot, const EgPattern *pattern,
               JsonObject *entry)
{
  const char *law = eg_setting (EG_SET_LAW)->words[pattern->law];
  json_object_set_string_member (entry, "law", law);
  JsonArray *coefficients = eg_json_add_array (entry, "coefficients");
  g_string_append_printf (reply->text, "%-15s", law);
  for (int power = 0; power <= pattern->degree; power++) {
    json_array_add_double_element (coefficients, eg_round_to (pattern->coefficients[power], 6));
    g_string_append_printf (reply->text, " %8s",
                            eg_number_fixed (pattern->coefficients[power], 4).text);
  }
  g_string_append_c (reply->text, '\n');
  const EgVector middle =
      eg_pattern_intensity (pattern, plot->source_deg, plot->frequency_hz, (EgVector){ 0, 0, 0 });
  eg_json_set_rounded (entry, "azimuth_deg", eg_azimuth_deg (middle), 2);
  eg_json_set_rounded (entry, "intensity_db", eg_db_from_power (eg_vector_length (middle)), 2);
}

bool
eg_command_pattern (const EgRequest *request, const EgReply *reply, GError **error)
{
  EgPatternPlot plot;
  if (!eg_pattern_job (request->settings, request->output, &plot, error))
    return false;
  const double delay_ms = 1000 * eg_pattern_largest_delay_s (plot.patterns);
  json_object_set_int_member (reply->json, "channels", plot.patterns->channels);
  eg_json_set_rounded (reply->json, "radius_m", plot.patterns->radius_m, 4);
  eg_json_set_rounded (reply->json, "largest_delay_ms", delay_ms, 4);
  eg_json_set_rounded (reply->json, "source_azimuth_deg", plot.source_deg, 2);
  eg_json_set_rounded (reply->json, "frequency_hz", plot.frequency_hz, 2);
  g_string_append_printf (
      reply->text, _ ("%d channels, at most %s ms apart. Coefficients of 1, cos θ, cos² θ …\n"),
      plot.patterns->channels, eg_number_fixed (delay_ms, 3).text);
  JsonArray *patterns = eg_json_add_array (reply->json, "patterns");
  for (EgPanningLaw law = 0; law < EG_LAWS; law++)
    reply_pattern (reply, &plot, &plot.patterns[law], eg_json_append_object (patterns));
  return true;
}

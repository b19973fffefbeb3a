#include "eg-surveyed.h"

#include "eg-map-export.h"

static const double CHECKED_S = 10;

static EgInput *
open_input (EgSurveyed *surveyed, GPtrArray *warnings, GError **error)
{
  const EgSettings *settings = surveyed->settings;
  EgInput *input = eg_input_open_surveyed (settings, &surveyed->levels, warnings, error);
  if (!input)
    return NULL;
  if (input->is_unplaced && input->count > 1)
    eg_warn (warnings,
             _ ("Nothing says where the %d channels of %s were, so levels are their mean and there "
                "are no "
                "directions; name the array with --array"),
             input->count, input->info->name);
  /* Whether higher orders hold in a band is known only from all of the sound. */
  if (!input->array && !eg_settings_has (settings, EG_SET_ORDER) &&
      input->info->tags.usable_orders == 0)
    input->encoder.order = MIN (input->encoder.order, 1);
  return input;
}

EgSurveyed *
eg_surveyed_open (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSurveyed) surveyed = g_new0 (EgSurveyed, 1);
  surveyed->settings = eg_settings_copy (settings);
  EgInput *input = surveyed->input = open_input (surveyed, warnings, error);
  if (!input || !eg_study_band (settings, input, &surveyed->band, warnings, error) ||
      (eg_settings_have_heading (settings) &&
       !(surveyed->heading = eg_heading_load (settings, input->recording, warnings, error))))
    return NULL;
  surveyed->chosen = (EgStretch){ input->first_frame, input->first_frame + input->frames };
  surveyed->weighting = eg_settings_choice (settings, EG_SET_WEIGHTING);
  eg_input_warn_of_band (input, surveyed->band, surveyed->weighting, warnings);
  surveyed->unit = eg_weighted_unit (&surveyed->levels, surveyed->weighting);
  if (eg_settings_has (settings, EG_SET_UTC_OFFSET) && input->info->time_source == EG_TIME_UNKNOWN)
    eg_warn (
        warnings,
        _ ("Neither the names nor the headers of %s give a time, so --utc-offset does nothing"),
        input->info->name);
  return g_steal_pointer (&surveyed);
}

void
eg_surveyed_free (EgSurveyed *surveyed)
{
  eg_settings_free (surveyed->settings);
  g_clear_pointer (&surveyed->input, eg_input_free);
  g_clear_pointer (&surveyed->heading, eg_heading_free);
  g_free (surveyed->unit);
  g_free (surveyed);
}

void
eg_surveyed_check (const EgSurveyed *surveyed, GPtrArray *warnings)
{
  EgInput start = *surveyed->input;
  if (start.is_unplaced)
    return;
  if (start.array) {
    const EgShapeKind shape = eg_array_shape (start.array).kind;
    if (shape != EG_SHAPE_SOLID)
      eg_warn (warnings,
               shape == EG_SHAPE_FLAT
                   ? _ ("The array is flat, so each direction may as well be its mirror image")
                   : _ ("The array is a line, so only each direction’s angle to it is known"));
    return;
  }
  start.frames = MIN (start.frames, llround (CHECKED_S * start.info->rate_hz));
  G_GNUC_UNUSED g_autoptr (EgAnalysis) analysis = eg_analysis_hear (
      &start,
      &(EgAnalysisParams){ .band = { start.info->rate_hz / 100, start.info->rate_hz / 90 } }, NULL,
      warnings, NULL);
}

EgMomentSpan
eg_surveyed_span (const EgSurveyed *surveyed, EgStretch span)
{
  const double rate_hz = surveyed->input->info->rate_hz;
  return (EgMomentSpan){ (double) span.first_frame / rate_hz,
                         eg_frame_utc_s (surveyed->input->recording, surveyed->settings,
                                         span.first_frame),
                         (double) (span.end_frame - span.first_frame) / rate_hz };
}

void
eg_cell_append (GString *row, char separator, double value, int decimals)
{
  g_string_append_c (row, separator);
  if (isfinite (value))
    g_string_append (row, eg_number_fixed (value, decimals).text);
}

double
eg_surveyed_peak_db (const EgSurveyed *surveyed, double peak)
{
  return surveyed->input->sensitivity_table ? NAN : eg_level_db (&surveyed->levels, peak * peak);
}

void
eg_surveyed_append_bearing (const EgSurveyed *surveyed, GString *row, char separator,
                            EgStretch span, const EgBearing *bearing)
{
  const double azimuth_deg =
      bearing->has_direction ? eg_round_to (eg_azimuth_deg (bearing->direction), 1) : NAN;
  eg_cell_append (row, separator, azimuth_deg, 1);
  eg_cell_append (row, separator,
                  bearing->has_direction ? eg_elevation_deg (bearing->direction) : NAN, 1);
  eg_cell_append (row, separator, bearing->directionality, 2);
  if (surveyed->heading)
    eg_cell_append (
        row, separator,
        eg_heading_bearing_deg (surveyed->heading, eg_surveyed_span (surveyed, span), azimuth_deg),
        1);
}

void
eg_surveyed_append_flags (const EgSurveyed *surveyed, GString *row, char separator,
                          const EgChannelReport *report, const EgBearing *bearing)
{
  g_autoptr (GString) flags = g_string_new (NULL);
  g_string_append (flags, report->health.is_clipped ? " clipped" : "");
  g_string_append (flags, report->has_invalid ? " invalid" : "");
  for (int i = 0, sound = 0; i < surveyed->input->count; i++)
    if (sound < report->health.count && report->health.sound[sound] == i)
      sound++;
    else
      g_string_append_printf (flags, " without-%d", surveyed->input->channels[i] + 1);
  g_string_append (flags, bearing->is_ambiguous ? " ambiguous" : "");
  g_string_append_c (row, separator);
  g_string_append (row, g_strchug (flags->str));
}

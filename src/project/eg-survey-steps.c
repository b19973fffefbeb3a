#include "eg-survey-steps.h"

#include "eg-band-list.h"

enum {
  FRAMES_FOR_ALTERNATING = 20, /* from so many on, every other one gives the bearing well enough */
};

static const double FRAME_S = 1; /* the 1 Hz bins of millidecades, and the seconds of percentiles */
static const double PERCENTILES[] = { 5, 50, 95 };
static const double BINS_PER_SHARP_BAND = 4;
static const char *const TIME_SOURCES[] = {
  [EG_TIME_UNKNOWN] = "", [EG_TIME_FROM_NAME] = "name", [EG_TIME_FROM_BEXT] = "bext"
};

struct EgSurveySteps {
  const EgSurveyed *surveyed;
  double step_frames;
  GArray *bands; /* of EgListedBand */
  bool gives_density;
  EgSurveyEar *ear; /* over the band, with all that the outermost bands cover */

  /* Of the step that is being heard. */
  double *energies; /* [bins], mean squares times frames of sound */
  double frames;
  GArray *levels_db; /* of each frame in the band */
};

static void
warn_of_blur (const EgSurveySteps *steps, EgBandKind kind, GPtrArray *warnings)
{
  const double bin_hz = eg_survey_ear_lines (steps->ear)->bin_hz;
  const double sharp_hz = kind == EG_BANDS_NARROW || kind == EG_BANDS_MILLIDECADE
                              ? 0.99 * bin_hz
                              : BINS_PER_SHARP_BAND * bin_hz;
  double blurred_hz = 0;
  for (guint i = 0; i < steps->bands->len; i++) {
    const EgListedBand *band = &g_array_index (steps->bands, EgListedBand, i);
    blurred_hz = band->band.high_hz - band->band.low_hz < sharp_hz ? band->centre_hz : blurred_hz;
  }
  if (blurred_hz > 0)
    eg_warn (warnings,
             _ ("The survey resolves %s Hz, so its bands up to %s Hz blur into each other"),
             eg_number_fixed (bin_hz, 1).text, eg_number (eg_round_to (blurred_hz, 1)).text);
}

EgSurveySteps *
eg_survey_steps_new (const EgSurveyed *surveyed, GPtrArray *warnings)
{
  const EgSettings *settings = surveyed->settings;
  const double rate_hz = surveyed->input->info->rate_hz,
               step_s = eg_settings_number (settings, EG_SET_STEP);
  const int frame_size = 2 * (int) lround (fmin (FRAME_S, step_s) * rate_hz / 2);
  const EgBandKind kind = eg_settings_choice (settings, EG_SET_BANDS);
  GArray *bands =
      eg_band_list (kind, surveyed->band, eg_settings_number (settings, EG_SET_RESOLUTION),
                    (EgBand){ 1.5 * rate_hz / frame_size, rate_hz / 2 });
  EgBand wide = surveyed->band;
  if (bands->len > 0)
    wide = (EgBand){ fmin (wide.low_hz, g_array_index (bands, EgListedBand, 0).band.low_hz),
                     fmax (wide.high_hz,
                           g_array_index (bands, EgListedBand, bands->len - 1).band.high_hz) };
  EgSurveySteps *steps = g_new (EgSurveySteps, 1);
  *steps = (EgSurveySteps){ .surveyed = surveyed,
                            .step_frames = step_s * rate_hz,
                            .bands = bands,
                            .gives_density = kind == EG_BANDS_MILLIDECADE,
                            .ear = eg_survey_ear_new (surveyed->input, wide, surveyed->weighting,
                                                      frame_size, true),
                            .levels_db = g_array_new (FALSE, FALSE, sizeof (double)) };
  steps->energies = g_new (double, eg_survey_ear_lines (steps->ear)->bins);
  warn_of_blur (steps, kind, warnings);
  return steps;
}

void
eg_survey_steps_free (EgSurveySteps *steps)
{
  g_array_unref (steps->bands);
  g_array_unref (steps->levels_db);
  eg_survey_ear_free (steps->ear);
  g_free (steps->energies);
  g_free (steps);
}

gint64
eg_survey_steps_count (const EgSurveySteps *steps)
{
  const EgStretch chosen = steps->surveyed->chosen;
  return (gint64) ceil (((double) (chosen.end_frame - chosen.first_frame) - 0.5) /
                        steps->step_frames);
}

EgStretch
eg_survey_steps_span (const EgSurveySteps *steps, gint64 first, gint64 end)
{
  const EgStretch chosen = steps->surveyed->chosen;
  return (EgStretch){
    MIN (chosen.end_frame, chosen.first_frame + llround ((double) first * steps->step_frames)),
    MIN (chosen.end_frame, chosen.first_frame + llround ((double) end * steps->step_frames))
  };
}

void
eg_survey_steps_append_header (const EgSurveySteps *steps, GString *table)
{
  g_string_append (table, "time_s,utc,utc_from,sound_s,unit,rms_db,peak_db,exposure_db");
  for (size_t i = 0; i < G_N_ELEMENTS (PERCENTILES); i++)
    g_string_append_printf (table, ",p%s_db", eg_number (PERCENTILES[i]).text);
  g_string_append_printf (table, ",azimuth_deg,elevation_deg,directionality%s,flags",
                          steps->surveyed->heading ? ",bearing_deg" : "");
  for (guint i = 0; i < steps->bands->len; i++)
    g_string_append_printf (
        table, ",%s_%s_hz_db", steps->gives_density ? "density" : "band",
        eg_number (eg_round_to (g_array_index (steps->bands, EgListedBand, i).centre_hz, 2)).text);
  g_string_append_c (table, '\n');
}

/* Frames are at most half their size apart, and each stands for its share of the piece. Digital
 * silence is what a damaged file has lost, and no sound. */
static bool
hear_piece (EgSurveySteps *steps, EgStretch sound, EgStretch piece, GCancellable *cancellable,
            GPtrArray *warnings, GError **error)
{
  const EgLines *lines = eg_survey_ear_lines (steps->ear);
  const double length = (double) (piece.end_frame - piece.first_frame);
  const int count = (int) ceil (2 * length / lines->frame_size);
  for (int frame = 0; frame < count; frame++) {
    const gint64 centre = piece.first_frame + llround ((frame + 0.5) * length / count);
    const bool locates = count < FRAMES_FOR_ALTERNATING || frame % 2 == 0;
    const float *powers = eg_survey_ear_hear (
        steps->ear, sound, centre, locates ? EG_PART_SOUGHT : EG_NO_PART, warnings, error);
    if (!powers || g_cancellable_set_error_if_cancelled (cancellable, error))
      return false;
    const double power = eg_lines_sum_in_band (lines, powers, steps->surveyed->band);
    if (power == 0)
      continue;
    for (int i = 0; i < lines->bins; i++)
      steps->energies[i] += length / count * powers[i];
    steps->frames += length / count;
    g_array_append_vals (steps->levels_db,
                         &(double){ eg_level_db (&steps->surveyed->levels, power) }, 1);
  }
  return true;
}

static bool
hear_step (EgSurveySteps *steps, EgStretch span, GCancellable *cancellable, GPtrArray *warnings,
           GError **error)
{
  const EgRecording *recording = steps->surveyed->input->recording;
  const GArray *stretches = eg_recording_stretches (recording);
  memset (steps->energies, 0, eg_survey_ear_lines (steps->ear)->bins * sizeof (double));
  steps->frames = 0;
  g_array_set_size (steps->levels_db, 0);
  eg_survey_ear_begin (steps->ear, span, steps->surveyed->band);
  for (guint i = eg_recording_stretch_from (recording, span.first_frame);
       i < stretches->len && g_array_index (stretches, EgStretch, i).first_frame < span.end_frame;
       i++) {
    const EgStretch sound = g_array_index (stretches, EgStretch, i);
    const EgStretch piece = { MAX (sound.first_frame, span.first_frame),
                              MIN (sound.end_frame, span.end_frame) };
    if (!hear_piece (steps, sound, piece, cancellable, warnings, error))
      return false;
  }
  return true;
}

static void
append_levels (EgSurveySteps *steps, const float *means, double peak, GString *table)
{
  const EgSurveyed *surveyed = steps->surveyed;
  const double power =
      eg_lines_sum_in_band (eg_survey_ear_lines (steps->ear), means, surveyed->band);
  const double sound_s = steps->frames / surveyed->input->info->rate_hz;
  eg_csv_append (table, sound_s, 3);
  g_string_append_printf (table, ",%s", surveyed->unit);
  eg_csv_append (table, eg_level_db (&surveyed->levels, power), 2);
  eg_csv_append (table, sound_s > 0 ? eg_surveyed_peak_db (surveyed, peak) : NAN, 2);
  eg_csv_append (table, eg_level_db (&surveyed->levels, power * sound_s), 2);
  for (size_t i = 0; i < G_N_ELEMENTS (PERCENTILES); i++) {
    const int count = (int) steps->levels_db->len;
    double *levels_db = (double *) steps->levels_db->data;
    eg_csv_append (table, count > 0 ? eg_percentile (levels_db, count, PERCENTILES[i]) : NAN, 2);
  }
}

static void
append_bands (const EgSurveySteps *steps, const float *means, GString *table)
{
  for (guint i = 0; i < steps->bands->len; i++) {
    const EgBand band = g_array_index (steps->bands, EgListedBand, i).band;
    const double power = eg_lines_sum_in_band (eg_survey_ear_lines (steps->ear), means, band);
    eg_csv_append (table,
                   eg_level_db (&steps->surveyed->levels, steps->gives_density
                                                              ? power / (band.high_hz - band.low_hz)
                                                              : power),
                   2);
  }
}

bool
eg_survey_steps_append_row (EgSurveySteps *steps, gint64 index, GString *table,
                            GCancellable *cancellable, GPtrArray *warnings, GError **error)
{
  const EgSurveyed *surveyed = steps->surveyed;
  const EgStretch span = eg_survey_steps_span (steps, index, index + 1);
  EgChannelReport report;
  do {
    if (!hear_step (steps, span, cancellable, warnings, error))
      return false;
  } while (!eg_survey_ear_end (steps->ear, &report));

  const int bins = eg_survey_ear_lines (steps->ear)->bins;
  g_autofree float *means = g_new0 (float, bins);
  for (int i = 0; steps->frames > 0 && i < bins; i++)
    means[i] = (float) (steps->energies[i] / steps->frames);
  const EgMomentSpan moment = eg_surveyed_span (surveyed, span);
  const EgBearing bearing = eg_survey_ear_bearing (steps->ear, surveyed->band);
  g_string_append_printf (table, "%s,%s,%s", eg_number_fixed (moment.time_s, 3).text,
                          eg_utc_text (moment.utc_s).text,
                          TIME_SOURCES[surveyed->input->info->time_source]);
  append_levels (steps, means, report.peak, table);
  eg_surveyed_append_bearing (surveyed, table, ',', span, &bearing);
  eg_surveyed_append_flags (surveyed, table, ',', &report, &bearing);
  append_bands (steps, means, table);
  g_string_append_c (table, '\n');
  return true;
}

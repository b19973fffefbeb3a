#include "eg-event-meter.h"

#include "eg-fft.h"
#include "eg-map-export.h"

static const double CROSSINGS_PER_FRAME = 12;
static const double OUTER_SHARE =
    0.02; /* of the event's energy lies beyond each edge of its band */

struct EgEventMeter {
  const EgSurveyed *surveyed;
  EgSurveyEar *ear;
  float *powers[EG_LOCATOR_PARTS]; /* [bins], the sums over each part's frames */
  int frames[EG_LOCATOR_PARTS];
};

EgEventMeter *
eg_event_meter_new (const EgSurveyed *surveyed, int detector_frame_size)
{
  const EgInput *input = surveyed->input;
  const double crossing =
      input->array ? eg_array_crossing_s (input->array) * input->info->rate_hz : 0;
  const int frame_size =
      eg_power_of_two_above (fmax (2 * detector_frame_size, CROSSINGS_PER_FRAME * crossing));
  EgEventMeter *meter = g_new0 (EgEventMeter, 1);
  meter->surveyed = surveyed;
  meter->ear = eg_survey_ear_new (input, surveyed->band, surveyed->weighting, frame_size, true);
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++)
    meter->powers[part] = g_new (float, eg_survey_ear_lines (meter->ear)->bins);
  return meter;
}

void
eg_event_meter_free (EgEventMeter *meter)
{
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++)
    g_free (meter->powers[part]);
  eg_survey_ear_free (meter->ear);
  g_free (meter);
}

char *
eg_event_meter_header (const EgEventMeter *meter)
{
  const char *unit = meter->surveyed->unit;
  g_autofree char *exposure_unit = eg_weigh_unit (
      eg_levels_exposure_unit (&meter->surveyed->levels), meter->surveyed->weighting);
  return g_strdup_printf (
      "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\t"
      "Azimuth (deg)\tElevation (deg)\tDirectionality%s\t"
      "Level (%s)\tBackground (%s)\tPeak (%s)\tExposure (%s)\t"
      "Flags\tUTC\tBegin File\tFile Offset (s)\tAnnotation\n",
      meter->surveyed->heading ? "\tBearing (deg)" : "", unit, unit,
      eg_levels_unit (&meter->surveyed->levels), exposure_unit);
}

/* Every frame that touches the event is its own, so that they hold all of its energy. */
static bool
hear (EgEventMeter *meter, const EgEventPlace *place, GPtrArray *warnings, GError **error)
{
  const EgLines *lines = eg_survey_ear_lines (meter->ear);
  const int hop = lines->frame_size / 2;
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++) {
    memset (meter->powers[part], 0, lines->bins * sizeof (float));
    meter->frames[part] = 0;
  }
  eg_survey_ear_begin (meter->ear, place->span, place->band);
  const gint64 before = (place->span.first_frame - place->surroundings.first_frame) / hop;
  for (gint64 centre = place->span.first_frame - before * hop;
       centre < place->surroundings.end_frame + hop; centre += hop) {
    const bool is_own = centre >= place->span.first_frame && centre - hop < place->span.end_frame;
    const bool is_quiet = centre - hop >= place->surroundings.first_frame &&
                          centre + hop <= place->surroundings.end_frame;
    const EgLocatorPart part = is_own ? EG_PART_SOUGHT : EG_PART_BACKGROUND;
    if (!is_own && !is_quiet)
      continue;
    const float *powers =
        eg_survey_ear_hear (meter->ear, place->sound, centre, part, warnings, error);
    if (!powers)
      return false;
    for (int i = 0; i < lines->bins; i++)
      meter->powers[part][i] += powers[i];
    meter->frames[part]++;
  }
  return true;
}

/* Turns the sums into the event's own energy and the background's mean square. */
static void
take_background_out (EgEventMeter *meter)
{
  const EgLines *lines = eg_survey_ear_lines (meter->ear);
  float *own = meter->powers[EG_PART_SOUGHT], *background = meter->powers[EG_PART_BACKGROUND];
  for (int i = 0; i < lines->bins; i++) {
    background[i] /= (float) MAX (1, meter->frames[EG_PART_BACKGROUND]);
    own[i] = (own[i] - (float) meter->frames[EG_PART_SOUGHT] * background[i]) /
             (float) (2 * lines->bin_hz);
  }
}

/* The bins that hold most of that energy, by each one's rise over its background rather than by its
 * level, lest chance in a louder part of the spectrum outweigh them. */
static EgBand
narrowed (const EgEventMeter *meter, EgBand band, double duration_s)
{
  const EgLines *lines = eg_survey_ear_lines (meter->ear);
  const float *energies = meter->powers[EG_PART_SOUGHT],
              *background = meter->powers[EG_PART_BACKGROUND];
  const int first = MAX (0, (int) lround (band.low_hz / lines->bin_hz) - lines->first_bin);
  const int end = CLAMP ((int) lround (band.high_hz / lines->bin_hz) + 1 - lines->first_bin,
                         first + 1, lines->bins);
  const double chance = 2 * sqrt (1.0 / meter->frames[EG_PART_SOUGHT] +
                                  1.0 / MAX (1, meter->frames[EG_PART_BACKGROUND]));
  g_autofree double *sums = g_new0 (double, end - first + 1);
  for (int i = first; i < end; i++)
    sums[i - first + 1] =
        sums[i - first] + fmax (0, energies[i] - 2 * chance * duration_s * background[i]);
  const double total = sums[end - first];
  int low = 0, high = end - first;
  while (total > 0 && sums[low + 1] < OUTER_SHARE * total)
    low++;
  while (total > 0 && sums[high - 1] > (1 - OUTER_SHARE) * total)
    high--;
  const EgBand surveyed = meter->surveyed->band;
  return (
      EgBand){ fmax (surveyed.low_hz, (lines->first_bin + first + low - 1.5) * lines->bin_hz),
               fmin (surveyed.high_hz, (lines->first_bin + first + high + 0.5) * lines->bin_hz) };
}

static void
append_levels (const EgEventMeter *meter, EgBand band, double duration_s, double peak, GString *row)
{
  const EgLines *lines = eg_survey_ear_lines (meter->ear);
  const EgLevels *levels = &meter->surveyed->levels;
  const double energy = eg_lines_sum_in_band (lines, meter->powers[EG_PART_SOUGHT], band);
  eg_cell_append (row, '\t', eg_level_db (levels, energy / duration_s), 1);
  eg_cell_append (
      row, '\t',
      eg_level_db (levels, eg_lines_sum_in_band (lines, meter->powers[EG_PART_BACKGROUND], band)),
      1);
  eg_cell_append (row, '\t', eg_surveyed_peak_db (meter->surveyed, peak), 1);
  eg_cell_append (row, '\t', eg_level_db (levels, energy), 1);
}

static void
append_file (const EgSurveyed *surveyed, gint64 frame, GString *row)
{
  const EgFilePlace place = eg_recording_place (surveyed->input->recording, frame);
  g_autofree char *bytes = g_path_get_basename (place.path);
  g_autofree char *name = g_utf8_make_valid (bytes, -1);
  g_string_append_printf (row, "\t%s%s", strchr ("=+-@", *name) ? "./" : "",
                          g_strdelimit (name, "\t\r\n", ' '));
  eg_cell_append (row, '\t', place.offset_s, 4);
}

bool
eg_event_meter_add_row (EgEventMeter *meter, const EgEventPlace *place, GPtrArray *rows,
                        GPtrArray *warnings, GError **error)
{
  const EgSurveyed *surveyed = meter->surveyed;
  EgChannelReport report;
  do {
    if (!hear (meter, place, warnings, error))
      return false;
  } while (!eg_survey_ear_end (meter->ear, &report));
  take_background_out (meter);
  const EgMomentSpan moment = eg_surveyed_span (surveyed, place->span);
  const EgBand band = narrowed (meter, place->band, moment.duration_s);
  const EgBearing bearing = eg_survey_ear_bearing (meter->ear, band);

  GString *row = g_string_new ("Spectrogram 1\t1");
  eg_cell_append (row, '\t', moment.time_s, 4);
  eg_cell_append (row, '\t', moment.time_s + moment.duration_s, 4);
  eg_cell_append (row, '\t', band.low_hz, 1);
  eg_cell_append (row, '\t', band.high_hz, 1);
  eg_surveyed_append_bearing (surveyed, row, '\t', place->span, &bearing);
  append_levels (meter, band, moment.duration_s, report.peak, row);
  eg_surveyed_append_flags (surveyed, row, '\t', &report, &bearing);
  g_string_append_printf (row, "\t%s", eg_utc_text (moment.utc_s).text);
  append_file (surveyed, place->span.first_frame, row);
  g_ptr_array_add (rows, g_string_free (g_string_append_c (row, '\t'), FALSE));
  return true;
}

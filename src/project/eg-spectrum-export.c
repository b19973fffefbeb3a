#include "eg-spectrum-export.h"

#include "eg-legend.h"
#include "eg-map-export.h"
#include "eg-output.h"

enum {
  CHART_HEIGHT = 480
};

char *
eg_spectrum_describe (const EgSpectrumResult *result)
{
  static const char *const motions[] = { [EG_QUANTITY_VELOCITY] = N_ ("Particle velocity"),
                                         [EG_QUANTITY_ACCELERATION] =
                                             N_ ("Particle acceleration") };
  const char *motion = motions[result->levels.quantity];
  g_autofree char *sound = eg_describe_sound (result->band, result->weighting, result->part);
  g_autofree char *fluid = eg_fluid_describe (&result->fluid);
  if (!result->is_aimed)
    return motion ? g_strdup_printf ("%s · %s · %s", _ (motion), sound, fluid)
                  : g_strdup_printf (_ ("From all directions · %s"), sound);
  g_autofree char *azimuth = eg_legend_angle_text (eg_azimuth_deg (result->toward), 0);
  g_autofree char *elevation = eg_legend_angle_text (eg_elevation_deg (result->toward), 0);
  if (motion)
    return g_strdup_printf (_ ("%s along azimuth %s, elevation %s · %s · %s"), _ (motion), azimuth,
                            elevation, sound, fluid);
  return g_strdup_printf (_ ("Beam towards azimuth %s, elevation %s · %s"), azimuth, elevation,
                          sound);
}

/* "Level in third octaves, dB re 20 µPa". Free with g_free. */
static char *
name_quantity (const EgSpectrumResult *result, EgBandKind kind)
{
  static const char *const titles[] = { [EG_BANDS_THIRD] = N_ ("Level in third octaves, %s"),
                                        [EG_BANDS_OCTAVE] = N_ ("Level in octaves, %s"),
                                        [EG_BANDS_DECIDECADE] = N_ ("Level in decidecades, %s"),
                                        [EG_BANDS_MILLIDECADE] = N_ ("Spectral density, %s") };
  g_autofree char *unit =
      eg_weigh_unit (kind == EG_BANDS_MILLIDECADE ? eg_levels_density_unit (&result->levels)
                                                  : eg_levels_unit (&result->levels),
                     result->weighting);
  if (kind == EG_BANDS_NARROW)
    return g_strdup_printf (_ ("Level in bands of %s Hz, %s"),
                            eg_number (result->resolution_hz).text, unit);
  return g_strdup_printf (_ (titles[kind]), unit);
}

char *
eg_millidecades_describe (void)
{
  return g_strdup_printf (
      _ ("Hybrid millidecades: 1 Hz bands below %d Hz, and thousandths of a decade from there"),
      EG_MILLIDECADE_SWITCH_HZ);
}

/* Of EgChartPoint; millidecades as spectral density. */
static GArray *
list_points (const EgSpectrumResult *result, EgBandKind kind)
{
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, kind);
  GArray *points = g_array_new (FALSE, FALSE, sizeof (EgChartPoint));
  for (guint i = 0; i < bands->len; i++) {
    const EgBandLevel *own = &g_array_index (bands, EgBandLevel, i);
    const double value_db = kind == EG_BANDS_MILLIDECADE
                                ? eg_band_density_db (result, own)
                                : eg_level_db (&result->levels, own->level.power);
    const EgChartPoint point = { own->band, value_db, 0 };
    g_array_append_val (points, point);
  }
  return points;
}

/* From the first of them to the last; there is at least one. */
static EgBand
span_of_points (const GArray *points)
{
  return (EgBand){ g_array_index (points, EgChartPoint, 0).band.low_hz,
                   g_array_index (points, EgChartPoint, points->len - 1).band.high_hz };
}

EgLevelChart *
eg_level_chart_new (const EgSpectrumResult *first, const EgSpectrumResult *second, EgBandKind kind)
{
  const bool is_narrow = eg_bands_are_fine (kind);
  EgLevelChart *own = g_new0 (EgLevelChart, 1);
  own->quantity = name_quantity (first, kind);
  own->points[0] = list_points (first, kind);
  own->points[1] = second ? list_points (second, kind) : NULL;
  if (own->points[0]->len == 0) {
    eg_level_chart_free (own);
    return NULL;
  }
  EgTone tones[EG_MAX_TONES];
  own->chart = (EgChart){
    .kind = is_narrow ? EG_CHART_LINES : EG_CHART_BARS,
    .quantity = own->quantity,
    .span = span_of_points (own->points[0]),
    .count = second ? 2 : 1,
    .series = { { second ? _ ("Before") : NULL, second ? EG_FIRST_INK : EG_SECOND_INK,
                  own->points[0] },
                { _ ("After"), EG_SECOND_INK, own->points[1] } },
    .mark_count = is_narrow ? eg_tones_find (first->spectrum, first->band, tones) : 0,
    .marks_hz = own->marks_hz,
  };
  if (!eg_band_holds (first->usable, own->chart.span)) {
    own->chart.doubt = _ ("Beyond the probe's range");
    own->chart.trusted = first->usable;
  }
  for (int i = 0; i < own->chart.mark_count; i++)
    own->marks_hz[i] = tones[i].frequency_hz;
  return own;
}

void
eg_level_chart_free (EgLevelChart *chart)
{
  g_free (chart->quantity);
  g_array_unref (chart->points[0]);
  g_clear_pointer (&chart->points[1], g_array_unref);
  g_free (chart);
}

typedef struct {
  const EgSpectrumResult *result;
  const char *title;
} Sheet;

static void
compose (EgReport *report, gconstpointer user_data)
{
  const Sheet *sheet = user_data;
  const EgSpectrumResult *result = sheet->result;
  g_autofree char *description = eg_spectrum_describe (result);
  g_autofree char *unit = eg_weighted_unit (&result->levels, result->weighting);
  eg_report_text (report, EG_TEXT_HEADING, "%s", sheet->title);
  eg_report_text (report, EG_TEXT_SMALL, _ ("%s · %s–%s s · %s · in all %s %s"), description,
                  eg_lettering_short_number (result->from_s).text,
                  eg_lettering_short_number (result->to_s).text, result->array_label,
                  eg_lettering_number (eg_spectrum_result_total_db (result), 1).text, unit);

  g_autoptr (EgLevelChart) levels = eg_level_chart_new (result, NULL, result->kind);
  if (levels)
    eg_report_chart (report, &levels->chart, CHART_HEIGHT);

  g_autofree char *millidecades = eg_millidecades_describe ();
  if (result->kind == EG_BANDS_MILLIDECADE)
    eg_report_text (report, EG_TEXT_SMALL, "%s", millidecades);
  if (result->is_simulated)
    eg_report_text (report, EG_TEXT_SMALL, "%s", _ ("Simulated sound, not a measurement."));
  if (!result->levels.is_calibrated)
    eg_report_text (report, EG_TEXT_SMALL, "%s",
                    _ ("Not calibrated: 0 dBFS is a signal whose RMS is 1."));
  for (guint i = 0; i < result->warnings->len; i++)
    eg_report_text (report, EG_TEXT_SMALL, "%s", (const char *) result->warnings->pdata[i]);
}

bool
eg_spectrum_save_chart (const EgSpectrumResult *result, const EgSettings *settings,
                        const char *path, GError **error)
{
  const char *own = eg_settings_text (settings, EG_SET_TITLE);
  const Sheet sheet = { result, own ? own : result->recording_name };
  g_autofree char *options = eg_settings_to_options (settings);
  return eg_report_save (&(EgReportParams){ compose, &sheet, false, sheet.title, options }, path,
                         error);
}

bool
eg_spectrum_save_table (const EgSpectrumResult *result, const char *path, GError **error)
{
  g_autoptr (GArray) bands = eg_spectrum_result_bands (result, result->kind);
  g_autoptr (GString) csv = g_string_new ("centre_hz,low_hz,high_hz,level_db");
  const bool has_density = result->kind == EG_BANDS_MILLIDECADE;
  const bool has_flags = result->levels.quantity != EG_QUANTITY_PRESSURE;
  g_string_append_printf (csv, "%s%s\n", has_density ? ",density_db" : "",
                          has_flags ? ",usable" : "");
  for (guint i = 0; i < bands->len; i++) {
    const EgBandLevel *own = &g_array_index (bands, EgBandLevel, i);
    g_string_append (csv, eg_number (own->centre_hz).text);
    eg_csv_append (csv, own->band.low_hz, 3);
    eg_csv_append (csv, own->band.high_hz, 3);
    eg_csv_append (csv, eg_level_db (&result->levels, own->level.power), 2);
    if (has_density)
      eg_csv_append (csv, eg_band_density_db (result, own), 2);
    if (has_flags)
      eg_csv_append (csv, isinf (result->usable.high_hz) ? NAN : (double) own->is_usable, 0);
    g_string_append_c (csv, '\n');
  }
  return eg_output_write (path, csv->str, csv->len, error);
}

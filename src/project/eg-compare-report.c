#include "eg-compare-report.h"

#include "eg-compare-summary.h"
#include "eg-map-export.h"
#include "eg-spectrum-export.h"

enum {
  LEVELS_HEIGHT = 290,
  CHANGES_HEIGHT = 240,
  NARROW_HEIGHT = 430,
  HEADING_HEIGHT = 52,
  ROW_HEIGHT = 23,
  SETTINGS_HEIGHT = 260,
  CHANGE_COLUMNS = 6,
  TONES_ON_FIRST_PAGE = 12,
};

static const double DEEPEST_SHOWN_DB = 60; /* under the total; charts leave out bands beyond */

static EgNumberText
tenths (double value)
{
  return eg_lettering_number (value, 1);
}

static EgBand
span_with_sound (const EgComparison *comparison, const GArray *bands)
{
  EgBand span = { INFINITY, 0 };
  for (guint i = 0; i < bands->len; i++) {
    const EgChange *change = &g_array_index (bands, EgChange, i);
    for (EgSide side = 0; side < EG_SIDES; side++)
      if (change->levels_db[side] > comparison->total.levels_db[side] - DEEPEST_SHOWN_DB)
        span = (EgBand){ fmin (span.low_hz, change->band.low_hz), change->band.high_hz };
  }
  return span;
}

static void
add_levels (EgReport *report, const EgComparison *comparison, EgBandKind kind, EgBand span)
{
  const bool is_narrow = kind == EG_BANDS_NARROW;
  g_autoptr (EgLevelChart) levels =
      eg_level_chart_new (comparison->spectra[EG_BEFORE], comparison->spectra[EG_AFTER], kind);
  if (!levels)
    return;
  EgChart *chart = &levels->chart;
  const EgBand held = chart->span;
  if (span.low_hz < held.high_hz && span.high_hz > held.low_hz)
    chart->span = (EgBand){ fmax (span.low_hz, held.low_hz), fmin (span.high_hz, held.high_hz) };
  chart->mark_count = is_narrow ? comparison->tone_count : 0;
  for (int i = 0; i < chart->mark_count; i++)
    levels->marks_hz[i] = comparison->tones[i].frequencies_hz[EG_BEFORE];
  eg_report_chart (report, chart, is_narrow ? NARROW_HEIGHT : LEVELS_HEIGHT);
}

static void
add_changes (EgReport *report, const GArray *bands, EgBand span)
{
  g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (EgChartPoint));
  for (guint i = 0; i < bands->len; i++) {
    const EgChange *change = &g_array_index (bands, EgChange, i);
    const EgChartPoint point = { change->band, change->reduction_db, change->uncertainty_db };
    g_array_append_val (points, point);
  }
  const EgChart chart = { .kind = EG_CHART_CHANGES,
                          .quantity = _ (
                              "Reduction in dB, with its 95% interval; grey where that includes 0"),
                          .span = span,
                          .count = 1,
                          .series = { { NULL, EG_SECOND_INK, points } } };
  eg_report_chart (report, &chart, CHANGES_HEIGHT);
}

static void
add_summary (EgReport *report, const EgComparison *comparison)
{
  g_autofree char *title = eg_comparison_title (comparison);
  g_autofree char *sound = eg_spectrum_describe (comparison->spectra[EG_BEFORE]);
  g_autofree char *headline = eg_comparison_headline (comparison);
  g_autoptr (GPtrArray) points = eg_comparison_points (comparison);
  eg_report_text (report, EG_TEXT_TITLE, "%s", title);
  eg_report_text (report, EG_TEXT_SMALL, "%s", sound);
  eg_report_text (report, EG_TEXT_HEADLINE, "%s", headline);
  for (guint i = 0; i < points->len; i++)
    eg_report_text (report, EG_TEXT_POINT, "%s", (const char *) points->pdata[i]);
  if (comparison->reduction->is_simulated)
    eg_report_text (report, EG_TEXT_ALARM, "%s", _ ("Simulated sound, not a measurement."));
  const guint warnings = comparison->warnings->len;
  if (warnings > 0)
    eg_report_text (report, EG_TEXT_ALARM,
                    g_dngettext (GETTEXT_PACKAGE, "Read the %u warning at the end of this report.",
                                 "Read the %u warnings at the end of this report.", warnings),
                    warnings);
}

static void
add_change (EgReport *report, const EgChange *change, const char *first, const char *last)
{
  g_autofree char *reduction =
      g_strconcat (change->is_at_least ? "≥ " : "", tenths (change->reduction_db).text, NULL);
  g_autofree char *after = g_strconcat (change->is_at_least ? "≤ " : "",
                                        tenths (change->levels_db[EG_AFTER]).text, NULL);
  g_autofree char *uncertainty =
      g_strconcat (isfinite (change->uncertainty_db) ? "± " : "",
                   tenths (eg_stated_uncertainty_db (change->uncertainty_db)).text, NULL);
  eg_report_row (report,
                 (const char *const[]){ first, tenths (change->levels_db[EG_BEFORE]).text, after,
                                        reduction, uncertainty, last },
                 change->is_louder);
}

static void
begin_changes (EgReport *report, EgColumn *columns, const char *first, const char *last)
{
  const char *const titles[] = {
    first, _ ("Before (dB)"), _ ("After (dB)"), _ ("Reduction (dB)"), _ ("95% (dB)"), last
  };
  const int count = last ? CHANGE_COLUMNS : CHANGE_COLUMNS - 1;
  for (int i = 0; i < count; i++)
    columns[i] = (EgColumn){ titles[i], i == 0 ? 0.1 : 0.9 / (count - 1), EG_ALIGN_RIGHT };
  eg_report_table (report, columns, count);
}

static void
add_tones (EgReport *report, const EgComparison *comparison)
{
  if (comparison->tone_count == 0)
    return;
  EgColumn columns[CHANGE_COLUMNS];
  eg_report_text (report, EG_TEXT_HEADING, "%s",
                  comparison->tone_count == EG_MAX_TONES ? _ ("The loudest tones") : _ ("Tones"));
  begin_changes (report, columns, _ ("Tone (Hz)"), _ ("After, at (Hz)"));
  for (const EgChange *tone = comparison->tones; tone < comparison->tones + comparison->tone_count;
       tone++)
    add_change (report, tone, tenths (tone->frequencies_hz[EG_BEFORE]).text,
                tone->is_at_least ? _ ("not found") : tenths (tone->frequencies_hz[EG_AFTER]).text);
}

static void
add_bands (EgReport *report, const EgComparison *comparison, const GArray *bands, EgBandKind kind)
{
  bool has_attainable = false;
  for (guint i = 0; kind != EG_BANDS_OCTAVE && i < bands->len; i++)
    has_attainable |= !isnan (eg_comparison_attainable_db (
        comparison, g_array_index (bands, EgChange, i).frequencies_hz[EG_BEFORE]));
  EgColumn columns[CHANGE_COLUMNS];
  eg_report_keep (report, HEADING_HEIGHT + (bands->len + 2.0) * ROW_HEIGHT);
  eg_report_text (report, EG_TEXT_HEADING, "%s",
                  kind == EG_BANDS_OCTAVE ? _ ("Octaves") : _ ("Third octaves"));
  begin_changes (report, columns, _ ("Band (Hz)"), has_attainable ? _ ("Attainable (dB)") : NULL);
  for (guint i = 0; i < bands->len; i++) {
    const EgChange *change = &g_array_index (bands, EgChange, i);
    const double centre_hz = change->frequencies_hz[EG_BEFORE];
    add_change (report, change, eg_number (centre_hz).text,
                tenths (eg_comparison_attainable_db (comparison, centre_hz)).text);
  }
}

static void
add_references (EgReport *report, const EgFindings *findings)
{
  const EgColumn columns[] = { { _ ("Channel"), 0.28, EG_ALIGN_LEFT },
                               { _ ("Leads by (ms)"), 0.18, EG_ALIGN_RIGHT },
                               { _ ("Alone (dB)"), 0.18, EG_ALIGN_RIGHT },
                               { _ ("Adds (dB)"), 0.18, EG_ALIGN_RIGHT },
                               { _ ("Together (dB)"), 0.18, EG_ALIGN_RIGHT } };
  eg_report_text (report, EG_TEXT_HEADING, "%s", _ ("What the reference sensors could cancel"));
  eg_report_table (report, columns, G_N_ELEMENTS (columns));
  for (int i = 0; i < findings->ranking->count; i++) {
    const EgRank *rank = &findings->ranking->ranks[i];
    eg_report_row (report,
                   (const char *const[]){ eg_findings_sensor (findings, i)->label,
                                          tenths (1000 * findings->leads_s[rank->reference]).text,
                                          tenths (eg_attainable_db (rank->alone)).text,
                                          tenths (eg_findings_added_db (findings, i)).text,
                                          tenths (eg_attainable_db (rank->so_far)).text },
                   false);
  }
  eg_report_text (report, EG_TEXT_SMALL,
                  _ ("Of all sound before, by a linear feed-forward system, causality aside. Each "
                     "sensor adds to those above it. The coherence floor is %s, from %s averages."),
                  eg_number_fixed (findings->floor, 3).text,
                  eg_number_fixed (findings->averages, 0).text);
}

static char *
describe_recording (const EgComparison *comparison, EgSide side)
{
  const EgSpectrumResult *spectrum = comparison->spectra[side];
  return g_strdup_printf ("%s, %s–%s s", spectrum->recording_name,
                          eg_lettering_short_number (spectrum->from_s).text,
                          eg_lettering_short_number (spectrum->to_s).text);
}

static char *
describe_array (const EgComparison *comparison, EgSide side)
{
  return g_strdup (comparison->maps[side]->array_label);
}

static char *
describe_calibration (const EgComparison *comparison, EgSide side)
{
  return eg_calibration_describe (comparison->settings[side], &comparison->maps[side]->levels);
}

static char *
describe_map (const EgComparison *comparison, EgSide side)
{
  return eg_map_describe_analysis (comparison->maps[side]);
}

static char *
describe_options (const EgComparison *comparison, EgSide side)
{
  return eg_settings_to_options (comparison->settings[side]);
}

static void
add_settings (EgReport *report, const EgComparison *comparison)
{
  static const struct {
    const char *name;
    char *(*describe) (const EgComparison *comparison, EgSide side);
  } rows[] = { { N_ ("Recording"), describe_recording },
               { N_ ("Array"), describe_array },
               { N_ ("Calibration"), describe_calibration },
               { N_ ("Map"), describe_map },
               { N_ ("Options"), describe_options } };
  const EgColumn columns[] = { { "", 0.12, EG_ALIGN_LEFT },
                               { _ ("Before"), 0.44, EG_ALIGN_LEFT },
                               { _ ("After"), 0.44, EG_ALIGN_LEFT } };
  eg_report_keep (report, SETTINGS_HEIGHT);
  eg_report_text (report, EG_TEXT_HEADING, "%s", _ ("Settings and calibration"));
  eg_report_table (report, columns, G_N_ELEMENTS (columns));
  for (size_t i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *before = rows[i].describe (comparison, EG_BEFORE);
    g_autofree char *after = rows[i].describe (comparison, EG_AFTER);
    eg_report_row (report, (const char *const[]){ _ (rows[i].name), before, after }, false);
  }
  eg_report_text (report, EG_TEXT_SMALL, "%s",
                  _ ("A reduction is the level before less the level after. Its 95% interval comes "
                     "from the scatter within each recording, and does not cover a change of road, "
                     "speed or position between them. A tone's level is that of its whole lobe, "
                     "less the noise under it."));
}

static void
compose (EgReport *report, gconstpointer user_data)
{
  const EgComparisonReport *content = user_data;
  const EgComparison *comparison = content->comparison;
  const EgBandKind kind =
      comparison->spectra[EG_BEFORE]->kind == EG_BANDS_OCTAVE ? EG_BANDS_OCTAVE : EG_BANDS_THIRD;
  g_autoptr (GArray) bands = eg_comparison_bands (comparison, kind);
  const EgBand span = span_with_sound (comparison, bands);
  add_summary (report, comparison);
  if (span.high_hz > 0) {
    add_levels (report, comparison, kind, span);
    add_changes (report, bands, span);
  }
  if (comparison->tone_count <= TONES_ON_FIRST_PAGE)
    add_tones (report, comparison);

  eg_report_keep (report, INFINITY);
  eg_report_figure (report, content->before);
  eg_report_figure (report, content->after);
  eg_report_figure (report, content->reduction);
  add_levels (report, comparison, EG_BANDS_NARROW, span);

  if (comparison->tone_count > TONES_ON_FIRST_PAGE)
    add_tones (report, comparison);
  if (bands->len > 0)
    add_bands (report, comparison, bands, kind);
  if (comparison->maps[EG_BEFORE]->findings)
    add_references (report, comparison->maps[EG_BEFORE]->findings);
  add_settings (report, comparison);
  if (comparison->warnings->len > 0)
    eg_report_text (report, EG_TEXT_HEADING, "%s", _ ("Warnings"));
  else
    eg_report_text (report, EG_TEXT_SMALL, "%s", _ ("The analysis gave no warnings."));
  for (guint i = 0; i < comparison->warnings->len; i++)
    eg_report_text (report, EG_TEXT_POINT, "%s", (const char *) comparison->warnings->pdata[i]);
}

bool
eg_compare_report_save (const EgComparisonReport *content, const char *path, GError **error)
{
  g_autofree char *title = eg_comparison_title (content->comparison);
  g_autofree char *options = describe_options (content->comparison, EG_BEFORE);
  return eg_report_save (&(EgReportParams){ compose, content, true, title, options }, path, error);
}

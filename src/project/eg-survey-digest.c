#include "eg-survey-digest.h"

#include "eg-output.h"
#include "eg-survey-plot.h"

static const struct {
  const char *flag;
  const char *message;
} FLAGS[] = {
  { "clipped", N_ ("%s of %s rows are flagged “clipped”: their levels are too low") },
  { "invalid",
    N_ ("%s of %s rows are flagged “invalid”: samples that are no numbers count as silence") },
  { "without-",
    N_ ("%s of %s rows are flagged “without-”: a dead or far too loud channel is left out, and "
        "directions are less certain") },
  { "ambiguous",
    N_ ("%s of %s rows are flagged “ambiguous”: the array hears another direction alike") },
};

/* Beyond any survey's, and within what the sums and the plot can hold. */
static const double LEAST_STEP_S = 0.01, MOST_S = 1e12, MOST_HZ = 1e7, MOST_DB = 2000;

struct EgSurveyDigest {
  GStrv columns;
  GStrv event_columns;
  int first_band; /* its column */
  char *title;
  EgSurveySummary summary;
  double earliest_s; /* of the next row */
  double energy;
  gint64 flagged[G_N_ELEMENTS (FLAGS)];
  bool plots;
  EgLongTerm *long_term; /* from the first row on */
};

EgSurveyDigest *
eg_survey_digest_new (bool plots)
{
  EgSurveyDigest *digest = g_new0 (EgSurveyDigest, 1);
  digest->plots = plots;
  return digest;
}

void
eg_survey_digest_free (EgSurveyDigest *digest)
{
  g_strfreev (digest->columns);
  g_strfreev (digest->event_columns);
  g_free (digest->title);
  g_clear_pointer (&digest->long_term, eg_long_term_free);
  g_free (digest);
}

/* Empty where there is no such column or cell. */
static const char *
cell_of (const GStrv columns, const GStrv cells, const char *name)
{
  for (int i = 0; columns && columns[i] && cells[i]; i++)
    if (g_str_equal (columns[i], name))
      return cells[i];
  return "";
}

static double
number_of (const char *cell)
{
  return *cell ? g_ascii_strtod (cell, NULL) : NAN;
}

static bool
has_bearings (const EgSurveyDigest *digest)
{
  return g_strv_contains ((const char *const *) digest->columns, "bearing_deg");
}

/* Of a column such as band_63_hz_db; NAN for any other. */
static double
centre_hz_of (const char *column)
{
  return g_str_has_suffix (column, "_hz_db") ? number_of (strchr (column, '_') + 1) : NAN;
}

static bool
take_columns (EgSurveyDigest *digest, const char *text)
{
  digest->columns = g_strsplit (text, ",", -1);
  double last_hz = 0;
  for (GStrv column = digest->columns; *column; column++) {
    if (!g_str_has_suffix (*column, "_hz_db"))
      continue;
    if (!(centre_hz_of (*column) >= last_hz && centre_hz_of (*column) <= MOST_HZ))
      return false;
    last_hz = centre_hz_of (*column);
  }
  return true;
}

/* A spreadsheet that has saved the shard may have moved cells or changed the decimal mark. */
static bool
is_sound_row (const EgSurveyDigest *digest, const GStrv cells)
{
  const GStrv columns = digest->columns;
  if (g_strv_length (cells) != g_strv_length (columns))
    return false;
  for (int i = 0; columns[i]; i++) {
    char *end = NULL;
    if (g_str_has_suffix (columns[i], "_db") &&
        (!(fabs (g_ascii_strtod (cells[i], &end)) <= MOST_DB) || *end))
      return false;
  }
  const double time_s = number_of (cell_of (columns, cells, "time_s")),
               sound_s = number_of (cell_of (columns, cells, "sound_s"));
  return time_s >= digest->earliest_s && time_s <= MOST_S && sound_s >= 0 && sound_s <= MOST_S;
}

static void
begin_long_term (EgSurveyDigest *digest)
{
  g_autoptr (GArray) centres_hz = g_array_new (FALSE, FALSE, sizeof (double));
  for (int i = 0; digest->columns[i]; i++)
    if (g_str_has_suffix (digest->columns[i], "_hz_db")) {
      digest->first_band = centres_hz->len == 0 ? i : digest->first_band;
      g_array_append_vals (centres_hz, &(double){ centre_hz_of (digest->columns[i]) }, 1);
    }
  digest->long_term = eg_long_term_new ((double *) centres_hz->data, (int) centres_hz->len);
}

static void
plot_row (EgSurveyDigest *digest, const GStrv cells)
{
  if (!digest->long_term)
    begin_long_term (digest);
  const GStrv columns = digest->columns;
  const int bands = digest->long_term->bands, count = (int) g_strv_length (cells);
  g_autofree double *bands_db = g_new (double, bands);
  for (int i = 0; i < bands; i++)
    bands_db[i] = digest->first_band + i < count ? number_of (cells[digest->first_band + i]) : NAN;
  eg_long_term_add_step (
      digest->long_term,
      &(EgLongTermStep){
          .time_s = number_of (cell_of (columns, cells, "time_s")),
          .sound_s = number_of (cell_of (columns, cells, "sound_s")),
          .rms_db = number_of (cell_of (columns, cells, "rms_db")),
          .angle_deg = number_of (
              cell_of (columns, cells, has_bearings (digest) ? "bearing_deg" : "azimuth_deg")),
          .directionality = number_of (cell_of (columns, cells, "directionality")),
          .bands_db = bands_db });
}

static bool
add_row (EgSurveyDigest *digest, const char *text)
{
  g_auto (GStrv) cells = g_strsplit (text, ",", -1);
  const GStrv columns = digest->columns;
  if (!columns || !is_sound_row (digest, cells))
    return false;
  digest->earliest_s = number_of (cell_of (columns, cells, "time_s")) + LEAST_STEP_S;
  EgSurveySummary *summary = &digest->summary;
  if (summary->steps++ == 0) {
    g_strlcpy (summary->first_utc, cell_of (columns, cells, "utc"), sizeof summary->first_utc);
    g_strlcpy (summary->utc_from, cell_of (columns, cells, "utc_from"), sizeof summary->utc_from);
    g_strlcpy (summary->unit, cell_of (columns, cells, "unit"), sizeof summary->unit);
  }
  const double exposure_db = number_of (cell_of (columns, cells, "exposure_db"));
  summary->empty_steps += isnan (exposure_db);
  summary->sound_s += isnan (exposure_db) ? 0 : number_of (cell_of (columns, cells, "sound_s"));
  digest->energy += isnan (exposure_db) ? 0 : eg_power_from_db (exposure_db);
  for (size_t i = 0; i < G_N_ELEMENTS (FLAGS); i++)
    digest->flagged[i] += strstr (cell_of (columns, cells, "flags"), FLAGS[i].flag) != NULL;
  if (digest->plots)
    plot_row (digest, cells);
  return true;
}

static void
plot_event (EgSurveyDigest *digest, const char *text)
{
  g_auto (GStrv) cells = g_strsplit (text, "\t", -1);
  const GStrv columns = digest->event_columns;
  eg_long_term_add_event (
      digest->long_term, number_of (cell_of (columns, cells, "Begin Time (s)")),
      number_of (
          cell_of (columns, cells, has_bearings (digest) ? "Bearing (deg)" : "Azimuth (deg)")));
}

bool
eg_survey_digest_add (EgSurveyDigest *digest, EgEntryKind kind, const char *text)
{
  if (kind == EG_ENTRY_COLUMNS)
    return take_columns (digest, text);
  if (kind == EG_ENTRY_ROW)
    return add_row (digest, text);
  if (kind == EG_ENTRY_EVENT_COLUMNS) /* without the selection's number, as the events are */
    digest->event_columns =
        g_strsplit (text + strcspn (text, "\t") + (strchr (text, '\t') != NULL), "\t", -1);
  else if (kind == EG_ENTRY_TITLE && !digest->title)
    digest->title = eg_lettering_clean (text);
  else if (kind == EG_ENTRY_EVENT && digest->long_term)
    plot_event (digest, text);
  return true;
}

EgSurveySummary
eg_survey_digest_sum_up (const EgSurveyDigest *digest, GPtrArray *warnings)
{
  EgSurveySummary summary = digest->summary;
  summary.rms_db = eg_db_from_power (digest->energy / summary.sound_s);
  for (size_t i = 0; i < G_N_ELEMENTS (FLAGS); i++)
    if (digest->flagged[i] > 0)
      eg_warn (warnings, _ (FLAGS[i].message),
               eg_number_fixed ((double) digest->flagged[i], 0).text,
               eg_number_fixed ((double) summary.steps, 0).text);
  return summary;
}

bool
eg_survey_digest_plot (EgSurveyDigest *digest, const char *path, GError **error)
{
  EgFigureFormat format = EG_FIGURE_PNG;
  if (!digest->long_term)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("There is no row to plot in %s"), path);
  g_autofree char *unit = eg_lettering_clean (digest->summary.unit);
  const EgSurveyPlot plot = { digest->long_term,
                              digest->title ? digest->title : "",
                              unit,
                              eg_time_parse_s (digest->summary.first_utc),
                              .is_density =
                                  g_str_has_prefix (digest->columns[digest->first_band], "density"),
                              .is_by_compass = has_bearings (digest),
                              .has_events = digest->event_columns != NULL };
  g_autoptr (GBytes) bytes = eg_figure_format_of (path, &format, error)
                                 ? eg_survey_plot_export (&plot, format, error)
                                 : NULL;
  return bytes &&
         eg_output_write (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}

#include "eg-sensitivity.h"

#include <string.h>

#include "eg-number.h"
#include "eg-table.h"
#include "eg-text.h"

enum {
  MOST_ROWS = 500000
};

static const double NOMINAL_HZ = 1000;

typedef enum {
  FREQUENCY,
  SENSITIVITY,
} Quantity;

static const char *const PATTERNS[] = {
  [FREQUENCY] = "^((f|freq[a-z]*)(_in)?(_k?hz)?|k?hz)$",
  [SENSITIVITY] = "(^|_)(sens[a-z]*|rvs|ocv|ocrr)[0-9]*(_|$)",
};

static gpointer
compile (gpointer pattern)
{
  return g_regex_new (pattern, 0, 0, NULL);
}

/* Returns how many columns fit.
 *
 * column: written, if there is one
 */
static int
find_columns (const char *const *names, Quantity quantity, int *column)
{
  static GOnce once[] = { G_ONCE_INIT, G_ONCE_INIT };
  const GRegex *pattern = g_once (&once[quantity], compile, (gpointer) PATTERNS[quantity]);
  int count = 0;
  for (int i = 0; names[i]; i++)
    if (g_regex_match (pattern, names[i], 0, NULL)) {
      *column = i;
      count++;
    }
  return count;
}

static bool
is_header (const char *const *names)
{
  int column = 0;
  return find_columns (names, FREQUENCY, &column) > 0 &&
         find_columns (names, SENSITIVITY, &column) > 0;
}

typedef struct {
  int frequency;
  int sensitivity;
} Columns;

static bool
read_point (const EgTable *table, Columns columns, int row, EgCurvePoint *point, GError **error)
{
  const EgSetting *limits = eg_setting (EG_SET_SENSITIVITY);
  if (!eg_table_number (table, row, columns.frequency, &point->frequency_hz, error) ||
      !eg_table_number (table, row, columns.sensitivity, &point->gain_db, error))
    return false;
  point->frequency_hz *= strstr (eg_table_names (table)[columns.frequency], "khz") ? 1000 : 1;
  if (point->frequency_hz < 0)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: the frequency is negative"),
                    eg_table_name (table), eg_table_line (table, row));
  return (point->gain_db >= limits->least && point->gain_db <= limits->most) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s, line %d: the sensitivity is %s, and must be from %s to %s dB re 1 V/µPa"),
                  eg_table_name (table), eg_table_line (table, row),
                  eg_number (point->gain_db).text, eg_number (limits->least).text,
                  eg_number (limits->most).text);
}

/* Rows out of order are not sorted: they are a slip, or “1,000” that was read as 1. */
static bool
put_in_order (const EgTable *table, EgCurve *curve, GError **error)
{
  EgCurvePoint *points = curve->points;
  const int last = curve->count - 1;
  const bool falls = last > 0 && points[1].frequency_hz < points[0].frequency_hz;
  for (int row = 1; row <= last; row++)
    if ((points[row].frequency_hz - points[row - 1].frequency_hz) * (falls ? -1 : 1) <= 0)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s, line %d: %s Hz follows %s Hz; list each frequency once and in order, "
                         "without a mark between thousands"),
                      eg_table_name (table), eg_table_line (table, row),
                      eg_number (points[row].frequency_hz).text,
                      eg_number (points[row - 1].frequency_hz).text);
  for (int row = 0; falls && row < last - row; row++) {
    const EgCurvePoint high = points[row];
    points[row] = points[last - row];
    points[last - row] = high;
  }
  return true;
}

EgCurve *
eg_sensitivity_table_read (const char *path, GError **error)
{
  g_autofree char *text = eg_text_read (path, error);
  g_autoptr (EgTable) table =
      text
          ? eg_table_parse (text, path, is_header, "frequency_hz, sensitivity_db", MOST_ROWS, error)
          : NULL;
  if (!table)
    return NULL;
  Columns columns = { 0 };
  if (find_columns (eg_table_names (table), FREQUENCY, &columns.frequency) > 1 ||
      find_columns (eg_table_names (table), SENSITIVITY, &columns.sensitivity) > 1) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s has several columns of frequency or of sensitivity; keep one of each, and "
                     "give the hydrophones' differences as gain_db in the geometry table"),
                  path);
    return NULL;
  }
  if (eg_table_rows (table) < 2) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s needs two rows or more; give a single value with --sensitivity"), path);
    return NULL;
  }
  g_autofree EgCurve *curve = eg_curve_new (eg_table_rows (table));
  for (int row = 0; row < curve->count; row++)
    if (!read_point (table, columns, row, &curve->points[row], error))
      return NULL;
  return put_in_order (table, curve, error) ? g_steal_pointer (&curve) : NULL;
}

bool
eg_sensitivity_full_scale (const EgSettings *settings, double *full_scale_db, EgCurve **response,
                           GError **error)
{
  if (!eg_settings_has (settings, EG_SET_INPUT_RANGE))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("Sensitivities need the inputs’ peak volts at full scale; give them with "
                       "--input-range"));
  const char *path = eg_settings_text (settings, EG_SET_SENSITIVITY_TABLE);
  EgCurve *table = *response = path ? eg_sensitivity_table_read (path, error) : NULL;
  if (path && !table)
    return false;
  const double sensitivity_db =
      table ? eg_curve_db (table, NOMINAL_HZ) : eg_settings_number (settings, EG_SET_SENSITIVITY);
  for (int i = 0; table && i < table->count; i++)
    table->points[i].gain_db -= sensitivity_db;
  /* A sample of 1 is the peak voltage, so that is also the RMS of a signal whose RMS is 1. */
  *full_scale_db = 20 * log10 (eg_settings_number (settings, EG_SET_INPUT_RANGE)) -
                   eg_settings_number (settings, EG_SET_GAIN) - sensitivity_db;
  return true;
}

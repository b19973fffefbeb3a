#include "eg-heading.h"

#include "eg-table.h"
#include "eg-text.h"

enum {
  MOST_ROWS = 5000000
};

static const double MOST_TURN_DEG = 30;

typedef struct {
  double time_s;
  double heading_deg; /* without jumps at north */
} Fix;

struct EgHeading {
  bool is_by_utc;
  GArray *fixes; /* in the order of time; a single one holds for ever */
};

double
eg_frame_utc_s (const EgRecording *recording, const EgSettings *settings, gint64 frame)
{
  return eg_recording_place (recording, frame).time_s -
         3600 * eg_settings_number (settings, EG_SET_UTC_OFFSET);
}

static int
column_among (const char *const *names, const char *const *wanted)
{
  for (; *wanted; wanted++)
    for (int column = 0; names[column]; column++)
      if (g_str_equal (names[column], *wanted))
        return column;
  return -1;
}

static int
heading_column (const char *const *names)
{
  return column_among (names, (const char *const[]){ "heading_deg", "heading", NULL });
}

static int
time_column (const char *const *names)
{
  return column_among (names, (const char *const[]){ "utc", "time_utc", "time_s", NULL });
}

static bool
is_header (const char *const *names)
{
  return heading_column (names) >= 0 && time_column (names) >= 0;
}

static bool
read_fix (EgHeading *heading, const EgTable *table, int row, GError **error)
{
  const int times = time_column (eg_table_names (table)),
            headings = heading_column (eg_table_names (table));
  const char *cell = eg_table_cell (table, row, headings);
  if (!*cell || g_str_equal (cell, "NA") || g_ascii_strcasecmp (cell, "NaN") == 0)
    return true;
  Fix fix = { eg_time_parse_s (eg_table_cell (table, row, times)), 0 };
  if (heading->is_by_utc && isnan (fix.time_s))
    return EG_FAIL (
        error, EG_ERROR_INPUT, _ ("%s, line %d: “%s” is no time such as 2019-09-20 16:38:58"),
        eg_table_name (table), eg_table_line (table, row), eg_table_cell (table, row, times));
  if ((!heading->is_by_utc && !eg_table_number (table, row, times, &fix.time_s, error)) ||
      !eg_table_number (table, row, headings, &fix.heading_deg, error))
    return false;
  if (fabs (fix.heading_deg) > 360)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s, line %d: a heading lies within ±360°, and this is %s"),
                    eg_table_name (table), eg_table_line (table, row), cell);
  const Fix *last = heading->fixes->len > 0
                        ? &g_array_index (heading->fixes, Fix, heading->fixes->len - 1)
                        : NULL;
  if (last && fix.time_s < last->time_s)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s, line %d: the time goes back; sort the rows by it"),
                    eg_table_name (table), eg_table_line (table, row));
  if (last)
    fix.heading_deg = last->heading_deg + remainder (fix.heading_deg - last->heading_deg, 360);
  g_array_append_val (heading->fixes, fix);
  return true;
}

static bool
read_table (EgHeading *heading, const char *path, GError **error)
{
  g_autofree char *text = eg_text_read (path, error);
  g_autoptr (EgTable) table =
      text ? eg_table_parse (text, path, is_header, _ ("heading_deg, and time_s or utc"), MOST_ROWS,
                             error)
           : NULL;
  if (!table)
    return false;
  heading->is_by_utc = time_column (eg_table_names (table)) != eg_table_column (table, "time_s");
  for (int row = 0; row < eg_table_rows (table); row++)
    if (!read_fix (heading, table, row, error))
      return false;
  return heading->fixes->len >= 2 ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has fewer than two headings; give a constant one with --heading"), path);
}

static const Fix *
fix_at (const EgHeading *heading, guint index)
{
  return &g_array_index (heading->fixes, Fix, index);
}

EgHeading *
eg_heading_load (const EgSettings *settings, const EgRecording *recording, GPtrArray *warnings,
                 GError **error)
{
  g_autoptr (EgHeading) heading = g_new (EgHeading, 1);
  *heading = (EgHeading){ .fixes = g_array_new (FALSE, FALSE, sizeof (Fix)) };
  const char *path = eg_settings_text (settings, EG_SET_HEADING_TABLE);
  if (!path) {
    g_array_append_vals (heading->fixes, &(Fix){ 0, eg_settings_number (settings, EG_SET_HEADING) },
                         1);
    return g_steal_pointer (&heading);
  }
  if (!read_table (heading, path, error))
    return NULL;
  const EgRecordingInfo *info = eg_recording_info (recording);
  const double first_s = heading->is_by_utc ? eg_frame_utc_s (recording, settings, 0) : 0;
  if (isnan (first_s)) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("%s goes by UTC, which %s does not give; use a column time_s"), path,
                  info->name);
    return NULL;
  }
  const double late_s = fix_at (heading, 0)->time_s - first_s;
  const double early_s = first_s + (double) info->frames / info->rate_hz -
                         fix_at (heading, heading->fixes->len - 1)->time_s;
  if (fmax (late_s, early_s) > 1)
    eg_warn (warnings,
             _ ("%s begins %s s after the recording and ends %s s before it; there are no bearings "
                "there"),
             path, eg_number_fixed (fmax (0, late_s), 0).text,
             eg_number_fixed (fmax (0, early_s), 0).text);
  return g_steal_pointer (&heading);
}

void
eg_heading_free (EgHeading *heading)
{
  g_array_unref (heading->fixes);
  g_free (heading);
}

/* The first fix after this time, but neither the very first nor beyond the last. */
static guint
fix_after (const EgHeading *heading, double time_s)
{
  guint low = 1;
  for (guint high = heading->fixes->len - 1; low < high;) {
    const guint middle = (low + high) / 2;
    if (fix_at (heading, middle)->time_s > time_s)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

static double
heading_at_deg (const EgHeading *heading, double time_s)
{
  const Fix *to = fix_at (heading, fix_after (heading, time_s)), *from = to - 1;
  const double share =
      to->time_s > from->time_s ? (time_s - from->time_s) / (to->time_s - from->time_s) : 0;
  return from->heading_deg + CLAMP (share, 0, 1) * (to->heading_deg - from->heading_deg);
}

static double
mean_heading_deg (const EgHeading *heading, double from_s, double to_s)
{
  const double middle_s = (from_s + to_s) / 2;
  if (!(middle_s >= fix_at (heading, 0)->time_s &&
        middle_s <= fix_at (heading, heading->fixes->len - 1)->time_s))
    return NAN;
  Fix last = { from_s, heading_at_deg (heading, from_s) };
  double least_deg = last.heading_deg, most_deg = last.heading_deg, sum = 0;
  for (guint i = fix_after (heading, from_s); last.time_s < to_s; i++) {
    const Fix next = i < heading->fixes->len && fix_at (heading, i)->time_s < to_s
                         ? *fix_at (heading, i)
                         : (Fix){ to_s, heading_at_deg (heading, to_s) };
    sum += (next.time_s - last.time_s) * (next.heading_deg + last.heading_deg) / 2;
    least_deg = fmin (least_deg, next.heading_deg);
    most_deg = fmax (most_deg, next.heading_deg);
    last = next;
  }
  return most_deg - least_deg > MOST_TURN_DEG ? NAN
         : to_s > from_s                      ? sum / (to_s - from_s)
                                              : least_deg;
}

double
eg_heading_bearing_deg (const EgHeading *heading, EgMomentSpan span, double azimuth_deg)
{
  const double from_s = heading->is_by_utc ? span.utc_s : span.time_s;
  const double heading_deg = heading->fixes->len == 1
                                 ? fix_at (heading, 0)->heading_deg
                                 : mean_heading_deg (heading, from_s, from_s + span.duration_s);
  const double bearing_deg = eg_round_to (heading_deg - azimuth_deg, 1);
  return bearing_deg - 360 * floor (bearing_deg / 360);
}

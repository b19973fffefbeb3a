#include "eg-file-time.h"

#include <string.h>

#define ZONE "(?<sign>[-+])(?<hours>0\\d|1[0-4]):?(?<minutes>00|30|45)(?!\\d)"

enum {
  FIRST_YEAR = 1970
};

/* 20190920T163858Z, 190920163858, 2019-09-20_16-38-58, each perhaps with milliseconds */
static const char IN_NAME[] =
    "(?<!\\d)(?<stamp>(?|(?<year>\\d{4})[-_.](?<month>\\d\\d)[-_.](?<day>\\d\\d)"
    "|(?<year>(?:19|20)?\\d\\d)(?<month>[01]\\d)(?<day>[0-3]\\d))(?:(?<iso>T)|[-_. ])?"
    "(?<hour>[0-2]\\d)[-_.:]?(?<minute>[0-5]\\d)[-_.:]?(?<second>[0-5]\\d)(?<fraction>\\d{3})?)(?!"
    "\\d)"
    "(?(<iso>)(?:" ZONE ")?)";
static const char WHOLE[] =
    "^\\s*(?<year>\\d{4})\\D(?<month>\\d\\d)\\D(?<day>\\d\\d)\\D?(?<hour>\\d?\\d)\\D(?<minute>"
    "\\d\\d)"
    "(?:[-_.: ](?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?\\s*(?:Z|UTC|" ZONE ")?\\s*$";

static gpointer
compile (gpointer pattern)
{
  return g_regex_new (pattern, G_REGEX_RAW, 0, NULL);
}

static char *
group_of (const GMatchInfo *match, const char *name)
{
  char *text = g_match_info_fetch_named (match, name);
  return text ? text : g_strdup ("");
}

static int
number_of (const GMatchInfo *match, const char *name)
{
  g_autofree char *digits = group_of (match, name);
  return (int) g_ascii_strtoll (digits, NULL, 10);
}

static double
time_of (const GMatchInfo *match)
{
  const int stated = number_of (match, "year");
  const int year = stated >= 100 ? stated : stated + (stated >= FIRST_YEAR % 100 ? 1900 : 2000);
  g_autoptr (GDateTime) time = g_date_time_new_utc (
      year, number_of (match, "month"), number_of (match, "day"), number_of (match, "hour"),
      number_of (match, "minute"), number_of (match, "second"));
  if (!time || year < FIRST_YEAR)
    return NAN;
  g_autofree char *sign = group_of (match, "sign");
  g_autofree char *digits = group_of (match, "fraction");
  g_autofree char *fraction = g_strconcat ("0.", digits, NULL);
  const int zone_s = 3600 * number_of (match, "hours") + 60 * number_of (match, "minutes");
  return (double) g_date_time_to_unix (time) + g_ascii_strtod (fraction, NULL) -
         (*sign == '-' ? -zone_s : zone_s);
}

/* stamp: written, with the first digits that are a time or else the first that look like one */
static double
search_name (const char *path, char **stamp)
{
  static GOnce once = G_ONCE_INIT;
  g_autofree char *name = g_path_get_basename (path);
  g_autoptr (GMatchInfo) match = NULL;
  double time_s = NAN;
  for (g_regex_match (g_once (&once, compile, (gpointer) IN_NAME), name, 0, &match);
       isnan (time_s) && g_match_info_matches (match); g_match_info_next (match, NULL)) {
    time_s = time_of (match);
    if (!*stamp || !isnan (time_s)) {
      g_free (*stamp);
      *stamp = group_of (match, "stamp");
    }
  }
  return time_s;
}

char *
eg_file_time_stamp (const char *path)
{
  g_autofree char *found = NULL;
  search_name (path, &found);
  if (!found)
    return NULL;
  GString *digits = g_string_new (NULL);
  for (const char *c = found; *c; c++)
    if (g_ascii_isdigit (*c))
      g_string_append_c (digits, *c);
  return g_string_free (digits, FALSE);
}

double
eg_file_name_time_s (const char *path)
{
  g_autofree char *stamp = NULL;
  return search_name (path, &stamp);
}

double
eg_time_parse_s (const char *text)
{
  static GOnce once = G_ONCE_INIT;
  g_autoptr (GMatchInfo) match = NULL;
  return g_regex_match (g_once (&once, compile, (gpointer) WHOLE), text, 0, &match)
             ? time_of (match)
             : NAN;
}

EgNumberText
eg_utc_text (double time_s)
{
  EgNumberText utc = { "" };
  const double whole_ms = round (1000 * time_s), whole_s = floor (whole_ms / 1000);
  g_autoptr (GDateTime) time =
      fabs (time_s) < 1e12 ? g_date_time_new_from_unix_utc ((gint64) whole_s) : NULL;
  g_autofree char *text = time ? g_date_time_format (time, "%Y-%m-%dT%H:%M:%S") : NULL;
  if (text)
    g_snprintf (utc.text, sizeof utc.text, "%s.%03dZ", text, (int) (whole_ms - 1000 * whole_s));
  return utc;
}

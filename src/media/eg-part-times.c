#include "eg-part-times.h"

/* Names count whole seconds, so files that follow each other seem up to that far apart. */
static const double STAMP_STEP_S = 0.9999;
static const double PLAIN_DIFFERENCE_S = 2;
static const double LONGEST_GAP_S = 400 * 86400.0;

static const EgSoundFileInfo *
file_of (const EgRecordingPart *part)
{
  return eg_sound_file_info (part->files->pdata[0]);
}

static double
stated_s (const EgRecordingPart *part, EgTimeSource source)
{
  return source == EG_TIME_FROM_NAME ? eg_file_name_time_s (file_of (part)->path)
                                     : file_of (part)->bext_time_s;
}

EgTimeSource
eg_parts_date (const GPtrArray *parts)
{
  for (EgTimeSource source = EG_TIME_FROM_NAME; source <= EG_TIME_FROM_BEXT; source++) {
    guint dated = 0;
    for (; dated < parts->len; dated++) {
      EgRecordingPart *part = parts->pdata[dated];
      if (isnan (part->time_s = stated_s (part, source)))
        break;
    }
    if (dated == parts->len)
      return source;
  }
  for (guint i = 0; i < parts->len; i++)
    ((EgRecordingPart *) parts->pdata[i])->time_s = NAN;
  return EG_TIME_UNKNOWN;
}

static double
end_s (const EgRecordingPart *part)
{
  return part->time_s + (double) part->frames / file_of (part)->rate_hz;
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  const EgRecordingPart *first = *(EgRecordingPart *const *) a,
                        *second = *(EgRecordingPart *const *) b;
  return (first->time_s > second->time_s) - (first->time_s < second->time_s);
}

static void
warn_of_bext (const EgRecordingPart *part, GPtrArray *warnings)
{
  const EgSoundFileInfo *file = file_of (part);
  if (fabs (file->bext_time_s - part->time_s) > PLAIN_DIFFERENCE_S)
    eg_warn (warnings,
             _ ("Times are from the files’ names. That of %s says %s, but its bext chunk says %s; "
                "--utc-offset corrects the names"),
             file->path, eg_utc_text (part->time_s).text, eg_utc_text (file->bext_time_s).text);
}

bool
eg_parts_place_by_clock (GPtrArray *parts, EgTimeSource source, GPtrArray *warnings, GError **error)
{
  g_ptr_array_sort (parts, compare_times);
  EgRecordingPart *last = parts->pdata[0];
  last->first_frame = 0;
  if (source == EG_TIME_FROM_NAME)
    warn_of_bext (last, warnings);
  double last_stated_s = last->time_s;
  bool has_overlap = false;
  for (guint i = 1; i < parts->len; last = parts->pdata[i++]) {
    EgRecordingPart *part = parts->pdata[i];
    /* A recorder that splits a take may give every piece the take's own time. */
    const bool follows =
        part->time_s == last_stated_s || fabs (part->time_s - end_s (last)) < STAMP_STEP_S;
    const double gap_s = follows ? 0 : part->time_s - end_s (last);
    if (gap_s > LONGEST_GAP_S)
      return EG_FAIL (
          error, EG_ERROR_INPUT,
          _ ("%s begins %d days after %s; leave out the files whose clock was not set, or "
             "use --join time"),
          file_of (part)->path, (int) (gap_s / 86400), file_of (last)->path);
    if (gap_s < -PLAIN_DIFFERENCE_S && !has_overlap)
      eg_warn (
          warnings,
          _ ("%s begins %s s before %s ends. It is placed after that one, and keeps its own UTC"),
          file_of (part)->path, eg_number_fixed (-gap_s, 1).text, file_of (last)->path);
    has_overlap |= gap_s < -PLAIN_DIFFERENCE_S;
    last_stated_s = part->time_s;
    part->time_s = end_s (last) + gap_s;
    part->first_frame =
        last->first_frame + last->frames + llround (fmax (0, gap_s) * file_of (part)->rate_hz);
  }
  return true;
}

void
eg_parts_warn_of_gaps (const GPtrArray *parts, GPtrArray *warnings)
{
  for (guint i = 1; i < parts->len; i++) {
    const EgRecordingPart *last = parts->pdata[i - 1], *part = parts->pdata[i];
    if (part->time_s > end_s (last) + PLAIN_DIFFERENCE_S) {
      eg_warn (
          warnings,
          _ ("%s begins %s s after %s ends, and that gap is closed; --join clock keeps gaps, as "
             "a survey’s times do"),
          file_of (part)->path, eg_number_fixed (part->time_s - end_s (last), 0).text,
          file_of (last)->path);
      return;
    }
  }
}

void
eg_parts_warn_of_undated (const GPtrArray *parts, GPtrArray *warnings)
{
  const char *undated = NULL;
  bool has_dated = false;
  for (guint i = 0; i < parts->len; i++) {
    const bool is_dated = !isnan (stated_s (parts->pdata[i], EG_TIME_FROM_NAME));
    undated = undated || is_dated ? undated : file_of (parts->pdata[i])->path;
    has_dated |= is_dated;
  }
  if (has_dated)
    eg_warn (warnings,
             _ ("%s has no time in its name, so all files follow each other without gaps or UTC; "
                "leave it out to get those"),
             undated);
}

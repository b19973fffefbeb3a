#include "eg-parts.h"

#include "eg-limits.h"
#include "eg-part-times.h"

enum {
  SMALLEST_WHOLE_ARRAY = 4
};

static const double TOLERATED_LENGTH_SHARE = 0.02;

static const EgSoundFileInfo *
info_at (const GPtrArray *files, guint index)
{
  return eg_sound_file_info (files->pdata[index]);
}

static void
free_part (gpointer data)
{
  EgRecordingPart *part = data;
  g_ptr_array_unref (part->files);
  g_free (part);
}

static EgRecordingPart *
add_part (GPtrArray *parts)
{
  EgRecordingPart *part = g_new0 (EgRecordingPart, 1);
  part->files = g_ptr_array_new ();
  part->frames = G_MAXINT64;
  g_ptr_array_add (parts, part);
  return part;
}

static void
add_file (EgRecordingPart *part, EgSoundFile *file)
{
  g_ptr_array_add (part->files, file);
  part->channels += eg_sound_file_info (file)->channels;
  part->frames = MIN (part->frames, eg_sound_file_info (file)->frames);
}

static bool
group_by_time_stamp (const GPtrArray *files, GPtrArray *parts)
{
  g_autoptr (GHashTable) by_stamp = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < files->len; i++) {
    g_autofree char *stamp = eg_file_time_stamp (info_at (files, i)->path);
    if (!stamp)
      return false;
    EgRecordingPart *part = g_hash_table_lookup (by_stamp, stamp);
    if (!part) {
      part = add_part (parts);
      g_hash_table_insert (by_stamp, g_steal_pointer (&stamp), part);
    }
    add_file (part, files->pdata[i]);
  }
  return true;
}

static int
count_channels (const GPtrArray *files)
{
  int channels = 0;
  for (guint i = 0; i < files->len; i++)
    channels += info_at (files, i)->channels;
  return channels;
}

/* Recorders that were started one by one stamp the files of one take with different times. */
static bool
make_one_array (const GPtrArray *parts, const GPtrArray *files, int needed_channels)
{
  return needed_channels > 0 &&
         (count_channels (files) == needed_channels || parts->len == files->len);
}

static bool
any_holds (const GPtrArray *files, int channels)
{
  for (guint i = 0; i < files->len; i++)
    if (info_at (files, i)->channels >= channels)
      return true;
  return false;
}

static GPtrArray *
group (const GPtrArray *files, EgJoin join, int needed_channels)
{
  GPtrArray *parts = g_ptr_array_new_with_free_func (free_part);
  if (join == EG_JOIN_CLOCK) {
    const bool is_whole =
        any_holds (files, needed_channels > 0 ? needed_channels : SMALLEST_WHOLE_ARRAY);
    if (!is_whole && group_by_time_stamp (files, parts) &&
        count_channels (files) != needed_channels)
      return parts;
    join = is_whole || needed_channels == 0 ? EG_JOIN_TIME : EG_JOIN_CHANNELS;
    g_ptr_array_set_size (parts, 0);
  } else if (join == EG_JOIN_AUTO) {
    if (any_holds (files, needed_channels > 0 ? needed_channels : SMALLEST_WHOLE_ARRAY))
      join = EG_JOIN_TIME;
    else if (group_by_time_stamp (files, parts) && !make_one_array (parts, files, needed_channels))
      return parts;
    g_ptr_array_set_size (parts, 0);
  }
  EgRecordingPart *part = NULL;
  for (guint i = 0; i < files->len; i++) {
    if (!part || join == EG_JOIN_TIME)
      part = add_part (parts);
    add_file (part, files->pdata[i]);
  }
  return parts;
}

static bool
check_files (const GPtrArray *files, GError **error)
{
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const EgSoundFileInfo *first = info_at (files, 0);
  for (guint i = 0; i < files->len; i++) {
    const EgSoundFileInfo *file = info_at (files, i);
    /* An archive may link files of equal content, which are still of different times. */
    g_autofree char *stamp = eg_file_time_stamp (file->path);
    g_autofree char *identity = g_strdup_printf ("%" G_GUINT64_FORMAT ":%" G_GUINT64_FORMAT ":%s",
                                                 file->device, file->inode, stamp ? stamp : "");
    const char *earlier = g_hash_table_lookup (seen, identity);
    if (earlier)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s and %s are the same file, given twice"),
                      earlier, file->path);
    g_hash_table_insert (seen, g_steal_pointer (&identity), file->path);
    if (file->rate_hz != first->rate_hz)
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s has a sample rate of %s Hz but %s has %s Hz; the files of one "
                         "recording need the same"),
                      first->path, eg_number (first->rate_hz).text, file->path,
                      eg_number (file->rate_hz).text);
  }
  return true;
}

static bool
check_channels (const EgRecordingPart *first, const EgRecordingPart *part, GError **error)
{
  const char *first_path = info_at (first->files, 0)->path, *path = info_at (part->files, 0)->path;
  if (part->channels > EG_MAX_CHANNELS)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s and %u more have %d channels side by side, and at most %d can be read; "
                       "if they follow each other, use --join time"),
                    path, part->files->len - 1, part->channels, EG_MAX_CHANNELS);
  if (part->channels == first->channels)
    return true;
  if (first->files->len > 1 || part->files->len > 1)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The files from the time of %s have %d channels but those from the time of "
                       "%s have %d; add what is missing, or use --join channels"),
                    first_path, first->channels, path, part->channels);
  return EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has %d channels but %s has %d, so they cannot follow each other; to lay "
                     "them side by side, use --join channels"),
                  first_path, first->channels, path, part->channels);
}

static void
warn_of_lengths (const EgRecordingPart *part, GPtrArray *warnings)
{
  const EgSoundFileInfo *shortest = info_at (part->files, 0), *longest = shortest;
  for (guint i = 1; i < part->files->len; i++) {
    const EgSoundFileInfo *file = info_at (part->files, i);
    shortest = file->frames < shortest->frames ? file : shortest;
    longest = file->frames > longest->frames ? file : longest;
  }
  if (shortest->frames < (1 - TOLERATED_LENGTH_SHARE) * longest->frames)
    eg_warn (warnings,
             _ ("%s lasts %s s but %s only %s s; side by side, all are cut to the shortest (if "
                "they follow each other, use --join time)"),
             longest->path, eg_number_fixed (longest->frames / longest->rate_hz, 3).text,
             shortest->path, eg_number_fixed (shortest->frames / shortest->rate_hz, 3).text);
}

static void
warn_of_tags (const EgSoundFileInfo *first, const EgSoundFileInfo *file, GPtrArray *warnings)
{
  const EgSoundTags *a = &first->tags, *b = &file->tags;
  if (b->content != EG_CONTENT_UNKNOWN &&
      (a->content != b->content || a->convention != b->convention || a->mounting != b->mounting))
    eg_warn (warnings, _ ("The tags of %s name another format or mounting, but it is read like %s"),
             file->path, first->path);
}

static int
compare_descending (gconstpointer a, gconstpointer b)
{
  return (*(const double *) a < *(const double *) b) - (*(const double *) a > *(const double *) b);
}

/* The highest among equally common ones. Sorts the values. */
static double
commonest (double *values, guint count)
{
  qsort (values, count, sizeof *values, compare_descending);
  guint best = 0, most = 0;
  for (guint first = 0, end = 0; first < count; first = end) {
    while (end < count && values[end] == values[first])
      end++;
    best = end - first > most ? first : best;
    most = MAX (most, end - first);
  }
  return values[best];
}

static GPtrArray *
files_of_usual_rate (const GPtrArray *files, GPtrArray *warnings)
{
  g_autofree double *rates_hz = g_new (double, files->len);
  for (guint i = 0; i < files->len; i++)
    rates_hz[i] = info_at (files, i)->rate_hz;
  const double usual_hz = commonest (rates_hz, files->len);
  GPtrArray *kept = g_ptr_array_new ();
  for (guint i = 0; i < files->len; i++)
    if (info_at (files, i)->rate_hz == usual_hz)
      g_ptr_array_add (kept, files->pdata[i]);
    else
      eg_warn (warnings, _ ("%s is skipped: it has %s Hz, and the others have %s Hz"),
               info_at (files, i)->path, eg_number (info_at (files, i)->rate_hz).text,
               eg_number (usual_hz).text);
  return kept;
}

static void
skip_odd_parts (GPtrArray *parts, GPtrArray *warnings)
{
  g_autofree double *counts = g_new (double, parts->len);
  for (guint i = 0; i < parts->len; i++)
    counts[i] = ((const EgRecordingPart *) parts->pdata[i])->channels;
  const int usual = (int) commonest (counts, parts->len);
  for (guint i = 0; i < parts->len;) {
    const EgRecordingPart *part = parts->pdata[i];
    if (part->channels == usual) {
      i++;
      continue;
    }
    eg_warn (warnings, _ ("%s is skipped: its time has %d channels, and the others have %d"),
             info_at (part->files, 0)->path, part->channels, usual);
    g_ptr_array_remove_index (parts, i);
  }
}

static bool
apply_times (GPtrArray *parts, EgJoin join, EgTimeSource source, GPtrArray *warnings,
             GError **error)
{
  if (join == EG_JOIN_CLOCK && source != EG_TIME_UNKNOWN)
    return eg_parts_place_by_clock (parts, source, warnings, error);
  if (join == EG_JOIN_CLOCK)
    eg_parts_warn_of_undated (parts, warnings);
  else if (join == EG_JOIN_AUTO)
    eg_parts_warn_of_gaps (parts, warnings);
  return true;
}

GPtrArray *
eg_parts_arrange (const GPtrArray *files, EgJoin join, int needed_channels, EgTimeSource *source,
                  GPtrArray *warnings, GError **error)
{
  g_autoptr (GPtrArray) usual =
      join == EG_JOIN_CLOCK ? files_of_usual_rate (files, warnings) : NULL;
  files = usual ? usual : files;
  if (!check_files (files, error))
    return NULL;
  g_autoptr (GPtrArray) parts = group (files, join, needed_channels);
  if (join == EG_JOIN_CLOCK)
    skip_odd_parts (parts, warnings);
  gint64 frames = 0;
  for (guint i = 0; i < parts->len; i++) {
    EgRecordingPart *part = parts->pdata[i];
    if (!check_channels (parts->pdata[0], part, error))
      return NULL;
    warn_of_lengths (part, warnings);
    warn_of_tags (info_at (files, 0), info_at (part->files, 0), warnings);
    part->first_frame = frames;
    frames += part->frames;
  }
  *source = eg_parts_date (parts);
  return apply_times (parts, join, *source, warnings, error) ? g_steal_pointer (&parts) : NULL;
}

guint
eg_parts_find (const GPtrArray *parts, gint64 frame)
{
  guint low = 0;
  for (guint high = parts->len - 1; low < high;) {
    const guint middle = (low + high + 1) / 2;
    if (((const EgRecordingPart *) parts->pdata[middle])->first_frame > frame)
      high = middle - 1;
    else
      low = middle;
  }
  return low;
}

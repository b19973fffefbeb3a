#include "eg-kept-job.h"

#include <errno.h>

#include "eg-annotate-job.h"
#include "eg-input.h"
#include "eg-number.h"
#include "eg-timeline.h"
#include "eg-verdicts.h"
#include "eg-video-job.h"

enum {
  DECIMALS = 6,
  MOST_LETTERS = 40, /* of a name in that of a file */
  MOST_REMARKS = 8,
};

typedef struct {
  EgSettings *settings; /* without a trim, and with the camera's offset */
  EgAnnotations *table;
  double duration_s;
  double highest_hz;
  double filmed_from_s;
  double filmed_to_s;
  GPtrArray *written;
  GHashTable *taken; /* names of files */
  GPtrArray *remarks;
  int left_alone;
  int without_picture;
  int failed;
  GError *failure; /* the first */
} Batch;

static void
batch_clear (Batch *batch)
{
  eg_settings_free (batch->settings);
  g_clear_pointer (&batch->table, eg_annotations_free);
  g_clear_pointer (&batch->written, g_ptr_array_unref);
  g_hash_table_unref (batch->taken);
  g_ptr_array_unref (batch->remarks);
  g_clear_error (&batch->failure);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Batch, batch_clear)

static EgAnnotations *
read_reviewed (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgAnnotations) table = eg_annotations_of_settings (settings, warnings, error);
  if (!table || eg_annotations_count_verdict (table, EG_KEPT) > 0)
    return g_steal_pointer (&table);
  eg_set_error (error, EG_ERROR_INPUT,
                _ ("None of the %d annotations is kept; keep some in the window’s review, or write "
                   "“kept” in the table’s column “Review Status”"),
                eg_annotations_count (table));
  return NULL;
}

EgAnnotations *
eg_kept_table_job (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                   GError **error)
{
  g_autoptr (EgAnnotations) table = read_reviewed (settings, warnings, error);
  g_autoptr (EgAnnotations) kept = table ? eg_annotations_kept (table) : NULL;
  return kept ? eg_annotate_table (kept, settings, -INFINITY, INFINITY, progress, warnings, error)
              : NULL;
}

/* The camera is aligned once for all clips. */
static bool
prepare (Batch *batch, const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  eg_settings_set (batch->settings, EG_SET_TRIM, NULL, NULL);
  g_autoptr (EgInput) input = eg_input_open (batch->settings, warnings, error);
  if (!input)
    return false;
  batch->duration_s = input->frames / input->info->rate_hz;
  batch->highest_hz = input->info->rate_hz / 2;
  eg_background_pin (batch->settings, progress, warnings);
  const EgProgress waiting = eg_progress_part (progress, 1, 1);
  g_autoptr (EgTimeline) timeline = eg_timeline_new (batch->settings, &waiting, NULL, error);
  if (!timeline)
    return false;
  batch->filmed_from_s = eg_timeline_info (timeline)->from_s;
  batch->filmed_to_s = eg_timeline_info (timeline)->to_s;
  return true;
}

/* "0007-Grouper-3.200s.mp4", with nothing that a memory card or a shell would mind. */
static char *
name_clip (Batch *batch, int index)
{
  const EgAnnotation *item = &eg_annotations_items (batch->table)[index];
  const char *number = eg_annotations_selection (batch->table, index);
  const bool is_named = eg_annotations_is_named (batch->table, index);
  g_autofree char *words = g_strdup_printf ("%.*s%s %s", MAX (0, 4 - (int) strlen (number)), "0000",
                                            number, is_named ? item->text : "");
  GString *name = g_string_new (NULL);
  const char *c = words;
  for (int letters = 0; *c && letters < MOST_LETTERS; c = g_utf8_next_char (c), letters++)
    if (g_unichar_isalnum (g_utf8_get_char (c)))
      g_string_append_unichar (name, g_utf8_get_char (c));
    else if (name->len > 0 && name->str[name->len - 1] != '-')
      g_string_append_c (name, '-');
  g_string_append_printf (name, "%s%ss", g_str_has_suffix (name->str, "-") ? "" : "-",
                          eg_number_fixed (item->begin_s, 3).text);
  while (!g_hash_table_add (batch->taken, g_utf8_casefold (name->str, -1)))
    g_string_append_c (name, '+');
  return g_string_free (g_string_append (name, ".mp4"), FALSE);
}

/* The event's own stays to the end, so that it can be read. Others of those seconds show too,
 * unless nobody has looked at them. */
static char *
labels_between (const EgAnnotations *table, int index, double from_s, double to_s)
{
  g_autofree bool *shows = g_new0 (bool, eg_annotations_count (table));
  for (int i = 0; i < eg_annotations_count (table); i++)
    shows[i] = eg_annotation_overlaps (&eg_annotations_items (table)[i], from_s, to_s) &&
               !eg_annotations_is_untouched (table, i);
  g_autoptr (EgAnnotations) labels = eg_annotations_copy (table, shows);
  int own = 0;
  for (int i = 0; i < index; i++)
    own += shows[i];
  EgAnnotation held = eg_annotations_items (table)[index];
  held.end_s = fmax (held.end_s, to_s);
  if (held.waypoint_count > 0) /* else its seconds are needed to find its direction */
    eg_annotations_change (labels, own, &held);
  return eg_annotations_to_csv (labels);
}

static bool
write_clip (Batch *batch, int index, const char *path, const EgProgress *progress, GError **error)
{
  const EgAnnotation *item = &eg_annotations_items (batch->table)[index];
  const double margin_s = eg_settings_number (batch->settings, EG_SET_MARGIN);
  const double from_s = fmax (0, item->begin_s - margin_s);
  const double to_s = fmin (batch->duration_s, item->end_s + margin_s);
  if (!eg_annotation_overlaps (item, 0, batch->duration_s) ||
      eg_round_to (from_s, DECIMALS) >= eg_round_to (to_s, DECIMALS))
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("The recording holds nothing from %s to %s s"),
                    eg_number (item->begin_s).text, eg_number (item->end_s).text);
  g_autoptr (EgSettings) own = eg_settings_copy (batch->settings);
  g_autofree char *labels = labels_between (batch->table, index, from_s, to_s);
  eg_settings_set (own, EG_SET_ANNOTATION_TEXT, labels, NULL);
  eg_settings_set_numbers (own, EG_SET_TRIM, (EgVector){ from_s, to_s, 0 }, DECIMALS);
  eg_settings_set_numbers (
      own, EG_SET_BAND,
      (EgVector){ item->band.low_hz, fmin (item->band.high_hz, batch->highest_hz), 0 }, DECIMALS);
  const double middle_s = (item->begin_s + item->end_s) / 2;
  const bool lacks_picture = eg_settings_has (own, EG_SET_BACKGROUND) &&
                             (middle_s < batch->filmed_from_s || middle_s > batch->filmed_to_s);
  if (lacks_picture) {
    eg_settings_set (own, EG_SET_BACKGROUND, NULL, NULL);
    eg_settings_set (own, EG_SET_RIG, NULL, NULL);
  }
  EgVideoResult result;
  if (!eg_video_job (own, path, &result, progress, batch->remarks, error))
    return false;
  batch->without_picture += lacks_picture;
  return true;
}

/* An event that cannot be filmed does not cost the others their clips. */
static bool
take_event (Batch *batch, int index, const char *folder, const EgProgress *progress, GError **error)
{
  g_autofree char *name = name_clip (batch, index);
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GError) cause = NULL;
  if (g_file_test (path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK)) {
    batch->left_alone++;
  } else if (write_clip (batch, index, path, progress, &cause)) {
    g_ptr_array_add (batch->written, g_steal_pointer (&path));
  } else if (!g_error_matches (cause, EG_ERROR, EG_ERROR_INPUT)) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return false;
  } else if (batch->failed++ == 0) {
    g_propagate_prefixed_error (&batch->failure, g_steal_pointer (&cause), "%s: ", name);
  }
  return true;
}

static void
warn_of_batch (const Batch *batch, const char *folder, GPtrArray *warnings)
{
  if (batch->failure)
    eg_warn (warnings, _ ("Clips that could not be made: %d. The first is %s"), batch->failed,
             batch->failure->message);
  if (batch->left_alone > 0)
    eg_warn (warnings,
             _ ("Clips that were in %s already and are left as they are: %d. To make them anew, "
                "delete them or choose another folder"),
             folder, batch->left_alone);
  if (batch->without_picture > 0)
    eg_warn (warnings, _ ("Clips without a picture, since the camera did not run then: %d"),
             batch->without_picture);
  for (guint i = 0; i < MIN (batch->remarks->len, MOST_REMARKS); i++)
    eg_warn (warnings, "%s", (const char *) batch->remarks->pdata[i]);
  if (batch->remarks->len > MOST_REMARKS)
    eg_warn (warnings, _ ("Further warnings about single clips: %d"),
             (int) batch->remarks->len - MOST_REMARKS);
}

GPtrArray *
eg_kept_clips_job (const EgSettings *settings, const char *folder, const EgProgress *progress,
                   GPtrArray *warnings, GError **error)
{
  g_auto (Batch) batch = { .settings = eg_settings_copy (settings),
                           .table = read_reviewed (settings, warnings, error),
                           .written = g_ptr_array_new_with_free_func (g_free),
                           .taken = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
                           .remarks = eg_warnings_new () };
  if (!batch.table)
    return NULL;
  const double share = 1 / (eg_annotations_count_verdict (batch.table, EG_KEPT) + 0.1);
  double done = 0.1 * share;
  const EgProgress preparing = eg_progress_part (progress, 0, done);
  if (!prepare (&batch, &preparing, warnings, error))
    return NULL;
  if (g_mkdir_with_parents (folder, 0777) != 0) {
    eg_set_error (error, EG_ERROR_OUTPUT, _ ("Cannot create the folder %s: %s"), folder,
                  g_strerror (errno));
    return NULL;
  }
  for (int i = 0; i < eg_annotations_count (batch.table); i++) {
    if (eg_annotations_items (batch.table)[i].verdict != EG_KEPT)
      continue;
    const EgProgress part = eg_progress_part (progress, done, fmin (1, done + share));
    done += share;
    if (!take_event (&batch, i, folder, &part, error))
      return NULL;
  }
  if (batch.failure && batch.written->len == 0 && batch.left_alone == 0) {
    g_propagate_error (error, g_steal_pointer (&batch.failure));
    return NULL;
  }
  warn_of_batch (&batch, folder, warnings);
  return g_steal_pointer (&batch.written);
}

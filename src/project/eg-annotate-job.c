#include "eg-annotate-job.h"

#include <string.h>

#include "eg-map-export.h"
#include "eg-output.h"
#include "eg-text.h"

enum {
  MOST_NAMED = 5,
  DECIMALS = 9,
};

typedef enum {
  MISS_NO_SOURCE,
  MISS_OUTSIDE,
  MISS_POINT,
  MISS_NO_MAP,
  MISSES,
} Miss;

static const char *const MISS_REASONS[MISSES] = {
  [MISS_NO_SOURCE] = N_ ("no distinct source"),
  [MISS_OUTSIDE] = N_ ("outside the recording’s seconds or frequencies"),
  [MISS_POINT] = N_ ("no duration or no bandwidth"),
  [MISS_NO_MAP] = N_ ("no usable sound"),
};

/* Some selections, of which the first are named. */
typedef struct {
  int count;
  const char *named[MOST_NAMED + 1]; /* ended by NULL */
} Group;

/* A warning of the maps, with all that differ from it only in their numbers. */
typedef struct {
  char *kind;
  char *first;
  bool varies;
  Group group;
  const char *last; /* of the group, since one map may give several of a kind */
} Remark;

typedef struct {
  EgAnnotations *annotations;
  const EgSettings *settings; /* without a trim */
  const EgInput *input;
  const GPtrArray *file_warnings; /* which every map repeats */
  GArray *remarks;                /* of Remark */
  Group misses[MISSES];
  int maps;
  GError *failure; /* of the first map that failed */
} Search;

static void
join_group (Group *group, const char *selection)
{
  if (group->count < MOST_NAMED)
    group->named[group->count] = selection;
  group->count++;
}

static char *
describe_group (const Group *group)
{
  g_autofree char *list = g_strjoinv (", ", (char **) group->named);
  if (group->count > MOST_NAMED)
    return g_strdup_printf (_ ("selections %s and %d more"), list, group->count - MOST_NAMED);
  return g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "selection %s", "selections %s", group->count), list);
}

static void
clear_remark (gpointer data)
{
  const Remark *remark = data;
  g_free (remark->kind);
  g_free (remark->first);
}

static char *
without_numbers (const char *warning)
{
  GString *kind = g_string_new (NULL);
  for (const char *c = warning; *c; c++)
    if (!strchr ("0123456789-., ", *c))
      g_string_append_c (kind, *c);
  return g_string_free (kind, FALSE);
}

static void
add_remark (const Search *search, const char *warning, const char *selection)
{
  if (g_ptr_array_find_with_equal_func ((GPtrArray *) search->file_warnings, warning, g_str_equal,
                                        NULL))
    return;
  g_autofree char *kind = without_numbers (warning);
  guint i = 0;
  while (i < search->remarks->len &&
         !g_str_equal (g_array_index (search->remarks, Remark, i).kind, kind))
    i++;
  if (i == search->remarks->len) {
    const Remark first = { g_steal_pointer (&kind), g_strdup (warning), .last = NULL };
    g_array_append_val (search->remarks, first);
  }
  Remark *remark = &g_array_index (search->remarks, Remark, i);
  if (remark->last == selection)
    return;
  remark->last = selection;
  remark->varies |= !g_str_equal (remark->first, warning);
  join_group (&remark->group, selection);
}

static void
warn_of_remarks (const Search *search, GPtrArray *warnings)
{
  for (guint i = 0; i < search->remarks->len; i++) {
    const Remark *remark = &g_array_index (search->remarks, Remark, i);
    g_autofree char *selections = describe_group (&remark->group);
    eg_warn (warnings,
             remark->varies ? _ ("For %s, with the numbers of the first: %s") : _ ("For %s: %s"),
             selections, remark->first);
  }
}

static void
warn_of_misses (const Search *search, GPtrArray *warnings)
{
  g_autoptr (GString) reasons = g_string_new (NULL);
  int count = 0;
  for (Miss miss = 0; miss < MISSES; miss++) {
    if (search->misses[miss].count == 0)
      continue;
    g_autofree char *selections = describe_group (&search->misses[miss]);
    g_string_append_printf (reasons, "%s%s (%s)", count > 0 ? "; " : "", _ (MISS_REASONS[miss]),
                            selections);
    count += search->misses[miss].count;
  }
  const char *path = eg_settings_text (search->settings, EG_SET_ANNOTATIONS);
  g_autofree char *name = path ? g_filename_display_basename (path) : g_strdup (_ ("Annotations"));
  if (count > 0)
    eg_warn (warnings, _ ("%s: no direction for %d of %d annotations: %s"), name, count,
             eg_annotations_count (search->annotations), reasons->str);
}

/* The settings of the item's own map, or NULL if the recording holds nothing of it. */
static EgSettings *
settings_of (const Search *search, const EgAnnotation *item, Miss *miss)
{
  const EgRecordingInfo *info = search->input->info;
  const double rate_hz = info->rate_hz, duration_s = info->frames / rate_hz;
  const double from_s = CLAMP (item->begin_s, 0, duration_s);
  const double to_s = CLAMP (item->end_s, 0, duration_s);
  const EgBand band = { item->band.low_hz, fmin (item->band.high_hz, rate_hz / 2) };
  const bool has_band = band.high_hz > 0;
  if (llround (from_s * rate_hz) == llround (to_s * rate_hz) ||
      (has_band && band.low_hz >= band.high_hz)) {
    const bool is_inside =
        eg_annotation_overlaps (item, 0, duration_s) && band.low_hz < rate_hz / 2;
    *miss = is_inside ? MISS_POINT : MISS_OUTSIDE;
    return NULL;
  }
  EgSettings *own = eg_settings_copy (search->settings);
  eg_settings_set_numbers (own, EG_SET_TRIM, (EgVector){ from_s, to_s, 0 }, DECIMALS);
  if (has_band)
    eg_settings_set_numbers (own, EG_SET_BAND, (EgVector){ band.low_hz, band.high_hz, 0 },
                             DECIMALS);
  return own;
}

static void
take_result (Search *search, int index, const EgMapResult *result)
{
  const char *selection = eg_annotations_selection (search->annotations, index);
  search->maps++;
  for (guint i = 0; i < result->warnings->len; i++)
    add_remark (search, result->warnings->pdata[i], selection);
  if (result->map->source_count == 0) {
    join_group (&search->misses[MISS_NO_SOURCE], selection);
    return;
  }
  const EgSource *source = &result->map->sources[0];
  const EgWaypoint waypoint = { eg_annotations_items (search->annotations)[index].begin_s,
                                source->direction };
  g_autofree char *unit = eg_map_weighted_unit (result);
  eg_annotations_set_direction (search->annotations, index, &waypoint, 1);
  eg_annotations_set_level (search->annotations, index,
                            eg_level_db (&result->levels, source->power), unit);
}

/* A damaged stretch of the recording does not cost the other annotations their directions. */
static bool
locate (Search *search, int index, const EgProgress *progress, GError **error)
{
  const char *selection = eg_annotations_selection (search->annotations, index);
  Miss miss = MISS_NO_MAP;
  g_autoptr (GError) cause = NULL;
  g_autoptr (EgSettings) own =
      settings_of (search, &eg_annotations_items (search->annotations)[index], &miss);
  g_autoptr (EgMapResult) result =
      own ? eg_map_job_keeping (own, EG_STUDY_TOTAL, NULL, progress, &cause) : NULL;
  if (result) {
    take_result (search, index, result);
    return true;
  }
  if (cause && !g_error_matches (cause, EG_ERROR, EG_ERROR_INPUT)) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return false;
  }
  join_group (&search->misses[miss], selection);
  if (cause)
    add_remark (search, cause->message, selection);
  if (!search->failure)
    search->failure = g_steal_pointer (&cause);
  return true;
}

/* `wanted` holds indices. Where every map fails, the fault lies with the settings. */
static bool
locate_all (Search *search, const GArray *wanted, const EgProgress *progress, GError **error)
{
  bool done = true;
  for (guint i = 0; done && i < wanted->len; i++) {
    const EgProgress part =
        eg_progress_part (progress, (double) i / wanted->len, (i + 1.0) / wanted->len);
    done = locate (search, g_array_index (wanted, int, i), &part, error);
  }
  if (done && search->failure && search->maps == 0) {
    g_propagate_error (error, g_steal_pointer (&search->failure));
    done = false;
  }
  g_clear_error (&search->failure);
  return done;
}

static bool
search_recording (EgAnnotations *annotations, const GArray *wanted, const EgSettings *settings,
                  const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgSettings) whole = eg_settings_copy (settings);
  eg_settings_set (whole, EG_SET_TRIM, NULL, NULL);
  EgLevels levels;
  g_autoptr (GPtrArray) file_warnings = eg_warnings_new ();
  g_autoptr (EgInput) input = eg_input_open_calibrated (whole, &levels, file_warnings, error);
  if (!input)
    return false;
  g_autoptr (GArray) remarks = g_array_new (FALSE, FALSE, sizeof (Remark));
  g_array_set_clear_func (remarks, clear_remark);
  Search search = { annotations, whole, input, file_warnings, .remarks = remarks };
  if (!locate_all (&search, wanted, progress, error))
    return false;
  eg_warn_all (warnings, file_warnings);
  warn_of_remarks (&search, warnings);
  warn_of_misses (&search, warnings);
  return true;
}

bool
eg_settings_have_annotations (const EgSettings *settings)
{
  return eg_settings_has (settings, EG_SET_ANNOTATIONS) ||
         eg_settings_has (settings, EG_SET_ANNOTATION_TEXT);
}

EgAnnotations *
eg_annotations_read (const char *path, GPtrArray *warnings, GError **error)
{
  g_autofree char *text = eg_text_read (path, error);
  return text ? eg_annotations_parse (text, path, warnings, error) : NULL;
}

EgAnnotations *
eg_annotations_of_settings (const EgSettings *settings, GPtrArray *warnings, GError **error)
{
  const char *path = eg_settings_text (settings, EG_SET_ANNOTATIONS);
  const char *text = eg_settings_text (settings, EG_SET_ANNOTATION_TEXT);
  if (path)
    return eg_annotations_read (path, warnings, error);
  return text ? eg_annotations_parse (text, _ ("Annotations"), warnings, error)
              : eg_annotations_new ();
}

bool
eg_annotations_write (const EgAnnotations *annotations, const char *path, GError **error)
{
  g_autofree char *text = eg_has_extension (path, ".csv") ? eg_annotations_to_csv (annotations)
                                                          : eg_annotations_to_raven (annotations);
  return eg_output_write (path, text, strlen (text), error);
}

EgAnnotations *
eg_annotate_table (EgAnnotations *table, const EgSettings *settings, double from_s, double to_s,
                   const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  g_autoptr (GArray) wanted = g_array_new (FALSE, FALSE, sizeof (int));
  for (int i = 0; i < eg_annotations_count (table); i++) {
    const EgAnnotation *item = &eg_annotations_items (table)[i];
    if (item->waypoint_count == 0 && eg_annotation_overlaps (item, from_s, to_s))
      g_array_append_val (wanted, i);
  }
  g_autoptr (EgAnnotations) annotations =
      wanted->len > 0 ? eg_annotations_copy (table, NULL) : eg_annotations_ref (table);
  if (wanted->len > 0 &&
      !search_recording (annotations, wanted, settings, progress, warnings, error))
    return NULL;
  return eg_progress_update (progress, 1, error) ? g_steal_pointer (&annotations) : NULL;
}

EgAnnotations *
eg_annotate_job (const EgSettings *settings, double from_s, double to_s, const EgProgress *progress,
                 GPtrArray *warnings, GError **error)
{
  g_autoptr (EgAnnotations) table = eg_annotations_of_settings (settings, warnings, error);
  return table ? eg_annotate_table (table, settings, from_s, to_s, progress, warnings, error)
               : NULL;
}

EgAnnotations *
eg_annotate_job_in_trim (const EgSettings *settings, const EgProgress *progress,
                         GPtrArray *warnings, GError **error)
{
  double from_s = -INFINITY, to_s = INFINITY;
  eg_settings_span (settings, EG_SET_TRIM, &from_s, &to_s);
  return eg_annotate_job (settings, from_s, to_s, progress, warnings, error);
}

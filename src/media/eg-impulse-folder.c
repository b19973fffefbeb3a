#include <cblas.h>

#include "eg-capsule-table.h"
#include "eg-impulse-file.h"
#include "eg-impulses.h"
#include "eg-number.h"
#include "eg-text.h"

enum {
  MOST_DIRECTIONS = 20000
};

static const double BEFORE_PEAK_S = 0.03, AFTER_PEAK_S = 0.05; /* of the first file */
static const double MOST_SAMPLES = 1 << 28;

static int
file_column (const char *const *names)
{
  static const char *const titles[] = { "file", "filename", "file_name", "path", "wav", "name" };
  for (size_t title = 0; title < G_N_ELEMENTS (titles); title++)
    for (int column = 0; names[column]; column++)
      if (g_str_equal (names[column], titles[title]))
        return column;
  return -1;
}

static bool
is_header (const char *const *names)
{
  return file_column (names) >= 0 && eg_names_hold_direction (names);
}

/* The only text file that is such a table. A folder's only text file is refused for its own fault.
 */
static EgTable *
find_table (const char *folder, GError **error)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  g_autoptr (EgTable) found = NULL;
  g_autoptr (GError) cause = NULL;
  int tried = 0;
  for (const char *name = NULL; listing && (name = g_dir_read_name (listing));) {
    if (name[0] == '.' || !(eg_has_extension (name, ".csv") || eg_has_extension (name, ".txt") ||
                            eg_has_extension (name, ".tsv")))
      continue;
    tried++;
    g_clear_error (&cause);
    g_autofree char *path = g_build_filename (folder, name, NULL);
    g_autofree char *text = eg_text_read (path, &cause);
    g_autoptr (EgTable) table =
        text ? eg_table_parse (text, path, is_header, "file, azimuth_deg, elevation_deg",
                               MOST_DIRECTIONS, &cause)
             : NULL;
    if (table && found) {
      eg_set_error (error, EG_ERROR_INPUT, _ ("%s and %s both list directions; remove one"),
                    eg_table_name (found), path);
      return NULL;
    }
    found = table ? g_steal_pointer (&table) : found;
  }
  if (!found && tried == 1)
    g_propagate_error (error, g_steal_pointer (&cause));
  else if (!found)
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("The folder %s needs a CSV table of its impulse responses, with the columns "
                     "file, azimuth_deg and elevation_deg"),
                  folder);
  return g_steal_pointer (&found);
}

/* To Windows a name is the same in any case, and to macOS however its accents are composed. */
static char *
loose_name (const char *name)
{
  g_autofree char *valid = g_utf8_make_valid (name, -1);
  g_autofree char *folded = g_utf8_casefold (valid, -1);
  return g_utf8_normalize (folded, -1, G_NORMALIZE_NFC);
}

/* From loose names to the folder's own, or to NULL where several files have one. */
static GHashTable *
list_loosely (const char *folder)
{
  GHashTable *names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  for (const char *name = NULL; listing && (name = g_dir_read_name (listing));) {
    char *key = loose_name (name);
    g_hash_table_insert (names, key, g_hash_table_contains (names, key) ? NULL : g_strdup (name));
  }
  return names;
}

/* The table may come from Windows, and leave out the extension. */
static char *
path_of (const char *folder, GHashTable *loose_names, const char *cell)
{
  g_autofree char *name = g_strdelimit (g_strdup (cell), "\\", '/');
  g_autofree char *base = g_path_get_basename (name);
  g_autofree char *extended = g_strconcat (name, ".wav", NULL);
  const char *const names[] = { name, extended, base };
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autofree char *path = g_build_filename (folder, names[i], NULL);
    if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
      return g_steal_pointer (&path);
  }
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autofree char *key = loose_name (names[i]);
    const char *own = g_hash_table_lookup (loose_names, key);
    if (own)
      return g_build_filename (folder, own, NULL);
  }
  return g_build_filename (folder, name, NULL);
}

typedef struct {
  const char *folder;
  GHashTable *loose_names;
  GPtrArray *warnings;
  EgFilters *filters;
  double rate_hz;
  int first_frame; /* that is kept of each file */
} Reading;

static bool
check_kind (const Reading *self, const char *path, const EgImpulseFile *file, int channels,
            GError **error)
{
  return (file->rate_hz == self->rate_hz && file->filters->inputs == channels) ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s has %d channels at %s Hz, and must have %d at %s Hz"), path,
                  file->filters->inputs, eg_number (file->rate_hz).text, channels,
                  eg_number (self->rate_hz).text);
}

static bool
begin (Reading *self, const EgImpulseFile *first, int directions, GError **error)
{
  const int peak = eg_filters_peak (first->filters), frames = first->filters->taps;
  const bool is_short = frames < (BEFORE_PEAK_S + AFTER_PEAK_S) * first->rate_hz;
  self->rate_hz = first->rate_hz;
  self->first_frame = is_short ? 0 : MAX (0, peak - (int) (BEFORE_PEAK_S * self->rate_hz));
  const int end = is_short ? frames : MIN (frames, peak + (int) (AFTER_PEAK_S * self->rate_hz));
  const int channels = first->filters->inputs, taps = end - self->first_frame;
  if ((double) directions * channels * taps > MOST_SAMPLES)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %d directions of %d channels and %d samples, more than fits the "
                       "memory; shorten the responses"),
                    self->folder, directions, channels, taps);
  self->filters = eg_filters_new (directions, channels, taps);
  return true;
}

/* Where each file has a delay of its own, the capsules' phases say nothing. */
static bool
read_row (Reading *self, const EgTable *table, int row, GError **error)
{
  g_autofree char *path =
      path_of (self->folder, self->loose_names,
               eg_table_cell (table, row, file_column (eg_table_names (table))));
  g_auto (EgImpulseFile) file = { 0 };
  if (!eg_impulse_file_read (path, EG_MOST_IMPULSE_FRAMES, &file, self->warnings, error) ||
      (row == 0 && !begin (self, &file, eg_table_rows (table), error)) ||
      !check_kind (self, path, &file, self->filters->inputs, error))
    return false;
  const int kept = MIN (self->filters->taps, file.filters->taps - self->first_frame);
  const int peak = eg_filters_peak (file.filters);
  if (peak < self->first_frame || peak >= self->first_frame + kept)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s peaks at sample %d, far from the first file's; all must have the same "
                       "delay"),
                    path, peak);
  for (int c = 0; c < self->filters->inputs; c++)
    cblas_scopy (kept, EG_FILTER (file.filters, 0, c) + self->first_frame, 1,
                 EG_FILTER (self->filters, row, c), 1);
  return true;
}

static bool
read_centre (const Reading *self, EgImpulseFile *centre, GError **error)
{
  static const char *const names[] = { "centre.wav", "center.wav", "Centre.wav", "Center.wav" };
  for (size_t i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autofree char *path = g_build_filename (self->folder, names[i], NULL);
    if (g_file_test (path, G_FILE_TEST_EXISTS))
      return eg_impulse_file_read (path, EG_MOST_IMPULSE_FRAMES, centre, self->warnings, error) &&
             check_kind (self, path, centre, 1, error);
  }
  return true;
}

EgResponseTable *
eg_impulse_folder_read (const char *folder, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgTable) table = find_table (folder, error);
  if (!table)
    return NULL;
  const int count = eg_table_rows (table);
  g_autofree EgVector *directions = g_new (EgVector, count);
  g_autoptr (GHashTable) loose_names = list_loosely (folder);
  Reading self = { .folder = folder, .loose_names = loose_names, .warnings = warnings };
  bool is_read = count > 0 || EG_FAIL (error, EG_ERROR_INPUT, _ ("%s lists no impulse response"),
                                       eg_table_name (table));
  for (int row = 0; is_read && row < count; row++)
    is_read = eg_direction_table_row (table, row, &directions[row], error) &&
              read_row (&self, table, row, error);
  g_autoptr (EgFilters) filters = self.filters;
  g_auto (EgImpulseFile) centre = { 0 };
  if (!is_read || !read_centre (&self, &centre, error))
    return NULL;
  return eg_impulses_transform (
      &(EgImpulses){ filters, directions, NULL, self.rate_hz, centre.filters }, folder, warnings,
      error);
}

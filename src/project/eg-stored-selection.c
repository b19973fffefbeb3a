#include "eg-stored-selection.h"

#include <string.h>

#include "eg-file-stamp.h"

struct EgStoredSelection {
  EgSettings *settings;
  char *stamp;
  /* A calibration, a table on disk and the choice of references also have a say in these. */
  EgArray *array;
  EgCurve *sensitivity_table;
  int count;
  int channels[EG_MAX_CHANNELS];

  GMutex lock;
  EgHeard *heard[EG_STORED_KINDS];
};

char *
eg_files_stamp (const EgSettings *settings)
{
  GString *stamp = g_string_new (NULL);
  for (const char *const *path = eg_settings_recording (settings); *path; path++)
    eg_file_stamp (stamp, *path);
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_setting (id)->groups & EG_GROUP_READING && eg_settings_is_path (settings, id))
      eg_file_stamp (stamp, eg_settings_text (settings, id));
  return g_string_free (stamp, FALSE);
}

EgStoredSelection *
eg_stored_selection_new (const EgSettings *settings, const EgInput *input, const char *stamp)
{
  EgStoredSelection *selection = g_atomic_rc_box_new0 (EgStoredSelection);
  selection->settings = eg_settings_copy (settings);
  selection->stamp = g_strdup (stamp);
  selection->array = eg_array_copy (input->array);
  selection->sensitivity_table = eg_curve_copy (input->sensitivity_table);
  selection->count = input->count;
  memcpy (selection->channels, input->channels, sizeof input->channels);
  g_mutex_init (&selection->lock);
  return selection;
}

EgStoredSelection *
eg_stored_selection_ref (EgStoredSelection *selection)
{
  return g_atomic_rc_box_acquire (selection);
}

static void
clear_selection (gpointer data)
{
  EgStoredSelection *selection = data;
  for (EgStoredKind kind = 0; kind < EG_STORED_KINDS; kind++)
    g_clear_pointer (&selection->heard[kind], eg_heard_unref);
  g_mutex_clear (&selection->lock);
  eg_array_free (selection->array);
  g_free (selection->sensitivity_table);
  g_free (selection->stamp);
  eg_settings_free (selection->settings);
}

void
eg_stored_selection_unref (EgStoredSelection *selection)
{
  g_atomic_rc_box_release_full (selection, clear_selection);
}

bool
eg_stored_selection_is (const EgStoredSelection *selection, const EgSettings *settings,
                        const EgInput *input, const char *stamp)
{
  /* Capsules are encoded after they are heard, but orders of Ambisonics are checked on the way. */
  const EgSettingGroup groups = EG_GROUP_READING | (input->array ? 0 : EG_GROUP_ENCODER);
  return eg_settings_agree_in (selection->settings, settings, groups) &&
         g_str_equal (selection->stamp, stamp) && eg_array_equal (selection->array, input->array) &&
         eg_curve_equal (selection->sensitivity_table, input->sensitivity_table) &&
         selection->count == input->count &&
         memcmp (selection->channels, input->channels, input->count * sizeof (int)) == 0;
}

EgHeard *
eg_stored_selection_get (EgStoredSelection *selection, EgStoredKind kind)
{
  g_mutex_lock (&selection->lock);
  EgHeard *heard = selection->heard[kind] ? eg_heard_ref (selection->heard[kind]) : NULL;
  g_mutex_unlock (&selection->lock);
  return heard;
}

/* Until there has been time to hear the widest band, the widest map stands in for it. */
static bool
takes_place_of (const EgHeard *heard, const EgHeard *widest)
{
  if (!widest || heard->depth != EG_STUDY_RANKED ||
      !eg_heard_has_part (widest, heard->study, heard->settings))
    return true;
  const EgBand own = heard->study->band, other = widest->study->band;
  return widest->depth == EG_STUDY_RANKED && own.low_hz <= other.low_hz &&
         own.high_hz >= other.high_hz;
}

static EgHeard *
exchange (EgHeard **place, EgHeard *heard)
{
  EgHeard *former = *place;
  *place = eg_heard_ref (heard);
  return former;
}

void
eg_stored_selection_keep (EgStoredSelection *selection, EgHeard *heard)
{
  const bool is_total = heard->study->showing == EG_SHOW_TOTAL;
  EgHeard **widest = &selection->heard[is_total ? EG_STORED_WIDEST_TOTAL : EG_STORED_WIDEST_PART];
  g_mutex_lock (&selection->lock);
  EgHeard *former_widest = takes_place_of (heard, *widest) ? exchange (widest, heard) : NULL;
  EgHeard *former_last = heard->depth == EG_STUDY_RANKED
                             ? exchange (&selection->heard[EG_STORED_LAST_MAP], heard)
                             : NULL;
  g_mutex_unlock (&selection->lock);
  g_clear_pointer (&former_widest, eg_heard_unref);
  g_clear_pointer (&former_last, eg_heard_unref);
}

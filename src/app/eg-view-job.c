#include "eg-view-job.h"

#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-geometry.h"
#include "eg-project.h"
#include "eg-sensors.h"

static bool
differ_only_in_time (const EgSettings *settings, const EgSettings *other)
{
  g_autoptr (EgSettings) at_once = eg_settings_copy (settings);
  eg_settings_set (at_once, EG_SET_TRIM, eg_settings_text (other, EG_SET_TRIM), NULL);
  return eg_background_is_same (at_once, other);
}

static void
take_over (EgViewJob *job, const EgViewJob *before)
{
  const EgSettings *settings = job->settings;
  if (before->result &&
      eg_settings_agree_in (settings, before->settings, EG_TAKEN_TO_MAP & ~EG_GROUP_ANNOTATIONS))
    job->result = eg_map_result_ref (before->result);
  if (before->annotations && eg_settings_agree_in (settings, before->settings, EG_TAKEN_TO_MAP)) {
    job->annotations = eg_annotations_ref (before->annotations);
    eg_warn_all (job->annotation_warnings, before->annotation_warnings);
  }
  if (!before->panorama || !differ_only_in_time (settings, before->settings))
    return;
  job->pinned = eg_view_job_pin (before, settings);
  eg_warn_all (job->sync_warnings, before->sync_warnings);
  job->panorama = cairo_surface_reference (before->panorama);
  job->is_panorama_due =
      before->is_panorama_due || !eg_background_is_same (settings, before->settings);
  if (!job->is_panorama_due)
    eg_warn_all (job->picture_warnings, before->picture_warnings);
}

EgViewJob *
eg_view_job_new (const EgSettings *settings, const EgViewJob *before)
{
  EgViewJob *job = g_atomic_rc_box_new0 (EgViewJob);
  job->settings = eg_settings_copy (settings);
  job->demo = EG_DEMOS;
  job->is_panorama_due = true;
  job->sync_warnings = eg_warnings_new ();
  job->picture_warnings = eg_warnings_new ();
  job->annotation_warnings = eg_warnings_new ();
  job->warnings = eg_warnings_new ();
  if (before)
    take_over (job, before);
  return job;
}

EgSettings *
eg_view_job_pin (const EgViewJob *job, const EgSettings *settings)
{
  EgSettings *pinned = eg_settings_copy (settings);
  for (EgSettingId id = EG_SET_OFFSET; id <= EG_SET_DRIFT; id++)
    if (eg_settings_has (job->pinned, id))
      eg_settings_set (pinned, id, eg_settings_text (job->pinned, id), NULL);
  return pinned;
}

EgViewJob *
eg_view_job_ref (EgViewJob *job)
{
  return g_atomic_rc_box_acquire (job);
}

static void
clear (gpointer data)
{
  EgViewJob *job = data;
  eg_settings_free (job->settings);
  g_clear_pointer (&job->result, eg_map_result_unref);
  g_clear_pointer (&job->panorama, cairo_surface_destroy);
  g_clear_pointer (&job->content, eg_content_unref);
  g_clear_pointer (&job->pinned, eg_settings_free);
  g_ptr_array_unref (job->sync_warnings);
  g_ptr_array_unref (job->picture_warnings);
  g_clear_pointer (&job->table, eg_annotations_free);
  g_clear_pointer (&job->annotations, eg_annotations_free);
  g_ptr_array_unref (job->annotation_warnings);
  g_ptr_array_unref (job->warnings);
}

void
eg_view_job_unref (EgViewJob *job)
{
  g_atomic_rc_box_release_full (job, clear);
}

static EgSettings *
write_demo (EgDemoId demo, const EgProgress *progress, GError **error)
{
  g_autofree char *folder =
      g_build_filename (g_get_user_cache_dir (), "earglobe", "demo-" EG_VERSION, NULL);
  g_autofree char *project = eg_demo_job (demo, folder, progress, error);
  return project ? eg_project_open ((const char *const[]){ project, NULL }, error) : NULL;
}

/* The cabin comes with its second recording, for the comparison. */
static bool
open_demo (EgViewJob *job, const EgProgress *progress, GError **error)
{
  const bool has_second = job->demo == EG_DEMO_CABIN;
  const EgProgress first = eg_progress_part (progress, 0, has_second ? 0.5 : 1);
  const EgProgress rest = eg_progress_part (progress, 0.5, 1);
  g_autoptr (EgSettings) settings = write_demo (job->demo, &first, error);
  g_autoptr (EgSettings) second =
      settings && has_second ? write_demo (EG_DEMO_CABIN_ANC, &rest, error) : NULL;
  if (!settings || (has_second && !second))
    return false;
  if (second)
    eg_settings_set (settings, EG_SET_SECOND_RECORDING, eg_settings_recording (second)[0], NULL);
  eg_settings_free (job->settings);
  job->settings = g_steal_pointer (&settings);
  return true;
}

/* The first minute, or what of it comes before a gap. */
static void
choose_start (EgViewJob *job)
{
  g_autoptr (EgRecording) recording = eg_input_open_files (job->settings, NULL, NULL);
  if (!recording)
    return;
  const EgRecordingInfo *info = eg_recording_info (recording);
  const GArray *stretches = eg_recording_stretches (recording);
  const double first_s = g_array_index (stretches, EgStretch, 0).end_frame / info->rate_hz;
  job->has_chosen_start = stretches->len > 1 || first_s > EG_LONG_RECORDING_S;
  if (job->has_chosen_start)
    eg_settings_set_numbers (job->settings, EG_SET_TRIM,
                             (EgVector){ 0, fmin (first_s, EG_GLANCE_S), 0 }, 6);
}

static bool
locate (EgViewJob *job, const EgProgress *progress, GError **error)
{
  double from_s = -INFINITY, to_s = INFINITY;
  eg_settings_span (job->settings, EG_SET_TRIM, &from_s, &to_s);
  if (!job->table)
    job->table = eg_annotations_of_settings (job->settings, job->annotation_warnings, error);
  return job->table &&
         (job->annotations = eg_annotate_table (job->table, job->settings, from_s, to_s, progress,
                                                job->annotation_warnings, error));
}

/* Nobody said what the channels are, and they are no Ambisonics or may as well be a preset's. */
static int
count_unknown_channels (const EgSettings *settings)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (EgInput) input = eg_input_open (settings, NULL, &error);
  if (g_error_matches (error, EG_ERROR, EG_ERROR_ARRAY_NEEDED) &&
      !eg_settings_has (settings, EG_SET_INPUT)) {
    g_autoptr (EgRecording) recording = eg_input_open_files (settings, NULL, NULL);
    int listed[EG_MAX_CHANNELS];
    const int chosen = eg_settings_channels (settings, EG_SET_CHANNELS, listed);
    const int references =
        recording ? eg_sensor_channels (settings, eg_recording_info (recording)->channels, listed)
                  : 0;
    return chosen > 0 || !recording ? chosen : eg_recording_info (recording)->channels - references;
  }
  for (const EgPreset *preset = eg_presets (); input && preset->name; preset++)
    if (input->is_convention_assumed && preset->capsules == input->count)
      return input->count;
  return 0;
}

typedef struct {
  EgViewJob *job;
  EgViewDraftFunc show;
  gpointer user_data;
} Drafting;

static void
show_draft (EgMapResult *result, gpointer user_data)
{
  const Drafting *drafting = user_data;
  EgViewJob *job = drafting->job;
  g_autoptr (EgFigureContent) whole =
      eg_map_content_new (result, job->settings, job->panorama, job->annotations, NULL);
  g_autofree char *description = eg_map_describe (result);
  g_autofree char *subtitle = g_strdup_printf (_ ("Draft · %s"), description);
  EgFigureContent bare = *whole;
  bare.marker_count = 0;
  bare.beam_width_deg = NAN;
  bare.subtitle = subtitle;
  g_autoptr (EgFigureContent) draft = eg_content_keep (&bare);
  drafting->show (job, draft, drafting->user_data);
}

static bool
read_panorama (EgViewJob *job, const EgProgress *progress, GError **error)
{
  const EgProgress aligning = eg_progress_part (progress, 0, 0.5);
  const EgProgress reading = eg_progress_part (progress, 0.5, 1);
  if (!job->pinned) {
    job->pinned = eg_settings_copy (job->settings);
    eg_background_pin (job->pinned, &aligning, job->sync_warnings);
  }
  g_clear_pointer (&job->panorama, cairo_surface_destroy);
  job->is_panorama_due =
      !eg_background_read (job->pinned, &job->panorama, &reading, job->picture_warnings, error);
  return !job->is_panorama_due;
}

static void
compose (EgViewJob *job)
{
  g_autoptr (GPtrArray) of_annotations = eg_warnings_new ();
  eg_warn_all (of_annotations, job->annotation_warnings);
  eg_map_drop_repeats (job->result, of_annotations);
  g_autoptr (GPtrArray) others = eg_warnings_new ();
  eg_warn_all (others, job->sync_warnings);
  eg_warn_all (others, job->picture_warnings);
  eg_warn_all (others, of_annotations);
  g_autoptr (EgSettings) drawn = eg_settings_copy (job->settings);
  eg_settings_keep (drawn, EG_TAKEN_BY_MAP);
  job->content = eg_map_content_new (job->result, drawn, job->panorama, job->annotations, others);
  eg_warn_all (job->warnings, job->result->warnings);
  eg_warn_all (job->warnings, others);
}

/* The map comes first, since a draft can do with an old picture and without labels. */
bool
eg_view_job_run (EgViewJob *job, EgMapStore *store, EgViewDraftFunc show, gpointer user_data,
                 GCancellable *cancellable, GError **error)
{
  const EgProgress whole = eg_progress_watched (cancellable, &job->permille);
  const double opened = job->demo == EG_DEMOS ? 0 : 0.4;
  const double mapped = eg_settings_have_annotations (job->settings) ? 0.6 : 0.9;
  const EgProgress writing = eg_progress_part (&whole, 0, opened);
  const EgProgress mapping = eg_progress_part (&whole, opened, mapped);
  const EgProgress reading = eg_progress_part (&whole, mapped, mapped + 0.1);
  const EgProgress locating = eg_progress_part (&whole, mapped + 0.1, 1);
  Drafting drafting = { job, show, user_data };
  if ((job->demo != EG_DEMOS && !open_demo (job, &writing, error)) ||
      !eg_background_check (job->settings, error))
    return false;
  if (job->chooses_start && !eg_settings_has (job->settings, EG_SET_TRIM))
    choose_start (job);
  if (!job->result) {
    if ((job->unknown_channels = count_unknown_channels (job->settings)) > 0)
      return true;
    if (!(job->result =
              eg_map_store_map (store, job->settings, show_draft, &drafting, &mapping, error)))
      return false;
    if ((job->is_panorama_due && eg_background_path (job->settings, NULL)) ||
        (!job->annotations && eg_settings_have_annotations (job->settings)))
      show_draft (job->result, &drafting);
  }
  if (job->is_panorama_due && !read_panorama (job, &reading, error))
    return false;
  if (!job->annotations && !locate (job, &locating, error))
    return false;
  compose (job);
  return true;
}

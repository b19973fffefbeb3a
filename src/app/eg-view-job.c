#include "eg-view-job.h"

#include "eg-annotate-job.h"
#include "eg-background.h"
#include "eg-geometry.h"
#include "eg-project.h"
#include "eg-sensors.h"

EgViewJob *
eg_view_job_new (const EgSettings *settings, const EgViewJob *before)
{
  EgViewJob *job = g_atomic_rc_box_new0 (EgViewJob);
  job->settings = eg_settings_copy (settings);
  job->demo = EG_DEMOS;
  job->picture_warnings = eg_warnings_new ();
  job->annotation_warnings = eg_warnings_new ();
  job->warnings = eg_warnings_new ();
  if (before && before->result &&
      eg_settings_agree_in (settings, before->settings, EG_TAKEN_TO_MAP)) {
    job->result = eg_map_result_ref (before->result);
    job->annotations = eg_annotations_ref (before->annotations);
    eg_warn_all (job->annotation_warnings, before->annotation_warnings);
  }
  if (before && before->panorama && eg_background_is_same (settings, before->settings)) {
    job->panorama = cairo_surface_reference (before->panorama);
    eg_warn_all (job->picture_warnings, before->picture_warnings);
  }
  return job;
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
  g_clear_pointer (&job->figure, eg_figure_unref);
  g_ptr_array_unref (job->picture_warnings);
  g_clear_pointer (&job->annotations, eg_annotations_free);
  g_ptr_array_unref (job->annotation_warnings);
  g_ptr_array_unref (job->warnings);
}

void
eg_view_job_unref (EgViewJob *job)
{
  g_atomic_rc_box_release_full (job, clear);
}

static void
report (double fraction, gpointer user_data)
{
  g_atomic_int_set (&((EgViewJob *) user_data)->permille, (int) (1000 * fraction));
}

static bool
open_demo (EgViewJob *job, const EgProgress *progress, GError **error)
{
  g_autofree char *folder =
      g_build_filename (g_get_user_cache_dir (), "earglobe", "demo-" EG_VERSION, NULL);
  g_autofree char *project = eg_demo_job (job->demo, folder, progress, error);
  EgSettings *settings =
      project ? eg_project_open ((const char *const[]){ project, NULL }, error) : NULL;
  if (!settings)
    return false;
  eg_settings_free (job->settings);
  job->settings = settings;
  return true;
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

static bool
make_map (EgViewJob *job, const EgProgress *progress, GError **error)
{
  const double share = eg_settings_has (job->settings, EG_SET_ANNOTATIONS) ? 0.5 : 0;
  const EgProgress locating = eg_progress_part (progress, 0, share);
  const EgProgress mapping = eg_progress_part (progress, share, 1);
  job->annotations =
      eg_annotate_job_in_trim (job->settings, &locating, job->annotation_warnings, error);
  if (!job->annotations || !(job->result = eg_map_job (job->settings, &mapping, error)))
    return false;
  eg_map_drop_repeats (job->result, job->annotation_warnings);
  return true;
}

bool
eg_view_job_run (EgViewJob *job, GCancellable *cancellable, GError **error)
{
  const EgProgress whole = { .cancellable = cancellable, .report = report, .user_data = job };
  const double opening = job->demo == EG_DEMOS ? 0 : 0.5;
  const EgProgress writing = eg_progress_part (&whole, 0, opening);
  const EgProgress reading = eg_progress_part (&whole, opening, opening + 0.1);
  const EgProgress mapping = eg_progress_part (&whole, opening + 0.1, 1);
  if (job->demo != EG_DEMOS && !open_demo (job, &writing, error))
    return false;
  if (!job->result && (job->unknown_channels = count_unknown_channels (job->settings)) > 0)
    return true;
  if (!(job->panorama ? eg_background_check (job->settings, error)
                      : eg_background_read (job->settings, &job->panorama, &reading,
                                            job->picture_warnings, error)) ||
      (!job->result && !make_map (job, &mapping, error)))
    return false;
  g_autoptr (GPtrArray) others = eg_warnings_new ();
  eg_warn_all (others, job->picture_warnings);
  eg_warn_all (others, job->annotation_warnings);
  g_autoptr (EgSettings) drawn = eg_settings_copy (job->settings);
  eg_settings_keep (drawn, EG_TAKEN_BY_MAP);
  job->figure = eg_map_figure_new (job->result, drawn, job->panorama, job->annotations, others);
  eg_warn_all (job->warnings, job->result->warnings);
  eg_warn_all (job->warnings, others);
  return true;
}

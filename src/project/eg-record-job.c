#include "eg-record-job.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <unistd.h>

#include "eg-disk-time.h"
#include "eg-geometry.h"
#include "eg-project.h"
#include "eg-take-cameras.h"
#include "eg-take-folder.h"

enum {
  TICK_US = 50000,
  RESERVE_BYTES = 1 << 20,
};

static const double KEEPING_S = 0.4; /* between flushes, which bounds what a power cut takes */
static const double LOW_DISK_S = 300;
static const double LONGEST_S = 1e9;

typedef struct {
  const EgTakePlan *plan;
  const EgSoundInputInfo *input;
  EgTakeResult *result;
  EgSettings *settings;
  EgTakeSound *sound;
  int reserve;        /* a nameless file whose room the last log and project get on a full disk */
  char *saved_events; /* as events_of gave them when those two were last saved */
} Job;

static void
job_clear (Job *job)
{
  g_clear_pointer (&job->result, eg_take_result_free);
  g_clear_pointer (&job->settings, eg_settings_free);
  g_clear_pointer (&job->sound, eg_take_sound_free);
  if (job->reserve >= 0)
    close (job->reserve);
  g_free (job->saved_events);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

bool
eg_take_duration_parse (const char *text, double *duration_s, GError **error)
{
  *duration_s = INFINITY;
  return !text ||
         (eg_number_parse (text, duration_s) && *duration_s > 0 && *duration_s < LONGEST_S) ||
         EG_FAIL (error, EG_ERROR_USAGE, _ ("--duration takes seconds above 0, not “%s”"), text);
}

void
eg_take_result_free (EgTakeResult *result)
{
  g_free (result->project);
  g_free (result->sound);
  eg_take_log_free (result->log);
  g_clear_pointer (&result->lines, g_array_unref);
  g_clear_pointer (&result->meter, eg_meter_free);
  g_free (result);
}

/* The sound file may be opened without its project, so it says only what is true of it alone. */
static EgSoundTags
tags_of (const EgSettings *settings)
{
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if (eg_setting (id)->groups & EG_GROUP_READING && eg_settings_has (settings, id) &&
        id != EG_SET_ARRAY && id != EG_SET_INPUT)
      return (EgSoundTags){ 0 };
  if (eg_settings_choice (settings, EG_SET_INPUT) == EG_INPUT_SPS)
    return (EgSoundTags){ .content = EG_CONTENT_SPS };
  if (eg_settings_has (settings, EG_SET_INPUT))
    return (EgSoundTags){ .content = EG_CONTENT_AMBISONICS,
                          .convention = eg_settings_choice (settings, EG_SET_INPUT) };
  const char *array = eg_settings_text (settings, EG_SET_ARRAY);
  const EgPreset *preset = array ? eg_preset_find (array) : NULL;
  return preset ? (EgSoundTags){ .content = EG_CONTENT_CAPSULES, .preset = preset->name }
                : (EgSoundTags){ 0 };
}

static int
reserve_room (const char *folder)
{
  g_autofree char *path = g_build_filename (folder, ".reserve", NULL);
  const int descriptor = open (path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (descriptor >= 0) {
    g_unlink (path);
    posix_fallocate (descriptor, 0, RESERVE_BYTES);
  }
  return descriptor;
}

static bool
save (const Job *job, GError **error)
{
  g_autoptr (EgSettings) settings = eg_settings_copy (job->settings);
  eg_take_cameras_place (job->result->log, job->plan->folder, settings);
  return eg_take_log_save (job->result->log, job->result->sound, error) &&
         eg_project_save (settings, job->result->project, error);
}

static void
date (EgTakeLog *log)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_free (log->started);
  log->started = g_date_time_format_iso8601 (now);
}

static bool
furnish (Job *job, GError **error)
{
  const EgTakePlan *plan = job->plan;
  g_autoptr (EgSettings) settings = eg_settings_copy (plan->settings);
  if (plan->cameras->len > 0)
    eg_settings_set (settings, EG_SET_BACKGROUND, NULL, NULL);
  job->reserve = reserve_room (plan->folder);
  date (job->result->log);
  return (job->settings = eg_take_folder_furnish (plan->folder, settings, error)) &&
         eg_take_cameras_begin (plan->cameras, plan->folder, job->result->log, error) &&
         save (job, error);
}

/* Changes when something has happened that the saved log or project lacks. */
static char *
events_of (const EgTakeLog *log, const GPtrArray *warnings)
{
  GString *text = g_string_new (NULL);
  for (guint i = 0; i < log->cameras->len; i++)
    g_string_append_c (text,
                       isnan (g_array_index (log->cameras, EgLoggedCamera, i).start_s) ? '-' : '+');
  for (guint i = 0; i < warnings->len; i++)
    g_string_append (text, warnings->pdata[i]);
  return g_string_free (text, FALSE);
}

/* A failure here shows in the sound file too, or else is tried again. */
static void
keep (Job *job, const GPtrArray *warnings)
{
  g_autofree char *events = events_of (job->result->log, warnings);
  if (g_strcmp0 (events, job->saved_events) != 0 && save (job, NULL)) {
    g_free (job->saved_events);
    job->saved_events = g_steal_pointer (&events);
  }
  eg_take_sound_sync (job->sound);
  eg_take_cameras_sync (job->plan->cameras);
}

static void
tell (const Job *job, GPtrArray *warnings)
{
  const EgTakePlan *plan = job->plan;
  const double recorded_s = job->result->log->duration_s;
  const double left_s = eg_disk_time_left_s (plan->folder, job->input, plan->cameras, recorded_s);
  if (left_s < (isinf (plan->duration_s) ? LOW_DISK_S : plan->duration_s - recorded_s))
    eg_warn (warnings, _ ("The disk is running out of room; the take will end when it is full"));
  plan->watch (&(EgTakeStatus){ recorded_s, left_s, warnings }, plan->user_data);
}

static void
run (Job *job)
{
  const EgTakePlan *plan = job->plan;
  EgTakeLog *log = job->result->log;
  eg_recorder_clear_clipping (plan->recorder);
  eg_recorder_attach (plan->recorder, job->sound);
  date (log);
  eg_take_sound_start_at (job->sound, eg_monotonic_s ());
  for (double kept_s = -INFINITY; log->ending == EG_TAKE_UNFINISHED;) {
    eg_take_cameras_follow (plan->cameras, eg_take_sound_report (job->sound, log), log);
    if (g_cancellable_is_cancelled (plan->stop))
      eg_take_sound_stop_at (job->sound, eg_monotonic_s ());
    g_autoptr (GPtrArray) warnings = eg_warnings_new ();
    eg_take_log_warn (log, 0, INFINITY, warnings);
    if (eg_monotonic_s () > kept_s + KEEPING_S) {
      kept_s = eg_monotonic_s ();
      keep (job, warnings);
    }
    if (plan->watch)
      tell (job, warnings);
    g_usleep (log->ending == EG_TAKE_UNFINISHED ? TICK_US : 0);
  }
  eg_recorder_attach (plan->recorder, NULL);
  job->result->meter = eg_take_sound_close (job->sound);
  eg_take_sound_report (job->sound, log);
}

/* The folder was empty before, so all that it holds is this job's. */
static void
discard (const char *folder, bool was_there)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name (listing));) {
    g_autofree char *path = g_build_filename (folder, name, NULL);
    g_unlink (path);
  }
  if (!was_there)
    g_rmdir (folder);
}

static void
warn_of_clipping (const EgTakeResult *result, GPtrArray *warnings)
{
  g_autoptr (GString) list = g_string_new (NULL);
  for (int input = 0; input < result->log->inputs; input++)
    if (eg_meter_clipped_samples (result->meter, input) > 0)
      g_string_append_printf (list, "%s%d", list->len ? ", " : "", input + 1);
  if (list->len > 0)
    eg_warn (warnings, _ ("These inputs clipped, so lower their gain: %s"), list->str);
}

static void
conclude (Job *job, const EgProgress *progress, GPtrArray *warnings)
{
  const EgTakePlan *plan = job->plan;
  EgTakeLog *log = job->result->log;
  if (job->reserve >= 0)
    close (job->reserve);
  job->reserve = -1;
  save (job, NULL); /* in case what follows is killed */
  eg_take_cameras_refine (plan->folder, job->settings, log, progress);
  g_autoptr (GError) cause = NULL;
  if (!save (job, &cause))
    eg_warn (warnings, _ ("The sound is kept, but its project may be out of date: %s"),
             cause->message);
  eg_take_log_warn (log, 0, log->duration_s, warnings);
  warn_of_clipping (job->result, warnings);
}

static EgTakeResult *
result_new (const char *folder, const EgSoundInputInfo *input)
{
  EgTakeResult *result = g_new (EgTakeResult, 1);
  *result = (EgTakeResult){ .project = eg_take_folder_file (folder, ".earglobe"),
                            .sound = eg_take_folder_file (folder, ".wav"),
                            .log = eg_take_log_new () };
  result->log->device = g_strdup (input->name);
  result->log->inputs = input->inputs;
  result->log->rate_hz = input->rate_hz;
  return result;
}

EgTakeResult *
eg_record_job (const EgTakePlan *plan, const EgProgress *progress, GPtrArray *warnings,
               GError **error)
{
  const EgSoundInputInfo *input = eg_recorder_input (plan->recorder);
  g_auto (Job) job = { plan, input, result_new (plan->folder, input), .reserve = -1 };
  const EgTakeLog *log = job.result->log;
  const bool was_there = g_file_test (plan->folder, G_FILE_TEST_EXISTS);
  const EgSoundTags tags = tags_of (plan->settings);
  signal (SIGXFSZ, SIG_IGN); /* a limit on file sizes then ends the take, not the program */
  if (!(job.result->lines = eg_input_lines (plan->settings, input->name, input->inputs,
                                            input->rate_hz, warnings, error)) ||
      !eg_take_cameras_check (plan->cameras, plan->settings, error) ||
      !eg_take_folder_create (plan->folder, error))
    return NULL;
  /* The sound file comes first, since only one of two recorders can create it. */
  if (!(job.sound =
            eg_take_sound_create (job.result->sound, input, &tags, plan->duration_s, error))) {
    if (!was_there)
      g_rmdir (plan->folder);
    return NULL;
  }
  const bool has_begun = furnish (&job, error);
  if (has_begun)
    run (&job);
  eg_take_cameras_end (plan->cameras, job.result->log);
  if (log->duration_s == 0) {
    discard (plan->folder, was_there);
    if (has_begun)
      eg_set_error (error, log->ending == EG_TAKE_DEVICE_LOST ? EG_ERROR_INPUT : EG_ERROR_OUTPUT,
                    "%s", log->cause);
    return NULL;
  }
  conclude (&job, progress, warnings);
  return g_steal_pointer (&job.result);
}

#include "eg-take-cameras.h"

#include "eg-background.h"
#include "eg-camera-feed.h"
#include "eg-sound-wire.h"
#include "eg-take-folder.h"

enum {
  POLL_US = 10000
};

static const double LONGEST_DELAY_S = 2; /* of a camera */

static EgLoggedCamera *
entry (const EgTakeLog *log, guint index)
{
  return &g_array_index (log->cameras, EgLoggedCamera, index);
}

bool
eg_take_cameras_check (const GPtrArray *feeds, const EgSettings *settings, GError **error)
{
  const char *still = feeds->len == 0 ? eg_settings_text (settings, EG_SET_BACKGROUND) : NULL;
  if (still && eg_is_clip (still))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("%s is a clip of another time; a take’s --background is a still panorama"),
                    still);
  if (!eg_background_check (settings, error))
    return false;
  if (feeds->len == 0 || !eg_background_has_rig (settings))
    return true;
  g_autofree EgYuvFormat *formats = g_new (EgYuvFormat, feeds->len);
  for (guint i = 0; i < feeds->len; i++) {
    const EgCameraInfo *info = eg_camera_feed_info (feeds->pdata[i]);
    formats[i] = (EgYuvFormat){ .width = info->width, .height = info->height, .bits = 8 };
  }
  g_autoptr (EgRig) rig = eg_background_rig (settings, error);
  return rig && eg_rig_arrange (rig, formats, (int) feeds->len, error);
}

bool
eg_take_cameras_begin (const GPtrArray *feeds, const char *folder, EgTakeLog *log, GError **error)
{
  for (guint i = 0; i < feeds->len; i++) {
    g_autofree char *ending = g_strdup_printf ("-camera-%u.mkv", i + 1);
    g_autofree char *path = eg_take_folder_file (folder, ending);
    if (!eg_camera_feed_record (feeds->pdata[i], path, error))
      return false;
    const EgLoggedCamera camera = { .file = g_path_get_basename (path),
                                    .source =
                                        g_strdup (eg_camera_feed_info (feeds->pdata[i])->label),
                                    .start_s = NAN,
                                    .last_s = NAN,
                                    .first_pause_s = NAN };
    g_array_append_val (log->cameras, camera);
  }
  return true;
}

static void
note (EgLoggedCamera *camera, EgCameraReport report)
{
  camera->start_s = report.span.start_s;
  camera->last_s = report.span.last_s;
  camera->missed_s = report.span.missed_s;
  camera->first_pause_s = report.span.first_pause_s;
  g_free (camera->failure);
  camera->failure = report.failure;
}

void
eg_take_cameras_follow (const GPtrArray *feeds, double origin_s, EgTakeLog *log)
{
  for (guint i = 0; i < log->cameras->len; i++) {
    eg_camera_feed_set_origin (feeds->pdata[i], origin_s);
    note (entry (log, i), eg_camera_feed_report (feeds->pdata[i]));
  }
}

void
eg_take_cameras_sync (const GPtrArray *feeds)
{
  for (guint i = 0; i < feeds->len; i++)
    eg_camera_feed_sync (feeds->pdata[i]);
}

static bool
is_behind (const EgLoggedCamera *camera, const EgTakeLog *log)
{
  return !camera->failure && !(camera->last_s >= log->duration_s);
}

void
eg_take_cameras_end (const GPtrArray *feeds, EgTakeLog *log)
{
  const double due_s = eg_monotonic_s () + (log->duration_s > 0 ? LONGEST_DELAY_S : 0);
  for (guint i = 0; i < log->cameras->len; i++) {
    EgLoggedCamera *camera = entry (log, i);
    while (is_behind (camera, log) && eg_monotonic_s () < due_s) {
      g_usleep (POLL_US);
      note (camera, eg_camera_feed_report (feeds->pdata[i]));
    }
    note (camera, eg_camera_feed_finish (feeds->pdata[i]));
    if (isnan (camera->start_s) && !camera->failure)
      camera->failure = g_strdup (_ ("it sent no key frame"));
  }
}

void
eg_take_cameras_refine (const char *folder, const EgSettings *settings, EgTakeLog *log,
                        const EgProgress *progress)
{
  const double count = log->cameras->len;
  for (guint i = 0; i < log->cameras->len; i++) {
    EgLoggedCamera *camera = entry (log, i);
    g_autofree char *path = g_build_filename (folder, camera->file, NULL);
    const EgProgress part = eg_progress_part (progress, i / count, (i + 1) / count);
    EgSync sync;
    if (isnan (camera->start_s) || !eg_sync_job (settings, path, &sync, &part, NULL, NULL))
      continue;
    const double shift_s = sync.offset_s - camera->start_s;
    if (fabs (shift_s) > LONGEST_DELAY_S)
      continue;
    camera->start_s += shift_s;
    camera->last_s += shift_s;
    camera->first_pause_s += shift_s;
    camera->is_aligned_by_sound = true;
  }
}

void
eg_take_cameras_place (const EgTakeLog *log, const char *folder, EgSettings *settings)
{
  g_autoptr (GPtrArray) paths = g_ptr_array_new_with_free_func (g_free);
  double starts_s[EG_MAX_LENSES];
  for (guint i = 0; i < log->cameras->len && paths->len < EG_MAX_LENSES; i++)
    if (!isnan (entry (log, i)->start_s)) {
      starts_s[paths->len] = entry (log, i)->start_s;
      g_ptr_array_add (paths, g_build_filename (folder, entry (log, i)->file, NULL));
    }
  if (paths->len > 0)
    eg_background_set_clips (settings, (const char *const *) paths->pdata, starts_s,
                             (int) paths->len);
  if (paths->len < log->cameras->len || !eg_settings_has (settings, EG_SET_BACKGROUND))
    eg_settings_set (settings, EG_SET_RIG, NULL, NULL);
}

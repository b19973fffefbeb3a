#include "eg-take-cameras.h"

#include "eg-background.h"
#include "eg-camera-feed.h"
#include "eg-number.h"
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
eg_take_cameras_refine (const GPtrArray *feeds, const char *folder, const EgSettings *settings,
                        EgTakeLog *log, const EgProgress *progress)
{
  const double count = log->cameras->len;
  for (guint i = 0; i < log->cameras->len; i++) {
    EgLoggedCamera *camera = entry (log, i);
    g_autofree char *path = g_build_filename (folder, camera->file, NULL);
    const EgProgress part = eg_progress_part (progress, i / count, (i + 1) / count);
    EgSync sync;
    if (!eg_camera_feed_info (feeds->pdata[i])->has_sound || isnan (camera->start_s) ||
        !eg_sync_job (settings, path, &sync, &part, NULL, NULL))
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
  for (guint i = 0; i < log->cameras->len; i++) {
    const EgLoggedCamera *camera = entry (log, i);
    if (isnan (camera->start_s))
      continue;
    g_autofree char *path = g_build_filename (folder, camera->file, NULL);
    eg_settings_set (settings, EG_SET_BACKGROUND, path, NULL);
    eg_settings_set (settings, EG_SET_OFFSET, eg_number (eg_round_to (camera->start_s, 6)).text,
                     NULL);
    return;
  }
}

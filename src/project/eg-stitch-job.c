#include "eg-stitch-job.h"

#include "eg-background.h"
#include "eg-camera-sound.h"
#include "eg-footage-still.h"
#include "eg-number.h"
#include "eg-panorama-writer.h"
#include "eg-text.h"
#include "eg-video-job.h"

static const double ALIGNING_SHARE = 0.05;
static const double UNREMARKED_CUT_S = 1;
static const double ROUNDING_S = 1e-3;

typedef struct {
  const EgSettings *settings;
  const char *path;
  const char *options;
  EgFootage *footage;
  EgStitchResult *result;
  GPtrArray *warnings;
} Job;

static bool
write_picture (const Job *job, GError **error)
{
  const EgFootageInfo *info = eg_footage_info (job->footage);
  double time_s = (info->shared_from_s + info->shared_to_s) / 2;
  if (!info->is_still && eg_settings_has (job->settings, EG_SET_AT)) {
    time_s = eg_settings_number (job->settings, EG_SET_AT);
    if (time_s > info->pictures.duration_s)
      return EG_FAIL (error, EG_ERROR_INPUT, _ ("--at is %s s, and the clips end at %s s"),
                      eg_number (time_s).text, eg_number_fixed (info->pictures.duration_s, 2).text);
  }
  job->result->from_s = time_s;
  g_autoptr (cairo_surface_t) panorama =
      eg_footage_still (job->footage, time_s, job->warnings, error);
  return panorama && eg_panorama_write (panorama, job->path, job->options, error);
}

static bool
choose_span (const Job *job, double *from_s, double *to_s, GError **error)
{
  const EgFootageInfo *info = eg_footage_info (job->footage);
  const bool is_uncut = eg_settings_flag (job->settings, EG_SET_UNCUT);
  *from_s = is_uncut ? 0 : info->shared_from_s;
  *to_s = is_uncut ? info->pictures.duration_s : info->shared_to_s;
  if (info->is_still)
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("Still pictures make no video; let the name %s end in .png or .jpg"),
                    job->path);
  if (*to_s <= *from_s)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("One clip ends at %s s, before another starts at %s s; check --clip-starts, "
                       "or give --uncut"),
                    eg_number_fixed (*to_s, 2).text, eg_number_fixed (*from_s, 2).text);
  if (info->pictures.duration_s - (*to_s - *from_s) > UNREMARKED_CUT_S)
    eg_warn (job->warnings,
             _ ("The video has the %s s in which all cameras ran; --uncut keeps all %s s"),
             eg_number_fixed (*to_s - *from_s, 1).text,
             eg_number_fixed (info->pictures.duration_s, 1).text);
  return true;
}

static bool
add_picture (EgVideoWriter *writer, const EgClipPicture *picture, double time_s, GError **error)
{
  EgYuv canvas;
  if (!eg_video_writer_canvas (writer, &canvas, error))
    return false;
  for (int pair = 0; pair < canvas.format.height / 2; pair++)
    eg_yuv_copy_pair (&picture->pixels, pair, &canvas, pair);
  return eg_video_writer_add_picture (writer, time_s, picture->duration_s, error);
}

static bool
write_video (const Job *job, EgEncoding encoding, int highest_order, const EgProgress *progress,
             GError **error)
{
  EgStitchResult *result = job->result;
  double from_s = 0, to_s = 0;
  g_autoptr (EgClip) clip =
      choose_span (job, &from_s, &to_s, error) ? eg_clip_of_footage (job->footage, error) : NULL;
  if (!clip)
    return false;
  EgClipPicture picture;
  eg_clip_start_at (clip, from_s + 0.5 / eg_clip_info (clip)->fps);
  int status = eg_clip_read (clip, &picture, job->warnings, error);
  if (status <= 0)
    return status == 0 &&
           EG_FAIL (error, EG_ERROR_INPUT, _ ("The clips have no picture from %s s on"),
                    eg_number_fixed (from_s, 2).text);
  result->from_s = picture.time_s;

  EgVideoParams params = { encoding, *eg_clip_info (clip), true, .settings = job->options };
  g_autoptr (EgCameraSound) sound =
      eg_camera_sound_open (eg_background_files (job->settings), result->starts_s, result->from_s,
                            highest_order, &params, job->warnings);
  result->sound_channels = params.sound_channels;
  g_autoptr (EgVideoWriter) writer =
      eg_video_writer_open (job->path, &params, job->warnings, error);
  if (!writer)
    return false;
  do {
    const double time_s = picture.time_s - result->from_s;
    result->frames++;
    result->duration_s = time_s + picture.duration_s;
    if (!add_picture (writer, &picture, time_s, error) ||
        (sound && !eg_camera_sound_write (sound, result->duration_s, writer, error)) ||
        !eg_progress_update (progress, fmin (1, result->duration_s / (to_s - from_s)), error))
      return false;
    status = eg_clip_read (clip, &picture, job->warnings, error);
  } while (status > 0 && picture.time_s + picture.duration_s / 2 < to_s - ROUNDING_S);
  eg_clip_stop (clip, job->warnings);
  return status >= 0 && eg_video_writer_commit (writer, error);
}

bool
eg_stitch_job (const EgSettings *settings, const char *path, EgStitchResult *result,
               const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const bool is_picture = eg_panorama_is_writable (path);
  const EgEncoding encoding = eg_video_encoding (settings);
  int highest_order = 0;
  if (!is_picture && !eg_has_extension (path, ".mp4") && !eg_has_extension (path, ".mov"))
    return EG_FAIL (error, EG_ERROR_USAGE,
                    _ ("The name of the panorama %s must end in .png, .jpg, .mp4 or .mov"), path);
  if (!eg_settings_check_output (settings, path, error) ||
      (!is_picture && !eg_video_check (path, &encoding, &highest_order, error)))
    return false;

  const EgProgress aligning = eg_progress_part (progress, 0, ALIGNING_SHARE);
  const EgProgress writing = eg_progress_part (progress, ALIGNING_SHARE, 1);
  g_autoptr (EgFootage) footage = eg_background_footage (settings, &aligning, warnings, error);
  if (!footage || !eg_progress_update (&aligning, 1, error))
    return false;
  const EgFootageInfo *info = eg_footage_info (footage);
  *result = (EgStitchResult){ info->pictures.format.width, info->pictures.format.height,
                              .clip_count = info->is_still ? 0 : info->file_count };
  memcpy (result->starts_s, info->starts_s, sizeof info->starts_s);
  g_autoptr (EgSettings) used = eg_settings_copy (settings);
  eg_settings_keep (used, EG_GROUP_STITCHING);
  g_autofree char *options = eg_settings_to_options (used);
  const Job job = { settings, path, options, footage, result, warnings };
  return is_picture ? write_picture (&job, error)
                    : write_video (&job, encoding, highest_order, &writing, error);
}

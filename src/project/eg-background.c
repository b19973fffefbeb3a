#include "eg-background.h"

#include "eg-clip-starts.h"
#include "eg-footage-still.h"
#include "eg-input.h"
#include "eg-number.h"
#include "eg-output.h"
#include "eg-panorama.h"
#include "eg-text.h"

EgCamera
eg_background_camera (const EgSettings *settings)
{
  const EgVector angles_deg = eg_settings_triple (settings, EG_SET_CAMERA_ROTATION);
  return (EgCamera){ eg_rotation (angles_deg.x, angles_deg.y, angles_deg.z),
                     eg_settings_triple (settings, EG_SET_CAMERA_OFFSET),
                     eg_settings_number (settings, EG_SET_DISTANCE) };
}

EgLayout
eg_background_layout (const EgSettings *settings)
{
  return (EgLayout){ eg_settings_choice (settings, EG_SET_PROJECTION),
                     eg_settings_choice (settings, EG_SET_STEREO),
                     eg_settings_flag (settings, EG_SET_STRETCHED) };
}

static void
set_starts (EgSettings *settings, const double *starts_s, int count)
{
  g_autoptr (GString) list = g_string_new ("0");
  for (int i = 1; i < count; i++)
    g_string_append_printf (list, ",%s",
                            eg_number (eg_round_to (starts_s[i] - starts_s[0], 6)).text);
  eg_settings_set (settings, EG_SET_CLIP_STARTS, count > 1 ? list->str : NULL, NULL);
}

void
eg_background_set_clips (EgSettings *settings, const char *const *paths, const double *starts_s,
                         int count)
{
  g_return_if_fail (count >= 1 && count <= EG_MAX_LENSES);
  const char *list[EG_MAX_LENSES + 1] = { NULL };
  memcpy (list, paths, count * sizeof *paths);
  eg_settings_set_paths (settings, EG_SET_BACKGROUND, list);
  eg_settings_set (settings, EG_SET_OFFSET, eg_number (eg_round_to (starts_s[0], 6)).text, NULL);
  set_starts (settings, starts_s, count);
}

bool
eg_background_has_rig (const EgSettings *settings)
{
  const char *name = eg_settings_text (settings, EG_SET_RIG);
  return name && !g_str_equal (name, EG_NO_RIG_WORD);
}

EgRig *
eg_background_rig (const EgSettings *settings, GError **error)
{
  if (!eg_background_has_rig (settings)) {
    eg_set_error (error, EG_ERROR_USAGE,
                  _ ("Stitching needs --rig: dual-fisheye, ring-8, or a JSON or Hugin file"));
    return NULL;
  }
  EgRig *rig = eg_rig_load (eg_settings_text (settings, EG_SET_RIG), error);
  if (rig)
    rig->distance_m = eg_settings_number (settings, EG_SET_DISTANCE);
  return rig;
}

const char *const *
eg_background_files (const EgSettings *settings)
{
  return eg_settings_has (settings, EG_SET_BACKGROUND)
             ? eg_settings_texts (settings, EG_SET_BACKGROUND)
             : eg_settings_recording (settings);
}

static int
file_count (const EgSettings *settings)
{
  return (int) g_strv_length ((char **) eg_background_files (settings));
}

/* starts_s: [EG_MAX_LENSES], written */
static bool
find_starts (const EgSettings *settings, double *starts_s, bool *is_sure,
             const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const int count = file_count (settings);
  if (count < 1 || count > EG_MAX_LENSES)
    return EG_FAIL (error, EG_ERROR_USAGE, _ ("A rig stitches 1 to %d files, not %d"),
                    EG_MAX_LENSES, count);
  if (!eg_settings_has (settings, EG_SET_CLIP_STARTS))
    return eg_clip_starts_find (eg_background_files (settings), starts_s, is_sure, progress,
                                warnings, error);
  const int given = eg_settings_list (settings, EG_SET_CLIP_STARTS, starts_s);
  *is_sure = true;
  return given == count ||
         EG_FAIL (error, EG_ERROR_USAGE,
                  _ ("--clip-starts needs one time for each file: it has %d, for %d"), given,
                  count);
}

EgFootage *
eg_background_footage (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
                       GError **error)
{
  g_autoptr (EgRig) rig = eg_background_rig (settings, error);
  double starts_s[EG_MAX_LENSES];
  bool is_sure = false;
  if (!rig || !find_starts (settings, starts_s, &is_sure, progress, warnings, error))
    return NULL;
  const int width = eg_settings_has (settings, EG_SET_PANORAMA_WIDTH)
                        ? (int) eg_settings_number (settings, EG_SET_PANORAMA_WIDTH)
                        : 0;
  return eg_footage_open (rig, eg_background_files (settings), starts_s, width, warnings, error);
}

bool
eg_background_check (const EgSettings *settings, GError **error)
{
  const EgCamera camera = eg_background_camera (settings);
  return eg_vector_length (camera.offset_m) < camera.distance_m ||
         EG_FAIL (error, EG_ERROR_USAGE,
                  _ ("--camera-offset is %s m long and the sources are only %s m away; give it in "
                     "metres, or raise --distance"),
                  eg_number_fixed (eg_vector_length (camera.offset_m), 2).text,
                  eg_number (camera.distance_m).text);
}

bool
eg_background_is_meant (const char *path, bool has_other_recording)
{
  static const char *const extensions[] = { ".jpg",  ".jpeg", ".png", ".tif",
                                            ".tiff", ".webp", ".bmp" };
  for (size_t i = 0; i < G_N_ELEMENTS (extensions); i++)
    if (eg_has_extension (path, extensions[i]))
      return true;
  if (!eg_is_clip (path))
    return false;
  if (has_other_recording)
    return true;
  g_autoptr (EgRecording) sound =
      eg_recording_open ((const char *const[]){ path, NULL }, EG_JOIN_AUTO, 0, NULL, NULL);
  return !sound || eg_recording_info (sound)->channels < eg_harmonic_count (1);
}

static const char *
named_path (const EgSettings *settings)
{
  const char *const *recording = eg_settings_recording (settings);
  if (eg_settings_has (settings, EG_SET_BACKGROUND))
    return eg_settings_text (settings, EG_SET_BACKGROUND);
  return recording[0] && !recording[1] && eg_is_clip (recording[0]) ? recording[0] : NULL;
}

const char *
eg_background_path (const EgSettings *settings, GPtrArray *warnings)
{
  const char *path = named_path (settings);
  if (!path || eg_background_has_rig (settings))
    return path;
  if (file_count (settings) > 1)
    eg_warn (warnings, _ ("Of %d backgrounds only %s is shown; choose a --rig to stitch them"),
             file_count (settings), path);
  if (eg_settings_has (settings, EG_SET_BACKGROUND))
    return path;
  const EgLayout layout = eg_background_layout (settings);
  g_autoptr (GError) cause = NULL;
  g_autoptr (EgClip) clip = eg_clip_open (path, &layout, NULL, &cause);
  if (!clip)
    eg_warn (warnings, _ ("The background is plain: %s"), cause->message);
  return clip ? path : NULL;
}

EgClip *
eg_background_open_clip (const EgSettings *settings, const char *path, const EgProgress *progress,
                         GPtrArray *warnings, GError **error)
{
  const EgLayout layout = eg_background_layout (settings);
  if (!eg_background_has_rig (settings))
    return eg_clip_open (path, &layout, warnings, error);
  g_autoptr (EgFootage) footage = eg_background_footage (settings, progress, warnings, error);
  return footage ? eg_clip_of_footage (footage, error) : NULL;
}

cairo_surface_t *
eg_background_read_still (const EgSettings *settings, const char *path, GPtrArray *warnings,
                          GError **error)
{
  const EgLayout layout = eg_background_layout (settings);
  if (!eg_background_has_rig (settings))
    return eg_panorama_read (path, &layout, warnings, error);
  g_autoptr (EgFootage) footage = eg_background_footage (settings, NULL, warnings, error);
  return footage ? eg_footage_still (footage, 0, warnings, error) : NULL;
}

bool
eg_background_align (const EgSettings *settings, const char *clip, EgSync *sync,
                     const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  const double offset_s = eg_settings_number (settings, EG_SET_OFFSET);
  *sync = (EgSync){ .offset_s = isnan (offset_s) ? 0 : offset_s, .confidence = NAN };
  if (isnan (offset_s) && !eg_same_file (clip, eg_settings_recording (settings)[0]) &&
      !eg_sync_job (settings, clip, sync, progress, warnings, error))
    return false;
  if (eg_settings_has (settings, EG_SET_DRIFT)) {
    const double drift_ppm = eg_settings_number (settings, EG_SET_DRIFT);
    /* The sound that matched stays in step. */
    sync->offset_s += 1e-6 * (sync->drift_ppm - drift_ppm) * sync->matched_s;
    sync->drift_ppm = drift_ppm;
    sync->has_drift = true;
  }
  return true;
}

/* A still map gives no wrong number over the wrong picture, so it only warns. */
static cairo_surface_t *
read_from_clip (const EgSettings *settings, const char *path, const EgProgress *progress,
                GPtrArray *warnings, GError **error)
{
  g_autoptr (EgRecording) recording = eg_input_open_files (settings, NULL, error);
  if (!recording)
    return NULL;
  const EgRecordingInfo *info = eg_recording_info (recording);
  const double length_s = (double) info->frames / info->rate_hz;
  double from_s = 0, to_s = length_s;
  eg_settings_span (settings, EG_SET_TRIM, &from_s, &to_s);

  const EgLayout layout = eg_background_layout (settings);
  const bool has_rig = eg_background_has_rig (settings);
  const EgProgress waiting = eg_progress_part (progress, 0, 0);
  g_autoptr (EgFootage) footage =
      has_rig ? eg_background_footage (settings, &waiting, warnings, error) : NULL;
  g_autoptr (EgClip) clip = has_rig ? NULL : eg_clip_open (path, &layout, NULL, error);
  if (!footage && !clip)
    return NULL;
  const EgClipInfo *pictures = footage ? &eg_footage_info (footage)->pictures : eg_clip_info (clip);
  EgSync sync;
  g_autoptr (GError) cause = NULL;
  if (!eg_background_align (settings, path, &sync, progress, warnings, &cause)) {
    if (!eg_progress_update (progress, 1, error))
      return NULL;
    eg_warn (warnings, _ ("The picture may be of another moment: %s"), cause->message);
    sync = (EgSync){ 0 };
  }
  const double time_s =
      ((from_s + fmin (to_s, length_s)) / 2 - sync.offset_s) / eg_sync_pace (&sync);
  if (!cause && (time_s < 0 || time_s > pictures->duration_s))
    eg_warn (warnings,
             _ ("%s does not reach the middle of the map's seconds; its nearest picture is "
                "shown"),
             path);
  return footage ? eg_footage_still (footage, time_s, warnings, error)
                 : eg_clip_still (path, &layout, fmax (0, time_s), warnings, error);
}

bool
eg_background_read (const EgSettings *settings, cairo_surface_t **panorama,
                    const EgProgress *progress, GPtrArray *warnings, GError **error)
{
  if (!eg_background_check (settings, error))
    return false;
  const char *path = eg_background_path (settings, warnings);
  if (!path)
    return true;
  *panorama = eg_is_clip (path) ? read_from_clip (settings, path, progress, warnings, error)
                                : eg_background_read_still (settings, path, warnings, error);
  return *panorama != NULL;
}

void
eg_background_pin (EgSettings *settings, const EgProgress *progress, GPtrArray *warnings)
{
  const char *path = eg_background_path (settings, NULL);
  EgSync sync;
  if (!path || !eg_is_clip (path))
    return;
  const EgProgress waiting = eg_progress_part (progress, 0, 0);
  double starts_s[EG_MAX_LENSES];
  bool is_sure = false;
  if (eg_background_has_rig (settings) && !eg_settings_has (settings, EG_SET_CLIP_STARTS) &&
      find_starts (settings, starts_s, &is_sure, &waiting, warnings, NULL) && is_sure)
    set_starts (settings, starts_s, file_count (settings));
  if (!eg_background_align (settings, path, &sync, progress, warnings, NULL))
    return;
  eg_settings_set (settings, EG_SET_OFFSET, eg_number (sync.offset_s).text, NULL);
  if (sync.has_drift)
    eg_settings_set (settings, EG_SET_DRIFT, eg_number (sync.drift_ppm).text, NULL);
}

static bool
agree_in (const EgSettings *a, const EgSettings *b, const EgSettingId *ids, size_t count)
{
  for (size_t i = 0; i < count; i++)
    if (!eg_settings_agree (a, b, ids[i]))
      return false;
  return true;
}

bool
eg_background_is_same (const EgSettings *a, const EgSettings *b)
{
  static const EgSettingId PLACING[] = { EG_SET_STRETCHED, EG_SET_PROJECTION, EG_SET_STEREO,
                                         EG_SET_RIG };
  static const EgSettingId STITCHING[] = { EG_SET_PANORAMA_WIDTH, EG_SET_DISTANCE,
                                           EG_SET_CLIP_STARTS };
  const char *path = named_path (a);
  if (g_strcmp0 (path, named_path (b)) != 0 ||
      (path && !g_strv_equal (eg_background_files (a), eg_background_files (b))) ||
      !agree_in (a, b, PLACING, G_N_ELEMENTS (PLACING)) ||
      (eg_background_has_rig (a) && !agree_in (a, b, STITCHING, G_N_ELEMENTS (STITCHING))))
    return false;
  if (!path || !eg_is_clip (path))
    return true;
  for (EgSettingId id = 0; id < EG_SETTINGS; id++)
    if ((eg_setting (id)->groups & EG_GROUP_READING || id == EG_SET_OFFSET || id == EG_SET_DRIFT) &&
        !eg_settings_agree (a, b, id))
      return false;
  return g_strv_equal (eg_settings_recording (a), eg_settings_recording (b));
}

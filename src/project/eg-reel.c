#include "eg-reel.h"

#include "eg-background.h"
#include "eg-moment.h"
#include "eg-moving-job.h"
#include "eg-preview.h"

static const double LONGEST_SKIP_S = 1.5; /* beyond that, seeking is quicker than decoding on */
static const double EARLY_FRAMES = 0.05;  /* by which containers round a picture's time */

struct EgReel {
  EgMovingJob *maps;
  double top_db;
  EgSettings *settings;
  cairo_surface_t *still;
  EgAnnotations *annotations;

  /* Of a background that is a clip. */
  char *path;
  EgFootage *footage; /* of a rig, which is fitted once for all seeks */
  EgSync sync;
  EgClipInfo info;
  EgClip *clip;
  bool has_picture;
  EgClipPicture picture;
  EgPreview *preview;
};

EgReel *
eg_reel_new (const EgSettings *settings, const EgProgress *progress, GPtrArray *warnings,
             GError **error)
{
  EgMovingJob *maps = eg_moving_job_new (settings, progress, warnings, error);
  if (!maps)
    return NULL;
  EgReel *reel = g_new (EgReel, 1);
  *reel = (EgReel){ maps, eg_map_result_top_db (eg_moving_job_overall (maps)),
                    .preview = eg_preview_new () };
  return reel;
}

static void
undress (EgReel *reel)
{
  g_clear_pointer (&reel->settings, eg_settings_free);
  g_clear_pointer (&reel->still, cairo_surface_destroy);
  g_clear_pointer (&reel->annotations, eg_annotations_free);
}

static void
close_clip (EgReel *reel)
{
  g_clear_pointer (&reel->clip, eg_clip_free);
  reel->has_picture = false;
}

void
eg_reel_free (EgReel *reel)
{
  undress (reel);
  close_clip (reel);
  g_clear_pointer (&reel->footage, eg_footage_unref);
  g_free (reel->path);
  eg_moving_job_free (reel->maps);
  eg_preview_free (reel->preview);
  g_free (reel);
}

bool
eg_reel_suits_both (const EgSettings *a, const EgSettings *b)
{
  return eg_settings_agree_in (a, b, EG_TAKEN_TO_MAP & ~EG_GROUP_ANNOTATIONS) &&
         eg_settings_agree (a, b, EG_SET_AVERAGE);
}

static bool
open_clip (EgReel *reel, GError **error)
{
  const EgLayout layout = eg_background_layout (reel->settings);
  close_clip (reel);
  reel->clip = reel->footage ? eg_clip_of_footage (reel->footage, error)
                             : eg_clip_open (reel->path, &layout, NULL, error);
  if (reel->clip)
    reel->info = *eg_clip_info (reel->clip);
  return reel->clip != NULL;
}

bool
eg_reel_dress (EgReel *reel, const EgSettings *settings, cairo_surface_t *still,
               EgAnnotations *annotations, GError **error)
{
  const bool keeps_clip = reel->clip && eg_background_is_same (reel->settings, settings);
  undress (reel);
  reel->settings = eg_settings_copy (settings);
  reel->still = cairo_surface_reference (still);
  reel->annotations = eg_annotations_ref (annotations);
  if (keeps_clip)
    return true;
  close_clip (reel);
  g_clear_pointer (&reel->footage, eg_footage_unref);
  g_clear_pointer (&reel->path, g_free);
  const char *path = eg_background_path (settings, NULL);
  if (!path || !eg_is_clip (path))
    return true;
  if (isnan (eg_settings_number (settings, EG_SET_OFFSET)))
    eg_settings_set (reel->settings, EG_SET_OFFSET, "0", NULL);
  if (eg_background_has_rig (settings) &&
      !(reel->footage = eg_background_footage (settings, NULL, NULL, error)))
    return false;
  reel->path = g_strdup (path);
  return eg_background_align (reel->settings, path, &reel->sync, NULL, NULL, error) &&
         open_clip (reel, error);
}

EgReelTimes
eg_reel_times (const EgReel *reel)
{
  const EgMapResult *overall = eg_moving_job_overall (reel->maps);
  return (EgReelTimes){ overall->from_s, overall->to_s,
                        reel->path ? reel->sync.offset_s : overall->from_s,
                        reel->path ? eg_sync_pace (&reel->sync) / reel->info.fps
                                   : 1 / eg_settings_number (reel->settings, EG_SET_FPS) };
}

const EgHealth *
eg_reel_health (const EgReel *reel)
{
  return eg_moving_job_health (reel->maps);
}

/* Returns 1 once the reel has the picture of this time on the clip's clock, 0 if there is none, or
 * −1 with an error. */
static int
reach_picture (EgReel *reel, double time_s, GError **error)
{
  EgClipPicture *picture = &reel->picture;
  if (time_s < 0 || time_s >= reel->info.duration_s)
    return 0;
  if (reel->has_picture &&
      (time_s < picture->time_s || time_s > picture->time_s + picture->duration_s + LONGEST_SKIP_S))
    close_clip (reel);
  if (!reel->clip && !open_clip (reel, error))
    return -1;
  if (!reel->has_picture)
    eg_clip_start_at (reel->clip, time_s);
  int status = 1;
  while (status > 0 && (!reel->has_picture || time_s >= picture->time_s + picture->duration_s))
    reel->has_picture = (status = eg_clip_read (reel->clip, picture, NULL, error)) > 0;
  if (status <= 0)
    close_clip (reel);
  if (status == 0) /* it ends sooner than it says */
    reel->info.duration_s = time_s;
  return status;
}

/* `*panorama` stays NULL where the clip has no picture. */
static bool
read_panorama (EgReel *reel, double time_s, int width, cairo_surface_t **panorama, GError **error)
{
  if (!reel->path) {
    *panorama = cairo_surface_reference (reel->still);
    return true;
  }
  const double clip_s = (time_s - reel->sync.offset_s) / eg_sync_pace (&reel->sync);
  const int status = reach_picture (reel, clip_s + EARLY_FRAMES / reel->info.fps, error);
  if (status > 0)
    *panorama = eg_preview_image (reel->preview, &reel->picture.pixels, width, reel->path, error);
  return status == 0 || *panorama;
}

static GArray *
labels_at (const EgReel *reel, double time_s, double hold_s)
{
  GArray *labels = g_array_new (FALSE, FALSE, sizeof (EgFigureLabel));
  for (int i = 0; i < eg_annotations_count (reel->annotations); i++) {
    const EgAnnotation *item = &eg_annotations_items (reel->annotations)[i];
    if (item->waypoint_count == 0 || item->verdict == EG_REJECTED || time_s < item->begin_s ||
        time_s >= fmax (item->end_s, item->begin_s + hold_s))
      continue;
    const EgFigureLabel label = { eg_annotation_direction (item, time_s), item->text, i };
    g_array_append_val (labels, label);
  }
  return labels;
}

EgFigureContent *
eg_reel_moment (EgReel *reel, double time_s, double hold_s, int width, GError **error)
{
  const EgMapResult *overall = eg_moving_job_overall (reel->maps);
  g_autoptr (cairo_surface_t) panorama = NULL;
  g_autoptr (EgMap) map = NULL;
  if (!read_panorama (reel, time_s, width, &panorama, error) ||
      !eg_moving_job_map (reel->maps, time_s, &map, error))
    return NULL;
  if (map)
    reel->top_db =
        fmax (reel->top_db, eg_level_db (&overall->levels, eg_sphere_map_top (map->power).value));
  g_autoptr (GArray) labels = labels_at (reel, time_s, hold_s);
  return eg_moment_content (overall, reel->settings,
                            &(EgMoment){ .map = map,
                                         .average_s = eg_moving_job_average_s (reel->maps),
                                         .top_db = reel->top_db,
                                         .beam_width_deg = overall->map->beam_width_deg,
                                         .panorama = panorama,
                                         .labels = (const EgFigureLabel *) labels->data,
                                         .label_count = (int) labels->len });
}

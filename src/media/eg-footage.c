#include "eg-footage-private.h"
#include "eg-rig-fit.h"

enum {
  FITTED_MOMENTS = 3, /* so that a passer-by does not bend the seam of a whole clip */
  LEAST_SHRUNK_PIXELS = 16,
};

/* The stitcher interpolates and does not filter, so sources are shrunk to about its fineness. */
static const double MOST_FINENESS = 1.5, SHRUNK_FINENESS = 1.2;

static EgRigSource *
source_at (const EgFootage *footage, guint index)
{
  return &g_array_index (footage->sources, EgRigSource, index);
}

static void
clear (gpointer data)
{
  EgFootage *footage = data;
  for (guint i = 0; i < footage->sources->len; i++)
    av_frame_free (&source_at (footage, i)->still);
  g_array_unref (footage->sources);
  g_clear_pointer (&footage->stitcher, eg_stitcher_free);
  g_strfreev (footage->paths);
}

EgFootage *
eg_footage_ref (EgFootage *footage)
{
  return g_atomic_rc_box_acquire (footage);
}

void
eg_footage_unref (EgFootage *footage)
{
  g_atomic_rc_box_release_full (footage, clear);
}

const EgFootageInfo *
eg_footage_info (const EgFootage *footage)
{
  return &footage->info;
}

static bool
describe (EgFootage *footage, GError **error)
{
  const EgRigSource *first = source_at (footage, 0);
  EgFootageInfo *info = &footage->info;
  info->pictures = first->info;
  info->is_still = first->still != NULL;
  info->shared_to_s = first->info.duration_s;
  for (guint i = 1; i < footage->sources->len; i++) {
    EgRigSource *source = source_at (footage, i);
    if (info->is_still != (source->still != NULL))
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("%s is a still picture and %s a clip; stitch files of one kind"),
                      (info->is_still ? first : source)->path,
                      (info->is_still ? source : first)->path);
    const double end_s = source->start_s + source->info.duration_s;
    info->shared_from_s = fmax (info->shared_from_s, source->start_s);
    info->shared_to_s = fmin (info->shared_to_s, end_s);
    info->pictures.duration_s = fmax (info->pictures.duration_s, end_s);
    source->info.format.matrix = first->info.format.matrix;
  }
  return true;
}

/* pixels: [sources], written; `frames` keeps them */
static bool
read_moment (const EgFootage *footage, double time_s, GPtrArray *frames, EgYuv *pixels,
             GError **error)
{
  for (guint i = 0; i < footage->sources->len; i++) {
    const EgRigSource *source = source_at (footage, i);
    g_autoptr (EgRigTrack) track = eg_rig_track_open (source, error);
    const EgTimedFrame *shown =
        track ? eg_rig_track_reach (track, time_s - source->start_s, error) : NULL;
    if (!shown)
      return false;
    AVFrame *frame = eg_frame_new ();
    g_ptr_array_add (frames, frame);
    if (!eg_frame_check (av_frame_ref (frame, shown->frame), source->path, error))
      return false;
    pixels[i] = eg_frame_pixels (frame, &source->info.format);
  }
  return true;
}

static bool
fit (const EgFootage *footage, EgRig *rig, GPtrArray *warnings, GError **error)
{
  const EgFootageInfo *info = &footage->info;
  const int count = rig->wants_fit && !info->is_still ? FITTED_MOMENTS : 1;
  g_autoptr (GPtrArray) frames = g_ptr_array_new_with_free_func ((GDestroyNotify) eg_frame_free);
  g_autofree EgYuv *all = g_new (EgYuv, (size_t) count * footage->sources->len);
  EgRigMoment moments[FITTED_MOMENTS] = { 0 };
  for (int m = 0; m < count; m++) {
    const double time_s =
        info->shared_from_s + (info->shared_to_s - info->shared_from_s) * (m + 0.5) / count;
    EgYuv *pixels = all + (size_t) m * footage->sources->len;
    if (!read_moment (footage, time_s, frames, pixels, error))
      return false;
    for (guint i = 0; i < footage->sources->len; i++)
      moments[m].pictures[i] = &pixels[i];
  }
  eg_rig_fit (rig, moments, count, warnings);
  return true;
}

static int
shrunk (int pixels, double scale)
{
  return MAX (LEAST_SHRUNK_PIXELS, 2 * (int) lround (pixels * scale / 2));
}

static bool
prepare_stitcher (EgFootage *footage, EgRig *rig, int width, GPtrArray *warnings, GError **error)
{
  const int count = (int) footage->sources->len;
  g_autofree EgYuvFormat *formats = g_new (EgYuvFormat, count);
  for (int i = 0; i < count; i++)
    formats[i] = source_at (footage, i)->info.format;
  if (!eg_rig_arrange (rig, formats, count, error) || !fit (footage, rig, warnings, error))
    return false;
  const double fineness = width > 0 ? (double) eg_rig_natural_width (rig) / width : 1;
  for (int i = 0; fineness > MOST_FINENESS && i < count; i++) {
    formats[i].width = shrunk (formats[i].width, SHRUNK_FINENESS / fineness);
    formats[i].height = shrunk (formats[i].height, SHRUNK_FINENESS / fineness);
    source_at (footage, i)->info.format = formats[i];
  }
  /* Their shape has been checked, and rounding may have changed it since. */
  for (int i = 0; i < rig->lens_count; i++)
    rig->lenses[i].aspect = 0;
  if ((footage->stitcher = eg_stitcher_new (rig, formats, count, width, error)))
    footage->info.pictures.format = *eg_stitcher_format (footage->stitcher);
  return footage->stitcher != NULL;
}

EgFootage *
eg_footage_open (const EgRig *rig, const char *const *paths, const double *starts_s, int width,
                 GPtrArray *warnings, GError **error)
{
  g_return_val_if_fail (paths[0] && g_strv_length ((char **) paths) <= EG_MAX_LENSES, NULL);
  g_autoptr (EgFootage) footage = g_atomic_rc_box_new0 (EgFootage);
  footage->paths = g_strdupv ((char **) paths);
  footage->sources = g_array_new (FALSE, FALSE, sizeof (EgRigSource));
  EgFootageInfo *info = &footage->info;
  for (int i = 0; paths[i]; info->file_count = ++i) {
    info->starts_s[i] = starts_s[i] - starts_s[0];
    if (!eg_rig_sources_find (footage->sources, footage->paths[i], info->starts_s[i], error))
      return NULL;
  }
  g_autoptr (EgRig) suited = g_memdup2 (rig, sizeof *rig);
  return describe (footage, error) && prepare_stitcher (footage, suited, width, warnings, error)
             ? g_steal_pointer (&footage)
             : NULL;
}

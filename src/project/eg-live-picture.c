#include "eg-live-picture.h"

#include "eg-background.h"
#include "eg-camera-feed.h"
#include "eg-live-stitch.h"
#include "eg-preview.h"
#include "eg-reshaper.h"

typedef struct {
  AVFrame *frame; /* the newest, or NULL while it has none */
  EgYuv pixels;
} Shown;

struct EgLivePicture {
  GPtrArray *cameras;
  int count; /* of those that are shown */
  Shown shown[EG_MAX_LENSES];
  GPtrArray *lasting; /* warnings */
  GPtrArray *doubts;  /* about the latest image */

  EgLiveStitch *stitch; /* with a rig; else the next three */
  EgLayout layout;
  EgYuvFormat format; /* of the pictures that the reshaper is for */
  EgReshaper *reshaper;

  EgPreview *preview;
  cairo_surface_t *image;
};

static bool
prepare (EgLivePicture *picture, const EgSettings *settings, GError **error)
{
  const char *still = eg_settings_text (settings, EG_SET_BACKGROUND);
  if (picture->cameras->len == 0)
    return !still ||
           (picture->image = eg_background_read_still (settings, still, picture->lasting, error));
  if (!eg_background_has_rig (settings)) {
    picture->count = 1;
    return true;
  }
  g_autoptr (EgRig) rig = eg_background_rig (settings, error);
  if (!rig)
    return false;
  picture->stitch = eg_live_stitch_new (rig);
  picture->count = (int) MIN (picture->cameras->len, EG_MAX_LENSES);
  return true;
}

EgLivePicture *
eg_live_picture_new (const EgSettings *settings, GPtrArray *cameras)
{
  EgLivePicture *picture = g_new (EgLivePicture, 1);
  *picture = (EgLivePicture){ .cameras = g_ptr_array_ref (cameras),
                              .lasting = eg_warnings_new (),
                              .doubts = eg_warnings_new (),
                              .layout = eg_background_layout (settings),
                              .preview = eg_preview_new () };
  g_autoptr (GError) cause = NULL;
  if (!prepare (picture, settings, &cause))
    eg_warn (picture->lasting, "%s", cause->message);
  return picture;
}

void
eg_live_picture_free (EgLivePicture *picture)
{
  for (int i = 0; i < picture->count; i++)
    av_frame_free (&picture->shown[i].frame);
  g_ptr_array_unref (picture->cameras);
  g_ptr_array_unref (picture->lasting);
  g_ptr_array_unref (picture->doubts);
  g_clear_pointer (&picture->stitch, eg_live_stitch_free);
  g_clear_pointer (&picture->reshaper, eg_reshaper_free);
  eg_preview_free (picture->preview);
  cairo_surface_destroy (picture->image);
  g_free (picture);
}

/* Returns whether it has changed. A lost camera's last picture must not pass for a live one. */
static bool
fetch (EgLivePicture *picture, int index, int width)
{
  EgCameraFeed *feed = picture->cameras->pdata[index];
  Shown *shown = &picture->shown[index];
  g_autofree char *trouble = eg_camera_feed_trouble (feed);
  g_autoptr (GError) cause = NULL;
  AVFrame *frame = NULL;
  EgYuvFormat format;
  if (!trouble && eg_camera_feed_preview (feed, picture->count > 1 ? width / 2 : width, &frame,
                                          &format, &cause) == 0)
    return false;
  if (cause)
    eg_warn (picture->lasting, _ ("Camera %d cannot be shown: %s"), index + 1, cause->message);
  const bool has_changed = frame || shown->frame;
  av_frame_free (&shown->frame);
  *shown =
      (Shown){ frame, frame ? eg_frame_pixels (frame, &format) : (EgYuv){ .planes = { NULL } } };
  return has_changed;
}

static const EgYuv *
stitched (EgLivePicture *picture, int width)
{
  const EgYuv *pictures[EG_MAX_LENSES];
  for (int i = 0; i < picture->count; i++)
    pictures[i] = picture->shown[i].frame ? &picture->shown[i].pixels : NULL;
  g_ptr_array_set_size (picture->doubts, 0);
  return eg_live_stitch_run (picture->stitch, pictures, picture->count, width, picture->doubts);
}

static const EgYuv *
reshaped (EgLivePicture *picture, const char *name, GError **error)
{
  Shown *shown = &picture->shown[0];
  const EgYuvFormat format = shown->pixels.format;
  if (!shown->frame)
    return NULL;
  if (!eg_yuv_formats_equal (&format, &picture->format)) {
    const EgLayoutTags tags = { .width = format.width, .height = format.height, .pixel_aspect = 1 };
    g_ptr_array_set_size (picture->doubts, 0);
    const EgPlacement placement = eg_layout_place (&picture->layout, &tags, name, picture->doubts);
    g_clear_pointer (&picture->reshaper, eg_reshaper_free);
    picture->reshaper = eg_reshaper_new (shown->frame, (EgTurn){ 0 }, &placement);
    picture->format = format;
  }
  if (!eg_frame_check (eg_reshaper_run (picture->reshaper, shown->frame), name, error))
    return NULL;
  shown->pixels = eg_frame_pixels (shown->frame, eg_reshaper_format (picture->reshaper));
  return &shown->pixels;
}

static void
renew (EgLivePicture *picture, int width)
{
  const char *name = _ ("The live picture");
  g_autoptr (GError) cause = NULL;
  const EgYuv *panorama =
      picture->stitch ? stitched (picture, width) : reshaped (picture, name, &cause);
  cairo_surface_destroy (picture->image);
  picture->image =
      panorama ? eg_preview_image (picture->preview, panorama, width, name, &cause) : NULL;
  if (cause)
    eg_warn (picture->doubts, "%s", cause->message);
}

cairo_surface_t *
eg_live_picture_now (EgLivePicture *picture, int width, GPtrArray *warnings)
{
  bool has_changed = false;
  for (int i = 0; i < picture->count; i++)
    has_changed |= fetch (picture, i, width);
  if (has_changed)
    renew (picture, width);
  eg_warn_all (warnings, picture->lasting);
  eg_warn_all (warnings, picture->doubts);
  return picture->image;
}

#include "eg-live-picture.h"

#include "eg-background.h"
#include "eg-camera-feed.h"
#include "eg-panorama.h"
#include "eg-preview.h"
#include "eg-reshaper.h"

struct EgLivePicture {
  GPtrArray *cameras;
  EgLayout layout;
  GPtrArray *warnings; /* that last */
  EgPreview *preview;
  EgYuvFormat format; /* of the pictures that the reshaper is for */
  EgReshaper *reshaper;
  cairo_surface_t *image;
};

EgLivePicture *
eg_live_picture_new (const EgSettings *settings, GPtrArray *cameras)
{
  EgLivePicture *picture = g_new (EgLivePicture, 1);
  *picture = (EgLivePicture){ .cameras = g_ptr_array_ref (cameras),
                              .layout = eg_background_layout (settings),
                              .warnings = eg_warnings_new (),
                              .preview = eg_preview_new () };
  const char *still = cameras->len == 0 ? eg_settings_text (settings, EG_SET_BACKGROUND) : NULL;
  g_autoptr (GError) cause = NULL;
  if (still &&
      !(picture->image = eg_panorama_read (still, &picture->layout, picture->warnings, &cause)))
    eg_warn (picture->warnings, "%s", cause->message);
  return picture;
}

void
eg_live_picture_free (EgLivePicture *picture)
{
  g_ptr_array_unref (picture->cameras);
  g_ptr_array_unref (picture->warnings);
  eg_preview_free (picture->preview);
  g_clear_pointer (&picture->reshaper, eg_reshaper_free);
  cairo_surface_destroy (picture->image);
  g_free (picture);
}

static bool
reshape (EgLivePicture *picture, AVFrame *frame, const EgYuvFormat *format, GError **error)
{
  const char *name = _ ("The camera’s picture");
  if (!eg_yuv_formats_equal (format, &picture->format)) {
    const EgLayoutTags tags = { .width = format->width,
                                .height = format->height,
                                .pixel_aspect = 1 };
    g_ptr_array_set_size (picture->warnings, 0);
    const EgPlacement placement =
        eg_layout_place (&picture->layout, &tags, name, picture->warnings);
    g_clear_pointer (&picture->reshaper, eg_reshaper_free);
    picture->reshaper = eg_reshaper_new (frame, (EgTurn){ 0 }, &placement);
    picture->format = *format;
  }
  return eg_frame_check (eg_reshaper_run (picture->reshaper, frame), name, error);
}

static bool
renew (EgLivePicture *picture, int width, GError **error)
{
  g_autoptr (AVFrame) frame = NULL;
  EgYuvFormat format;
  const int status =
      eg_camera_feed_preview (picture->cameras->pdata[0], width, &frame, &format, error);
  if (status <= 0 || !reshape (picture, frame, &format, error))
    return status == 0;
  const EgYuv pixels = eg_frame_pixels (frame, eg_reshaper_format (picture->reshaper));
  cairo_surface_destroy (picture->image);
  picture->image =
      eg_preview_image (picture->preview, &pixels, width, _ ("The camera’s picture"), error);
  return picture->image != NULL;
}

cairo_surface_t *
eg_live_picture_now (EgLivePicture *picture, int width, GPtrArray *warnings)
{
  g_autoptr (GError) cause = NULL;
  if (picture->cameras->len > 0 && !renew (picture, width, &cause))
    eg_warn (picture->warnings, _ ("The live picture cannot be shown: %s"), cause->message);
  eg_warn_all (warnings, picture->warnings);
  return picture->image;
}

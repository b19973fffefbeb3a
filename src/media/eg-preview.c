#include "eg-preview.h"

#include <libswscale/swscale.h>

#include "eg-frames.h"
#include "eg-image.h"

enum {
  UNIT = 1 << 16 /* of libswscale's contrast and saturation */
};

struct EgPreview {
  struct SwsContext *scaler; /* or NULL */
  EgYuvFormat format;
  int width;
};

EgPreview *
eg_preview_new (void)
{
  return g_new0 (EgPreview, 1);
}

void
eg_preview_free (EgPreview *preview)
{
  sws_freeContext (preview->scaler);
  g_free (preview);
}

static void
prepare (EgPreview *preview, const EgYuvFormat *format, int width)
{
  static const int MATRICES[] = {
    [EG_YUV_BT709] = SWS_CS_ITU709, [EG_YUV_BT601] = SWS_CS_ITU601, [EG_YUV_BT2020] = SWS_CS_BT2020
  };
  sws_freeContext (preview->scaler);
  *preview = (EgPreview){ sws_getContext (format->width, format->height,
                                          eg_frame_pixel_format (format), width, width / 2,
                                          AV_PIX_FMT_RGB32, SWS_BILINEAR, NULL, NULL, NULL),
                          *format, width };
  const int *matrix = sws_getCoefficients (MATRICES[format->matrix]);
  if (preview->scaler)
    sws_setColorspaceDetails (preview->scaler, matrix, format->is_full_range, matrix, 1, 0, UNIT,
                              UNIT);
}

cairo_surface_t *
eg_preview_image (EgPreview *preview, const EgYuv *picture, int width, const char *path,
                  GError **error)
{
  if (!preview->scaler || width != preview->width ||
      !eg_yuv_formats_equal (&picture->format, &preview->format))
    prepare (preview, &picture->format, width);
  g_autoptr (cairo_surface_t) image = eg_image_new (width, width / 2);
  const guint8 *const from[4] = { picture->planes[0], picture->planes[1], picture->planes[2] };
  const int from_strides[4] = { picture->strides[0], picture->strides[1], picture->strides[2] };
  guint8 *const to[4] = { cairo_image_surface_get_data (image) };
  const int to_strides[4] = { cairo_image_surface_get_stride (image) };
  const int status = preview->scaler ? sws_scale (preview->scaler, from, from_strides, 0,
                                                  picture->format.height, to, to_strides)
                                     : AVERROR (EINVAL);
  cairo_surface_mark_dirty (image);
  return eg_frame_check (status, path, error) ? g_steal_pointer (&image) : NULL;
}

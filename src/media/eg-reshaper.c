#include "eg-reshaper.h"

#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>
#include <math.h>

enum {
  /* Players take untagged clips beyond these for BT.709, and others for BT.601. */
  MOST_SD_COLUMNS = 1279,
  MOST_SD_ROWS = 576,
};

typedef struct {
  int left;
  int top;
  int width;
  int height;
} Rectangle;

struct EgReshaper {
  EgTurn turn;
  EgPlacement placement;
  EgYuvFormat first;  /* as stored */
  EgYuvFormat format; /* of the panoramas */
  Rectangle eye;      /* in them */
  AVBufferPool *pool; /* if that leaves black bands */

  /* What the filter, which is NULL if there is nothing to do, was made for. */
  EgYuvFormat source;
  enum AVPixelFormat source_pixels;
  EgFrameFilter *filter;
};

/* Whether the picture has no YUV range and matrix of its own. */
static bool
is_rgb (const AVFrame *frame)
{
  return av_pix_fmt_desc_get (frame->format)->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

static EgYuvMatrix
matrix_of (const AVFrame *frame, EgYuvMatrix untagged)
{
  switch (frame->colorspace) {
  case AVCOL_SPC_BT709:
  case AVCOL_SPC_SMPTE240M:
    return EG_YUV_BT709;
  case AVCOL_SPC_BT470BG:
  case AVCOL_SPC_SMPTE170M:
  case AVCOL_SPC_FCC:
    return EG_YUV_BT601;
  case AVCOL_SPC_BT2020_NCL:
  case AVCOL_SPC_BT2020_CL:
    return EG_YUV_BT2020;
  default:
    return untagged;
  }
}

static EgYuvFormat
stored_format (const AVFrame *frame, EgYuvMatrix untagged)
{
  const AVPixFmtDescriptor *pixels = av_pix_fmt_desc_get (frame->format);
  const bool is_full =
      frame->color_range == AVCOL_RANGE_JPEG || g_str_has_prefix (pixels->name, "yuvj");
  return (EgYuvFormat){ frame->width, frame->height, pixels->comp[0].depth > 8 ? 10 : 8,
                        is_full && !is_rgb (frame),
                        is_rgb (frame) ? EG_YUV_BT709 : matrix_of (frame, untagged) };
}

static int
even (double pixels)
{
  return 2 * lround (pixels / 2);
}

EgReshaper *
eg_reshaper_new (const AVFrame *first, EgTurn turn, const EgPlacement *placement)
{
  EgReshaper *reshaper = g_new0 (EgReshaper, 1);
  const bool is_sd = first->width <= MOST_SD_COLUMNS && first->height <= MOST_SD_ROWS;
  reshaper->turn = turn;
  reshaper->placement = *placement;
  reshaper->first = reshaper->format = stored_format (first, is_sd ? EG_YUV_BT601 : EG_YUV_BT709);

  EgYuvFormat *format = &reshaper->format;
  const bool keeps_size =
      placement->is_panorama && placement->eye_width % 2 == 0 && placement->eye_height % 2 == 0;
  format->height = keeps_size ? placement->eye_height : even (placement->columns / 2);
  format->width = keeps_size ? placement->eye_width : 2 * format->height;

  const EgPanoramaArea area = placement->area;
  Rectangle *eye = &reshaper->eye;
  eye->width = MAX (2, even (area.width * format->width));
  eye->height = MAX (2, even (area.height * format->height));
  eye->left = even (area.left * format->width) % format->width;
  eye->top = MIN (even (area.top * format->height), format->height - eye->height);
  if (eye->left > 0 || eye->width < format->width || eye->height < format->height)
    reshaper->pool = eg_frame_pool_new (format);
  return reshaper;
}

void
eg_reshaper_free (EgReshaper *reshaper)
{
  g_clear_pointer (&reshaper->filter, eg_frame_filter_free);
  av_buffer_pool_uninit (&reshaper->pool);
  g_free (reshaper);
}

const EgYuvFormat *
eg_reshaper_format (const EgReshaper *reshaper)
{
  return &reshaper->format;
}

static void
append_colours (GString *chain, const char *side, const EgYuvFormat *format)
{
  static const char *const MATRICES[] = {
    [EG_YUV_BT709] = "bt709", [EG_YUV_BT601] = "smpte170m", [EG_YUV_BT2020] = "bt2020"
  };
  if (format)
    g_string_append_printf (chain, ":%s_range=%s:%s_color_matrix=%s", side,
                            format->is_full_range ? "full" : "limited", side,
                            MATRICES[format->matrix]);
}

char *
eg_scale_chain (const EgYuvFormat *from, const EgYuvFormat *to, int width, int height)
{
  GString *chain = g_string_new (NULL);
  /* To and from RGB, the faster arithmetic is off by a level or two. */
  g_string_printf (chain, "scale=%d:%d:flags=bicubic%s", width, height,
                   from && to ? "" : "+accurate_rnd+full_chroma_int+full_chroma_inp");
  append_colours (chain, "in", from);
  append_colours (chain, "out", to);
  if (to)
    g_string_append_printf (chain, ",format=%s", av_get_pix_fmt_name (eg_frame_pixel_format (to)));
  return g_string_free (chain, FALSE);
}

static void
add_turn (GPtrArray *steps, EgTurn turn)
{
  if (turn.transposes)
    g_ptr_array_add (steps, g_strdup ("transpose=cclock_flip"));
  /* Without the copy, the rows' stride would be negative. */
  if (turn.mirrors_down)
    g_ptr_array_add (steps, g_strdup ("vflip,copy"));
  if (turn.mirrors_across)
    g_ptr_array_add (steps, g_strdup ("hflip"));
}

/* A frame of a new size is taken to show what the first one did. */
static char *
chain_for (const EgReshaper *reshaper, const AVFrame *frame)
{
  g_autoptr (GPtrArray) steps = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  const EgYuvFormat *first = &reshaper->first;
  const EgPlacement *placement = &reshaper->placement;
  const Rectangle *eye = &reshaper->eye;
  if (frame->format != eg_frame_pixel_format (first) ||
      !eg_yuv_formats_equal (&reshaper->source, first))
    g_ptr_array_add (steps, eg_scale_chain (is_rgb (frame) ? NULL : &reshaper->source, first,
                                            first->width, first->height));
  add_turn (steps, reshaper->turn);
  const bool is_equirect = placement->projection == EG_PROJECTION_EQUIRECT;
  if (!is_equirect || placement->eye_width * placement->eye_height < first->width * first->height)
    g_ptr_array_add (steps, eg_placement_chain (placement, reshaper->format.height));
  if (is_equirect && (placement->eye_width != eye->width || placement->eye_height != eye->height))
    g_ptr_array_add (steps, eg_scale_chain (first, first, eye->width, eye->height));
  return steps->len > 0 ? g_strjoinv (",", (char **) steps->pdata) : NULL;
}

static int
prepare_filter (EgReshaper *reshaper, AVFrame *frame)
{
  const EgYuvFormat source = stored_format (frame, reshaper->first.matrix);
  /* The same pixels under an older name. */
  if (frame->format == AV_PIX_FMT_YUVJ420P)
    frame->format = AV_PIX_FMT_YUV420P;
  if (!is_rgb (frame)) {
    frame->color_range = eg_frame_range (&source);
    frame->colorspace = eg_frame_matrix (&source);
  }
  if (eg_yuv_formats_equal (&source, &reshaper->source) && frame->format == reshaper->source_pixels)
    return 0;
  reshaper->source = source;
  g_clear_pointer (&reshaper->filter, eg_frame_filter_free);
  g_autofree char *chain = chain_for (reshaper, frame);
  const int status = chain ? eg_frame_filter_open (&reshaper->filter, frame, chain) : 0;
  /* A filter that did not open must not pass for that of the next frame. */
  reshaper->source_pixels = status < 0 ? AV_PIX_FMT_NONE : frame->format;
  return status;
}

/* Copies `width` columns of the eye, starting at `from`, to column `to` of the panorama. */
static void
copy_columns (const EgReshaper *reshaper, const AVFrame *eye, int from, int width,
              AVFrame *panorama, int to)
{
  const int bytes = reshaper->format.bits > 8 ? 2 : 1;
  for (int plane = 0; plane < 3; plane++) {
    const int shift = plane > 0, stride = panorama->linesize[plane];
    guint8 *row = panorama->data[plane] + (reshaper->eye.top >> shift) * stride;
    av_image_copy_plane (row + (to >> shift) * bytes, stride,
                         eye->data[plane] + (from >> shift) * bytes, eye->linesize[plane],
                         (width >> shift) * bytes, eye->height >> shift);
  }
}

/* The `pad` filter neither wraps around nor, in every version, knows the black of full range. */
static int
add_bands (EgReshaper *reshaper, AVFrame *frame)
{
  g_autoptr (AVFrame) panorama = eg_frame_new ();
  int status = eg_frame_from_pool (panorama, reshaper->pool, &reshaper->format);
  const ptrdiff_t strides[4] = { panorama->linesize[0], panorama->linesize[1],
                                 panorama->linesize[2] };
  if (status >= 0)
    status = av_image_fill_black (panorama->data, strides, panorama->format, panorama->color_range,
                                  panorama->width, panorama->height);
  if (status < 0)
    return status;
  const int before_edge = MIN (frame->width, panorama->width - reshaper->eye.left);
  copy_columns (reshaper, frame, 0, before_edge, panorama, reshaper->eye.left);
  copy_columns (reshaper, frame, before_edge, frame->width - before_edge, panorama, 0);
  av_frame_unref (frame);
  av_frame_move_ref (frame, panorama);
  return 0;
}

int
eg_reshaper_run (EgReshaper *reshaper, AVFrame *frame)
{
  int status = prepare_filter (reshaper, frame);
  if (status >= 0 && reshaper->filter)
    status = eg_frame_filter_run (reshaper->filter, frame);
  return status >= 0 && reshaper->pool ? add_bands (reshaper, frame) : status;
}

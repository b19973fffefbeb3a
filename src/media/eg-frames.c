#include "eg-frames.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/imgutils.h>

#include "eg-parallel.h"
#include "eg-still.h"

enum {
  ROW_ALIGNMENT_BYTES = 64
};

struct EgFrameFilter {
  AVFilterGraph *graph;
  AVFilterContext *source;
  AVFilterContext *sink;
};

AVFrame *
eg_frame_new (void)
{
  AVFrame *frame = av_frame_alloc ();
  if (!frame)
    g_error ("Out of memory");
  return frame;
}

enum AVPixelFormat
eg_frame_pixel_format (const EgYuvFormat *format)
{
  return format->bits > 8 ? AV_PIX_FMT_YUV420P10 : AV_PIX_FMT_YUV420P;
}

enum AVColorSpace
eg_frame_matrix (const EgYuvFormat *format)
{
  static const enum AVColorSpace MATRICES[] = { [EG_YUV_BT709] = AVCOL_SPC_BT709,
                                                [EG_YUV_BT601] = AVCOL_SPC_SMPTE170M,
                                                [EG_YUV_BT2020] = AVCOL_SPC_BT2020_NCL };
  return MATRICES[format->matrix];
}

enum AVColorRange
eg_frame_range (const EgYuvFormat *format)
{
  return format->is_full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
}

EgYuv
eg_frame_pixels (const AVFrame *frame, const EgYuvFormat *format)
{
  return (EgYuv){ *format,
                  { frame->data[0], frame->data[1], frame->data[2] },
                  { frame->linesize[0], frame->linesize[1], frame->linesize[2] } };
}

void
eg_frame_describe (AVFrame *frame, const EgYuvFormat *format)
{
  frame->width = format->width;
  frame->height = format->height;
  frame->format = eg_frame_pixel_format (format);
  frame->colorspace = eg_frame_matrix (format);
  frame->color_range = eg_frame_range (format);
}

AVBufferPool *
eg_frame_pool_new (const EgYuvFormat *format)
{
  const int bytes = av_image_get_buffer_size (eg_frame_pixel_format (format), format->width,
                                              format->height, ROW_ALIGNMENT_BYTES);
  /* Vector code reads a little past the last row. */
  return bytes < 0 ? NULL : av_buffer_pool_init ((size_t) bytes + ROW_ALIGNMENT_BYTES, NULL);
}

int
eg_frame_from_pool (AVFrame *frame, AVBufferPool *pool, const EgYuvFormat *format)
{
  frame->buf[0] = pool ? av_buffer_pool_get (pool) : NULL;
  if (!frame->buf[0])
    return AVERROR (ENOMEM);
  eg_frame_describe (frame, format);
  return av_image_fill_arrays (frame->data, frame->linesize, frame->buf[0]->data, frame->format,
                               frame->width, frame->height, ROW_ALIGNMENT_BYTES);
}

int
eg_frame_filter_open (EgFrameFilter **filter, const AVFrame *like, const char *chain)
{
  EgFrameFilter *made = *filter = g_new0 (EgFrameFilter, 1);
  made->graph = avfilter_graph_alloc ();
  if (!made->graph)
    return AVERROR (ENOMEM);
  made->graph->nb_threads = eg_parallel_threads ();
  g_autoptr (GString) text = g_string_new (NULL);
  g_string_printf (text, "buffer@in=video_size=%dx%d:pix_fmt=%d:time_base=1/1", like->width,
                   like->height, like->format);
#if LIBAVFILTER_VERSION_MAJOR >= 10
  g_string_append_printf (text, ":colorspace=%d:range=%d", like->colorspace, like->color_range);
#endif
  g_string_append_printf (text, ",%s,buffersink@out", chain);
  const int status = avfilter_graph_parse_ptr (made->graph, text->str, NULL, NULL, NULL);
  if (status < 0)
    return status;
  made->source = avfilter_graph_get_filter (made->graph, "buffer@in");
  made->sink = avfilter_graph_get_filter (made->graph, "buffersink@out");
  return made->source && made->sink ? avfilter_graph_config (made->graph, NULL) : AVERROR_BUG;
}

int
eg_frame_filter_run (EgFrameFilter *filter, AVFrame *frame)
{
  const int status = av_buffersrc_add_frame (filter->source, frame);
  return status < 0 ? status : av_buffersink_get_frame (filter->sink, frame);
}

void
eg_frame_filter_free (EgFrameFilter *filter)
{
  avfilter_graph_free (&filter->graph);
  g_free (filter);
}

static int
filter_once (AVFrame *frame, const char *chain)
{
  g_autoptr (EgFrameFilter) filter = NULL;
  const int status = eg_frame_filter_open (&filter, frame, chain);
  return status < 0 ? status : eg_frame_filter_run (filter, frame);
}

int
eg_frame_from_image (AVFrame *frame, cairo_surface_t *image, const char *chain)
{
  frame->format = AV_PIX_FMT_0RGB32;
  frame->width = cairo_image_surface_get_width (image);
  frame->height = cairo_image_surface_get_height (image);
  const int status = av_frame_get_buffer (frame, 0);
  if (status < 0)
    return status;
  cairo_surface_flush (image);
  av_image_copy_plane (frame->data[0], frame->linesize[0], cairo_image_surface_get_data (image),
                       cairo_image_surface_get_stride (image), 4 * frame->width, frame->height);
  return filter_once (frame, chain);
}

cairo_surface_t *
eg_frame_to_image (AVFrame *frame, const char *chain, const char *path, GError **error)
{
  g_autofree char *to_rgb = g_strdup_printf ("%s,format=%d", chain, AV_PIX_FMT_RGB32);
  if (!eg_frame_check (filter_once (frame, to_rgb), path, error))
    return NULL;
  cairo_surface_t *image = eg_still_new (frame->width, frame->height, path, error);
  if (!image)
    return NULL;
  av_image_copy_plane (cairo_image_surface_get_data (image), cairo_image_surface_get_stride (image),
                       frame->data[0], frame->linesize[0], 4 * frame->width, frame->height);
  cairo_surface_mark_dirty (image);
  return image;
}

bool
eg_frame_check (int status, const char *path, GError **error)
{
  return status >= 0 || EG_FAIL (error, EG_ERROR_INPUT, _ ("Cannot convert the pictures of %s: %s"),
                                 path, av_err2str (status));
}

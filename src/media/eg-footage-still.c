#include "eg-footage-still.h"

#include "eg-footage-private.h"
#include "eg-footage-reader.h"
#include "eg-reshaper.h"

cairo_surface_t *
eg_footage_still (EgFootage *footage, double time_s, GPtrArray *warnings, GError **error)
{
  g_autoptr (EgFootageReader) reader = eg_footage_reader_open (footage, error);
  if (!reader)
    return NULL;
  const EgFootageInfo *info = &footage->info;
  if ((time_s < 0 || time_s > info->pictures.duration_s) && info->shared_to_s > info->shared_from_s)
    time_s = time_s < 0 ? info->shared_from_s : info->shared_to_s - 0.5 / info->pictures.fps;
  EgTimedFrame picture;
  eg_footage_reader_seek (reader, time_s);
  if (eg_footage_reader_read (reader, &picture, error) <= 0)
    return NULL;
  eg_footage_reader_warn (reader, INFINITY, warnings);
  g_autoptr (AVFrame) frame = picture.frame;
  const EgYuvFormat *format = &footage->info.pictures.format;
  g_autofree char *chain = eg_scale_chain (format, NULL, format->width, format->height);
  return eg_frame_to_image (frame, chain, footage->paths[0], error);
}

#include "eg-footage-reader.h"

#include "eg-footage-private.h"
#include "eg-number.h"
#include "eg-parallel.h"

/* A camera's first and last picture stand in for this long, lest a late start flash black. */
static const double HELD_S = 0.25;
static const double ROUNDING_S = 1e-6;

typedef struct {
  const EgRigSource *source;
  EgRigTrack *track;
  const EgTimedFrame *shown; /* NULL after a failure */
  EgYuv pixels;
  GError *failure;
  double missed_s; /* the first time at which it had no picture, or NAN */
} Camera;

struct EgFootageReader {
  EgFootage *footage;
  AVBufferPool *pool;
  double time_s; /* of the next panorama */
  bool has_read;
  int count;
  Camera cameras[EG_MAX_LENSES];
};

EgFootageReader *
eg_footage_reader_open (EgFootage *footage, GError **error)
{
  g_autoptr (EgFootageReader) reader = g_new0 (EgFootageReader, 1);
  reader->footage = eg_footage_ref (footage);
  reader->pool = eg_frame_pool_new (&footage->info.pictures.format);
  for (; reader->count < (int) footage->sources->len; reader->count++) {
    const EgRigSource *source = &g_array_index (footage->sources, EgRigSource, reader->count);
    EgRigTrack *track = eg_rig_track_open (source, error);
    if (!track)
      return NULL;
    reader->cameras[reader->count] = (Camera){ source, track, .missed_s = NAN };
  }
  return g_steal_pointer (&reader);
}

void
eg_footage_reader_free (EgFootageReader *reader)
{
  for (int i = 0; i < reader->count; i++) {
    eg_rig_track_free (reader->cameras[i].track);
    g_clear_error (&reader->cameras[i].failure);
  }
  av_buffer_pool_uninit (&reader->pool);
  eg_footage_unref (reader->footage);
  g_free (reader);
}

void
eg_footage_reader_seek (EgFootageReader *reader, double time_s)
{
  const EgFootageInfo *info = &reader->footage->info;
  if (!info->is_still)
    reader->time_s = fmax (0, fmin (time_s, info->pictures.duration_s - 0.5 / info->pictures.fps));
}

/* Half a picture later, the one that shows is the one that started nearest to the moment. */
static double
own_time_s (const EgFootageReader *reader, const Camera *camera)
{
  const EgRigSource *source = camera->source;
  return source->still ? 0 : reader->time_s - source->start_s + 0.5 / source->info.fps;
}

static void
follow (int index, gpointer user_data)
{
  EgFootageReader *reader = user_data;
  Camera *camera = &reader->cameras[index + 1];
  camera->shown = eg_rig_track_reach (camera->track, own_time_s (reader, camera), &camera->failure);
}

static double
end_s (const EgTimedFrame *picture)
{
  return picture->time_s + picture->duration_s;
}

/* Returns 1 once all cameras are at the next moment, 0 if all have ended, or -1 with an error. */
static int
reach_moment (EgFootageReader *reader, double *duration_s, GError **error)
{
  Camera *first = &reader->cameras[0];
  if (!(first->shown = eg_rig_track_reach (first->track, reader->time_s, error)))
    return -1;
  bool runs = end_s (first->shown) > reader->time_s + ROUNDING_S;
  *duration_s = runs ? first->shown->duration_s : 1 / first->source->info.fps;
  if (runs)
    reader->time_s = first->shown->time_s;
  eg_parallel_for (reader->count - 1, follow, reader);
  for (int i = 1; i < reader->count; i++) {
    const Camera *camera = &reader->cameras[i];
    if (!camera->shown) {
      g_propagate_error (error, g_error_copy (camera->failure));
      return -1;
    }
    runs |= end_s (camera->shown) > own_time_s (reader, camera);
  }
  return runs || !reader->has_read;
}

int
eg_footage_reader_read (EgFootageReader *reader, EgTimedFrame *picture, GError **error)
{
  double duration_s = 0;
  const int status = reach_moment (reader, &duration_s, error);
  if (status <= 0)
    return status;
  const EgYuv *pictures[EG_MAX_LENSES];
  for (int i = 0; i < reader->count; i++) {
    Camera *camera = &reader->cameras[i];
    const double own_s = own_time_s (reader, camera);
    camera->pixels = eg_frame_pixels (camera->shown->frame, &camera->source->info.format);
    pictures[i] =
        own_s > -HELD_S && own_s < end_s (camera->shown) + HELD_S ? &camera->pixels : NULL;
    if (!pictures[i] && isnan (camera->missed_s))
      camera->missed_s = reader->time_s;
  }
  const EgYuvFormat *format = &reader->footage->info.pictures.format;
  g_autoptr (AVFrame) frame = eg_frame_new ();
  if (!eg_frame_check (eg_frame_from_pool (frame, reader->pool, format), reader->footage->paths[0],
                       error))
    return -1;
  const EgYuv panorama = eg_frame_pixels (frame, format);
  eg_stitcher_run (reader->footage->stitcher, pictures, &panorama);
  *picture = (EgTimedFrame){ g_steal_pointer (&frame), reader->time_s, duration_s };
  reader->time_s += duration_s;
  reader->has_read = true;
  return 1;
}

void
eg_footage_reader_warn (const EgFootageReader *reader, double before_s, GPtrArray *warnings)
{
  int missing = 0;
  const Camera *earliest = NULL;
  for (int i = 0; i < reader->count; i++) {
    const Camera *camera = &reader->cameras[i];
    eg_rig_track_warn (camera->track, warnings);
    missing += camera->missed_s < before_s;
    if (camera->missed_s < before_s && (!earliest || camera->missed_s < earliest->missed_s))
      earliest = camera;
  }
  if (earliest)
    eg_warn (warnings,
             _ ("The panorama is black where a camera was not running (%d of %d); the first is %s, "
                "at %s s of the first clip"),
             missing, reader->count, earliest->source->path,
             eg_number_fixed (earliest->missed_s, 1).text);
}

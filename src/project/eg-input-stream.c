/* An input's chosen seconds into a sink, with the next sound read meanwhile. */
#include "eg-input.h"
#include "eg-parallel.h"

enum {
  AHEAD_SAMPLES = 1 << 20
};

typedef struct {
  float *samples; /* room for [chunk_frames][the file's channels] */
  gint64 done;    /* frames before it */
  int frames;     /* -1 after a failure */
  GError *error;
} Chunk;

typedef struct {
  const EgInput *input;
  EgSink sink;
  EgMeter *meter;
  const EgProgress *progress;
  GPtrArray *warnings; /* of the reading alone */
  int chunk_frames;
  Chunk current;
  Chunk next;
} Streaming;

static void
read_next (G_GNUC_UNUSED int index, gpointer user_data)
{
  Streaming *self = user_data;
  Chunk *next = &self->next;
  const int wanted = (int) MIN (self->chunk_frames, self->input->frames - next->done);
  next->frames = eg_input_read (self->input, self->input->first_frame + next->done, next->samples,
                                wanted, self->warnings, &next->error);
}

static void
take_current (G_GNUC_UNUSED int index, gpointer user_data)
{
  Streaming *self = user_data;
  Chunk *chunk = &self->current;
  const EgSink *sink = &self->sink;
  for (int done = 0; done < MAX (chunk->frames, 1); done += sink->block_frames) {
    const int frames = MIN (sink->block_frames, chunk->frames - done);
    float *samples = chunk->samples + (size_t) done * self->input->count;
    eg_meter_add (self->meter, samples, frames);
    if ((sink->take && !sink->take (samples, frames, sink->user_data, &chunk->error)) ||
        !eg_progress_update (self->progress,
                             (double) (chunk->done + done + frames) / (double) self->input->frames,
                             &chunk->error)) {
      chunk->frames = -1;
      return;
    }
  }
}

static void
run (Streaming *self, bool reads_ahead)
{
  read_next (0, self);
  for (bool is_last = false; !is_last && self->next.frames >= 0 && self->current.frames >= 0;) {
    float *spare = self->current.samples;
    self->current = self->next;
    self->next = (Chunk){ .samples = spare, .done = self->current.done + self->current.frames };
    is_last = self->current.frames < self->chunk_frames || self->next.done == self->input->frames;
    if (reads_ahead && !is_last) {
      eg_parallel_beside (take_current, read_next, self);
      continue;
    }
    take_current (0, self);
    if (!is_last && self->current.frames >= 0)
      read_next (0, self);
  }
}

/* Others read a tape from within the sink, and one thread does better with blocks in its cache. */
bool
eg_input_stream_into (const EgInput *input, EgSink sink, EgMeter *meter, const EgProgress *progress,
                      GPtrArray *warnings, GError **error)
{
  const bool reads_ahead = !input->tape && eg_parallel_threads_at_hand () > 1;
  const int block_samples = sink.block_frames * input->info->channels;
  const int blocks = reads_ahead ? MAX (1, AHEAD_SAMPLES / block_samples) : 1;
  g_autofree float *first = g_malloc_n (blocks * block_samples, sizeof (float));
  g_autofree float *second =
      reads_ahead ? g_malloc_n (blocks * block_samples, sizeof (float)) : NULL;
  g_autoptr (GPtrArray) own = eg_warnings_new ();
  Streaming self = { input,
                     sink,
                     meter,
                     progress,
                     own,
                     blocks * sink.block_frames,
                     { .samples = second ? second : first },
                     { .samples = first } };
  run (&self, reads_ahead);
  eg_warn_all (warnings, own);
  g_autoptr (GError) taking = self.current.error, reading = self.next.error;
  if (taking || reading)
    g_propagate_error (error, taking ? g_steal_pointer (&taking) : g_steal_pointer (&reading));
  if (self.current.frames < 0 || self.next.frames < 0)
    return false;
  return eg_meter_frames (meter) > 0 ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s is damaged, and none of the chosen sound can be read"), input->info->name);
}

EgMeter *
eg_input_stream (const EgInput *input, EgSink sink, const EgProgress *progress, GPtrArray *warnings,
                 GError **error)
{
  g_autoptr (EgMeter) meter = eg_meter_new (input->count);
  return eg_input_stream_into (input, sink, meter, progress, warnings, error)
             ? g_steal_pointer (&meter)
             : NULL;
}

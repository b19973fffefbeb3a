#include "eg-recorder.h"

static const double SETTLING_S = 0.2; /* until the clock is known, and JACK has joined the ports */
static const double MOST_UNHEARD_S = 0.5;

struct EgRecorder {
  EgSoundInput *input; /* NULL once it is closed */
  EgSoundInputInfo info;
  EgBlockClock *clock;
  EgTapFinder *tap_finder;
  GCancellable *closing;
  GThread *thread;

  GMutex lock; /* of the next group */
  EgLevelMeter meters[EG_MAX_INPUTS];
  EgTap tap;
  GArray *unheard; /* NULL until someone listens */
  bool has_cut;
  GError *loss;

  GMutex take_lock; /* held while the disk is written */
  EgTakeSound *take;
};

static void
show (EgRecorder *recorder, const float *samples, int frames)
{
  const EgSoundInputInfo *info = &recorder->info;
  const EgTap tap = eg_tap_finder_add (recorder->tap_finder, samples, frames);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->lock);
  recorder->tap = tap;
  eg_level_meters_add (recorder->meters, info->inputs, samples, frames, info->rate_hz);
  if (!recorder->unheard)
    return;
  if (recorder->unheard->len > MOST_UNHEARD_S * info->rate_hz * info->inputs) {
    g_array_set_size (recorder->unheard, 0);
    recorder->has_cut = true;
  }
  g_array_append_vals (recorder->unheard, samples, frames * info->inputs);
}

/* loss: NULL while more will come */
static void
store (EgRecorder *recorder, const GError *loss)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->take_lock);
  for (EgPlacedBlock block; eg_block_clock_next (recorder->clock, loss != NULL, &block);) {
    if (recorder->take)
      eg_take_sound_add (recorder->take, &block, eg_block_clock_time_s (recorder->clock));
    g_free (block.samples);
  }
  if (loss && recorder->take)
    eg_take_sound_end (recorder->take, EG_TAKE_DEVICE_LOST, loss->message);
}

/* Returns the frames of the next block, or −1 with an error. */
static int
pass_block (EgRecorder *recorder, GCancellable *cancellable, GError **error)
{
  EgSoundBlock block;
  float *samples = eg_sound_input_read (recorder->input, &block, cancellable, error);
  if (!samples)
    return -1;
  show (recorder, samples, block.frames);
  eg_block_clock_add (recorder->clock, &block, samples);
  store (recorder, NULL);
  return block.frames;
}

static gpointer
pump (gpointer data)
{
  EgRecorder *recorder = data;
  GError *loss = NULL;
  while (pass_block (recorder, recorder->closing, &loss) >= 0)
    continue;
  g_mutex_lock (&recorder->lock);
  recorder->loss = loss;
  g_mutex_unlock (&recorder->lock);
  store (recorder, loss);
  return NULL;
}

EgRecorder *
eg_recorder_open (const EgSoundInputParams *params, GCancellable *cancellable, GError **error)
{
  EgSoundInput *input = eg_sound_input_open (params, cancellable, error);
  if (!input)
    return NULL;
  const EgSoundInputInfo *info = eg_sound_input_info (input);
  g_autoptr (EgRecorder) recorder = g_atomic_rc_box_new (EgRecorder);
  *recorder = (EgRecorder){ .input = input,
                            .info = *info,
                            .clock = eg_block_clock_new (info->rate_hz, info->loses_whole_blocks),
                            .tap_finder = eg_tap_finder_new (info->inputs, info->rate_hz),
                            .closing = g_cancellable_new () };
  recorder->info.name = g_strdup (info->name);
  g_mutex_init (&recorder->lock);
  g_mutex_init (&recorder->take_lock);
  for (int passed = 0, frames; passed < SETTLING_S * info->rate_hz; passed += frames)
    if ((frames = pass_block (recorder, cancellable, error)) < 0)
      return NULL;
  recorder->thread = g_thread_new ("recorder", pump, recorder);
  return g_steal_pointer (&recorder);
}

EgRecorder *
eg_recorder_ref (EgRecorder *recorder)
{
  return g_atomic_rc_box_acquire (recorder);
}

void
eg_recorder_close (EgRecorder *recorder)
{
  g_cancellable_cancel (recorder->closing);
  g_clear_pointer (&recorder->thread, g_thread_join);
  g_clear_pointer (&recorder->input, eg_sound_input_free);
}

static void
clear (gpointer data)
{
  EgRecorder *recorder = data;
  eg_recorder_close (recorder);
  g_object_unref (recorder->closing);
  g_free (recorder->info.name);
  eg_block_clock_free (recorder->clock);
  g_free (recorder->tap_finder);
  g_clear_pointer (&recorder->unheard, g_array_unref);
  g_clear_error (&recorder->loss);
  g_mutex_clear (&recorder->lock);
  g_mutex_clear (&recorder->take_lock);
}

void
eg_recorder_unref (EgRecorder *recorder)
{
  g_atomic_rc_box_release_full (recorder, clear);
}

const EgSoundInputInfo *
eg_recorder_input (const EgRecorder *recorder)
{
  return &recorder->info;
}

bool
eg_recorder_runs (EgRecorder *recorder, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->lock);
  if (recorder->loss)
    g_propagate_error (error, g_error_copy (recorder->loss));
  return !recorder->loss;
}

EgTap
eg_recorder_read_meters (EgRecorder *recorder, EgLevelMeter *meters)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->lock);
  memcpy (meters, recorder->meters, recorder->info.inputs * sizeof *meters);
  return recorder->tap;
}

void
eg_recorder_clear_clipping (EgRecorder *recorder)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->lock);
  for (int input = 0; input < recorder->info.inputs; input++)
    recorder->meters[input].has_clipped = false;
}

GArray *
eg_recorder_listen (EgRecorder *recorder, bool *is_after_cut)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->lock);
  GArray *samples = recorder->unheard;
  recorder->unheard = g_array_sized_new (FALSE, FALSE, sizeof (float), samples ? samples->len : 0);
  *is_after_cut = recorder->has_cut;
  recorder->has_cut = false;
  return samples ? samples : g_array_new (FALSE, FALSE, sizeof (float));
}

void
eg_recorder_attach (EgRecorder *recorder, EgTakeSound *take)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&recorder->take_lock);
  g_autoptr (GError) loss = NULL;
  recorder->take = take;
  if (take && !eg_recorder_runs (recorder, &loss))
    eg_take_sound_end (take, EG_TAKE_DEVICE_LOST, loss->message);
}

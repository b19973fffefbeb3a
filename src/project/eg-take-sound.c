#include "eg-take-sound.h"

#include <math.h>

#include "eg-sound-writer.h"

enum {
  SILENCE_FRAMES = 4096,
  MOST_OVERRUNS = 10000, /* later ones are added to the last */
};

static const double HEADER_S = 0.25;
static const double LEAST_SILENCE_S = 1;

struct EgTakeSound {
  int inputs;
  double rate_hz;

  /* For the thread that adds. */
  EgSoundWriter *writer;
  EgMeter *meter;
  gint64 header_frames;

  GMutex lock; /* of all that follows; never held while writing */
  double origin_s;
  gint64 frames;
  gint64 most_frames;
  gint64 sounding_frames; /* up to the last block that was not all zeros */
  GArray *overruns;
  EgTakeEnding ending;
  char *cause;
};

EgTakeSound *
eg_take_sound_create (const char *path, const EgSoundInputInfo *input, const EgSoundTags *tags,
                      double duration_s, GError **error)
{
  EgSoundWriter *writer =
      eg_sound_writer_create_in_place (path, input->inputs, input->rate_hz, tags, error);
  if (!writer)
    return NULL;
  EgTakeSound *sound = g_new (EgTakeSound, 1);
  *sound = (EgTakeSound){
    .inputs = input->inputs,
    .rate_hz = input->rate_hz,
    .writer = writer,
    .meter = eg_meter_new (input->inputs),
    .origin_s = INFINITY,
    .most_frames = isinf (duration_s) ? G_MAXINT64 : MAX (1, llround (duration_s * input->rate_hz)),
    .overruns = g_array_new (FALSE, FALSE, sizeof (EgOverrun)),
  };
  g_mutex_init (&sound->lock);
  return sound;
}

void
eg_take_sound_free (EgTakeSound *sound)
{
  g_clear_pointer (&sound->writer, eg_sound_writer_free);
  g_clear_pointer (&sound->meter, eg_meter_free);
  g_array_unref (sound->overruns);
  g_mutex_clear (&sound->lock);
  g_free (sound->cause);
  g_free (sound);
}

void
eg_take_sound_start_at (EgTakeSound *sound, double time_s)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&sound->lock);
  sound->origin_s = time_s;
}

void
eg_take_sound_stop_at (EgTakeSound *sound, double time_s)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&sound->lock);
  const gint64 frames = llround ((time_s - sound->origin_s) * sound->rate_hz);
  sound->most_frames = MIN (sound->most_frames, MAX (1, frames));
}

void
eg_take_sound_end (EgTakeSound *sound, EgTakeEnding ending, const char *cause)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&sound->lock);
  if (sound->ending != EG_TAKE_UNFINISHED)
    return;
  sound->ending = ending;
  sound->cause = g_strdup (cause);
}

/* What of a block, with its gap, belongs to the take. */
typedef struct {
  gint64 gap_frames;
  int skipped_frames;
  int frames;
} Share;

static void
mark_overrun (EgTakeSound *sound, gint64 gap_frames)
{
  const EgOverrun overrun = { (double) sound->frames / sound->rate_hz,
                              (double) gap_frames / sound->rate_hz };
  if (sound->overruns->len < MOST_OVERRUNS)
    g_array_append_val (sound->overruns, overrun);
  else
    g_array_index (sound->overruns, EgOverrun, MOST_OVERRUNS - 1).lost_s += overrun.lost_s;
}

static Share
admit (EgTakeSound *sound, const EgPlacedBlock *block, double end_s)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&sound->lock);
  gint64 offered = block->gap_frames + block->frames;
  if (sound->frames == 0)
    offered =
        llround (fmax (0, fmin ((double) offered, (end_s - sound->origin_s) * sound->rate_hz)));
  if (offered == 0 || sound->ending != EG_TAKE_UNFINISHED || sound->frames >= sound->most_frames)
    return (Share){ 0 };
  sound->origin_s = end_s - (double) (sound->frames + offered) / sound->rate_hz;
  const gint64 room = sound->most_frames - sound->frames;
  const int own = (int) MIN (offered, block->frames);
  const gint64 gap_frames = MIN (offered - own, room);
  if (block->has_overrun && own == block->frames)
    mark_overrun (sound, gap_frames);
  return (Share){ gap_frames, block->frames - own, (int) MIN (own, room - gap_frames) };
}

static bool
has_sound (const float *samples, size_t count)
{
  for (size_t i = 0; i < count; i++)
    if (samples[i] != 0)
      return true;
  return false;
}

static bool
put (EgTakeSound *sound, float *samples, int frames, GError **error)
{
  if (!eg_sound_writer_write (sound->writer, samples, frames, error))
    return false;
  eg_meter_add (sound->meter, samples, frames);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&sound->lock);
  sound->frames += frames;
  if (has_sound (samples, (size_t) frames * sound->inputs))
    sound->sounding_frames = sound->frames;
  return true;
}

static bool
put_silence (EgTakeSound *sound, gint64 frames, GError **error)
{
  g_autofree float *zeros = g_new0 (float, (size_t) MIN (frames, SILENCE_FRAMES) * sound->inputs);
  for (; frames > 0; frames -= SILENCE_FRAMES)
    if (!put (sound, zeros, (int) MIN (frames, SILENCE_FRAMES), error))
      return false;
  return true;
}

static bool
keep_header (EgTakeSound *sound, GError **error)
{
  if ((double) (sound->frames - sound->header_frames) < HEADER_S * sound->rate_hz)
    return true;
  sound->header_frames = sound->frames;
  return eg_sound_writer_update_header (sound->writer, error);
}

void
eg_take_sound_add (EgTakeSound *sound, const EgPlacedBlock *block, double end_s)
{
  const Share share = admit (sound, block, end_s);
  float *samples = block->samples + (size_t) share.skipped_frames * sound->inputs;
  g_autoptr (GError) cause = NULL;
  if (share.gap_frames + share.frames > 0 &&
      !(put_silence (sound, share.gap_frames, &cause) &&
        put (sound, samples, share.frames, &cause) && keep_header (sound, &cause)))
    eg_take_sound_end (sound, EG_TAKE_WRITE_FAILED, cause->message);
}

double
eg_take_sound_report (EgTakeSound *sound, EgTakeLog *log)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&sound->lock);
  if (sound->frames >= sound->most_frames && sound->ending == EG_TAKE_UNFINISHED)
    sound->ending = EG_TAKE_STOPPED;
  log->duration_s = (double) sound->frames / sound->rate_hz;
  const double sounding_s = (double) sound->sounding_frames / sound->rate_hz;
  log->silent_from_s = log->duration_s - sounding_s > LEAST_SILENCE_S ? sounding_s : NAN;
  g_array_append_vals (g_array_set_size (log->overruns, 0), sound->overruns->data,
                       sound->overruns->len);
  log->ending = sound->ending;
  g_free (log->cause);
  log->cause = g_strdup (sound->cause);
  return sound->origin_s;
}

void
eg_take_sound_sync (EgTakeSound *sound)
{
  g_autoptr (GError) cause = NULL;
  if (!eg_sound_writer_sync (sound->writer, &cause))
    eg_take_sound_end (sound, EG_TAKE_WRITE_FAILED, cause->message);
}

EgMeter *
eg_take_sound_close (EgTakeSound *sound)
{
  g_autoptr (GError) cause = NULL;
  if (!eg_sound_writer_commit (sound->writer, &cause)) {
    sound->ending = sound->ending == EG_TAKE_STOPPED ? EG_TAKE_UNFINISHED : sound->ending;
    eg_take_sound_end (sound, EG_TAKE_WRITE_FAILED, cause->message);
  }
  return g_steal_pointer (&sound->meter);
}

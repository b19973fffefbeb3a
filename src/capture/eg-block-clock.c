#include "eg-block-clock.h"

#include <math.h>

static const double HOLD_S = 0.3;
static const double MEMORY_S = 1;        /* the least lateness is that of one to two such spans */
static const double FLAG_REACH_S = 0.5;  /* JACK reports an overrun from another thread */
static const double LEAST_GAP_S = 0.002; /* that timing can tell */
static const double UNREPORTED_GAP_S = 0.05;

typedef struct {
  EgSoundBlock block;
  float *samples;
} Held;

/* A block's lateness is the time of its first frame less the seconds of all frames before it. */
struct EgBlockClock {
  double rate_hz;
  bool loses_whole_blocks;
  GQueue held;
  gint64 position; /* frames placed, with the gaps */
  double older_lateness_s;
  double newer_lateness_s;
  gint64 newer_position;
  double flagged_s; /* the arrival of the last report of an overrun */
};

EgBlockClock *
eg_block_clock_new (double rate_hz, bool loses_whole_blocks)
{
  EgBlockClock *clock = g_new (EgBlockClock, 1);
  *clock = (EgBlockClock){ .rate_hz = rate_hz,
                           .loses_whole_blocks = loses_whole_blocks,
                           .older_lateness_s = INFINITY,
                           .newer_lateness_s = INFINITY,
                           .flagged_s = -INFINITY };
  return clock;
}

void
eg_block_clock_free (EgBlockClock *clock)
{
  for (EgPlacedBlock placed; eg_block_clock_next (clock, true, &placed);)
    g_free (placed.samples);
  g_free (clock);
}

void
eg_block_clock_add (EgBlockClock *clock, const EgSoundBlock *block, float *samples)
{
  Held *held = g_new (Held, 1);
  held->block = *block;
  held->samples = samples;
  g_queue_push_tail (&clock->held, held);
  if (block->has_overrun)
    clock->flagged_s = block->arrival_s;
}

static double
usual_lateness_s (const EgBlockClock *clock)
{
  return fmin (clock->older_lateness_s, clock->newer_lateness_s);
}

static double
least_held_lateness_s (const EgBlockClock *clock)
{
  double least_s = INFINITY;
  gint64 position = clock->position;
  for (const GList *link = clock->held.head; link; link = link->next) {
    const EgSoundBlock *block = link->data;
    position += block->lost_frames;
    least_s = fmin (least_s, block->first_s - (double) position / clock->rate_hz);
    position += block->frames;
  }
  return least_s;
}

static void
advance (EgBlockClock *clock, const EgSoundBlock *block, gint64 gap_frames)
{
  clock->position += gap_frames;
  if ((double) (clock->position - clock->newer_position) > MEMORY_S * clock->rate_hz) {
    clock->older_lateness_s = clock->newer_lateness_s;
    clock->newer_lateness_s = INFINITY;
    clock->newer_position = clock->position;
  }
  clock->newer_lateness_s =
      fmin (clock->newer_lateness_s, block->first_s - (double) clock->position / clock->rate_hz);
  clock->position += block->frames;
}

bool
eg_block_clock_next (EgBlockClock *clock, bool has_ended, EgPlacedBlock *placed)
{
  const Held *newest = g_queue_peek_tail (&clock->held), *oldest = g_queue_peek_head (&clock->held);
  if (!oldest)
    return false;
  const EgSoundBlock *block = &oldest->block;
  const double step_s = least_held_lateness_s (clock) - usual_lateness_s (clock);
  const double block_s = block->frames / clock->rate_hz;
  const bool is_late = step_s > fmax (LEAST_GAP_S, block_s / 2);
  const bool is_settled = newest->block.arrival_s - block->arrival_s >= HOLD_S;
  if (is_late && !is_settled && !has_ended)
    return false;

  const bool is_reported = clock->flagged_s > block->arrival_s - FLAG_REACH_S;
  const bool is_loss = is_reported || (is_settled && step_s > fmax (UNREPORTED_GAP_S, 2 * block_s));
  const int unit = clock->loses_whole_blocks ? MAX (1, block->frames) : 1;
  const gint64 gap_frames =
      block->lost_frames +
      (is_late && is_loss ? unit * llround (step_s * clock->rate_hz / unit) : 0);
  *placed = (EgPlacedBlock){ gap_frames, block->has_overrun || gap_frames > 0, block->frames,
                             oldest->samples };
  advance (clock, block, gap_frames);
  g_free (g_queue_pop_head (&clock->held));
  return true;
}

double
eg_block_clock_time_s (const EgBlockClock *clock)
{
  return usual_lateness_s (clock) + (double) clock->position / clock->rate_hz;
}

/* Gives a device's blocks their places in time. A device says that it overran, but not by how much.
 * Lost sound makes all later blocks late by its length, whereas a busy computer makes only some
 * late, so a late block is held until the next ones show which it was. */
#pragma once

#include "eg-sound-wire.h"

typedef struct {
  gint64 gap_frames; /* lost just before it */
  bool has_overrun;  /* with or without a gap */
  int frames;
  float *samples; /* now the caller's */
} EgPlacedBlock;

typedef struct EgBlockClock EgBlockClock;

EgBlockClock *eg_block_clock_new (double rate_hz, bool loses_whole_blocks);
void eg_block_clock_free (EgBlockClock *clock);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgBlockClock, eg_block_clock_free)

/* Takes over the samples. */
void eg_block_clock_add (EgBlockClock *clock, const EgSoundBlock *block, float *samples);

/* The oldest block, if its place is known or no more will come. */
bool eg_block_clock_next (EgBlockClock *clock, bool has_ended, EgPlacedBlock *placed);

/* The monotonic time at which the frame after the last placed one is sampled. It follows the
 * device's drift. */
double eg_block_clock_time_s (const EgBlockClock *clock);

/* A running take's sound file. One thread adds to it while another keeps watch. */
#pragma once

#include "eg-block-clock.h"
#include "eg-meter.h"
#include "eg-sound-input.h"
#include "eg-sound-tags.h"
#include "eg-take-log.h"

typedef struct EgTakeSound EgTakeSound;

/* Replaces no file. `duration_s` may be INFINITY. */
EgTakeSound *eg_take_sound_create (const char *path, const EgSoundInputInfo *input,
                                   const EgSoundTags *tags, double duration_s, GError **error);
void eg_take_sound_free (EgTakeSound *sound);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTakeSound, eg_take_sound_free)

/* It holds what is sampled between these moments of the monotonic clock. */
void eg_take_sound_start_at (EgTakeSound *sound, double time_s);
void eg_take_sound_stop_at (EgTakeSound *sound, double time_s);

/* end_s: as eg_block_clock_time_s gives it after this block */
void eg_take_sound_add (EgTakeSound *sound, const EgPlacedBlock *block, double end_s);

/* Unless it has ended already. */
void eg_take_sound_end (EgTakeSound *sound, EgTakeEnding ending, const char *cause);

/* Brings the log's sound and ending up to date. Returns the moment of the take's start on the
 * monotonic clock, as the device's drift has moved it. */
double eg_take_sound_report (EgTakeSound *sound, EgTakeLog *log);

/* Waits until the disk has what was added, without holding up the next block. */
void eg_take_sound_sync (EgTakeSound *sound);

/* Once nothing is added any more. Returns what it measured, which the caller frees. */
EgMeter *eg_take_sound_close (EgTakeSound *sound);

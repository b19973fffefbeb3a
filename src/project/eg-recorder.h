/* A sound input that runs. A thread of its own reads it, meters it and writes it to a take, and
 * waits for nothing but the disk. Thread-safe. */
#pragma once

#include "eg-level-meters.h"
#include "eg-take-sound.h"
#include "eg-tap-finder.h"

typedef struct EgRecorder EgRecorder;

/* Returns once sound comes. */
EgRecorder *eg_recorder_open (const EgSoundInputParams *params, GCancellable *cancellable,
                              GError **error);
EgRecorder *eg_recorder_ref (EgRecorder *recorder);

/* Waits until the device is free, after which it counts as lost. The last reference does that too.
 * Only one thread may call it. */
void eg_recorder_close (EgRecorder *recorder);
void eg_recorder_unref (EgRecorder *recorder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgRecorder, eg_recorder_unref)

const EgSoundInputInfo *eg_recorder_input (const EgRecorder *recorder);

/* False, with the cause, once the device is lost. */
bool eg_recorder_runs (EgRecorder *recorder, GError **error);

/* Returns the latest tap.
 *
 * meters: [inputs], written
 */
EgTap eg_recorder_read_meters (EgRecorder *recorder, EgLevelMeter *meters);
void eg_recorder_clear_clipping (EgRecorder *recorder);

/* The samples since the last call as floats, [frames][inputs]. Only one listener can have them, and
 * one that falls behind loses the older ones, which `is_after_cut` says. */
GArray *eg_recorder_listen (EgRecorder *recorder, bool *is_after_cut);

/* The sound goes to this take, or with NULL to none. The one before gets no more. */
void eg_recorder_attach (EgRecorder *recorder, EgTakeSound *take);

/* A recording that several readers read at nearby places, while it is decoded once. It may be
 * played at another rate. An object serves one thread at a time. */
#pragma once

#include "eg-meter.h"
#include "eg-recording.h"

enum {
  EG_MOST_RESAMPLED_CHANNELS = 64 /* libswresample's limit */
};

typedef struct EgTape EgTape;

/* Borrows the recording. `warnings` may be NULL. */
EgTape *eg_tape_new (EgRecording *recording, double rate_hz, GPtrArray *warnings);
void eg_tape_free (EgTape *tape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTape, eg_tape_free)

/* From now on, readers that are up to this many frames apart share what is decoded. */
void eg_tape_reserve (EgTape *tape, gint64 frames);

/* It shrinks when damage turns up. */
gint64 eg_tape_frames (const EgTape *tape);

/* Of all that was resampled, which hides clipping and NaN; of nothing at the recording's own rate.
 */
const EgMeter *eg_tape_meter (const EgTape *tape);

/* With zeros before the start and after the end.
 *
 * samples: [frames][stride], of which the first `count` are written from `channels`
 */
bool eg_tape_read (EgTape *tape, gint64 first_frame, int frames, const int *channels, int count,
                   float *samples, int stride, GError **error);

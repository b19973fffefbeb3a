/* The newest frames of a stream, in a ring. */
#pragma once

#include <glib.h>

typedef struct EgRecent EgRecent;

/* Free with g_free. */
EgRecent *eg_recent_new (int channels, int capacity);

/* samples: [frames][channels] */
void eg_recent_add (EgRecent *recent, const float *samples, int frames);

void eg_recent_clear (EgRecent *recent);

int eg_recent_frames (const EgRecent *recent);

/* The frames that follow each other in memory from `age` frames before the end, which is from 1 to
 * all that it holds.
 *
 * frames: written, at most `age`
 */
const float *eg_recent_run (const EgRecent *recent, int age, int *frames);

/* A head tracker that sends OSC over UDP. docs/listening.md has the messages. */
#pragma once

#include "eg-error.h"
#include "eg-rotation.h"

typedef struct EgTracker EgTracker;

/* `address` is PORT, which only this computer can reach, or IP:PORT. Port 0 takes a free one. */
EgTracker *eg_tracker_open (const char *address, GError **error);
void eg_tracker_free (EgTracker *tracker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgTracker, eg_tracker_free)

/* As IP:PORT. */
const char *eg_tracker_address (const EgTracker *tracker);

/* Takes in messages until this time of g_get_monotonic_time. Returns how many moved the head. */
int eg_tracker_listen (EgTracker *tracker, gint64 until_us);

EgRotation eg_tracker_head (const EgTracker *tracker);

/* PortAudio leaves out a sound card that another program holds. Linux still tells of it. */
#pragma once

#include "eg-sound-wire.h"

/* Appends an EgSoundDevice for each such input. A USB card says all that it offers; of another,
 * only what it runs at now is known.
 *
 * proc: "/proc"
 */
void eg_busy_cards_find (const char *proc, GArray *devices);

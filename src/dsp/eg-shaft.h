/* The turns of a shaft, from a tachometer's pulses. Times are frames of the recording. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct EgShaft EgShaft;

EgShaft *eg_shaft_new (int pulses_per_turn);
void eg_shaft_free (EgShaft *shaft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgShaft, eg_shaft_free)

/* For consecutive blocks of about half a second, in each of which the threshold is set anew. Any
 * wave shape, polarity and offset will do. */
void eg_shaft_add (EgShaft *shaft, gint64 first_frame, const float *samples, int frames);

/* Of a wheel with missing teeth; 0 for even pulses. */
int eg_shaft_pulses_between_gaps (const EgShaft *shaft);

/* Whole turns between the first pulse and the last. */
int eg_shaft_turns (const EgShaft *shaft);

/* When a turn from 0 to eg_shaft_turns begins. */
double eg_shaft_frame (const EgShaft *shaft, int turn);

/* The first turn that is far longer or shorter than the one before, as after a lost pulse; or -1.
 */
int eg_shaft_first_jump (const EgShaft *shaft);

/* In turns since the first pulse, smoothly between pulses and held at both ends.
 *
 * turns_per_frame: written
 */
double eg_shaft_angle (const EgShaft *shaft, double frame, double *turns_per_frame);

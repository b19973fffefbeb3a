/* Maps of a stream, each of the sound within a window that moves on through it. Times are samples
 * of the stream. */
#pragma once

#include "eg-map-queue.h"

typedef struct EgMoving EgMoving;

/* The plan must outlive the result. */
EgMoving *eg_moving_new (const EgPlan *plan, const EgMethodParams *params, double window_length);
void eg_moving_free (EgMoving *moving);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgMoving, eg_moving_free)

/* An EgSpectraFunc of an EgMoving, for spectra on the plan's lines. */
void eg_moving_observe (const EgSpectra *spectra, gpointer user_data);

/* Forgets the sound, for a stream that starts again. Returns where that one should start to serve a
 * window around `centre` as a stream from 0 would; its times go on from there. */
gint64 eg_moving_restart (EgMoving *moving, double centre);

/* Moves the window forward. Returns false while it needs more of the stream. */
bool eg_moving_reach (EgMoving *moving, double centre);

/* Moves the window's end to the newest frame. Returns how many samples it holds. */
double eg_moving_follow (EgMoving *moving);

/* Where windows wait for their maps. It lasts as long as `moving`. */
EgMapQueue *eg_moving_queue (const EgMoving *moving);

/* Adds the window to that, and returns its field. It gives no map if the top could be no higher
 * than `least_power`. */
const EgField *eg_moving_enqueue (EgMoving *moving, double least_power);

/* The live map over the live picture, made on a thread of its own. Where the computer is too slow
 * it makes fewer; a take never waits for it. Thread-safe. */
#pragma once

#include "eg-content.h"
#include "eg-recorder.h"
#include "eg-settings.h"

typedef struct {
  const EgSettings *settings; /* there is a map only if they name what the channels are */
  EgRecorder *recorder;       /* or NULL */
  GPtrArray *cameras;         /* of EgCameraFeed, a list that no longer changes; or NULL */
} EgLiveScene;

typedef struct EgLiveView EgLiveView;

EgLiveView *eg_live_view_new (void);

/* Waits for the thread, which may be closing a device. */
void eg_live_view_free (EgLiveView *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgLiveView, eg_live_view_free)

/* Keeps its own copies and references. */
void eg_live_view_set (EgLiveView *view, const EgLiveScene *scene);

/* Of the panorama, a multiple of 16. */
void eg_live_view_set_width (EgLiveView *view, int width);

/* Hands over the newest kept content, or NULL if there is none since the last call. Its notes are
 * the warnings that hold now, and its unit is NULL where there can be no map. */
EgFigureContent *eg_live_view_take (EgLiveView *view);

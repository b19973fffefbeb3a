/* The devices that a recorder window has open. For the main thread only: whatever waits for a
 * device runs on another. "changed" is emitted after every change, and "refused" with a message
 * when a camera cannot be added. */
#pragma once

#include "eg-camera-feed.h"
#include "eg-camera-source.h"
#include "eg-recorder.h"

#define EG_TYPE_DESK (eg_desk_get_type ())
G_DECLARE_FINAL_TYPE (EgDesk, eg_desk, EG, DESK, GObject)

EgDesk *eg_desk_new (void);

/* Lets go of all devices, and emits nothing more. */
void eg_desk_close (EgDesk *self);

/* Lists the devices anew, and opens the wanted input again. */
void eg_desk_search (EgDesk *self);

/* Of EgSoundDevice and of EgCameraDevice; empty until a search has ended. */
const GArray *eg_desk_sound_devices (EgDesk *self);
const GPtrArray *eg_desk_camera_devices (EgDesk *self);

/* A NULL device is none. */
void eg_desk_want (EgDesk *self, const EgSoundInputParams *input);
EgSoundInputParams eg_desk_wanted (EgDesk *self);

/* Borrowed. NULL while there is none, and then the second function may say why. */
EgRecorder *eg_desk_recorder (EgDesk *self);
const char *eg_desk_failure (EgDesk *self);

/* Whether an input or a camera is being opened. */
bool eg_desk_is_busy (EgDesk *self);

/* Cameras join in the order in which they are added. */
void eg_desk_add_camera (EgDesk *self, const char *source);
void eg_desk_remove_camera (EgDesk *self, guint index);

/* Of EgCameraFeed. Borrowed; a change makes a new list. */
GPtrArray *eg_desk_cameras (EgDesk *self);

/* The source that is being opened, or NULL. */
const char *eg_desk_coming_camera (EgDesk *self);

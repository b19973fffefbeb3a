/* Playback of a document's chosen seconds. It shows one moment of them, or rests while the window
 * shows their still map. "moved" is emitted with each picture, "changed" when anything else
 * changes, and "remarked" with a text for the user. */
#pragma once

#include "eg-document.h"
#include "eg-projector.h"

#define EG_TYPE_PLAYER (eg_player_get_type ())
G_DECLARE_FINAL_TYPE (EgPlayer, eg_player, EG, PLAYER, GObject)

/* Its properties "speed", "loops" and "hearing" are for actions; the last is an EgHearing. */
EgPlayer *eg_player_new (EgDocument *document);

/* Ends its thread. */
void eg_player_close (EgPlayer *self);

void eg_player_set_playing (EgPlayer *self, bool is_playing);
bool eg_player_is_playing (EgPlayer *self);

/* To a time on the recording's clock. Stepping pauses. */
void eg_player_seek (EgPlayer *self, double time_s);
void eg_player_step (EgPlayer *self, int pictures);
void eg_player_rest (EgPlayer *self);

/* Of the view, in the camera's frame. */
void eg_player_set_view (EgPlayer *self, int shot_width, EgRotation facing);

/* NAN and NULL while it rests. Until the first shot is there, the time is the one that was asked.
 */
double eg_player_time_s (EgPlayer *self);
EgShot *eg_player_shot (EgPlayer *self);

/* As eg_projector_progress. */
double eg_player_progress (EgPlayer *self);

/* In all that was played to its end. */
int eg_player_late_sound_blocks (EgPlayer *self);

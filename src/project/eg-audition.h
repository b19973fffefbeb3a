/* The chosen seconds in stereo from any frame on, for playing them. An object serves one thread at
 * a time. */
#pragma once

#include "eg-health.h"

typedef enum {
  EG_HEAR_PLAIN, /* W, or the first sound capsule: all the sound, whatever part the map shows */
  EG_HEAR_BEAM,
  EG_HEAR_SCENE,   /* on headphones */
  EG_HEAR_TRACKED, /* and with the head tracker of the settings */
} EgHearing;

typedef struct EgAudition EgAudition;

EgAudition *eg_audition_new (const EgSettings *settings, EgHearing hearing, const EgHealth *health,
                             const EgProgress *progress, GPtrArray *warnings, GError **error);
void eg_audition_free (EgAudition *audition);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgAudition, eg_audition_free)

/* Whether it is what these would give. */
bool eg_audition_suits (const EgAudition *audition, const EgSettings *settings, EgHearing hearing);

double eg_audition_rate_hz (const EgAudition *audition);

/* Each matters to one way of hearing, and is in the array's frame. Aiming is slow, and turning is
 * quick; a tracked head turns on from there. */
void eg_audition_aim (EgAudition *audition, EgVector direction);
void eg_audition_turn (EgAudition *audition, const EgRotation *head);

/* From a frame of the recording. Outside the chosen seconds there is silence.
 *
 * stereo: [frames][2], written
 */
bool eg_audition_read (EgAudition *audition, gint64 first_frame, int frames, float *stereo,
                       GError **error);

/* The thread that makes the pictures and the sound of playback. Its functions are for the main
 * thread. */
#pragma once

#include "eg-audition.h"
#include "eg-reel.h"
#include "eg-shot.h"

typedef struct EgProjector EgProjector;

/* Everything in it is copied or referenced. */
typedef struct {
  EgSettings *settings; /* NULL to rest */
  cairo_surface_t *panorama;
  EgAnnotations *annotations;
  double time_s; /* goes to the picture that shows then */
  int steps;     /* and this many pictures on */
  bool is_playing;
  double speed;
  bool loops;
  EgHearing hearing;
  EgVector aim;
} EgCue;

/* What may change without a break in the sound. */
typedef struct {
  int width; /* of shots; a multiple of 16 */
  EgRotation head;
  double gain;
} EgKnobs;

/* Of the last cue, since the last news. */
typedef struct {
  EgShot *shot; /* the latest, or NULL */
  double time_s;
  bool has_stopped; /* at the end, or for a failure */
  GError *failure;
  GPtrArray *warnings;
  int late_sound_blocks;
} EgNews;

/* The news is only lent. */
typedef void (*EgNewsFunc) (const EgNews *news, gpointer user_data);

EgProjector *eg_projector_new (EgNewsFunc tell, gpointer user_data);
void eg_projector_free (EgProjector *projector);

void eg_projector_cue (EgProjector *projector, const EgCue *cue);

/* Makes the next cue read the files again. */
void eg_projector_forget (EgProjector *projector);

void eg_projector_adjust (EgProjector *projector, const EgKnobs *knobs);

/* How far it is through the recording before the first picture; NAN while it is not at that. */
double eg_projector_progress (EgProjector *projector);

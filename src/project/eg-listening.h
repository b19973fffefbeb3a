/* A recording with the renderer that the settings ask for: what a file of it and its playback both
 * start from. */
#pragma once

#include "eg-binaural.h"
#include "eg-stream.h"
#include "eg-study.h"

typedef enum {
  EG_LISTEN_BEAM,
  EG_LISTEN_BINAURAL,
  EG_LISTEN_SPEAKERS,
  EG_LISTEN_EXCHANGE,
  EG_LISTEN_UNSAID,
} EgListeningKind;

EgListeningKind eg_listening_kind (const EgSettings *settings);

/* The options without which this setting has no effect on the sound; NULL if they are given. */
const char *eg_listening_need (const EgSettings *settings, EgSettingId id);

typedef struct {
  EgStudy *study;
  EgAperture *aperture;
  EgRenderer *renderer;
  EgBinaural *binaural;   /* the same, if it is one */
  const char *method;     /* for JSON: "beam", "binaural", a loudspeaker method or a format */
  char *description;      /* for people */
  EgSoundTags tags;       /* of the output */
  double delays_limit_hz; /* of time-intensity; else NAN */
  gint64 frames;

  EgInput input; /* the study's, cut to what the shaper serves */
  EgShaper shaper;
} EgListening;

/* Goes through the sound once, for its faults and its references. */
EgListening *eg_listening_new (const EgSettings *settings, const EgProgress *progress,
                               GPtrArray *warnings, GError **error);
void eg_listening_free (EgListening *listening);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgListening, eg_listening_free)

/* From the first of its frames. */
EgStream *eg_listening_stream (EgListening *listening, int block_frames);

/* Of an input's sound channels. `usable` is as in EgPlanParams. */
EgAperture *eg_input_aperture (const EgInput *input, const EgHealth *health, const EgBand *usable,
                               int usable_orders);

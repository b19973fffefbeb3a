/* The sound of a video: the recording as mono, or as AmbiX or binaural sound in the camera's frame.
 */
#pragma once

#include "eg-ears-job.h"
#include "eg-film.h"
#include "eg-health.h"
#include "eg-video-writer.h"

typedef struct {
  int highest_order;          /* 0 for mono */
  const EgListener *listener; /* for binaural sound instead; else NULL */
  const EgHealth *health;
  EgRotation camera;
  double from_s; /* on the recording's clock; silent outside the chosen seconds */
  double to_s;
} EgSoundtrackParams;

typedef struct EgSoundtrack EgSoundtrack;

/* Goes through the sound once, for its peak and its waveform. */
EgSoundtrack *eg_soundtrack_new (const EgSettings *settings, const EgSoundtrackParams *params,
                                 const EgProgress *progress, GPtrArray *warnings, GError **error);
void eg_soundtrack_free (EgSoundtrack *track);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSoundtrack, eg_soundtrack_free)

int eg_soundtrack_channels (const EgSoundtrack *track);
double eg_soundtrack_rate_hz (const EgSoundtrack *track);

/* The setting "volume", or less if that would clip. */
double eg_soundtrack_gain_db (const EgSoundtrack *track);

/* Of the omnidirectional channel, or the left ear. */
const EgWaveform *eg_soundtrack_waveform (const EgSoundtrack *track);

/* Gives the writer the sound up to this time on the recording's clock. */
bool eg_soundtrack_write (EgSoundtrack *track, double until_s, EgVideoWriter *writer,
                          GError **error);

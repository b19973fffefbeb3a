/* The renderers for loudspeakers. Their outputs are in the layout's order. */
#pragma once

#include "eg-beam-fit.h"
#include "eg-pattern.h"
#include "eg-renderer.h"

typedef enum {
  EG_SPEAKERS_DECODE,
  EG_SPEAKERS_BEAMS,
  EG_SPEAKERS_DOA,
  EG_SPEAKERS_COVARIANCE,
  EG_SPEAKERS_DIRAC,
  EG_SPEAKERS_TIME_INTENSITY,
  EG_SPEAKER_METHODS,
} EgSpeakerMethodId;

typedef enum {
  EG_DECODER_ALLRAD,
  EG_DECODER_SPS,
} EgDecoder;

/* A renderer keeps none of these borrowed. */
typedef struct {
  const EgAperture *aperture;
  const EgPanner *panner;
  EgDecoder decoder;
  double blend;             /* of doa: the share of beams, 0 to 1 */
  const EgPattern *pattern; /* of time-intensity, whose layout is an even ring */
} EgSpeakerParams;

typedef struct {
  const char *name;
  EgRenderer *(*create) (const EgSpeakerParams *params);
} EgSpeakerMethod;

const EgSpeakerMethod *eg_speaker_method (EgSpeakerMethodId id);

EgRenderer *eg_decoder_new (const EgSpeakerParams *params);
EgRenderer *eg_beams_new (const EgSpeakerParams *params);
EgRenderer *eg_doa_new (const EgSpeakerParams *params);
EgRenderer *eg_covariance_new (const EgSpeakerParams *params);
EgRenderer *eg_dirac_new (const EgSpeakerParams *params);
EgRenderer *eg_time_intensity_new (const EgSpeakerParams *params);

/* An aperture with a layout's table, as the user data of the three EgResponseFunc below. Each gives
 * [loudspeakers][channels]. */
typedef struct {
  const EgAperture *aperture;
  const EgPanningTable *table;
} EgBeamDesign;

/* Of the method "beams". */
EgMatrix *eg_panning_beams (double frequency_hz, gconstpointer user_data);

/* Wa and Ws of the covariance method. */
EgMatrix *eg_sharp_beams (double frequency_hz, gconstpointer user_data);
EgMatrix *eg_quiet_beams (double frequency_hz, gconstpointer user_data);

/* 20 log₁₀ cond (A Aᴴ), at most 240. */
double eg_beam_fit_condition_db (const EgBeamFit *fit);

/* Up to where the virtual microphones have the ring's whole delays; 0 for nowhere. */
double eg_time_intensity_limit_hz (const EgSpeakerParams *params);

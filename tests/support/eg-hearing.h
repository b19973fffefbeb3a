/* Renderers on takes, and what comes out of them. */
#pragma once

#include "eg-binaural.h"
#include "eg-speaker-methods.h"
#include "eg-takes.h"

enum {
  /* Levels are taken between these, clear of a renderer's start and end. */
  SETTLED_FRAME = TAKE_RATE_HZ / 4,
  UNSETTLED_FRAME = TAKE_FRAMES - SETTLED_FRAME,
};

/* Of AmbiX, and of the array that `pairs` describe. */
EgAperture *eg_hearing_ambix (int order, double rate_hz);
EgAperture *eg_hearing_array (const char *pairs);

/* As --speakers takes them. */
EgPanner *eg_hearing_panner (const char *speakers);

EgRenderer *eg_hearing_speakers (const EgAperture *aperture, const char *speakers,
                                 EgSpeakerMethodId method);

/* The default head, which lasts as long as the process, and its filters. */
const EgResponseSet *eg_hearing_head (void);
EgFilters *eg_hearing_ears (const EgAperture *aperture, const EgResponseSet *headphones);

/* With the latency removed. Frees the renderer. */
EgTake *eg_take_render (EgRenderer *renderer, const EgTake *take);

/* A file of TAKE_FRAMES. */
EgTake *eg_take_load (const char *path);

/* The mean product of two channels, of which the second is taken `lag` frames later. */
double eg_take_product (const EgTake *a, int a_channel, const EgTake *b, int b_channel, int lag);

/* Of one channel, or for -1 of all together. */
double eg_take_level_db (const EgTake *take, int channel);

/* The power of the difference over that of `ideal`, in as many channels as `take` has. */
double eg_take_error_db (const EgTake *take, const EgTake *ideal);

/* By how many frames the second channel follows the first, to a fraction of one. */
double eg_take_lag (const EgTake *a, int a_channel, const EgTake *b, int b_channel);

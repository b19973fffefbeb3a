/* First-order AmbiX of a reef: the sea's noise, snapping shrimp, a passing boat and calls. */
#pragma once

#include "eg-bands.h"
#include "eg-direction.h"

enum {
  REEF_CHANNELS = 4,
  REEF_RATE_HZ = 48000,
  REEF_MOST_CALLS = 64,
};

typedef struct {
  double begin_s;
  double end_s;
  EgVector direction;
  double power; /* mean square */
} EgReefCall;

typedef struct {
  int frames;
  int call_count;
  EgReefCall calls[REEF_MOST_CALLS];
  float samples[]; /* [frames][REEF_CHANNELS] */
} EgReef;

/* Without calls. Free with g_free. */
EgReef *eg_reef_new (int seconds, double snaps_per_s, GRand *random);

/* About one in 5 s, each this far above all else in its band while it lasts: sweeps and grunts of
 * 0.25 to 1.5 s between 100 Hz and 9 kHz. */
void eg_reef_add_calls (EgReef *reef, double above_db, GRand *random);

/* As 24-bit WAV, from one second to another. Returns `path`. */
const char *eg_reef_save (const EgReef *reef, double from_s, double to_s, const char *path);

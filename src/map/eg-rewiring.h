/* The few swaps of channels and changes of polarity that make a geometry fit best. */
#pragma once

#include <gio/gio.h>

#include "eg-wave-fit.h"

enum {
  EG_FEW_CAPSULES = 8 /* among so few, one wrong capsule bends the whole fit */
};

typedef struct {
  EgWiring wiring;
  bool is_changed[EG_MAX_CHANNELS];
  int steps;
  bool has_rival; /* a change of other channels does about as well */
  EgWaveFit *fit; /* of the caller; NULL if no change helps */
} EgRewiring;

/* `straight` is the fit without a change. */
EgRewiring eg_rewire (const EgWaveModel *model, const EgClues *clues, const EgWaveFit *straight,
                      GCancellable *cancellable);

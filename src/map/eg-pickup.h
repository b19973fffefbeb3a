/* A virtual microphone: on each line of a plan, the mixes of the channels whose powers add up to
 * the omnidirectional power, or to what the regular beam hears from one direction. */
#pragma once

#include "eg-plan.h"
#include "eg-spectrum.h"
#include "eg-waveform-levels.h"

typedef struct {
  int count;
  EgMatrix *mixes[]; /* [count], each [mixes][channels]; NULL for a silent line */
} EgPickup;

/* `toward` is NULL for all directions. */
EgPickup *eg_pickup_new (const EgPlan *plan, const EgVector *toward);

/* For a caller that fills in the mixes. */
EgPickup *eg_pickup_new_silent (int lines);

void eg_pickup_free (EgPickup *pickup);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPickup, eg_pickup_free)

/* [count][channels], which picks the channels `capsules`. */
EgMatrix *eg_capsule_selection (const int *capsules, int count, int channels);

/* Adds what it hears of spectra on its lines. Either of the last two may be NULL; for `waveform`,
 * every line needs as many mixes as that has signals. */
void eg_pickup_hear (const EgPickup *pickup, const EgSpectra *spectra, EgSpectrum *spectrum,
                     EgWaveformLevels *waveform);

/* A virtual microphone: on each line of a plan, the mixes of the channels whose powers add up to
 * the omnidirectional power, or to what the regular beam hears from one direction. */
#pragma once

#include "eg-plan.h"
#include "eg-spectrum.h"

typedef struct {
  int count;
  EgMatrix *mixes[]; /* [count], each [mixes][channels]; NULL for a silent line */
} EgPickup;

/* `toward` is NULL for all directions. */
EgPickup *eg_pickup_new (const EgPlan *plan, const EgVector *toward);
void eg_pickup_free (EgPickup *pickup);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgPickup, eg_pickup_free)

/* Adds what it hears of spectra on the plan's lines. */
void eg_pickup_hear (const EgPickup *pickup, const EgSpectra *spectra, EgSpectrum *spectrum);

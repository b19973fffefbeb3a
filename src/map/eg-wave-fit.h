/* How much of what the capsules hear in common a simple sound field explains. Only the entries
 * beside the cross-spectra's diagonal count, so the capsules' own noise does not. */
#pragma once

#include "eg-wave-model.h"

enum {
  EG_MOST_FITTED_WAVES = 6
};

typedef struct {
  int capsules;
  int bands;
  EgMatrix *explained[EG_CLUE_BANDS];
  double shared[EG_MAX_CHANNELS]; /* the squares of each capsule's row, over all bands */
  double left[EG_MAX_CHANNELS];   /* the same without what is explained */
} EgWaveFit;

/* A diffuse field and up to `most_waves` unrelated waves, each from one direction in all bands and
 * with any spectrum. The capsules' gains may be some decibels off. */
EgWaveFit *eg_fit_waves (const EgWaveModel *model, const EgClues *clues, int most_waves);

/* Two waves that may be coherent, as a source and its echo are. */
EgWaveFit *eg_fit_echo (const EgWaveModel *model, const EgClues *clues);

/* Takes over the [clues->count] matrices. */
EgWaveFit *eg_wave_fit_new (const EgClues *clues, EgMatrix *const *explained);
void eg_wave_fit_free (EgWaveFit *fit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgWaveFit, eg_wave_fit_free)

/* The share that is not explained, 0 to about 1.
 *
 * chosen: [capsules], whose rows count; NULL for all
 */
double eg_wave_fit_unexplained (const EgWaveFit *fit, const bool *chosen);

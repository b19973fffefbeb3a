/* A stream to Hann-windowed spectra and back, a hop at a time and without allocating. */
#pragma once

#include "eg-filters.h"

typedef struct EgStft EgStft;

/* The hop is a half or a quarter of the size. Spectra that pass unchanged give the input back,
 * later by size − hop. There are size / 2 + 1 bins. */
EgStft *eg_stft_new (int size, int hop, int inputs, int outputs);
void eg_stft_free (EgStft *stft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgStft, eg_stft_free)

/* samples: [inputs][stride], of which a hop is taken
 * spectra: [inputs][bins], written
 */
void eg_stft_analyse (EgStft *stft, const float *samples, int stride, float complex *spectra);

/* spectra: [outputs][bins]
 * samples: [outputs][stride], of which a hop is written
 */
void eg_stft_synthesise (EgStft *stft, const float complex *spectra, float *samples, int stride);

/* A matrix for each bin. */
typedef struct {
  int outputs;
  int inputs;
  int bins;
  float complex values[]; /* [outputs][inputs][bins] */
} EgBinWeights;

/* Free with g_free. */
EgBinWeights *eg_bin_weights_new (int outputs, int inputs, int size, double rate_hz,
                                  EgResponseFunc response, gconstpointer user_data);

/* spectra: [inputs][bins]
 * mixes:   [outputs][bins], written
 */
void eg_bin_weights_apply (const EgBinWeights *weights, const float complex *spectra,
                           float complex *mixes);

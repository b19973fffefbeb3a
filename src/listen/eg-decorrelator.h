/* Independent copies of signals, by a pseudo-random delay for each channel and band. Onsets are
 * held back, since a delayed clap is heard as an echo (Vilkamo and Delikaris-Manias 2015, section
 * IV). */
#pragma once

#include <complex.h>
#include <glib.h>

enum {
  EG_MOST_BANDS = 64
};

/* Frames of an EgStft, and their bins in bands about as wide as the ear's. */
typedef struct {
  int size;
  int hop;
  int bins;
  double rate_hz;
  int bands;
  int edges[EG_MOST_BANDS + 1];
} EgBanding;

EgBanding eg_banding (int size, int hop, double rate_hz);

typedef struct EgDecorrelator EgDecorrelator;

EgDecorrelator *eg_decorrelator_new (const EgBanding *banding, int channels);
void eg_decorrelator_free (EgDecorrelator *decorrelator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgDecorrelator, eg_decorrelator_free)

/* Takes the next frame. Allocates nothing.
 *
 * spectra: [channels][bins]
 * copies:  [channels][bins], written
 */
void eg_decorrelator_process (EgDecorrelator *decorrelator, const float complex *spectra,
                              float complex *copies);

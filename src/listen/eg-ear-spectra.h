/* The responses of a head or of headphones on the bins of the ear filters, whatever their own rate.
 */
#pragma once

#include "eg-response-set.h"

typedef struct {
  int bins; /* from 0 Hz to the top of what was measured */
  double bin_hz;
  EgMatrix *responses[]; /* [bins], each [EG_EARS][count] */
} EgEarSpectra;

/* Less the delay that they have in common.
 *
 * measurements: [count], among the set's directions
 */
EgEarSpectra *eg_ear_spectra_new (const EgResponseSet *set, const int *measurements, int count,
                                  double bin_hz, double rate_hz);
void eg_ear_spectra_free (EgEarSpectra *spectra);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgEarSpectra, eg_ear_spectra_free)

/* Gives the bass, where a head is too small to matter and its loudspeaker too weak to measure, a
 * gain of 1. With `equalises`, the mean power over all directions is 1 in every third octave. */
void eg_ear_spectra_normalise_head (EgEarSpectra *spectra, bool equalises);

/* Kirkeby's inverse, with a gain of about 1 from 200 Hz to 1 kHz and at most 12 dB more. */
void eg_ear_spectra_invert (EgEarSpectra *spectra);

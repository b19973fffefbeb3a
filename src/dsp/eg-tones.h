/* The tones of a spectrum, and the same tones in a second one. */
#pragma once

#include "eg-spectrum.h"

enum {
  EG_MAX_TONES = 24
};

typedef struct {
  double frequency_hz;
  EgEstimate level; /* over its whole lobe, without the noise under it */
  bool is_buried;   /* in that noise, or not found, so that the level is only an upper limit */
} EgTone;

/* The loudest within a band, lowest first. Returns how many there are.
 *
 * tones: [EG_MAX_TONES], written
 */
int eg_tones_find (const EgSpectrum *spectrum, EgBand band, EgTone *tones);

/* The same, and each of them in a `later` spectrum, where it may have moved by up to 4%, or by 15%
 * along with others. */
int eg_tones_follow (const EgSpectrum *spectrum, const EgSpectrum *later, EgBand band,
                     EgTone *tones, EgTone *followed);

/* The bands that a spectrum is stated in. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "eg-bands.h"

/* Hybrid millidecades (Martin et al. 2021) are 1 Hz wide below the band of this frequency, which is
 * the first that a thousandth of a decade makes wider. */
#define EG_MILLIDECADE_SWITCH_HZ 435

typedef enum {
  EG_BANDS_NARROW,
  EG_BANDS_THIRD,
  EG_BANDS_OCTAVE,
  EG_BANDS_DECIDECADE,
  EG_BANDS_MILLIDECADE,
} EgBandKind;

typedef struct {
  EgBand band;
  double centre_hz; /* nominal */
} EgListedBand;

/* Whether there are thousands of them, to be drawn as a line. */
static inline bool
eg_bands_are_fine (EgBandKind kind)
{
  return kind == EG_BANDS_NARROW || kind == EG_BANDS_MILLIDECADE;
}

/* Of EgListedBand, rising: those whose centre lies in `band` and that lie wholly within `limit`.
 * Only narrow bands use `resolution_hz`. */
GArray *eg_band_list (EgBandKind kind, EgBand band, double resolution_hz, EgBand limit);

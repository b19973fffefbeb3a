/* Base-ten bands (IEC 61260) and frequency weightings (IEC 61672). */
#pragma once

#include <stdbool.h>

typedef struct {
  double low_hz;
  double high_hz;
} EgBand;

typedef enum {
  EG_WEIGHTING_Z,
  EG_WEIGHTING_A,
  EG_WEIGHTING_C,
} EgWeighting;

/* Whether `inner` lies wholly within it, but for rounding. */
bool eg_band_holds (EgBand band, EgBand inner);

/* The share of a bin that lies in `band`, of what an earlier cut to `held` has left of it. */
double eg_band_share_of_bin (EgBand band, EgBand held, int bin, double bin_hz);

/* The octave (1) or third octave (3) that holds this frequency. */
EgBand eg_band_around (double frequency_hz, int bands_per_octave);

/* The middle of a band, and that as IEC 61260 rounds it for a third octave: 31.5 for 31.62. */
double eg_band_centre_hz (EgBand band);
double eg_band_nominal_hz (EgBand band);

/* Which of the `bands_per_octave` slices holds this frequency. Slices count from the lower edge of
 * the 1 kHz third octave, so that for multiples of three they fill third octaves exactly. */
int eg_band_slice (double frequency_hz, int bands_per_octave);
double eg_band_slice_centre_hz (int slice, int bands_per_octave);

/* The factor on power; 1 at 1 kHz. */
double eg_weighting_power (EgWeighting weighting, double frequency_hz);

#include "eg-bands.h"

#include <math.h>

static const double DECADES_PER_OCTAVE = 0.3;

bool
eg_band_holds (EgBand band, EgBand inner)
{
  return inner.low_hz >= band.low_hz * (1 - 1e-9) && inner.high_hz <= band.high_hz * (1 + 1e-9);
}

double
eg_band_share_of_bin (EgBand band, EgBand held, int bin, double bin_hz)
{
  const double low_hz = fmax ((bin - 0.5) * bin_hz, held.low_hz);
  const double high_hz = fmin ((bin + 0.5) * bin_hz, held.high_hz);
  const double inside_hz = fmin (high_hz, band.high_hz) - fmax (low_hz, band.low_hz);
  return inside_hz > 0 ? inside_hz / (high_hz - low_hz) : 0;
}

EgBand
eg_band_around (double frequency_hz, int bands_per_octave)
{
  const double decades = DECADES_PER_OCTAVE / bands_per_octave;
  const double index = round (log10 (frequency_hz / 1000) / decades);
  return (EgBand){ 1000 * pow (10, (index - 0.5) * decades),
                   1000 * pow (10, (index + 0.5) * decades) };
}

double
eg_band_centre_hz (EgBand band)
{
  return sqrt (band.low_hz * band.high_hz);
}

double
eg_band_nominal_hz (EgBand band)
{
  static const double series[] = { 100, 125, 160, 200, 250, 315, 400, 500, 630, 800 };
  const double tenths = round (10 * log10 (eg_band_centre_hz (band)));
  const double decade = floor (tenths / 10);
  return series[(int) (tenths - 10 * decade)] * pow (10, decade) / 100;
}

int
eg_band_slice (double frequency_hz, int bands_per_octave)
{
  const double octaves = log10 (frequency_hz / 1000) / DECADES_PER_OCTAVE + 1.0 / 6;
  return (int) floor (octaves * bands_per_octave);
}

double
eg_band_slice_centre_hz (int slice, int bands_per_octave)
{
  return 1000 * pow (10, ((slice + 0.5) / bands_per_octave - 1.0 / 6) * DECADES_PER_OCTAVE);
}

static double
high_pass (double frequency_hz, double pole_hz)
{
  return frequency_hz * frequency_hz / (frequency_hz * frequency_hz + pole_hz * pole_hz);
}

/* The poles are those of IEC 61672-1, annex E. */
static double
unnormalised (EgWeighting weighting, double frequency_hz)
{
  const double c = high_pass (frequency_hz, 20.598997) * (1 - high_pass (frequency_hz, 12194.217));
  if (weighting == EG_WEIGHTING_C)
    return c * c;
  return c * c * high_pass (frequency_hz, 107.65265) * high_pass (frequency_hz, 737.86223);
}

double
eg_weighting_power (EgWeighting weighting, double frequency_hz)
{
  if (weighting == EG_WEIGHTING_Z)
    return 1;
  return unnormalised (weighting, frequency_hz) / unnormalised (weighting, 1000);
}

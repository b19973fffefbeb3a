#include "eg-band-list.h"

#include <math.h>

#include "eg-number.h"

static const double LOWEST_CENTRE_HZ = 4;
static const double MILLIDECADES = 1000;

static void
add_band (GArray *bands, EgBand band, double centre_hz, EgBand limit)
{
  const EgListedBand listed = { band, centre_hz };
  if (eg_band_holds (limit, band))
    g_array_append_val (bands, listed);
}

static void
add_narrow (GArray *bands, EgBand band, double width_hz, EgBand limit)
{
  for (int i = MAX (1, (int) ceil (band.low_hz / width_hz - 1e-9));
       i <= band.high_hz / width_hz + 1e-9; i++)
    add_band (bands, (EgBand){ (i - 0.5) * width_hz, (i + 0.5) * width_hz },
              eg_round_to (i * width_hz, 6), limit);
}

static void
add_fractional (GArray *bands, EgBand band, int per_octave, EgBand limit)
{
  for (EgBand own = eg_band_around (fmax (band.low_hz, LOWEST_CENTRE_HZ), per_octave);
       eg_band_nominal_hz (own) <= band.high_hz;
       own = eg_band_around (1.01 * own.high_hz, per_octave))
    if (eg_band_nominal_hz (own) >= band.low_hz)
      add_band (bands, own, eg_band_nominal_hz (own), limit);
}

static double
millidecade_hz (double index)
{
  return pow (10, index / MILLIDECADES);
}

/* Edges lie on whole thousandths of a decade, so that a hundred bands fill a decidecade. The last
 * 1 Hz band reaches up to the first of them, 0.01 Hz further than the others. */
static void
add_millidecades (GArray *bands, EgBand band, EgBand limit)
{
  const int first = (int) (MILLIDECADES * log10 (EG_MILLIDECADE_SWITCH_HZ));
  for (int hz = 1; hz < EG_MILLIDECADE_SWITCH_HZ; hz++) {
    const double high_hz = hz + 1 < EG_MILLIDECADE_SWITCH_HZ ? hz + 0.5 : millidecade_hz (first);
    if (hz >= band.low_hz && hz <= band.high_hz)
      add_band (bands, (EgBand){ hz - 0.5, high_hz }, hz, limit);
  }
  for (int i = first; millidecade_hz (i + 0.5) <= band.high_hz; i++)
    if (millidecade_hz (i + 0.5) >= band.low_hz)
      add_band (bands, (EgBand){ millidecade_hz (i), millidecade_hz (i + 1) },
                eg_round_to (millidecade_hz (i + 0.5), 2), limit);
}

GArray *
eg_band_list (EgBandKind kind, EgBand band, double resolution_hz, EgBand limit)
{
  GArray *bands = g_array_new (FALSE, FALSE, sizeof (EgListedBand));
  if (kind == EG_BANDS_NARROW)
    add_narrow (bands, band, resolution_hz, limit);
  else if (kind == EG_BANDS_MILLIDECADE)
    add_millidecades (bands, band, limit);
  else
    add_fractional (bands, band, kind == EG_BANDS_OCTAVE ? 1 : 3, limit);
  return bands;
}

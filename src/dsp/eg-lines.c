#include "eg-lines.h"

#include <math.h>

#include "eg-fft.h"
#include "eg-number.h"

enum {
  LINES_PER_OCTAVE = 48,
  MIN_FRAME = 32,
  MAX_FRAME = 1 << 20,
  MAX_FRAME_OF_ALL_CHANNELS = 1 << 24,
  FIRST_BIN_FREE_OF_DC = 2, /* a Hann window spreads a constant over bins 0 and 1 */
};

static const double SHORTEST_FRAME_S = 0.085;
static const double BINS_BELOW_BAND = 6.5;
static const double BINS_ACROSS_BAND = 16;
static const double CROSSINGS_PER_FRAME = 40;
static const double LEAST_CROSSINGS_PER_FRAME = 12; /* costs a wave about 0.15 dB */
static const double MOST_MOVING_ERROR_DB = 0.3;
static const double MOST_LEAKED_SHARE = 0.2;

double
eg_steerable_width_hz (double crossing_s)
{
  return crossing_s > 0 ? 0.11 / crossing_s : INFINITY;
}

static double
needed_frame_s (const EgLinesParams *params)
{
  const EgBand band = params->band;
  /* A band from 0 Hz means "everything but DC", and no frame is long enough for that. */
  const double low_hz = band.low_hz > 0 ? band.low_hz : 2;
  return fmax (fmax (SHORTEST_FRAME_S, CROSSINGS_PER_FRAME * params->crossing_s),
               fmax (BINS_BELOW_BAND / low_hz, BINS_ACROSS_BAND / (band.high_hz - band.low_hz)));
}

static void
weigh_bins (EgLines *lines, const EgLinesParams *params)
{
  const double low = params->band.low_hz / lines->bin_hz;
  const double high = params->band.high_hz / lines->bin_hz;
  lines->first_bin = MAX (FIRST_BIN_FREE_OF_DC, (int) floor (low + 0.5));
  lines->bins = MAX (1, (int) ceil (high + 0.5) - lines->first_bin);
  lines->weights = g_new (double, lines->bins);
  for (int i = 0; i < lines->bins; i++) {
    const int bin = lines->first_bin + i;
    const double share = fmax (0, fmin (high, bin + 0.5) - fmax (low, bin - 0.5));
    lines->weights[i] = share * eg_weighting_power (params->weighting, bin * lines->bin_hz);
  }
}

static void
join_bins (EgLines *lines, double widest_hz)
{
  lines->lines = g_new0 (EgLine, lines->bins);
  int slice = G_MININT;
  for (int bin = lines->first_bin; bin < lines->first_bin + lines->bins; bin++) {
    const int own_slice = eg_band_slice (bin * lines->bin_hz, LINES_PER_OCTAVE);
    EgLine *last = lines->count > 0 ? &lines->lines[lines->count - 1] : NULL;
    if (last && own_slice == slice && (last->bins + 1) * lines->bin_hz <= widest_hz)
      last->bins++;
    else
      lines->lines[lines->count++] = (EgLine){ bin, 1 };
    slice = own_slice;
  }
}

EgLines *
eg_lines_of_frame (const EgLinesParams *params, int frame_size)
{
  EgLines *lines = g_new0 (EgLines, 1);
  lines->params = *params;
  lines->rate_hz = params->rate_hz;
  lines->frame_size = frame_size;
  lines->resolves_band = frame_size >= needed_frame_s (params) * params->rate_hz;
  lines->bin_hz = params->rate_hz / frame_size;
  weigh_bins (lines, params);
  join_bins (lines, eg_steerable_width_hz (params->crossing_s));
  return lines;
}

EgLines *
eg_lines_new (const EgLinesParams *params)
{
  const int needed = eg_power_of_two_above (fmax (needed_frame_s (params), params->least_frame_s) *
                                            params->rate_hz);
  const int longest = MAX_FRAME_OF_ALL_CHANNELS / eg_power_of_two_above (params->channels);
  return eg_lines_of_frame (params, MIN (needed, MIN (longest, MAX_FRAME)));
}

double
eg_lines_weight_of_bin (const EgLines *lines, int bin)
{
  const int index = bin - lines->first_bin;
  return index >= 0 && index < lines->bins ? lines->weights[index] : 0;
}

/* The weights have already cut the outermost bins to the lines' own band. */
static double
share_of_bin (const EgLines *lines, int index, EgBand band)
{
  return eg_band_share_of_bin (band, lines->params.band, lines->first_bin + index, lines->bin_hz);
}

double
eg_lines_sum_in_band (const EgLines *lines, const float *powers, EgBand band)
{
  const int first =
      CLAMP ((int) lround (band.low_hz / lines->bin_hz) - lines->first_bin, 0, lines->bins - 1);
  const int last = CLAMP ((int) lround (band.high_hz / lines->bin_hz) - lines->first_bin, first,
                          lines->bins - 1);
  const double low_end = share_of_bin (lines, first, band) * powers[first];
  return last == first ? low_end
                       : low_end + eg_sum (powers + first + 1, last - first - 1) +
                             share_of_bin (lines, last, band) * powers[last];
}

/* The share of a tone's power that a Hann window puts into a bin this many bins away. */
static double
leakage (double bins)
{
  const double x = fabs (bins) + 1e-7; /* off the removable poles at 0 and 1 */
  return pow (sin (G_PI * x) / (G_PI * x * (1 - x * x)), 2) / 1.5;
}

double
eg_lines_weight_of_tone (const EgLines *lines, double frequency_hz)
{
  const double place = frequency_hz / lines->bin_hz;
  double weight = 0;
  for (int bin = (int) place - EG_LEAKING_BINS; bin <= (int) place + EG_LEAKING_BINS; bin++)
    if (eg_lines_weight_of_bin (lines, bin) > 0)
      weight += eg_lines_weight_of_bin (lines, bin) * leakage (place - bin);
  return weight;
}

/* The fine bins fall on a few places within a coarse one, and each place leaks in its own way. */
bool
eg_lines_keep_level (const EgLines *fine, int frame_size, const double *spectrum, double leeway)
{
  if (frame_size >= fine->frame_size)
    return true;
  g_autoptr (EgLines) coarse = eg_lines_of_frame (&fine->params, frame_size);
  const int places = fine->frame_size / frame_size;
  /* What leaks has the response of its own frequency, and that of another is undone. */
  const EgCurve *response = fine->params.response;
  for (int i = 0; response && i < coarse->bins; i++)
    coarse->weights[i] /=
        eg_power_from_db (eg_curve_db (response, (coarse->first_bin + i) * coarse->bin_hz));
  double true_power = 0, power = 0, leaked = 0;
  for (int place = 0; place < places; place++) {
    double shares[2 * EG_LEAKING_BINS + 1];
    for (int i = -EG_LEAKING_BINS; i <= EG_LEAKING_BINS; i++)
      shares[EG_LEAKING_BINS + i] = leakage ((double) place / places - i);
    for (int bin = place; bin <= fine->frame_size / 2; bin += places) {
      if (bin < FIRST_BIN_FREE_OF_DC)
        continue;
      double weight = 0;
      for (int i = -EG_LEAKING_BINS; i <= EG_LEAKING_BINS; i++)
        weight += eg_lines_weight_of_bin (coarse, bin / places + i) * shares[EG_LEAKING_BINS + i];
      if (response)
        weight *= eg_power_from_db (eg_curve_db (response, bin * fine->bin_hz));
      true_power += spectrum[bin] * eg_lines_weight_of_bin (fine, bin);
      power += spectrum[bin] * weight;
      leaked += spectrum[bin] * fmax (0, weight - eg_lines_weight_of_bin (fine, bin));
    }
  }
  return true_power <= 0 ||
         (fabs (eg_db_from_power (power / true_power)) <= leeway * MOST_MOVING_ERROR_DB &&
          leaked <= leeway * MOST_LEAKED_SHARE * true_power);
}

int
eg_lines_fitting_frame (const EgLines *fine, double average_s)
{
  const EgLinesParams *params = &fine->params;
  const int usual = eg_power_of_two_above (
      fmax (SHORTEST_FRAME_S, CROSSINGS_PER_FRAME * params->crossing_s) * fine->rate_hz);
  const int fitting = eg_power_of_two_above (average_s * fine->rate_hz * 0.51);
  const int least = eg_power_of_two_above (
      fmax (MIN_FRAME, LEAST_CROSSINGS_PER_FRAME * params->crossing_s * fine->rate_hz));
  return MIN (fine->frame_size, MAX (least, MIN (usual, fitting)));
}

EgLines *
eg_lines_for_moving (const EgLines *fine, const double *spectrum, double average_s)
{
  int size = eg_lines_fitting_frame (fine, average_s);
  while (!eg_lines_keep_level (fine, size, spectrum, 1))
    size *= 2;
  return eg_lines_of_frame (&fine->params, size);
}

void
eg_lines_free (EgLines *lines)
{
  g_free (lines->weights);
  g_free (lines->lines);
  g_free (lines);
}

double
eg_lines_centre_hz (const EgLines *lines, int line)
{
  return (lines->lines[line].first_bin + (lines->lines[line].bins - 1) / 2.0) * lines->bin_hz;
}

double
eg_lines_lowest_hz (const EgLines *lines)
{
  return floor (BINS_BELOW_BAND * lines->bin_hz) + 1;
}

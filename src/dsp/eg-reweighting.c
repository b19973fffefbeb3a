#include "eg-reweighting.h"

#include <math.h>

static const double MAIN_LOBE_BINS = 2; /* of a Hann window, to either side */

static bool
is_near_edge (EgBand band, double frequency_hz, double reach_hz)
{
  return fmin (fabs (frequency_hz - band.low_hz), fabs (frequency_hz - band.high_hz)) <= reach_hz;
}

/* A longer frame may find a tone on either side of an edge. Even noise leaks as much in as out. */
static double
unresolved_power (const EgLines *heard, const EgLines *wanted, const double *spectrum,
                  double edge_hz)
{
  const double place = edge_hz / heard->bin_hz;
  const int first = MAX (0, (int) ceil (place - MAIN_LOBE_BINS));
  const int last = MIN (heard->frame_size / 2, (int) (place + MAIN_LOBE_BINS));
  double sum = 0, least = INFINITY;
  for (int bin = first; bin <= last; bin++) {
    sum += spectrum[bin];
    least = fmin (least, spectrum[bin]);
  }
  return (sum - least * (last - first + 1)) / 2 *
         eg_weighting_power (wanted->params.weighting, edge_hz);
}

/* The weight that `wanted` gives to the sound in each bin of `heard`. Returns the power for which
 * that is unsure.
 *
 * weights: [heard->frame_size / 2 + 1], written
 */
static double
weigh_bins (const EgLines *heard, const EgLines *wanted, const double *spectrum, double *weights)
{
  g_autoptr (EgLines) sharp = eg_lines_of_frame (&wanted->params, heard->frame_size);
  const EgBand band = wanted->params.band;
  const double fineness = (double) heard->frame_size / wanted->frame_size;
  double leaked = 0, unsure = 0;
  for (int bin = 0; bin <= heard->frame_size / 2; bin++) {
    const double frequency_hz = bin * heard->bin_hz, own = eg_lines_weight_of_bin (sharp, bin);
    const bool leaks =
        fineness > 1 && is_near_edge (band, frequency_hz, EG_LEAKING_BINS * wanted->bin_hz);
    weights[bin] = leaks ? eg_lines_weight_of_tone (wanted, frequency_hz) : own;
    leaked += (weights[bin] - own) * spectrum[bin];
    if (eg_lines_weight_of_bin (heard, bin) <= 0)
      unsure += weights[bin] * spectrum[bin];
  }
  if (fineness < 1)
    return unsure + unresolved_power (heard, wanted, spectrum, band.low_hz) +
           unresolved_power (heard, wanted, spectrum, band.high_hz);
  /* The spectrum has leaked once already, which counts the more the less the frames differ. */
  return unsure + fabs (leaked) * pow (MAIN_LOBE_BINS / fineness, 2);
}

/* Its `share` is as yet a power. */
static EgLineWeight
weigh_line (const EgLines *heard, int line, const double *spectrum, const double *weights)
{
  const EgLine span = heard->lines[line];
  double before = 0, after = 0, moment = 0;
  for (int bin = span.first_bin; bin < span.first_bin + span.bins; bin++) {
    before += eg_lines_weight_of_bin (heard, bin) * spectrum[bin];
    after += weights[bin] * spectrum[bin];
    moment += weights[bin] * spectrum[bin] * bin;
  }
  if (before <= 0 || after <= 0)
    return (EgLineWeight){ .frequency_hz = eg_lines_centre_hz (heard, line) };
  return (EgLineWeight){ after / before, after, moment / after * heard->bin_hz };
}

/* The power that one gain for a whole line moves between its bins. A part of the sound may lie in
 * any of them. */
static double
moved_power (const EgLines *heard, EgLine span, double gain, double part, const double *spectrum,
             const double *weights)
{
  double moved = 0, power = 0, worst = 0;
  for (int bin = span.first_bin; bin < span.first_bin + span.bins; bin++) {
    const double error = fabs (weights[bin] - gain * eg_lines_weight_of_bin (heard, bin));
    moved += error * spectrum[bin];
    power += spectrum[bin];
    worst = MAX (worst, error);
  }
  return fmin (moved, worst * part * power) / 2;
}

EgReweighting *
eg_reweighting_new (const EgLines *heard, const EgLines *wanted, const double *spectrum,
                    const double *parts)
{
  EgReweighting *result = g_malloc (sizeof (EgReweighting) + heard->count * sizeof (EgLineWeight));
  g_autofree double *weights = g_new0 (double, heard->frame_size / 2 + 1);
  double unsure = weigh_bins (heard, wanted, spectrum, weights), total = 0;
  for (int line = 0; line < heard->count; line++) {
    EgLineWeight *own = &result->lines[line];
    const double part = parts ? parts[line] : 1;
    *own = weigh_line (heard, line, spectrum, weights);
    own->share *= part;
    total += own->share;
    unsure += moved_power (heard, heard->lines[line], own->gain, part, spectrum, weights);
  }
  for (int line = 0; total > 0 && line < heard->count; line++)
    result->lines[line].share /= total;
  result->doubt = total > 0 ? unsure / total : INFINITY;
  return result;
}

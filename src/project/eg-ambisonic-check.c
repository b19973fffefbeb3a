#include "eg-ambisonic-check.h"

#include "eg-number.h"

enum {
  FEWEST_BINS = 3
};

/* Near sources and cabin modes break the rule below this. */
static const double LOWEST_JUDGED_HZ = 500;
static const double SIGNAL_UNDER_LOUDEST_BIN = 1e-3;
static const double LEAST_JUDGED_SHARE = 3e-4; /* less is probably the recorder's hiss */
static const double PRESENT = 0.35;

/* The order's power in a bin, as SN3D. */
static double
order_power (const EgCrossSpectra *cross, const EgMatrix *to_n3d, int order, int bin)
{
  double power = 0;
  for (int channel = order * order; channel < eg_harmonic_count (order); channel++)
    for (int row = order * order; row < eg_harmonic_count (order); row++)
      power +=
          eg_norm (EG_AT (to_n3d, row, channel)) * eg_cross_spectra_power (cross, channel)[bin];
  return power / (2 * order + 1);
}

/* NAN if there is too little signal to judge by. */
static double
first_order_ratio (const EgCrossSpectra *cross)
{
  const EgLines *lines = eg_cross_spectra_lines (cross);
  const double *omni = eg_cross_spectra_power (cross, 0);
  const int first = (int) ceil (LOWEST_JUDGED_HZ / lines->bin_hz), end = lines->frame_size / 2;
  double total = 0, loudest = 0, judged = 0;
  for (int bin = 2; bin < end; bin++) {
    total += omni[bin];
    loudest = bin >= first ? fmax (loudest, omni[bin]) : 0;
  }
  /* Hiss is as strong in every channel, just as in N3D, and fills most bins of a quiet band. */
  const double least = fmax (SIGNAL_UNDER_LOUDEST_BIN * loudest, 0.1 * total / end);
  g_autoptr (EgMatrix) to_n3d = eg_convention_to_n3d (EG_AMBIX, 1);
  g_autofree double *ratios = g_new (double, end);
  int count = 0;
  for (int bin = first; bin < end; bin++)
    if (omni[bin] > least) {
      ratios[count++] = order_power (cross, to_n3d, 1, bin) / omni[bin];
      judged += omni[bin];
    }
  return count >= FEWEST_BINS && judged >= LEAST_JUDGED_SHARE * total ? eg_median (ratios, count)
                                                                      : NAN;
}

void
eg_check_convention (const EgInput *input, const EgCrossSpectra *cross, GPtrArray *warnings)
{
  const double ratio = input->is_convention_assumed ? first_order_ratio (cross) : NAN;
  const char *advice = NULL;
  if (ratio > 3.9 || ratio < 0.1)
    advice = _ ("if it holds capsule signals, name the array with --array");
  else if (ratio > 2.45)
    advice = _ ("try --input n3d, or --array if it holds capsule signals (A-format)");
  else if (ratio > 1.6)
    advice = _ ("try --input fuma");
  if (advice)
    eg_warn (warnings,
             _ ("%s is read as AmbiX, but channels 2 to 4 hold %s times the power of channel 1 "
                "instead of the same; %s"),
             input->info->name, eg_number_fixed (ratio, 1).text, advice);
}

/* From the first to the last third octave in which the order is present. Returns the share of the
 * band's power that lies where it is not. */
static double
find_range (const EgCrossSpectra *cross, const EgMatrix *to_n3d, int order, EgBand *range)
{
  const EgLines *lines = eg_cross_spectra_lines (cross);
  double total = 0, missing = 0;
  *range = (EgBand){ INFINITY, 0 };
  for (int i = 0; i < lines->bins;) {
    const EgBand third = eg_band_around ((lines->first_bin + i) * lines->bin_hz, 3);
    double omni = 0, own = 0;
    do {
      omni += lines->weights[i] * order_power (cross, to_n3d, 0, lines->first_bin + i);
      own += lines->weights[i] * order_power (cross, to_n3d, order, lines->first_bin + i);
    } while (++i < lines->bins && (lines->first_bin + i) * lines->bin_hz < third.high_hz);
    total += omni;
    if (own >= PRESENT * omni)
      *range = (EgBand){ fmin (range->low_hz, third.low_hz), third.high_hz };
    else
      missing += omni;
  }
  return total > 0 ? missing / total : 0;
}

void
eg_check_orders (const EgInput *input, const EgCrossSpectra *cross, EgBand *usable,
                 GPtrArray *warnings)
{
  g_autoptr (EgMatrix) to_n3d = eg_convention_to_n3d (input->convention, input->encoder.order);
  usable[0] = (EgBand){ 0, INFINITY };
  int lowest_missing = 0;
  for (int order = input->encoder.order; order >= 2; order--)
    if (find_range (cross, to_n3d, order, &usable[order - 1]) > 0.1)
      lowest_missing = order;
  if (lowest_missing > 0)
    eg_warn (warnings,
             _ ("%s holds little of order %d and above in part of the band, and lower orders are "
                "used there; source levels are less certain where an order fades in"),
             input->info->name, lowest_missing);
}

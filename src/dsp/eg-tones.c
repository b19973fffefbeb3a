#include "eg-tones.h"

#include <math.h>

#include "eg-number.h"

enum {
  LOBE_BINS = 3,     /* to each side, at least */
  BESIDE_BINS = 24,  /* that give the noise on each side, at least */
  MOST_BESIDE = 128, /* of those that are looked at */
  MOST_CANDIDATES = 400,
};

static const double LEAST_PROMINENCE = 10;
static const double LEAST_LATER_PROMINENCE = 4;
static const double LEAST_SHARE = 1e-5; /* of the band's power */
static const double LOBE_DEPTH = 1e-3;
/* Shares of the frequency. A tone is followed further where others moved with it. */
static const double MOST_MOVE = 0.04, MOST_COMMON_MOVE = 0.15;
static const double LOBE_SHARE = 0.07, BESIDE_SHARE = 0.16;
static const double SAME_FREQUENCY = 0.002;

typedef struct {
  EgTone tone;
  EgBand lobe;
  bool is_taken;
} Peak;

typedef struct {
  const EgSpectrum *spectrum;
  double bin_hz;
  int first;
  int end;
  double *powers; /* [end] */
} Bins;

static EgBand
band_of (const Bins *bins, int first, int last)
{
  return (EgBand){ (first - 0.5) * bins->bin_hz, (last + 0.5) * bins->bin_hz };
}

/* The median on one side, or NAN where the spectrum ends. */
static double
noise_beside (const Bins *bins, int bin, int side)
{
  const int reach = MAX (BESIDE_BINS, (int) (BESIDE_SHARE * bin)), step = reach / MOST_BESIDE + 1;
  double values[MOST_BESIDE];
  int count = 0;
  for (int i = bin + side * LOBE_BINS;
       ABS (i - bin) < reach && i >= bins->first && i < bins->end && count < MOST_BESIDE;
       i += side * step)
    values[count++] = bins->powers[i];
  return count > LOBE_BINS ? eg_median (values, count) : NAN;
}

static int
lobe_end (const Bins *bins, int bin, int side, double least_power)
{
  const int reach = MAX (LOBE_BINS, (int) (LOBE_SHARE * bin));
  int last = bin;
  for (int i = bin; ABS (i - bin) <= reach && i >= bins->first && i < bins->end; i += side) {
    if (ABS (i - last) > 1)
      break;
    if (bins->powers[i] > least_power)
      last = i;
  }
  return CLAMP (bin + side * MAX (LOBE_BINS, ABS (last - bin) + 1), bins->first, bins->end - 1);
}

/* Clears the lobe in `left`, so that no bin counts twice. */
static Peak
take_peak (const Bins *bins, int bin, double noise, double *left)
{
  const double least_power = fmax (2 * noise, LOBE_DEPTH * bins->powers[bin]);
  int first = bin, last = bin;
  for (int end = lobe_end (bins, bin, -1, least_power); first > end && left[first - 1] >= 0;)
    first--;
  for (int end = lobe_end (bins, bin, 1, least_power); last < end && left[last + 1] >= 0;)
    last++;
  double moment = 0, sum = 0;
  for (int i = first; i <= last; i++) {
    moment += i * fmax (0, bins->powers[i] - noise);
    sum += fmax (0, bins->powers[i] - noise);
    left[i] = -1;
  }
  Peak peak = { .lobe = band_of (bins, first, last) };
  peak.tone =
      (EgTone){ moment / sum * bins->bin_hz, eg_spectrum_power (bins->spectrum, peak.lobe), false };
  peak.tone.level.power -= noise * (last - first + 1);
  return peak;
}

static gint
higher_first (gconstpointer a, gconstpointer b, gpointer user_data)
{
  const double *powers = user_data, left = powers[*(const int *) a];
  return (left < powers[*(const int *) b]) - (left > powers[*(const int *) b]);
}

/* Of int: the tops of lobes, highest first. */
static GArray *
list_tops (const Bins *bins, EgBand band, double least_power)
{
  GArray *tops = g_array_new (FALSE, FALSE, sizeof (int));
  for (int bin = bins->first + 1; bin < bins->end - 1; bin++) {
    bool is_top = bins->powers[bin] > least_power && bin * bins->bin_hz >= band.low_hz &&
                  bin * bins->bin_hz <= band.high_hz;
    for (int i = MAX (bin - LOBE_BINS, bins->first);
         is_top && i <= MIN (bin + LOBE_BINS, bins->end - 1); i++)
      is_top = bins->powers[i] <= bins->powers[bin];
    if (is_top)
      g_array_append_val (tops, bin);
  }
  g_array_sort_with_data (tops, higher_first, bins->powers);
  return tops;
}

/* Of Peak, highest first. */
static GArray *
find_peaks (const EgSpectrum *spectrum, EgBand band, double least_share, double prominence)
{
  const EgBand held = eg_spectrum_band (spectrum);
  Bins bins = { spectrum, eg_spectrum_bin_hz (spectrum), 0, 0, NULL };
  bins.first = MAX (2, (int) ceil (held.low_hz / bins.bin_hz));
  bins.end = MAX (bins.first, (int) (held.high_hz / bins.bin_hz));
  g_autofree double *powers = bins.powers = g_new0 (double, bins.end);
  g_autofree double *left = g_new0 (double, bins.end);
  for (int bin = bins.first; bin < bins.end; bin++)
    powers[bin] = eg_spectrum_power (spectrum, band_of (&bins, bin, bin)).power;

  /* With few averages, noise itself has high peaks, and a median under its mean. */
  const double averages = eg_spectrum_averages (spectrum);
  const double least_ratio = fmax (prominence, 1 + 6 / sqrt (averages) + 16 / averages);
  const double mean_over_median = pow (1 - 1 / (9 * fmax (averages, 1)), -3);
  g_autoptr (GArray) tops =
      list_tops (&bins, band, least_share * eg_spectrum_power (spectrum, band).power);
  GArray *peaks = g_array_new (FALSE, FALSE, sizeof (Peak));
  for (guint i = 0; i < tops->len && peaks->len < MOST_CANDIDATES; i++) {
    const int bin = g_array_index (tops, int, i);
    const double below = noise_beside (&bins, bin, -1), above = noise_beside (&bins, bin, 1);
    /* The louder side counts, or the edge of a band of noise would pass for a tone. */
    if (left[bin] < 0 || !(powers[bin] > least_ratio * mean_over_median * fmax (below, above)))
      continue;
    const double noise = mean_over_median * (fmax (below, above) + fmin (below, above)) / 2;
    const Peak peak = take_peak (&bins, bin, noise, left);
    if (peak.tone.level.power > 0)
      g_array_append_val (peaks, peak);
  }
  return peaks;
}

static gint
lower_first (gconstpointer a, gconstpointer b)
{
  const double left = ((const Peak *) a)->lobe.low_hz, right = ((const Peak *) b)->lobe.low_hz;
  return (left > right) - (left < right);
}

static GArray *
find_loudest (const EgSpectrum *spectrum, EgBand band, EgTone *tones)
{
  GArray *peaks = find_peaks (spectrum, band, LEAST_SHARE, LEAST_PROMINENCE);
  g_array_set_size (peaks, MIN (peaks->len, EG_MAX_TONES));
  g_array_sort (peaks, lower_first);
  for (guint i = 0; i < peaks->len; i++)
    tones[i] = g_array_index (peaks, Peak, i).tone;
  return peaks;
}

int
eg_tones_find (const EgSpectrum *spectrum, EgBand band, EgTone *tones)
{
  g_autoptr (GArray) peaks = find_loudest (spectrum, band, tones);
  return (int) peaks->len;
}

/* The nearest that is free and within reach, or NULL. */
static Peak *
peak_near (GArray *peaks, double frequency_hz, double reach_hz)
{
  Peak *nearest = NULL;
  for (guint i = 0; i < peaks->len; i++) {
    Peak *peak = &g_array_index (peaks, Peak, i);
    if (!peak->is_taken && fabs (peak->tone.frequency_hz - frequency_hz) <= reach_hz) {
      reach_hz = fabs (peak->tone.frequency_hz - frequency_hz);
      nearest = peak;
    }
  }
  return nearest;
}

static double
leeway_hz (const Peak *peak)
{
  return fmax (SAME_FREQUENCY * peak->tone.frequency_hz,
               (peak->lobe.high_hz - peak->lobe.low_hz) / 4);
}

/* An engine's orders all move by one factor: the one under which most tones are found again. */
static double
common_move (GArray *peaks, GArray *later)
{
  double best = 1, best_score = 0;
  for (guint i = 0; i < peaks->len * later->len; i++) {
    const double move = g_array_index (later, Peak, i / peaks->len).tone.frequency_hz /
                        g_array_index (peaks, Peak, i % peaks->len).tone.frequency_hz;
    if (fabs (move - 1) > MOST_COMMON_MOVE)
      continue;
    double score = -fabs (move - 1) - (fabs (move - 1) > MOST_MOVE);
    for (guint k = 0; k < peaks->len; k++) {
      const Peak *peak = &g_array_index (peaks, Peak, k);
      score += peak_near (later, move * peak->tone.frequency_hz, leeway_hz (peak)) != NULL;
    }
    if (score > best_score) {
      best_score = score;
      best = move;
    }
  }
  return best;
}

/* The power of a band, without that of the peaks in it that are all, or are taken. */
static EgEstimate
power_between (const EgSpectrum *spectrum, const GArray *peaks, bool only_taken, EgBand band)
{
  EgEstimate estimate = eg_spectrum_power (spectrum, band);
  for (guint i = 0; i < peaks->len; i++) {
    const Peak *peak = &g_array_index (peaks, Peak, i);
    const EgBand shared = { fmax (band.low_hz, peak->lobe.low_hz),
                            fmin (band.high_hz, peak->lobe.high_hz) };
    const double whole = eg_spectrum_power (spectrum, peak->lobe).power;
    if ((peak->is_taken || !only_taken) && shared.low_hz < shared.high_hz)
      estimate.power -= peak->tone.level.power * eg_spectrum_power (spectrum, shared).power / whole;
  }
  return estimate;
}

typedef enum {
  WITH_THE_ENGINE,
  IN_PLACE,
  ANYWHERE_NEAR,
  SEARCHES,
} Search;

int
eg_tones_follow (const EgSpectrum *spectrum, const EgSpectrum *later, EgBand band, EgTone *tones,
                 EgTone *followed)
{
  g_autoptr (GArray) peaks = find_loudest (spectrum, band, tones);
  g_autoptr (GArray) others =
      find_peaks (later, eg_spectrum_band (later), LEAST_SHARE / 1000, LEAST_LATER_PROMINENCE);
  const double move = common_move (peaks, others);
  for (Search search = 0; search < SEARCHES; search++)
    for (guint i = 0; i < peaks->len; i++) {
      Peak *peak = &g_array_index (peaks, Peak, i);
      const double frequency_hz = peak->tone.frequency_hz * (search == WITH_THE_ENGINE ? move : 1);
      const double reach_hz = search == ANYWHERE_NEAR ? MOST_MOVE * frequency_hz : leeway_hz (peak);
      Peak *other = peak->is_taken ? NULL : peak_near (others, frequency_hz, reach_hz);
      if (other) {
        peak->is_taken = other->is_taken = true;
        followed[i] = other->tone;
      }
    }
  for (guint i = 0; i < peaks->len; i++) {
    const Peak *peak = &g_array_index (peaks, Peak, i);
    if (peak->is_taken)
      continue;
    const EgBand lobe = { move * peak->lobe.low_hz, move * peak->lobe.high_hz };
    followed[i] = (EgTone){ move * peak->tone.frequency_hz, eg_spectrum_power (later, lobe), true };
    /* It may have been swept or moved instead, so what the bins around it gained counts too. */
    const EgBand around = { (1 - MOST_COMMON_MOVE) * lobe.low_hz,
                            (1 + MOST_COMMON_MOVE) * lobe.high_hz };
    const EgEstimate now = power_between (later, others, true, around);
    if (now.power - power_between (spectrum, peaks, false, around).power > followed[i].level.power)
      followed[i].level = now;
  }
  return (int) peaks->len;
}

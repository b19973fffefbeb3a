#include "eg-spectrum.h"

#include <math.h>

#include "eg-coherence.h"

enum {
  BLOCKS = 12,
  ENDS = 2,
  SLOTS = BLOCKS + ENDS, /* the frames across each end are kept apart */
  TIME_STEPS = 1024,
};

static const double NORMAL_95 = 1.959964;
static const double SPILL_REACH_HZ = 300; /* further out, the softened edges hold it back */
static const double SPILL_MARGIN = 2, LEAST_SPILL_SHARE = 0.01, LEAST_SPILLING_RATIO = 10;

struct EgSpectrum {
  EgBand band;
  double bin_hz;
  int first_bin;
  int bins;
  int frame_size;
  gint64 length;
  double averages;
  EgWeighting weighting;
  bool is_differentiated;
  double *plain;           /* [bins], whole and unweighted */
  double shares[BLOCKS];   /* of the stream's time */
  double end_shares[ENDS]; /* within those of the outer blocks */
  double scatter_gain; /* the blocks' summed squared departures over the variance of their sum */
  double freedom;
  double powers[]; /* [bins][SLOTS] */
};

/* 0 or 1 for a frame across that end, and -1 for a whole one. */
static int
end_of (const EgSpectrum *spectrum, gint64 frame)
{
  if (frame < EG_HOPS_PER_FRAME - 1)
    return 0;
  return (frame + 1) * (spectrum->frame_size / EG_HOPS_PER_FRAME) > spectrum->length ? 1 : -1;
}

static int
block_of (const EgSpectrum *spectrum, gint64 frame)
{
  const int end = end_of (spectrum, frame);
  if (end >= 0)
    return end == 0 ? 0 : BLOCKS - 1;
  const double middle = ((double) frame - 1) * spectrum->frame_size / EG_HOPS_PER_FRAME;
  return (int) CLAMP (middle / (double) spectrum->length * BLOCKS, 0, BLOCKS - 1);
}

/* weights: [BLOCKS], how the frames share a sample's energy out; written */
static void
weigh_sample (const EgSpectrum *spectrum, double sample, double *weights)
{
  const double hops = sample * EG_HOPS_PER_FRAME / spectrum->frame_size;
  for (int block = 0; block < BLOCKS; block++)
    weights[block] = 0;
  for (gint64 frame = (gint64) hops; frame < (gint64) hops + EG_HOPS_PER_FRAME; frame++) {
    const double into = (hops - (double) frame + EG_HOPS_PER_FRAME - 1) / EG_HOPS_PER_FRAME;
    weights[block_of (spectrum, frame)] += pow (sin (G_PI * into), 4) / 1.5;
  }
}

/* Blocks overlap as their frames do, which hides some of the scatter. For fluctuations that are
 * white in time, the covariances of their departures are those of their weights; the trace gives
 * what is left of the variance, and Satterthwaite's rule its degrees of freedom. */
static void
weigh_blocks (EgSpectrum *spectrum)
{
  double weights[BLOCKS], products[BLOCKS][BLOCKS] = { 0 }, squares = 0;
  for (int step = 0; step < TIME_STEPS; step++) {
    weigh_sample (spectrum, (step + 0.5) / TIME_STEPS * (double) spectrum->length, weights);
    for (int a = 0; a < BLOCKS; a++)
      for (int b = 0; b < BLOCKS; b++)
        products[a][b] += weights[a] * weights[b] / TIME_STEPS;
  }
  /* The shares must be exact, or a steady tone would seem to scatter. */
  const EgLines lines = { .frame_size = spectrum->frame_size };
  const gint64 frames = spectrum->length * EG_HOPS_PER_FRAME / lines.frame_size + EG_HOPS_PER_FRAME;
  for (gint64 frame = 0; frame < frames; frame++) {
    const EgSpectra spectra = { &lines, .first_frame = frame, .length = spectrum->length };
    const double share = eg_spectra_held_length (&spectra, 0) / (double) spectrum->length;
    spectrum->shares[block_of (spectrum, frame)] += share;
    if (end_of (spectrum, frame) >= 0)
      spectrum->end_shares[end_of (spectrum, frame)] += share;
  }
  for (int a = 0; a < BLOCKS; a++)
    for (int b = 0; b < BLOCKS; b++) {
      const double covariance = products[a][b] - spectrum->shares[a] * spectrum->shares[b];
      spectrum->scatter_gain += a == b ? covariance : 0;
      squares += covariance * covariance;
    }
  spectrum->freedom = pow (spectrum->scatter_gain, 2) / squares;
}

EgSpectrum *
eg_spectrum_new (const EgLines *lines, gint64 length)
{
  EgSpectrum *spectrum =
      g_malloc0 (sizeof (EgSpectrum) + (size_t) lines->bins * SLOTS * sizeof (double));
  spectrum->plain = g_new0 (double, lines->bins);
  spectrum->weighting = lines->params.weighting;
  spectrum->band = lines->params.band;
  spectrum->bin_hz = lines->bin_hz;
  spectrum->first_bin = lines->first_bin;
  spectrum->bins = lines->bins;
  spectrum->frame_size = lines->frame_size;
  spectrum->length = length;
  spectrum->averages = eg_independent_averages (lines, length);
  weigh_blocks (spectrum);
  return spectrum;
}

void
eg_spectrum_free (EgSpectrum *spectrum)
{
  g_free (spectrum->plain);
  g_free (spectrum);
}

void
eg_spectrum_add (EgSpectrum *spectrum, const EgSpectra *spectra, int line,
                 const float complex *signals, int count)
{
  const EgLine span = spectra->lines->lines[line];
  const double scale = 1 / (double) spectrum->length;
  for (int signal = 0; signal < count; signal++)
    for (int frame = 0; frame < spectra->frames; frame++) {
      const int end = end_of (spectrum, spectra->first_frame + frame);
      double *powers =
          spectrum->powers + (size_t) (span.first_bin - spectrum->first_bin) * SLOTS +
          (end >= 0 ? BLOCKS + end : block_of (spectrum, spectra->first_frame + frame));
      for (size_t i = 0; i < (size_t) span.bins; i++)
        powers[i * SLOTS] += scale * eg_norm (*signals++);
    }
}

void
eg_spectrum_finish (EgSpectrum *spectrum)
{
  for (int i = 0; i < spectrum->bins; i++) {
    for (int slot = 0; slot < SLOTS; slot++)
      spectrum->plain[i] += spectrum->powers[(size_t) i * SLOTS + slot];
    spectrum->plain[i] /=
        eg_weighting_power (spectrum->weighting, (spectrum->first_bin + i) * spectrum->bin_hz);
  }
}

static double
derivative_power (double frequency_hz)
{
  return pow (2 * G_PI * frequency_hz, 2);
}

void
eg_spectrum_differentiate (EgSpectrum *spectrum)
{
  spectrum->is_differentiated = true;
  for (int i = 0; i < spectrum->bins; i++)
    for (int slot = 0; slot < SLOTS; slot++)
      spectrum->powers[(size_t) i * SLOTS + slot] *=
          derivative_power ((spectrum->first_bin + i) * spectrum->bin_hz);
}

double
eg_spectrum_bin_hz (const EgSpectrum *spectrum)
{
  return spectrum->bin_hz;
}

double
eg_spectrum_averages (const EgSpectrum *spectrum)
{
  return spectrum->averages;
}

EgBand
eg_spectrum_band (const EgSpectrum *spectrum)
{
  return spectrum->band;
}

/* A steady component that is cut to T seconds spreads 1 / (2π² T f²) of its power into each hertz
 * that lies f away. Only those far above the band's own `power` count. */
static double
most_spill (const EgSpectrum *spectrum, EgBand band, double power)
{
  const double bin_hz = spectrum->bin_hz, width_hz = band.high_hz - band.low_hz;
  const double middle_hz = (band.low_hz + band.high_hz) / 2;
  const double weight = eg_weighting_power (spectrum->weighting, middle_hz) *
                        (spectrum->is_differentiated ? derivative_power (middle_hz) : 1);
  const double least = LEAST_SPILLING_RATIO * power / weight * bin_hz / width_hz;
  const double duration_s = (double) spectrum->length / spectrum->frame_size / bin_hz;
  const int first = MAX ((int) ((band.low_hz - SPILL_REACH_HZ) / bin_hz) - spectrum->first_bin, 0);
  const int end =
      MIN ((int) ((band.high_hz + SPILL_REACH_HZ) / bin_hz) - spectrum->first_bin, spectrum->bins);
  double spill = 0;
  for (int i = first; i < end; i++) {
    const double frequency_hz = (spectrum->first_bin + i) * bin_hz;
    const double gap_hz = MAX (band.low_hz - frequency_hz, frequency_hz - band.high_hz);
    if (spectrum->plain[i] > least && gap_hz > bin_hz)
      spill += spectrum->plain[i] * (1 / gap_hz - 1 / (gap_hz + width_hz));
  }
  return SPILL_MARGIN * weight * spill / (2 * G_PI * G_PI * duration_s);
}

/* Takes out what the frames across the ends hold beyond their share, as far as the cuts through
 * louder neighbours can have put it there. A bang at either end stays. */
static void
join_ends (const EgSpectrum *spectrum, EgBand band, double *slots)
{
  const double inner_share = 1 - spectrum->end_shares[0] - spectrum->end_shares[1];
  double inner = 0, excess = 0, excesses[ENDS];
  for (int block = 0; block < BLOCKS; block++)
    inner += slots[block];
  for (int end = 0; end < ENDS; end++)
    excess += excesses[end] =
        fmax (0, slots[BLOCKS + end] - inner * spectrum->end_shares[end] / inner_share);
  const double spilt_share = inner_share > 0.5 && excess > LEAST_SPILL_SHARE * inner
                                 ? fmin (1, most_spill (spectrum, band, inner) / excess)
                                 : 0;
  for (int end = 0; end < ENDS; end++)
    slots[end * (BLOCKS - 1)] +=
        slots[BLOCKS + end] - (spilt_share > 0 ? spilt_share * excesses[end] : 0);
}

EgEstimate
eg_spectrum_power (const EgSpectrum *spectrum, EgBand band)
{
  const int first = MAX ((int) (band.low_hz / spectrum->bin_hz), spectrum->first_bin);
  const int end =
      MIN ((int) (band.high_hz / spectrum->bin_hz) + 2, spectrum->first_bin + spectrum->bins);
  double blocks[SLOTS] = { 0 };
  for (int bin = first; bin < end; bin++) {
    const double share = eg_band_share_of_bin (band, spectrum->band, bin, spectrum->bin_hz);
    for (int slot = 0; slot < SLOTS; slot++)
      blocks[slot] += share * spectrum->powers[(size_t) (bin - spectrum->first_bin) * SLOTS + slot];
  }
  join_ends (spectrum, band, blocks);
  EgEstimate estimate = { .freedom = spectrum->freedom };
  for (int block = 0; block < BLOCKS; block++)
    estimate.power += blocks[block];
  for (int block = 0; block < BLOCKS; block++)
    estimate.variance +=
        pow (blocks[block] - spectrum->shares[block] * estimate.power, 2) / spectrum->scatter_gain;
  if (spectrum->length < 2 * (gint64) spectrum->frame_size)
    estimate.variance = NAN;
  return estimate;
}

/* Abramowitz and Stegun, 26.7.5. */
static double
student_95 (double freedom)
{
  const double x = NORMAL_95, s = x * x, r = 1 / freedom;
  const double terms[] = { (s + 1) / 4, ((5 * s + 16) * s + 3) / 96,
                           (((3 * s + 19) * s + 17) * s - 15) / 384,
                           ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160 };
  return x * (1 + r * (terms[0] + r * (terms[1] + r * (terms[2] + r * terms[3]))));
}

double
eg_ratio_uncertainty_db (EgEstimate a, EgEstimate b)
{
  const double first = a.variance / (a.power * a.power), second = b.variance / (b.power * b.power);
  const double sum = first + second;
  const double freedom = sum * sum / (first * first / a.freedom + second * second / b.freedom);
  return student_95 (freedom) * 10 / G_LN10 * sqrt (sum);
}

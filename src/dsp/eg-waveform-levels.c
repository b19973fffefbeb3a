#include "eg-waveform-levels.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-number.h"
#include "eg-parallel.h"

typedef struct {
  EgFft *fft;
  float complex *spectra; /* [EG_MOST_FRAMES_AT_ONCE][bins] */
  float *sums;            /* [size], from the start of the last frame */
} Signal;

struct EgWaveformLevels {
  EgWaveformParams params;
  double rate_hz;
  gint64 length;
  int size;
  int first_bin;
  int bins;
  int frame; /* of the spectra, that is being added */
  float *window;
  float complex *factors; /* [bins] */
  double peak;
  int seconds;
  double *powers; /* [seconds] */
  Signal signals[];
};

static void
choose_factors (EgWaveformLevels *levels, const EgLines *lines)
{
  EgLinesParams within = lines->params;
  within.band = levels->params.band;
  g_autoptr (EgLines) wanted = eg_lines_of_frame (&within, lines->frame_size);
  /* The spectra have √(2 / 1.5 size), the inverse FFT adds size, and the squared windows 1.5. */
  const double scale = 1 / sqrt (3.0 * lines->frame_size);
  for (int i = 0; i < lines->bins; i++) {
    const int bin = lines->first_bin + i;
    const double share =
        lines->weights[i] > 0 ? eg_lines_weight_of_bin (wanted, bin) / lines->weights[i] : 0;
    levels->factors[i] =
        scale * sqrt (share) *
        (levels->params.is_differentiated ? 2 * G_PI * I * bin * lines->bin_hz : 1);
  }
}

EgWaveformLevels *
eg_waveform_levels_new (const EgLines *lines, gint64 length, const EgWaveformParams *params)
{
  const int size = lines->frame_size, seconds = (int) ((double) length / lines->rate_hz);
  EgWaveformLevels *levels =
      g_malloc (sizeof (EgWaveformLevels) + params->signals * sizeof (Signal));
  *levels = (EgWaveformLevels){ .params = *params,
                                .rate_hz = lines->rate_hz,
                                .length = length,
                                .size = size,
                                .first_bin = lines->first_bin,
                                .bins = lines->bins,
                                .window = eg_hann_window (size),
                                .factors = g_new (float complex, lines->bins),
                                .seconds = seconds,
                                .powers = g_new0 (double, seconds) };
  choose_factors (levels, lines);
  for (int i = 0; i < params->signals; i++)
    levels->signals[i] =
        (Signal){ eg_fft_new (size),
                  g_malloc0_n (lines->bins, EG_MOST_FRAMES_AT_ONCE * sizeof (float complex)),
                  g_new0 (float, size) };
  return levels;
}

void
eg_waveform_levels_free (EgWaveformLevels *levels)
{
  for (int i = 0; i < levels->params.signals; i++) {
    eg_fft_free (levels->signals[i].fft);
    g_free (levels->signals[i].spectra);
    g_free (levels->signals[i].sums);
  }
  g_free (levels->window);
  g_free (levels->factors);
  g_free (levels->powers);
  g_free (levels);
}

void
eg_waveform_levels_put (EgWaveformLevels *levels, const EgSpectra *spectra, int line,
                        const float complex *signals)
{
  const EgLine span = spectra->lines->lines[line];
  const int first = span.first_bin - levels->first_bin;
  for (int signal = 0; signal < levels->params.signals; signal++)
    for (size_t frame = 0; frame < (size_t) spectra->frames; frame++)
      for (int i = first; i < first + span.bins; i++)
        levels->signals[signal].spectra[frame * levels->bins + i] = levels->factors[i] * *signals++;
}

/* The first hop of its sums is then complete. */
static void
add_frame (int index, gpointer user_data)
{
  const EgWaveformLevels *levels = user_data;
  const Signal *signal = &levels->signals[index];
  const int size = levels->size, hop = size / EG_HOPS_PER_FRAME;
  memset (signal->fft->spectrum, 0, (size / 2 + 1) * sizeof (float complex));
  memcpy (signal->fft->spectrum + levels->first_bin,
          signal->spectra + (size_t) levels->frame * levels->bins,
          levels->bins * sizeof (float complex));
  eg_fft_inverse (signal->fft);
  for (int i = 0; i < size; i++)
    signal->sums[i] =
        (i + hop < size ? signal->sums[i + hop] : 0) + signal->fft->samples[i] * levels->window[i];
}

static void
measure_hop (EgWaveformLevels *levels, gint64 start)
{
  const int count = levels->params.signals;
  for (int i = 0; i < levels->size / EG_HOPS_PER_FRAME && start + i < levels->length; i++) {
    double sum = 0, most = 0;
    for (const Signal *signal = levels->signals; signal < levels->signals + count; signal++) {
      const double square = (double) signal->sums[i] * signal->sums[i];
      sum += square;
      most = MAX (most, square);
    }
    levels->peak = fmax (levels->peak, levels->params.are_alternatives ? count * most : sum);
    const int second = (int) ((double) (start + i) / levels->rate_hz);
    if (second < levels->seconds)
      levels->powers[second] += sum / levels->rate_hz;
  }
}

void
eg_waveform_levels_advance (EgWaveformLevels *levels, const EgSpectra *spectra)
{
  for (levels->frame = 0; levels->frame < spectra->frames; levels->frame++) {
    eg_parallel_for (levels->params.signals, add_frame, levels);
    const gint64 hops = spectra->first_frame + levels->frame - (EG_HOPS_PER_FRAME - 1);
    if (hops >= 0)
      measure_hop (levels, hops * (levels->size / EG_HOPS_PER_FRAME));
  }
}

double
eg_waveform_levels_peak (const EgWaveformLevels *levels)
{
  return levels->peak;
}

int
eg_waveform_levels_seconds (const EgWaveformLevels *levels)
{
  return levels->seconds;
}

double
eg_waveform_levels_percentile (EgWaveformLevels *levels, double percent)
{
  if (levels->seconds == 0)
    return NAN;
  eg_median (levels->powers, levels->seconds); /* which sorts them */
  const double rank = percent / 100 * (levels->seconds - 1), share = rank - floor (rank);
  return pow (levels->powers[(int) floor (rank)], 1 - share) *
         pow (levels->powers[(int) ceil (rank)], share);
}

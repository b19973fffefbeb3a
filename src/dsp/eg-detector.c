#include "eg-detector.h"

#include "eg-fft.h"
#include "eg-number.h"

enum {
  FRAMES_PER_SHORTEST = 5,
  LEAST_FRAME = 32,
  LEAST_BINS = 8,
  LEAST_CELL_BINS = 2,
  BLOCKS_PER_LONGEST = 20,
  JOINED_WINDOWS = 2, /* pulses with shorter pauses are one event */
  EDGE_WINDOWS = 5,   /* how far an event reaches beyond where it passes the threshold */
  CUT_LONGEST = 2,    /* an event that goes on is cut every so many */
};

static const float LEAST_POWER = 1e-30F;
/* An event lasts while it passes this share of the threshold's decibels. */
static const double EDGE_EXPONENT = 0.7;
static const double QUANTILE = 0.3, QUANTILE_SIGMAS = -0.524;
/* Noise alone then gives about one event an hour. */
static const double CHANCE_SIGMAS = 5;
/* Of the window's time times bandwidth, what its quantile is worth in independent values. */
static const double QUANTILE_EFFICIENCY = 0.55;
static const double BINS_PER_INDEPENDENT_VALUE = 1.6; /* with eg-framer.h's window */

static const EgBand CLICKS = { 2500, 8000 }; /* where snapping shrimp are strongest */
static const double HIGHEST_KNOCK_HZ = 1500;
static const double KNOCK_MARGIN = 5;        /* over the threshold, in one frame */
static const double KNOCK_CHANCE_MARGIN = 2; /* a propeller beats the background up by about this */
static const double KNOCK_OVER_CLICK = 40;   /* in density */

EgBand
eg_detector_band (EgBand band, double rate_hz)
{
  return (EgBand){ band.low_hz,
                   fmax (band.high_hz,
                         band.low_hz < HIGHEST_KNOCK_HZ ? fmin (CLICKS.high_hz, rate_hz / 2) : 0) };
}

static int
index_of (const EgLines *lines, double frequency_hz)
{
  return CLAMP ((int) ceil (frequency_hz / lines->bin_hz + 0.5) - lines->first_bin, 1, lines->bins);
}

void
eg_detector_gather (const EgDetector *detector, const float *powers, float *cells)
{
  const int *edges = detector->cell_edges, *clicks = detector->click_bins;
  for (int cell = 0; cell < detector->cells; cell++)
    cells[cell] = eg_sum (powers + edges[cell], edges[cell + 1] - edges[cell]);
  cells[detector->cells] = eg_sum (powers + clicks[0], clicks[1] - clicks[0]);
}

int
eg_detector_frame_size (const EgDetectorParams *params, EgBand band, double rate_hz)
{
  const double brief =
      eg_power_of_two_above (params->shortest_s / FRAMES_PER_SHORTEST * rate_hz / G_SQRT2);
  return eg_power_of_two_above (fmax (
      fmax (brief, LEAST_FRAME), fmin (LEAST_BINS / (band.high_hz - band.low_hz), 4) * rate_hz));
}

EgDetector
eg_detector (const EgDetectorParams *params, const EgLines *lines, EgBand band)
{
  const double hop_s = lines->frame_size / 2.0 / lines->rate_hz;
  EgDetector detector = { .threshold = eg_power_from_db (params->threshold_db),
                          .window = MAX (3, (int) (params->shortest_s / hop_s) | 1) };
  const int bins = index_of (lines, band.high_hz);
  for (int edge = 0; edge < bins; detector.cell_edges[++detector.cells] = edge) {
    const int width =
        MAX (LEAST_CELL_BINS, (int) lround ((lines->first_bin + edge) * (G_SQRT2 - 1)));
    edge = bins - edge < width + width / 2 ? bins : edge + width;
  }
  detector.click_bins[0] = index_of (lines, CLICKS.low_hz);
  detector.click_bins[1] = index_of (lines, CLICKS.high_hz);
  while (detector.low_cells < detector.cells &&
         detector.click_bins[1] - detector.click_bins[0] >= LEAST_BINS &&
         (lines->first_bin + detector.cell_edges[detector.low_cells + 1]) * lines->bin_hz <=
             HIGHEST_KNOCK_HZ)
    detector.low_cells++;
  detector.longest = MAX (4 * detector.window, (int) lround (params->longest_s / hop_s));
  detector.block = MAX (detector.window, detector.longest / BLOCKS_PER_LONGEST);
  const int deciding =
      detector.longest + 2 * detector.block + (EDGE_WINDOWS + JOINED_WINDOWS + 2) * detector.window;
  detector.before = deciding + CUT_LONGEST * detector.longest;
  detector.after = deciding + (2 * CUT_LONGEST + 1) * detector.longest;
  return detector;
}

/* The value that a mean of so many exponential ones passes at so many sigmas, over its expectation
 * (Wilson and Hilferty 1931). */
static double
gamma_quantile (double values, double sigmas)
{
  return pow (1 - 1 / (9 * values) + sigmas / sqrt (9 * values), 3);
}

/* A sorted window over a series, through which values pass in order. */
typedef struct {
  float *values;
  int count;
} Sorted;

static void
sorted_add (Sorted *sorted, float value)
{
  int place = sorted->count++;
  for (; place > 0 && sorted->values[place - 1] > value; place--)
    sorted->values[place] = sorted->values[place - 1];
  sorted->values[place] = value;
}

static void
sorted_remove (Sorted *sorted, float value)
{
  sorted->count--;
  for (int place = 0; place < sorted->count; place++)
    sorted->values[place] =
        sorted->values[place] < value ? sorted->values[place] : sorted->values[place + 1];
}

/* Over the values within `reach` of each. */
static float *
running_quantile (const float *series, int count, int reach, double quantile)
{
  float *result = g_new0 (float, count);
  g_autofree float *room = g_new (float, 2 * reach + 2);
  Sorted sorted = { room, 0 };
  for (int i = -reach; i < count; i++) {
    if (i - reach > 0)
      sorted_remove (&sorted, series[i - reach - 1]);
    if (i + reach < count)
      sorted_add (&sorted, series[i + reach]);
    if (i >= 0)
      result[i] = sorted.values[(int) (quantile * sorted.count)];
  }
  return result;
}

/* For each block. */
static float *
background_of (const EgDetector *detector, const float *series, int frames)
{
  const int blocks = (frames + detector->block - 1) / detector->block;
  g_autofree float *means = g_new0 (float, blocks);
  for (int block = 0; block < blocks; block++) {
    const int first = block * detector->block, count = MIN (detector->block, frames - first);
    for (int i = first; i < first + count; i++)
      means[block] += series[i] / (float) count;
  }
  return running_quantile (means, blocks, detector->longest / detector->block, 0.5);
}

/* One bit for each cell. */
typedef struct {
  guint64 *cores;  /* [frames], of the cells that pass the threshold */
  bool *is_active; /* [frames] */
} Marks;

/* The power of some cells in each frame, with its background. */
typedef struct {
  int frames;
  int bins;
  guint64 cells;
  float *powers;     /* [frames] */
  float *background; /* [blocks] */
} Series;

static void
series_clear (Series *series)
{
  g_free (series->powers);
  g_free (series->background);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Series, series_clear)

static Series
series_of (const EgDetector *detector, const float *powers, int frames, int first_cell,
           int end_cell)
{
  g_assert (0 <= first_cell && first_cell < end_cell && end_cell < 64);
  Series series = { frames,
                    first_cell < detector->cells
                        ? detector->cell_edges[end_cell] - detector->cell_edges[first_cell]
                        : detector->click_bins[1] - detector->click_bins[0],
                    ((guint64) 1 << end_cell) - ((guint64) 1 << first_cell), g_new0 (float, frames),
                    NULL };
  for (int frame = 0; frame < frames; frame++)
    for (int cell = first_cell; cell < end_cell; cell++)
      series.powers[frame] += powers[(size_t) frame * (detector->cells + 1) + cell];
  series.background = background_of (detector, series.powers, frames);
  return series;
}

static void
mark (const Marks *marks, const Series *series, int core, int first, int end)
{
  marks->cores[core] |= series->cells;
  for (int frame = MAX (0, first); frame < MIN (end, series->frames); frame++)
    marks->is_active[frame] = true;
}

static void
mark_calls (const EgDetector *detector, const Series *series, const Marks *marks)
{
  const int frames = series->frames, window = detector->window, reach = EDGE_WINDOWS * window;
  const double bias =
      gamma_quantile (fmax (1, series->bins / BINS_PER_INDEPENDENT_VALUE), QUANTILE_SIGMAS);
  const double threshold =
      fmax (detector->threshold,
            gamma_quantile (QUANTILE_EFFICIENCY * series->bins * window / 2, CHANCE_SIGMAS));
  const double edge = pow (threshold, EDGE_EXPONENT);
  /* The quantile rises only once most of its window lies in the sound. */
  const int eroded = window / 2 - (int) (QUANTILE * window);
  g_autofree float *ratios = running_quantile (series->powers, frames, window / 2, QUANTILE);
  for (int frame = 0; frame < frames; frame++)
    ratios[frame] /=
        (float) bias * fmaxf (series->background[frame / detector->block], LEAST_POWER);
  for (int core = 0; core < frames; core++) {
    if (ratios[core] <= threshold)
      continue;
    int first = core, end = core + 1;
    while (first > MAX (0, core - reach) && ratios[first - 1] > edge)
      first--;
    while (end < MIN (frames, core + 1 + reach) && ratios[end] > edge)
      end++;
    if (end - first > window / 2)
      mark (marks, series, core, first - eroded, end + eroded);
  }
}

static void
mark_knocks (const EgDetector *detector, const Series *series, const Series *clicks,
             const Marks *marks)
{
  const double threshold = fmax (
      KNOCK_MARGIN * detector->threshold,
      KNOCK_CHANCE_MARGIN *
          gamma_quantile (fmax (1, series->bins / BINS_PER_INDEPENDENT_VALUE), CHANCE_SIGMAS));
  for (int frame = 0; frame < series->frames; frame++)
    if (series->powers[frame] >
            threshold * fmaxf (series->background[frame / detector->block], LEAST_POWER) &&
        series->powers[frame] / (float) series->bins >
            KNOCK_OVER_CLICK * clicks->powers[frame] / clicks->bins)
      mark (marks, series, frame, frame - 1, frame + 2);
}

static void
add_detection (const Marks *marks, gint64 origin, int first, int end, GArray *detections)
{
  guint64 cells = 0;
  for (int frame = first; frame < end; frame++)
    cells |= marks->cores[frame];
  if (cells == 0)
    return;
  const EgDetection detection = { origin + first, origin + end, __builtin_ctzll (cells),
                                  64 - __builtin_clzll (cells) };
  g_array_append_val (detections, detection);
}

/* Cuts lie on a grid from the start of the sound, so that none depends on where a long run began.
 */
static void
add_run (const EgDetector *detector, const Marks *marks, gint64 origin, int first, int end,
         GArray *detections)
{
  const int spacing = CUT_LONGEST * detector->longest;
  for (int cut = (int) ((origin + first) / spacing * spacing - origin); cut + spacing / 2 <= end;
       cut += spacing)
    if (cut - spacing / 2 >= first) {
      add_detection (marks, origin, first, cut, detections);
      first = cut;
    }
  add_detection (marks, origin, first, end, detections);
}

GArray *
eg_detector_run (const EgDetector *detector, const float *powers, gint64 first_frame, int frames)
{
  g_autofree guint64 *cores = g_new0 (guint64, frames);
  g_autofree bool *is_active = g_new0 (bool, frames);
  const Marks marks = { cores, is_active };
  g_auto (Series) clicks =
      series_of (detector, powers, frames, detector->cells, detector->cells + 1);
  for (int cell = 0; cell < MAX (1, detector->cells - 1); cell++) {
    const int end = MIN (cell + 2, detector->cells);
    g_auto (Series) octave = series_of (detector, powers, frames, cell, end);
    mark_calls (detector, &octave, &marks);
    if (end <= detector->low_cells)
      mark_knocks (detector, &octave, &clicks, &marks);
  }
  if (detector->cells > 2) {
    g_auto (Series) whole = series_of (detector, powers, frames, 0, detector->cells);
    mark_calls (detector, &whole, &marks);
  }

  GArray *detections = g_array_new (FALSE, FALSE, sizeof (EgDetection));
  for (int first = 0, last; first < frames; first = last + 1) {
    last = first;
    if (!is_active[first])
      continue;
    for (int frame = first; frame < MIN (frames, last + JOINED_WINDOWS * detector->window + 2);
         frame++)
      last = is_active[frame] ? frame : last;
    add_run (detector, &marks, first_frame, first, last + 1, detections);
  }
  return detections;
}

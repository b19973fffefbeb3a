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

static const double QUANTILE = 0.3, QUANTILE_SIGMAS = -0.524;
/* Noise alone then gives about one event an hour. */
static const double CHANCE_SIGMAS = 5;
/* Of the window's time times bandwidth, what its quantile is worth in independent values. */
static const double QUANTILE_EFFICIENCY = 0.55;
static const double BINS_PER_INDEPENDENT_VALUE = 1.6; /* with eg-framer.h's window */

int
eg_detector_frame_size (const EgDetectorParams *params, EgBand band, double rate_hz)
{
  const double brief =
      eg_power_of_two_above (params->shortest_s / FRAMES_PER_SHORTEST * rate_hz / G_SQRT2);
  return eg_power_of_two_above (fmax (
      fmax (brief, LEAST_FRAME), fmin (LEAST_BINS / (band.high_hz - band.low_hz), 4) * rate_hz));
}

EgDetector
eg_detector (const EgDetectorParams *params, const EgLines *lines)
{
  const double hop_s = lines->frame_size / 2.0 / lines->rate_hz;
  EgDetector detector = { .threshold = eg_power_from_db (params->threshold_db),
                          .window = MAX (3, (int) (params->shortest_s / hop_s) | 1) };
  for (int edge = 0; edge < lines->bins; detector.cell_edges[++detector.cells] = edge) {
    const int width =
        MAX (LEAST_CELL_BINS, (int) lround ((lines->first_bin + edge) * (G_SQRT2 - 1)));
    edge = lines->bins - edge < width + width / 2 ? lines->bins : edge + width;
  }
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
  float *result = g_new (float, count);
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

static void
spread (const Marks *marks, const float *ratios, int frames, int core, double edge, int reach)
{
  marks->is_active[core] = true;
  for (int step = -1; step <= 1; step += 2)
    for (int i = core + step; i >= 0 && i < frames && ABS (i - core) <= reach && ratios[i] > edge;
         i += step)
      marks->is_active[i] = true;
}

static void
mark_band (const EgDetector *detector, const float *powers, int frames, int first_cell,
           int end_cell, const Marks *marks)
{
  g_autofree float *series = g_new0 (float, frames);
  for (int frame = 0; frame < frames; frame++)
    for (int cell = first_cell; cell < end_cell; cell++)
      series[frame] += powers[(size_t) frame * detector->cells + cell];
  const int bins = detector->cell_edges[end_cell] - detector->cell_edges[first_cell];
  const double bias = gamma_quantile (fmax (1, bins / BINS_PER_INDEPENDENT_VALUE), QUANTILE_SIGMAS);
  const double threshold =
      fmax (detector->threshold,
            gamma_quantile (QUANTILE_EFFICIENCY * bins * detector->window / 2, CHANCE_SIGMAS));
  g_autofree float *background = background_of (detector, series, frames);
  g_autofree float *ratios = running_quantile (series, frames, detector->window / 2, QUANTILE);
  for (int frame = 0; frame < frames; frame++)
    ratios[frame] /= (float) bias * fmaxf (background[frame / detector->block], G_MINFLOAT * 1e6F);
  const guint64 cells = ((guint64) 1 << end_cell) - ((guint64) 1 << first_cell);
  for (int frame = 0; frame < frames; frame++)
    if (ratios[frame] > threshold) {
      marks->cores[frame] |= cells;
      spread (marks, ratios, frames, frame, pow (threshold, 0.7), EDGE_WINDOWS * detector->window);
    }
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
  for (int cell = 0; cell + 2 <= detector->cells; cell++)
    mark_band (detector, powers, frames, cell, cell + 2, &marks);
  if (detector->cells != 2)
    mark_band (detector, powers, frames, 0, detector->cells, &marks);

  /* The quantile rises only once most of its window lies in the sound. */
  const int eroded = detector->window / 2 - (int) (QUANTILE * detector->window);
  GArray *detections = g_array_new (FALSE, FALSE, sizeof (EgDetection));
  for (int first = 0, last; first < frames; first = last + 1) {
    last = first;
    if (!is_active[first])
      continue;
    for (int frame = first; frame < MIN (frames, last + JOINED_WINDOWS * detector->window + 2);
         frame++)
      last = is_active[frame] ? frame : last;
    add_run (detector, &marks, first_frame, MAX (0, first - eroded),
             MIN (frames, last + 1 + eroded), detections);
  }
  return detections;
}

#include "eg-clues.h"

enum {
  BINS_PER_BAND = 10 /* at least, on average */
};

/* In radians of the wave, kr. Real directional capsules leave their pattern early. */
static const double OMNI_SIZES[] = { 0.25, 4 };
static const double DIRECTIONAL_SIZES[] = { 0.1, 1.5 };

static const double LOWEST_HZ = 50; /* below it are wind and handling */
static const double CROSSINGS_PER_FRAME = 250;
static const double LONGEST_FRAME_S = 0.25;
static const double CELLS_PER_LOOK = 4; /* neighbouring frames and bins repeat each other */
static const double LEAST_BINS = 3.5;   /* a tone fills 2 */
static const double LEAST_LOOKS = 12;
static const double LEAST_OVER_CHANCE = 10;
static const double LEAST_OVER_LEAKAGE = 30;
static const double ROUNDING_SHARE = 1e-13;

typedef struct {
  EgMatrix *cross;
  double energy; /* of all cells of time and frequency, and the sum of their squares */
  double squares;
} Sums;

struct EgGathering {
  int channels;
  EgLines *lines;
  EgCrossSpectra *stretch;
  double duration_s;
  double *powers; /* [frame_size / 2 + 1], of all channels */
  Sums bands[EG_CLUE_BANDS];
};

void
eg_clues_free (EgClues *clues)
{
  for (int band = 0; band < clues->count; band++)
    eg_matrix_free (clues->cross[band]);
  g_free (clues);
}

EgWiring
eg_wiring_straight (void)
{
  EgWiring wiring;
  for (int i = 0; i < EG_MAX_CHANNELS; i++) {
    wiring.order[i] = i;
    wiring.signs[i] = 1;
  }
  return wiring;
}

EgClues *
eg_clues_rewired (const EgClues *clues, const EgWiring *wiring)
{
  EgClues *other = g_memdup2 (clues, sizeof *clues);
  for (int band = 0; band < other->count; band++) {
    other->cross[band] = eg_matrix_select (clues->cross[band], wiring->order, other->capsules);
    for (int i = 0; i < other->capsules; i++)
      for (int j = 0; j < other->capsules; j++)
        EG_AT (other->cross[band], i, j) *= wiring->signs[i] * wiring->signs[j];
  }
  return other;
}

EgBand
eg_clues_band (const EgArray *array, EgBand known)
{
  const double *sizes = array->pressure_share < 1 ? DIRECTIONAL_SIZES : OMNI_SIZES;
  const double unit_hz = array->sound_speed_m_s / (2 * G_PI * eg_array_radius_m (array));
  return (EgBand){ fmax (sizes[0] * unit_hz, fmax (known.low_hz, LOWEST_HZ)),
                   fmin (sizes[1] * unit_hz, known.high_hz) };
}

EgGathering *
eg_gathering_new (const EgArray *array, EgBand band, double rate_hz)
{
  const double crossing_s = eg_array_crossing_s (array);
  const EgLinesParams params = {
    rate_hz,        band,
    EG_WEIGHTING_Z, crossing_s,
    array->count,   .least_frame_s = fmin (CROSSINGS_PER_FRAME * crossing_s, LONGEST_FRAME_S)
  };
  EgGathering *self = g_new0 (EgGathering, 1);
  self->channels = array->count;
  self->lines = eg_lines_new (&params);
  self->powers = g_new0 (double, self->lines->frame_size / 2 + 1);
  for (int i = 0; i < EG_CLUE_BANDS; i++)
    self->bands[i].cross = eg_matrix_new (array->count, array->count);
  return self;
}

void
eg_gathering_free (EgGathering *self)
{
  for (int i = 0; i < EG_CLUE_BANDS; i++)
    eg_matrix_free (self->bands[i].cross);
  g_clear_pointer (&self->stretch, eg_cross_spectra_free);
  eg_lines_free (self->lines);
  g_free (self->powers);
  g_free (self);
}

static int
band_count (const EgLines *lines)
{
  return CLAMP (lines->bins / BINS_PER_BAND, 1, EG_CLUE_BANDS);
}

/* Even in the root of frequency: the lowest band has enough bins, and one steering vector still
 * serves the highest. */
static int
band_of (const EgLines *lines, int line)
{
  const double low = sqrt (lines->params.band.low_hz), high = sqrt (lines->params.band.high_hz);
  const double share = (sqrt (eg_lines_centre_hz (lines, line)) - low) / (high - low);
  const int bands = band_count (lines);
  return CLAMP ((int) (share * bands), 0, bands - 1);
}

static void
count_cells (const EgSpectra *spectra, gpointer user_data)
{
  EgGathering *self = user_data;
  for (int line = 0; line < self->lines->count; line++) {
    const float complex *values = eg_spectra_of_line (spectra, line);
    Sums *sums = &self->bands[band_of (self->lines, line)];
    for (int cell = 0; cell < spectra->frames * self->lines->lines[line].bins; cell++) {
      double energy = 0;
      for (int channel = 0; channel < self->channels; channel++)
        energy += eg_norm (values[channel * spectra->channel_stride + cell]);
      sums->energy += energy;
      sums->squares += energy * energy;
    }
  }
}

EgCrossSpectra *
eg_gathering_begin (EgGathering *self)
{
  self->stretch = eg_cross_spectra_new (self->lines, self->channels);
  eg_cross_spectra_observe (self->stretch, count_cells, self);
  return self->stretch;
}

void
eg_gathering_end (EgGathering *self)
{
  g_autoptr (EgCrossSpectra) stretch = g_steal_pointer (&self->stretch);
  eg_cross_spectra_finish (stretch);
  self->duration_s += eg_cross_spectra_duration_s (stretch);
  for (int line = 0; line < self->lines->count; line++) {
    g_autoptr (EgMatrix) cross = eg_cross_spectra_matrix (stretch, line);
    eg_matrix_add (self->bands[band_of (self->lines, line)].cross, 1, cross);
  }
  for (int channel = 0; channel < self->channels; channel++) {
    const double *powers = eg_cross_spectra_power (stretch, channel);
    for (int bin = 0; bin <= self->lines->frame_size / 2; bin++)
      self->powers[bin] += powers[bin];
  }
}

typedef struct {
  double frequency_hz; /* the centre of its power */
  double bins;         /* how many that power fills */
  bool is_silent;      /* it holds no more than the window lets in from elsewhere */
} Filling;

static Filling
filling_of (const EgGathering *self, int band)
{
  int first = G_MAXINT, end = 0;
  for (int line = 0; line < self->lines->count; line++)
    if (band_of (self->lines, line) == band) {
      first = MIN (first, self->lines->lines[line].first_bin);
      end = self->lines->lines[line].first_bin + self->lines->lines[line].bins;
    }
  double power = 0, squares = 0, moment = 0, leaked = 0;
  for (int bin = first; bin < end; bin++) {
    power += self->powers[bin];
    squares += self->powers[bin] * self->powers[bin];
    moment += self->powers[bin] * bin;
  }
  if (!(power > 0))
    return (Filling){ .is_silent = true };
  const double centre = moment / power;
  for (int bin = 0; bin <= self->lines->frame_size / 2; bin++) {
    const double cube = pow (fmax (3, fabs (bin - centre)), 3); /* a Hann window's side lobes */
    if (bin < first || bin >= end)
      leaked += self->powers[bin] * (1 / (G_PI * G_PI * cube * cube) + ROUNDING_SHARE);
  }
  return (Filling){ centre * self->lines->bin_hz, power * power / squares,
                    power / (end - first) < LEAST_OVER_LEAKAGE * leaked };
}

EgClues *
eg_gathering_clues (const EgGathering *self, const int *indices, int count)
{
  EgClues *clues = g_new0 (EgClues, 1);
  clues->capsules = count;
  for (int band = 0; band < band_count (self->lines); band++) {
    const Sums *sums = &self->bands[band];
    const Filling filling = filling_of (self, band);
    g_autoptr (EgMatrix) cross = eg_matrix_select (sums->cross, indices, count);
    double own = 0;
    for (int i = 0; i < count; i++)
      own += eg_norm (EG_AT (cross, i, i));
    const double shared = eg_matrix_inner (cross, cross) - own;
    /* A sound shorter than the frame fills more bins than it has looks. */
    const double looks = fmin (sums->energy * sums->energy / sums->squares / CELLS_PER_LOOK,
                               filling.bins * self->lines->bin_hz * self->duration_s);
    /* What unrelated channels would share by chance. */
    const double chance = (pow (eg_matrix_trace (cross), 2) - own) / looks;
    if (filling.is_silent) {
      clues->silent++;
    } else if (filling.bins < LEAST_BINS) {
      clues->tonal++;
    } else if (!(looks >= LEAST_LOOKS)) {
      clues->brief++;
    } else if (!(shared > LEAST_OVER_CHANCE * chance)) {
      clues->incoherent++;
    } else {
      eg_matrix_scale (cross, 1 / sqrt (shared));
      clues->frequencies_hz[clues->count] = filling.frequency_hz;
      clues->cross[clues->count++] = g_steal_pointer (&cross);
    }
  }
  return clues;
}

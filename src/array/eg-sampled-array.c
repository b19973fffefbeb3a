#include "eg-sampled-array.h"

#include "eg-number.h"
#include "eg-table-review.h"

enum {
  FEWEST_DIRECTIONS = 12,
  FEWEST_FREQUENCIES = 2,
};

static const double NOTABLE_GAP_DEG = 30, WIDEST_GAP_DEG = 65;
static const double SMALLEST_RADIUS_M = 0.005;
static const double PROBE_SIZE = 0.3,
                    LARGEST_PROBE_SIZE = 0.6; /* kr at which any body is unheard */
static const double COARSEST_STEP = 1.5;      /* in kr */
static const double LEAST_LEAN = 1.0 / 3;     /* of a directional capsule */
static const double NOTABLE_GAIN_DB = 1;
static const double SILENT_DB = -20;
static const double LOWEST_LEVEL_DB = -2, HIGHEST_LEVEL_DB = 4.5; /* a wall gives 3 on average */
static const double PASSBAND = 0.83; /* 20 kHz of 24, above which converters fade */
static const double NOTABLE_MISFIT = 0.03, WORST_MISFIT = 0.2;

typedef struct {
  EgResponseTable *table;
  const char *name;
  GPtrArray *warnings;
  double *weights;
  EgVector positions_m[EG_MAX_CHANNELS];
  double radius_m;
  int probe; /* a frequency at which the capsules hear what they would alone */
} Sampling;

static double
size_at (const Sampling *self, int frequency)
{
  return 2 * G_PI * self->table->frequencies_hz[frequency] * self->radius_m /
         self->table->sound_speed_m_s;
}

static bool
check_table (const EgResponseTable *table, const char *name, GError **error)
{
  if (table->shard)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s is one shard of a simulation; join them with “simulate --merge”"), name);
  if (table->capsule_count < 2 || table->direction_count < FEWEST_DIRECTIONS ||
      table->frequency_count < FEWEST_FREQUENCIES)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has %d capsules, %d directions and %d frequencies, and an array needs "
                       "at least 2, %d and %d"),
                    name, table->capsule_count, table->direction_count, table->frequency_count,
                    FEWEST_DIRECTIONS, FEWEST_FREQUENCIES);
  for (int c = 0; c < table->capsule_count; c++) {
    double power = 0;
    for (int d = 0; d < table->direction_count; d++)
      for (int i = 0; i < table->frequency_count; i++)
        power += eg_norm (EG_TABLE_RESPONSE (table, d, c)[i]);
    if (!isnormal (power))
      return EG_FAIL (error, EG_ERROR_INPUT,
                      _ ("The responses of capsule %d in %s are silent or no numbers"), c + 1,
                      name);
  }
  return true;
}

static bool
weigh_directions (const Sampling *self, GError **error)
{
  const EgGap gap = eg_table_weigh (self->table, self->weights);
  const double spacing_deg = eg_degrees (sqrt (4 * G_PI / self->table->direction_count));
  const EgNumberText radius = eg_number_fixed (gap.radius_deg, 0);
  const EgNumberText azimuth = eg_number_fixed (eg_azimuth_deg (gap.direction), 0);
  const EgNumberText elevation = eg_number_fixed (eg_elevation_deg (gap.direction), 0);
  if (gap.radius_deg > WIDEST_GAP_DEG)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s has no response within %s° of azimuth %s°, elevation %s°, and must "
                       "cover the sphere; give --array a geometry table instead"),
                    self->name, radius.text, azimuth.text, elevation.text);
  if (gap.radius_deg > fmax (NOTABLE_GAP_DEG, spacing_deg))
    eg_warn (self->warnings,
             _ ("%s has no response within %s° of azimuth %s°, elevation %s°, so directions and "
                "levels there are guesses"),
             self->name, radius.text, azimuth.text, elevation.text);
  return true;
}

/* The responses themselves say where the capsules are; the table is more exact if it agrees. */
static bool
place_capsules (Sampling *self, double *delay_s, GError **error)
{
  const EgResponseTable *table = self->table;
  *delay_s = eg_table_time (table, self->weights, self->positions_m);
  double stated = 0, found = 0, shared = 0;
  for (int c = 0; c < table->capsule_count; c++) {
    stated += eg_vector_dot (table->positions_m[c], table->positions_m[c]);
    found += eg_vector_dot (self->positions_m[c], self->positions_m[c]);
    shared += eg_vector_dot (table->positions_m[c], self->positions_m[c]);
  }
  const double likeness = shared / sqrt (stated * found), scale = sqrt (found / stated);
  if (likeness < -0.8)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("In %s sound reaches the far capsules first. Its directions must point to "
                       "the sources, and its spectra have time as exp(+iωt)"),
                    self->name);
  const bool agrees = likeness > 0.8 && scale > 0.6 && scale < 2;
  if (!agrees && stated > 0)
    eg_warn (self->warnings,
             _ ("The capsules' positions in %s do not fit its responses and are ignored. Check a "
                "known source, and that the medium is the one it was made in"),
             self->name);
  self->radius_m = SMALLEST_RADIUS_M;
  for (int c = 0; c < table->capsule_count; c++) {
    self->positions_m[c] = agrees ? table->positions_m[c] : self->positions_m[c];
    self->radius_m = fmax (self->radius_m, eg_vector_length (self->positions_m[c]));
  }
  self->probe = table->frequencies_hz[0] > 0 ? 0 : 1;
  for (int i = self->probe; i < table->frequency_count; i++)
    if (fabs (size_at (self, i) - PROBE_SIZE) < fabs (size_at (self, self->probe) - PROBE_SIZE))
      self->probe = i;
  return true;
}

static void
find_patterns (const Sampling *self, EgArray *array)
{
  double leans[EG_MAX_CHANNELS];
  EgVector axes[EG_MAX_CHANNELS];
  for (int c = 0; c < array->count; c++) {
    axes[c] = eg_table_hearing (self->table, self->weights, c, self->probe).lean;
    leans[c] = eg_vector_length (axes[c]);
  }
  const double lean = eg_median (leans, array->count);
  const bool is_directional = lean > LEAST_LEAN && size_at (self, self->probe) < LARGEST_PROBE_SIZE;
  array->pressure_share = is_directional ? 1 / (1 + lean) : 1;
  for (int c = 0; c < array->count; c++)
    array->capsules[c] =
        (EgCapsule){ .position_m = self->positions_m[c],
                     .facing = eg_vector_unit (is_directional ? axes[c] : self->positions_m[c]),
                     .row = c };
}

/* The median capsule's, against an ideal one of its pattern in free field. */
static double
level_db_at (const Sampling *self, double pressure_share, int frequency)
{
  double powers[EG_MAX_CHANNELS];
  for (int c = 0; c < self->table->capsule_count; c++)
    powers[c] = eg_table_hearing (self->table, self->weights, c, frequency).power;
  return eg_db_from_power (eg_median (powers, self->table->capsule_count) /
                           (pow (pressure_share, 2) + pow (1 - pressure_share, 2) / 3));
}

/* Where the body is unheard, the mean response is 1. A table that is near that stays as it is. */
static void
normalise (const Sampling *self, double pressure_share, double rough_delay_s)
{
  const double crossing_s = self->radius_m / self->table->sound_speed_m_s;
  const double radians_s = 2 * G_PI * self->table->frequencies_hz[self->probe];
  double delay_s = fabs (rough_delay_s) > crossing_s ? rough_delay_s : 0, gain = 1;
  if (size_at (self, self->probe) < LARGEST_PROBE_SIZE) {
    double complex mean = 0;
    for (int c = 0; c < self->table->capsule_count; c++)
      mean += eg_table_hearing (self->table, self->weights, c, self->probe).mean;
    const double rest_s = -remainder (carg (mean) + radians_s * delay_s, G_PI) / radians_s;
    if (fabs (rest_s) < 2 * crossing_s && fabs (delay_s + rest_s) > 0.2 * crossing_s)
      delay_s += rest_s;
    const double level_db = level_db_at (self, pressure_share, self->probe);
    if (isfinite (level_db) && fabs (level_db) > NOTABLE_GAIN_DB) {
      gain = eg_gain_from_db (-level_db);
      eg_warn (self->warnings,
               _ ("The responses in %s are %s dB from the free field's at %s Hz, and are scaled "
                  "to it"),
               self->name, eg_number_fixed (level_db, 1).text,
               eg_number_fixed (radians_s / (2 * G_PI), 0).text);
    }
  }
  eg_table_adjust (self->table, gain, delay_s);
}

static void
warn_of_band (const Sampling *self, const double *levels_db, const double *misfits, int first,
              int last)
{
  const double *hz = self->table->frequencies_hz;
  int coloured = -1, rough = -1, coarse = -1;
  for (int i = last; i >= first; i--) {
    const double beyond_db = fmax (LOWEST_LEVEL_DB - levels_db[i], levels_db[i] - HIGHEST_LEVEL_DB);
    if (beyond_db > 0 && hz[i] > 0 && hz[i] < PASSBAND * hz[self->table->frequency_count - 1] &&
        (coloured < 0 ||
         fabs (log (hz[i] / hz[self->probe])) < fabs (log (hz[coloured] / hz[self->probe]))))
      coloured = i;
    rough = i >= self->probe && misfits[i] > NOTABLE_MISFIT ? i : rough;
    coarse = i < last && size_at (self, i + 1) - size_at (self, i) > COARSEST_STEP ? i : coarse;
  }
  if (coloured >= 0)
    eg_warn (self->warnings,
             _ ("The responses in %s are not level: %s dB at %s Hz. That is undone as the "
                "capsules' own; if it is the loudspeaker's, levels will be wrong"),
             self->name, eg_number_fixed (levels_db[coloured], 1).text,
             eg_number_fixed (hz[coloured], 0).text);
  if (rough >= 0)
    eg_warn (self->warnings,
             _ ("From %s Hz up, the responses in %s change more between directions than its %d "
                "can follow, so maps are less exact"),
             eg_number_fixed (hz[rough], 0).text, self->name, self->table->direction_count);
  if (coarse >= 0)
    eg_warn (self->warnings,
             _ ("%s has no frequency between %s and %s Hz, which is too far to interpolate well"),
             self->name, eg_number_fixed (hz[coarse], 0).text,
             eg_number_fixed (hz[coarse + 1], 0).text);
}

/* Around the probe, as far as there is sound and the directions are dense enough. */
static void
find_band (const Sampling *self, const double *misfits, EgArray *array)
{
  const EgResponseTable *table = self->table;
  g_autofree double *levels_db = g_new0 (double, table->frequency_count);
  for (int i = 0; i < table->frequency_count; i++)
    levels_db[i] = level_db_at (self, array->pressure_share, i);
  const int highest = eg_response_series_highest_order (array->series);
  const double least_db = levels_db[self->probe] + SILENT_DB;
  int first = self->probe, last = self->probe;
  while (first > 0 && levels_db[first - 1] > least_db)
    first--;
  while (last + 1 < table->frequency_count && levels_db[last + 1] > least_db &&
         misfits[last + 1] < WORST_MISFIT && size_at (self, last + 1) + 1 < highest)
    last++;
  warn_of_band (self, levels_db, misfits, first, last);
  const bool reaches_zero =
      first == 0 && size_at (self, 0) <= fmin (PROBE_SIZE, size_at (self, 1) / 2) * 1.01;
  array->lowest_wavenumber = reaches_zero ? 0 : size_at (self, first) / self->radius_m;
  array->highest_wavenumber = size_at (self, last) / self->radius_m;
}

EgArray *
eg_sampled_array_new (EgResponseTable *table, const char *name, double sound_speed_m_s,
                      GPtrArray *warnings, GError **error)
{
  if (isnan (table->sound_speed_m_s))
    table->sound_speed_m_s = sound_speed_m_s;
  g_autofree double *weights = g_new (double, table->direction_count);
  Sampling self = { .table = table, .name = name, .warnings = warnings, .weights = weights };
  double delay_s = 0;
  if (!check_table (table, name, error) || !weigh_directions (&self, error) ||
      !place_capsules (&self, &delay_s, error))
    return NULL;
  EgArray *array = g_new0 (EgArray, 1);
  array->baffle = EG_BAFFLE_SAMPLED;
  array->sound_speed_m_s = sound_speed_m_s;
  array->count = table->capsule_count;
  array->orientation = eg_rotation (0, 0, 0);
  find_patterns (&self, array);
  normalise (&self, array->pressure_share, delay_s);
  g_autofree double *misfits = g_new0 (double, table->frequency_count);
  array->series = eg_response_series_new (
      &(EgSeriesParams){ table, weights, self.positions_m, self.radius_m }, misfits);
  find_band (&self, misfits, array);
  return array;
}

#include "eg-array-guess.h"

#include "eg-filter-quality.h"
#include "eg-parallel.h"
#include "eg-response.h"

enum {
  PROBES = 9, /* octaves */
  KINDS = 3,
  BISECTIONS = 14,
  STEPS_PER_OCTAVE = 3,
};

static const double LOWEST_HZ = 31.25;
static const double SMALLEST_SIZE = 0.005, LARGEST_SIZE = 1.6; /* kr at the probe */
static const double LEVEL_TOLERANCE_DB = 0.3, EXACT_DB = 0.01;

static const struct {
  EgBaffle baffle;
  double pressure_share;
} KIND[KINDS] = { { EG_BAFFLE_RIGID, 1 }, { EG_BAFFLE_OPEN, 1 }, { EG_BAFFLE_OPEN, 0.5 } };

typedef struct {
  const EgFilterSpectra *filters;
  const EgMatrix *to_n3d;
  double sound_speed_m_s;
  EgArray *arrays[PROBES * KINDS];
  double scores[PROBES * KINDS];
} Guessing;

/* The inverse of an encoder is what each capsule hears of each harmonic. The first order over the
 * zeroth is then b₁ / b₀ times √3 times the capsule's direction. Returns b₁ / b₀. */
static double complex
find_directions (const Guessing *self, double frequency_hz, EgArray *array)
{
  g_autoptr (EgMatrix) own = eg_filter_spectra_at (self->filters, frequency_hz);
  g_autoptr (EgMatrix) adjoint = eg_matrix_product (own, EG_ADJOINT, self->to_n3d, EG_ADJOINT);
  g_autoptr (EgMatrix) heard = eg_matrix_left_inverse (adjoint); /* conjugate, by [harmonic] */
  double complex ratios[EG_MAX_CHANNELS][3], square = 0;
  for (int c = 0; c < array->count; c++)
    for (int axis = 0; axis < 3; axis++) {
      ratios[c][axis] = conj (EG_AT (heard, 1 + axis, c) / EG_AT (heard, 0, c));
      square += ratios[c][axis] * ratios[c][axis] / (3 * array->count);
    }
  /* The first order leads by 0 to 90°. */
  const double complex ratio = csqrt (square * -I) * cexp (I * G_PI / 4);
  for (int c = 0; c < array->count; c++)
    array->capsules[c].facing = eg_vector_unit ((EgVector){
        creal (ratios[c][2] / ratio), creal (ratios[c][0] / ratio), creal (ratios[c][1] / ratio) });
  return ratio;
}

/* b₁ / b₀ of a single capsule of this kind at kr = size, by Gauss's rule of four points. */
static double complex
ratio_of_size (const EgArray *kind, double size)
{
  static const double nodes[] = { 0.3399810436, 0.8611363116 };
  static const double weights[] = { 0.6521451549, 0.3478548451 };
  g_autoptr (EgArray) one = eg_array_copy (kind);
  one->count = 1;
  one->capsules[0] = (EgCapsule){ .position_m = { 0, 0, size }, .facing = { 0, 0, 1 } };
  g_autoptr (EgResponse) response = eg_response_new (one, one->sound_speed_m_s / (2 * G_PI));
  double complex first = 0, zeroth = 0;
  for (int i = 0; i < 4; i++) {
    const double z = i < 2 ? nodes[i] : -nodes[i - 2];
    double complex value = 0;
    eg_response_at (response, (EgVector){ sqrt (1 - z * z), 0, z }, &value);
    zeroth += weights[i % 2] * value;
    first += weights[i % 2] * z * value;
  }
  return first / zeroth;
}

/* Of the third octaves and orders that come out right. An open array and a smaller rigid one are
 * nearly alike, so exactness counts for more than width. */
static double
score (const Guessing *self, const EgArray *array)
{
  const EgTrial trial = { array, NULL, self->filters, self->to_n3d };
  const double top_hz = self->filters->bin_hz * (self->filters->bins - 1);
  double first = 0, all = 0;
  for (int step = 0; LOWEST_HZ * exp2 ((double) step / STEPS_PER_OCTAVE) < top_hz; step++) {
    EgOrderQuality qualities[EG_MAX_ORDER + 1] = { 0 };
    eg_trial_judge (&trial, LOWEST_HZ * exp2 ((double) step / STEPS_PER_OCTAVE), qualities);
    for (int order = 1; order <= EG_MAX_ORDER && qualities[0].correlation > 0.95; order++) {
      const double off = fabs (qualities[order].level_db - qualities[0].level_db);
      const bool is_right = qualities[order].correlation > 0.95 && off < LEVEL_TOLERANCE_DB;
      all += is_right ? 1 / (EXACT_DB + off) : 0;
      first += is_right && order == 1;
    }
  }
  return first > STEPS_PER_OCTAVE ? all : 0;
}

static void
try_one (int index, gpointer user_data)
{
  Guessing *self = user_data;
  const int probe = index / KINDS;
  const double bin_hz = self->filters->bin_hz;
  const double frequency_hz = bin_hz * round (LOWEST_HZ * exp2 (probe + 1) / bin_hz);
  if (frequency_hz == 0 || frequency_hz >= bin_hz * (self->filters->bins - 1))
    return;
  EgArray *array = self->arrays[index] = g_new0 (EgArray, 1);
  array->baffle = KIND[index % KINDS].baffle;
  array->pressure_share = KIND[index % KINDS].pressure_share;
  array->sound_speed_m_s = self->sound_speed_m_s;
  array->count = self->filters->inputs;
  const double wanted = cimag (find_directions (self, frequency_hz, array));
  double low = SMALLEST_SIZE, high = LARGEST_SIZE;
  for (int i = 0; i < BISECTIONS; i++)
    *(cimag (ratio_of_size (array, sqrt (low * high))) > wanted ? &high : &low) = sqrt (low * high);
  const double radius_m = low * self->sound_speed_m_s / (2 * G_PI * frequency_hz);
  for (int c = 0; c < array->count; c++)
    array->capsules[c].position_m = eg_vector_scaled (array->capsules[c].facing, radius_m);
  const bool is_inside = isfinite (wanted) && low > SMALLEST_SIZE && high < LARGEST_SIZE;
  self->scores[index] = is_inside ? score (self, array) : 0;
}

EgArray *
eg_array_guess (const EgFilterSpectra *filters, const EgMatrix *to_n3d, double sound_speed_m_s,
                double *merit)
{
  Guessing self = { .filters = filters, .to_n3d = to_n3d, .sound_speed_m_s = sound_speed_m_s };
  eg_parallel_for (PROBES * KINDS, try_one, &self);
  int best = 0;
  for (int i = 0; i < PROBES * KINDS; i++)
    best = self.scores[i] > self.scores[best] ? i : best;
  *merit = self.scores[best];
  EgArray *array = self.scores[best] > 0 ? g_steal_pointer (&self.arrays[best]) : NULL;
  for (int i = 0; i < PROBES * KINDS; i++)
    eg_array_free (self.arrays[i]);
  return array;
}

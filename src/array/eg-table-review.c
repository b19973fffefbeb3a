#include "eg-table-review.h"

#include "eg-grids.h"
#include "eg-matrix.h"
#include "eg-parallel.h"

enum {
  PROBES_PER_DIRECTION = 16,
  FEWEST_PROBES = 4000,
  MOST_PROBES = 30000,
};

typedef struct {
  const EgResponseTable *table;
  const EgVector *probes;
  int *nearest;
} Weighing;

static void
find_nearest (int probe, gpointer user_data)
{
  const Weighing *weighing = user_data;
  double best = -INFINITY;
  for (int d = 0; d < weighing->table->direction_count; d++) {
    const double cosine = eg_vector_dot (weighing->probes[probe], weighing->table->directions[d]);
    if (cosine > best + 1e-9) {
      best = cosine;
      weighing->nearest[probe] = d;
    }
  }
}

EgGap
eg_table_weigh (const EgResponseTable *table, double *weights)
{
  const int count =
      (int) CLAMP (1.0 * PROBES_PER_DIRECTION * table->direction_count, FEWEST_PROBES, MOST_PROBES);
  g_autofree EgVector *probes = g_new (EgVector, count);
  g_autofree int *nearest = g_new0 (int, count);
  eg_spread_lattice (probes, count);
  eg_parallel_for (count, find_nearest, &(Weighing){ table, probes, nearest });
  for (int d = 0; d < table->direction_count; d++)
    weights[d] = 0;
  EgGap gap = { 0 };
  for (int i = 0; i < count; i++) {
    weights[nearest[i]] += 1.0 / count;
    const double away_deg = eg_angle_between_deg (probes[i], table->directions[nearest[i]]);
    gap = away_deg > gap.radius_deg ? (EgGap){ probes[i], away_deg } : gap;
  }
  return gap;
}

typedef struct {
  double delay_s;
  double weight;
} Arrival;

/* The mean group delay. turns: [frequencies − 1], each step's product with the one before */
static Arrival
arrival_of (const EgResponseTable *table, const double complex *turns)
{
  const double *hz = table->frequencies_hz;
  Arrival arrival = { 0, DBL_MIN };
  double complex run = 0;
  for (int i = 0; i + 1 < table->frequency_count; i++) {
    const double step_hz = hz[i + 1] - hz[i];
    run += turns[i];
    if (i + 2 < table->frequency_count && fabs (hz[i + 2] - hz[i + 1] - step_hz) < 1e-3 * step_hz)
      continue;
    arrival.delay_s -= cabs (run) * carg (run) / (2 * G_PI * step_hz);
    arrival.weight += cabs (run);
    run = 0;
  }
  return (Arrival){ arrival.delay_s / arrival.weight, arrival.weight };
}

/* Fits t = t₀ − p·d / c. common: [frequencies − 1], of length 1 */
static EgVector
place_capsule (const EgResponseTable *table, const double *weights, int capsule,
               const double complex *common)
{
  g_autofree double complex *turns = g_new0 (double complex, table->frequency_count);
  g_autoptr (EgMatrix) normal = eg_matrix_new (4, 4);
  double complex sums[4] = { 0 }, solution[4] = { 0 };
  for (int d = 0; d < table->direction_count; d++) {
    const float complex *values = EG_TABLE_RESPONSE (table, d, capsule);
    for (int i = 0; i + 1 < table->frequency_count; i++)
      turns[i] = values[i + 1] * conj (values[i] * common[i]);
    const Arrival arrival = arrival_of (table, turns);
    const EgVector towards = table->directions[d];
    const double complex terms[4] = { towards.x, towards.y, towards.z, 1 };
    eg_matrix_add_outer (normal, weights[d] * arrival.weight, terms);
    for (int i = 0; i < 4; i++)
      sums[i] -= weights[d] * arrival.weight * arrival.delay_s * terms[i];
  }
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (normal);
  if (inverse)
    eg_matrix_apply (inverse, sums, solution);
  return eg_vector_scaled (
      (EgVector){ creal (solution[0]), creal (solution[1]), creal (solution[2]) },
      table->sound_speed_m_s);
}

double
eg_table_time (const EgResponseTable *table, const double *weights, EgVector *positions_m)
{
  g_autofree double complex *common = g_new0 (double complex, table->frequency_count);
  for (int d = 0; d < table->direction_count; d++)
    for (int c = 0; c < table->capsule_count; c++) {
      const float complex *values = EG_TABLE_RESPONSE (table, d, c);
      for (int i = 0; i + 1 < table->frequency_count; i++)
        common[i] += weights[d] * values[i + 1] * conj (values[i]);
    }
  const double delay_s = arrival_of (table, common).delay_s;
  for (int i = 0; i < table->frequency_count; i++)
    common[i] = cexp (I * carg (common[i]));
  for (int c = 0; c < table->capsule_count; c++)
    positions_m[c] = place_capsule (table, weights, c, common);
  return delay_s;
}

EgTableHearing
eg_table_hearing (const EgResponseTable *table, const double *weights, int capsule, int frequency)
{
  EgTableHearing hearing = { 0 };
  for (int d = 0; d < table->direction_count; d++) {
    const double complex value = EG_TABLE_RESPONSE (table, d, capsule)[frequency];
    hearing.mean += weights[d] * value;
    hearing.power += weights[d] * eg_norm (value);
  }
  const double complex unit = conj (hearing.mean) / fmax (eg_norm (hearing.mean), DBL_MIN);
  for (int d = 0; d < table->direction_count; d++) {
    const double share = creal (EG_TABLE_RESPONSE (table, d, capsule)[frequency] * unit);
    hearing.lean = eg_vector_add (hearing.lean, 3 * weights[d] * (share - 1), table->directions[d]);
  }
  return hearing;
}

void
eg_table_adjust (EgResponseTable *table, double gain, double delay_s)
{
  const int count = table->frequency_count;
  g_autofree float complex *factors = g_new (float complex, count);
  for (int i = 0; i < count; i++)
    factors[i] = gain * cexp (2 * G_PI * I * table->frequencies_hz[i] * delay_s);
  for (size_t pair = 0; pair < (size_t) table->direction_count * table->capsule_count; pair++)
    for (int i = 0; i < count; i++)
      table->values[pair * count + i] *= factors[i];
}

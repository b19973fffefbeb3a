#include "eg-simulation.h"

#include "eg-bem.h"
#include "eg-error.h"
#include "eg-grids.h"
#include "eg-mesh-measures.h"
#include "eg-number.h"
#include "eg-parallel.h"

static const double LARGEST_STEP = 0.25; /* of kr */
static const double LEAST_STEPS = 7;
static const double SPARE_DIRECTIONS = 1.3; /* for each harmonic */
static const double LEAST_ORDER = 8;
static const double MOST_NEAR_ORDER = 24;
static const double NEGLIGIBLE_HARMONIC = 1e-3;

double
eg_simulation_radius_m (const EgSimulation *simulation)
{
  double radius_m = eg_mesh_radius (simulation->mesh);
  for (int i = 0; i < simulation->capsule_count; i++)
    radius_m = fmax (radius_m, eg_vector_length (simulation->capsules_m[i]));
  return radius_m;
}

static double
wavenumber_at (const EgSimulation *simulation, double frequency_hz)
{
  return 2 * G_PI * frequency_hz / simulation->sound_speed_m_s;
}

double
eg_simulation_frequencies (const EgSimulation *simulation)
{
  const double span = wavenumber_at (simulation, simulation->high_hz - simulation->low_hz) *
                      eg_simulation_radius_m (simulation);
  return 1 + fmax (LEAST_STEPS, ceil (span / LARGEST_STEP));
}

double
eg_simulation_directions (const EgSimulation *simulation)
{
  const double radius_m = eg_simulation_radius_m (simulation);
  const double size = wavenumber_at (simulation, simulation->high_hz) * radius_m;
  /* A near source has harmonics at any frequency, which fall as (radius / distance)ⁿ. */
  const double near_order = log (NEGLIGIBLE_HARMONIC) / log (radius_m / simulation->distance_m);
  const double order =
      fmax (fmax (size + 2 * cbrt (size) + 2, LEAST_ORDER), fmin (near_order, MOST_NEAR_ORDER));
  return ceil (SPARE_DIRECTIONS * pow (ceil (order) + 1, 2));
}

double
eg_simulation_bytes (const EgSimulation *simulation, int count, int at_once)
{
  const int vertices = simulation->mesh->vertex_count, capsules = simulation->capsule_count;
  const double directions = eg_simulation_directions (simulation);
  return sizeof (float complex) * directions * capsules * count +
         eg_bem_shared_bytes (vertices, capsules) +
         at_once * eg_bem_solving_bytes (vertices, capsules, (int) directions);
}

typedef struct {
  const EgSimulation *simulation;
  const EgBem *bem;
  EgResponseTable *table;
  const EgProgress *progress;
  GThread *reporter;
  int next;
  int done;
  int unsolved; /* a frequency that failed, from 1 */
} Run;

static bool
solve (const Run *run, int frequency)
{
  EgResponseTable *table = run->table;
  const EgBemSources sources = { table->directions, table->direction_count, table->distance_m };
  g_autoptr (EgMatrix) responses = eg_bem_solve (
      run->bem, wavenumber_at (run->simulation, table->frequencies_hz[frequency]), &sources);
  for (int direction = 0; responses && direction < table->direction_count; direction++)
    for (int capsule = 0; capsule < table->capsule_count; capsule++)
      EG_TABLE_RESPONSE (table, direction, capsule)
  [frequency] = (float complex) EG_AT (responses, capsule, direction);
  return responses != NULL;
}

static void
take_frequencies (G_GNUC_UNUSED int worker, gpointer user_data)
{
  Run *run = user_data;
  const int count = run->table->frequency_count;
  while (!g_cancellable_is_cancelled (run->progress->cancellable) &&
         !g_atomic_int_get (&run->unsolved)) {
    const int frequency = g_atomic_int_add (&run->next, 1);
    if (frequency >= count)
      return;
    if (!solve (run, frequency))
      g_atomic_int_set (&run->unsolved, frequency + 1);
    const int done = g_atomic_int_add (&run->done, 1) + 1;
    if (g_thread_self () == run->reporter)
      eg_progress_update (run->progress, (double) done / count, NULL);
  }
}

static EgResponseTable *
lay_out (const EgSimulation *simulation, int first, int count)
{
  EgResponseTable *table = eg_response_table_new ((int) eg_simulation_directions (simulation),
                                                  simulation->capsule_count, count);
  table->sound_speed_m_s = simulation->sound_speed_m_s;
  table->distance_m = simulation->distance_m;
  eg_spread_lattice (table->directions, table->direction_count);
  for (int i = 0; i < table->capsule_count; i++)
    table->positions_m[i] = simulation->capsules_m[i];
  const double steps = eg_simulation_frequencies (simulation) - 1;
  for (int i = 0; i < count; i++) {
    const double share = (first + i) / steps;
    table->frequencies_hz[i] = (1 - share) * simulation->low_hz + share * simulation->high_hz;
  }
  return table;
}

EgResponseTable *
eg_simulation_run (const EgSimulation *simulation, int first, int count, int at_once,
                   const EgProgress *progress, GError **error)
{
  const double prepared = 1.0 / (count + 2); /* it takes about as long as a frequency or less */
  const EgProgress preparing = eg_progress_part (progress, 0, prepared),
                   solving = eg_progress_part (progress, prepared, 1);
  g_autoptr (EgBem) bem = eg_bem_new (simulation->mesh, simulation->capsules_m,
                                      simulation->capsule_count, &preparing, error);
  if (!bem)
    return NULL;
  g_autoptr (EgResponseTable) table = lay_out (simulation, first, count);
  Run run = { simulation, bem, table, &solving, .reporter = g_thread_self () };
  eg_parallel_for (at_once, take_frequencies, &run);
  if (run.unsolved) {
    eg_set_error (error, EG_ERROR_INPUT,
                  _ ("There is no solution at %s Hz; look for faces of the mesh that cross"),
                  eg_number_fixed (table->frequencies_hz[run.unsolved - 1], 0).text);
    return NULL;
  }
  return eg_progress_update (&solving, (double) run.done / count, error) ? g_steal_pointer (&table)
                                                                         : NULL;
}

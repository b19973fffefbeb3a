#include "eg-simulate-job.h"

#include "eg-fluid.h"
#include "eg-memory.h"
#include "eg-mesh-measures.h"
#include "eg-number.h"
#include "eg-parallel.h"
#include "eg-simulated-body.h"
#include "eg-simulation.h"

static const double ENOUGH_ELEMENTS = 6; /* a wavelength */
static const double LEAST_ELEMENTS = 2;
static const double USUAL_HIGH_HZ = 20000;
static const double NEAREST_SOURCE = 1.1; /* radii */
static const double LARGEST_TABLE_BYTES = 512e6;
static const double USABLE_MEMORY = 0.9; /* of what is free */
static const double MB = 1e6;

static double
resolved_hz (const EgSimulation *simulation)
{
  return simulation->sound_speed_m_s / (ENOUGH_ELEMENTS * eg_mesh_element_size (simulation->mesh));
}

static bool
check_elements (const EgSimulation *simulation, const char *path, GPtrArray *warnings,
                GError **error)
{
  const double limit_hz = resolved_hz (simulation);
  const double elements = ENOUGH_ELEMENTS * limit_hz / simulation->high_hz;
  if (simulation->high_hz <= limit_hz)
    return true;
  const double edge_m =
      eg_body_round_edge_m (simulation->sound_speed_m_s / (ENOUGH_ELEMENTS * simulation->high_hz));
  g_autofree char *cause =
      g_strdup_printf (_ ("%s has %s elements a wavelength at %s Hz, and 6 only up to %s Hz"), path,
                       eg_number_fixed (floor (10 * elements) / 10, 1).text,
                       eg_number (simulation->high_hz).text, eg_number (floor (limit_hz)).text);
  g_autofree char *message =
      edge_m >= eg_body_least_edge_m (simulation->mesh)
          ? g_strdup_printf (_ ("%s; give --mesh-edge %s, or end --band there"), cause,
                             eg_number (edge_m).text)
          : g_strdup_printf (_ ("%s; lower --band, since the limit of triangles allows no "
                                "--mesh-edge much under %s"),
                             cause, eg_number (eg_body_least_edge_m (simulation->mesh)).text);
  if (elements < LEAST_ELEMENTS)
    return EG_FAIL (error, EG_ERROR_INPUT, "%s", message);
  eg_warn (warnings, "%s", message);
  return true;
}

static bool
check_extent (const EgSimulation *simulation, const char *path, GError **error)
{
  const double radius_m = eg_simulation_radius_m (simulation);
  if (simulation->high_hz <= simulation->low_hz)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("--band starts at %s Hz, and for %s ends at %s Hz; give both its ends"),
                    eg_number (simulation->low_hz).text, path,
                    eg_number (simulation->high_hz).text);
  if (simulation->distance_m < NEAREST_SOURCE * radius_m)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("%s reaches %s m from the centre, so --source-distance must be %s or more"),
                    path, eg_number_fixed (radius_m, 3).text,
                    eg_number (ceil (1e3 * NEAREST_SOURCE * radius_m) / 1e3).text);
  const double bytes = eg_simulation_directions (simulation) * simulation->capsule_count *
                       eg_simulation_frequencies (simulation) * sizeof (float complex);
  return bytes <= LARGEST_TABLE_BYTES ||
         EG_FAIL (error, EG_ERROR_INPUT,
                  _ ("%s reaches %s m from the centre, which up to %s Hz takes %s MB of responses, "
                     "and the limit is %s MB; check --mesh-centre, or lower --band"),
                  path, eg_number_fixed (radius_m, 3).text, eg_number (simulation->high_hz).text,
                  eg_number_fixed (bytes / MB, 0).text, eg_number (LARGEST_TABLE_BYTES / MB).text);
}

/* Solves as many of `count` frequencies at a time as threads and memory allow. */
static bool
fit_memory (const EgSimulation *simulation, const EgSettings *settings, const char *path, int count,
            EgSimulateResult *result, GPtrArray *warnings, GError **error)
{
  const double allowed_bytes = fmin (eg_settings_number (settings, EG_SET_MEMORY) * MB,
                                     USABLE_MEMORY * eg_memory_free_bytes ());
  const int wanted = MIN (count, MIN (eg_parallel_threads (), (int) g_get_num_processors ()));
  result->at_once = wanted;
  while (result->at_once > 1 &&
         eg_simulation_bytes (simulation, count, result->at_once) > allowed_bytes)
    result->at_once--;
  result->memory_bytes = eg_simulation_bytes (simulation, count, result->at_once);
  if (result->memory_bytes > allowed_bytes)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("The %d triangles of %s need %s MB of memory, and there are %s MB; coarsen "
                       "them with --mesh-edge, or allow more, by --memory or the system's limits"),
                    simulation->mesh->triangle_count, path,
                    eg_number (ceil (result->memory_bytes / MB)).text,
                    eg_number (floor (allowed_bytes / MB)).text);
  if (result->at_once < wanted)
    eg_warn (warnings, _ ("%s MB of memory let only %d of %d threads work; all would need %s MB"),
             eg_number (floor (allowed_bytes / MB)).text, result->at_once, wanted,
             eg_number (ceil (eg_simulation_bytes (simulation, count, wanted) / MB)).text);
  return true;
}

static bool
write_table (EgResponseTable *table, const EgSettings *settings, const EgBody *body,
             const char *mesh_path, EgShare share, const char *output, EgSimulateResult *result,
             GError **error)
{
  g_autoptr (EgSettings) own = eg_settings_copy (settings);
  eg_settings_keep (own, EG_TAKEN_BY_SIMULATE);
  eg_settings_set (own, EG_SET_MEMORY, NULL, NULL); /* each node may have its own */
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  g_checksum_update (checksum, (const guchar *) EG_VERSION, -1);
  g_checksum_update (checksum, (const guchar *) body->checksum, -1);
  eg_share_sum_up (own, checksum);

  g_autofree char *title = g_filename_display_basename (mesh_path);
  g_autofree char *options = eg_settings_to_options (own);
  g_autofree char *comment =
      g_strdup_printf ("Simulated by boundary elements, as a rigid body of %d triangles: %s",
                       body->mesh->triangle_count, options);
  const EgSimulationLabel label = { share, g_checksum_get_string (checksum),
                                    g_strdelimit (title, "\n", ' '), comment };
  return eg_simulation_write (output, table, &label, result, error);
}

bool
eg_simulate_job (const EgSettings *settings, const char *mesh_path, EgShare share,
                 const char *output, EgSimulateResult *result, const EgProgress *progress,
                 GPtrArray *warnings, GError **error)
{
  const EgProgress loading = eg_progress_part (progress, 0, 0.01),
                   solving = eg_progress_part (progress, 0.01, 1);
  g_autoptr (EgBody) body = eg_body_load (settings, mesh_path, &loading, warnings, error);
  if (!body)
    return false;
  EgSimulation simulation = { body->mesh, body->capsules_m, body->capsule_count,
                              eg_settings_fluid (settings, warnings).sound_speed_m_s,
                              .distance_m = INFINITY };
  if (eg_settings_has (settings, EG_SET_SOURCE_DISTANCE))
    simulation.distance_m = eg_settings_number (settings, EG_SET_SOURCE_DISTANCE);
  *result = (EgSimulateResult){ .triangles = body->mesh->triangle_count,
                                .radius_m = eg_mesh_radius (body->mesh),
                                .resolved_hz = resolved_hz (&simulation) };
  simulation.high_hz = fmin (floor (result->resolved_hz), USUAL_HIGH_HZ);
  eg_settings_span (settings, EG_SET_SIMULATED_BAND, &simulation.low_hz, &simulation.high_hz);
  if (!check_elements (&simulation, mesh_path, warnings, error) ||
      !check_extent (&simulation, mesh_path, error))
    return false;

  const gint64 frequencies = (gint64) eg_simulation_frequencies (&simulation);
  if (share.shards > frequencies)
    return EG_FAIL (error, EG_ERROR_INPUT,
                    _ ("This simulation has %d frequencies, so --shard takes no N above that"),
                    (int) frequencies);
  const int shard = MAX (1, share.shard), shards = MAX (1, share.shards);
  const int first = (int) (frequencies * (shard - 1) / shards),
            count = (int) (frequencies * shard / shards) - first;
  if (!fit_memory (&simulation, settings, mesh_path, count, result, warnings, error))
    return false;
  g_autoptr (EgResponseTable) table =
      eg_simulation_run (&simulation, first, count, result->at_once, &solving, error);
  return table && write_table (table, settings, body, mesh_path, share, output, result, error);
}

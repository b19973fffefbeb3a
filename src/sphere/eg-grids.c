#include "eg-grids.h"

#include "eg-table.h"

static gpointer
load (gpointer path)
{
  g_autoptr (EgTable) table = eg_table_builtin (path);
  EgGrid *grid = g_new (EgGrid, 1);
  grid->count = eg_table_rows (table);
  EgVector *directions = g_new (EgVector, grid->count);
  for (int row = 0; row < grid->count; row++) {
    double azimuth_deg = 0, elevation_deg = 0;
    eg_table_number (table, row, 0, &azimuth_deg, NULL);
    eg_table_number (table, row, 1, &elevation_deg, NULL);
    directions[row] = eg_direction (azimuth_deg, elevation_deg);
  }
  grid->directions = directions;
  return grid;
}

const EgGrid *
eg_grid_t_design (void)
{
  static GOnce once = G_ONCE_INIT;
  return g_once (&once, load, "grids/t-design-21.csv");
}

const EgGrid *
eg_grid_sps (int microphones)
{
  static GOnce sparse = G_ONCE_INIT, dense = G_ONCE_INIT;
  if (microphones == 32)
    return g_once (&sparse, load, "arrays/em32.csv");
  return g_once (&dense, load, "grids/sps-122.csv");
}

void
eg_spread_lattice (EgVector *directions, int count)
{
  const double golden_deg = 180 * (3 - sqrt (5));
  for (int i = 0; i < count; i++)
    directions[i] = eg_direction (i * golden_deg, eg_degrees (asin (1 - (2.0 * i + 1) / count)));
}

void
eg_spread_mirrored (EgVector *directions, int count)
{
  eg_spread_lattice (directions, count / 2);
  for (int i = 0; i < count / 2; i++)
    directions[count / 2 + i] = (EgVector){ directions[i].x, -directions[i].y, directions[i].z };
}

void
eg_spread_ring (EgVector *directions, int count, EgVector axis)
{
  const EgVector seed = fabs (axis.x) < 0.9 ? (EgVector){ 1, 0, 0 } : (EgVector){ 0, 1, 0 };
  const EgVector first = eg_vector_unit (eg_vector_add (seed, -eg_vector_dot (seed, axis), axis));
  const EgVector second = eg_vector_cross (axis, first);
  for (int i = 0; i < count; i++) {
    const double angle = 2 * G_PI * i / count;
    directions[i] = eg_vector_add (eg_vector_scaled (first, cos (angle)), sin (angle), second);
  }
}

#include "eg-sphere-map.h"

#include <stdbool.h>

#include "eg-vector.h"

EgSphereMap *
eg_sphere_map_new (void)
{
  return g_new0 (EgSphereMap, 1);
}

void
eg_sphere_map_free (EgSphereMap *map)
{
  g_free (map);
}

static int
cell_at (int row, int column)
{
  return row * EG_MAP_COLUMNS + (column + EG_MAP_COLUMNS) % EG_MAP_COLUMNS;
}

static bool
is_pole (int row)
{
  return row == 0 || row == EG_MAP_ROWS - 1;
}

EgVector
eg_sphere_map_direction (int cell)
{
  const int row = cell / EG_MAP_COLUMNS;
  return eg_direction (180 - cell % EG_MAP_COLUMNS, 90 - row);
}

int
eg_sphere_map_nearest_cell (EgVector direction)
{
  return cell_at ((int) lround (90 - eg_elevation_deg (direction)),
                  (int) lround (180 - eg_azimuth_deg (direction)));
}

static void
surround (EgVector direction, int cells[4], double shares[4])
{
  const double y = 90 - eg_elevation_deg (direction), x = 180 - eg_azimuth_deg (direction);
  const int row = MIN ((int) y, EG_MAP_ROWS - 2), column = (int) x;
  for (int corner = 0; corner < 4; corner++) {
    const int down = corner / 2, right = corner % 2;
    cells[corner] = cell_at (row + down, column + right);
    shares[corner] = (down ? y - row : 1 - (y - row)) * (right ? x - column : 1 - (x - column));
  }
}

double
eg_sphere_map_at (const EgSphereMap *map, EgVector direction)
{
  int cells[4];
  double shares[4], value = 0;
  surround (direction, cells, shares);
  for (int corner = 0; corner < 4; corner++)
    value += shares[corner] * map->values[cells[corner]];
  return value;
}

void
eg_sphere_map_deposit (EgSphereMap *map, EgVector direction, double value)
{
  int cells[4];
  double shares[4];
  surround (direction, cells, shares);
  for (int corner = 0; corner < 4; corner++)
    map->values[cells[corner]] += shares[corner] * value;
}

void
eg_sphere_map_hold_peak (EgSphereMap *map, EgPeak peak)
{
  const int cell = eg_sphere_map_nearest_cell (peak.direction), row = cell / EG_MAP_COLUMNS;
  const int first = is_pole (row) ? cell_at (row, 0) : cell;
  for (int i = first; i < first + (is_pole (row) ? EG_MAP_COLUMNS : 1); i++)
    map->values[i] = fmax (map->values[i], peak.value);
}

EG_VECTORISED void
eg_sphere_map_add (EgSphereMap *map, double factor, const EgSphereMap *other)
{
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    map->values[cell] += factor * other->values[cell];
}

/* The first of the highest. Column by column, since a running maximum would not vectorise. */
EG_WIDELY_VECTORISED static int
top_cell (const EgSphereMap *map)
{
  double highest[EG_MAP_COLUMNS], value = map->values[0];
  for (int column = 0; column < EG_MAP_COLUMNS; column++)
    highest[column] = value;
  for (int first = 0; first < EG_MAP_CELLS; first += EG_MAP_COLUMNS)
    for (int column = 0; column < EG_MAP_COLUMNS; column++)
      highest[column] = MAX (map->values[first + column], highest[column]);
  for (int column = 0; column < EG_MAP_COLUMNS; column++)
    value = MAX (highest[column], value);
  int top = EG_MAP_CELLS;
  for (int column = 0; column < EG_MAP_COLUMNS; column++)
    for (int cell = column; highest[column] == value && cell < top; cell += EG_MAP_COLUMNS)
      if (map->values[cell] == value)
        top = cell;
  return top % EG_MAP_CELLS;
}

EgPeak
eg_sphere_map_top (const EgSphereMap *map)
{
  const int cell = top_cell (map);
  return (EgPeak){ eg_sphere_map_direction (cell), map->values[cell] };
}

int
eg_sphere_map_neighbour (int cell, int down, int right)
{
  return cell_at (CLAMP (cell / EG_MAP_COLUMNS + down, 0, EG_MAP_ROWS - 1),
                  cell % EG_MAP_COLUMNS + right);
}

EgSummit
eg_sphere_map_summit (const EgSphereMap *map)
{
  EgSummit summit = { .cell = top_cell (map) };
  for (int i = 0; i < 9; i++)
    summit.around[i / 3][i % 3] =
        map->values[eg_sphere_map_neighbour (summit.cell, i / 3 - 1, i % 3 - 1)];
  return summit;
}

/* Towards the poles columns crowd together, so more of them count as neighbours. Of equal
 * neighbours the first wins. */
static bool
is_peak (const EgSphereMap *map, int row, int column)
{
  const int cell = cell_at (row, column);
  if (row < EG_MAP_ROWS - 1 && map->values[cell + EG_MAP_COLUMNS] > map->values[cell])
    return false; /* most that are asked lie on the way up */
  const double crowding = 1 / fmax (sin (eg_radians (row)), 2.0 / EG_MAP_COLUMNS);
  const int reach = is_pole (row) ? EG_MAP_COLUMNS / 2 : (int) crowding;
  for (int r = MAX (row - 1, 0); r <= MIN (row + 1, EG_MAP_ROWS - 1); r++) {
    if (r == row && is_pole (row))
      continue;
    for (int c = column - reach; c <= column + reach; c++) {
      const int other = cell_at (r, c);
      if (map->values[other] > map->values[cell] ||
          (map->values[other] == map->values[cell] && other < cell))
        return false;
    }
  }
  return true;
}

int
eg_sphere_map_peaks (const EgSphereMap *map, EgPeak *peaks, int most)
{
  if (most == 1) {
    peaks[0] = eg_sphere_map_top (map);
    return peaks[0].value > 0;
  }
  int count = 0;
  for (int row = 0; row < EG_MAP_ROWS; row++)
    for (int column = 0; column < (is_pole (row) ? 1 : EG_MAP_COLUMNS); column++) {
      const double value = map->values[cell_at (row, column)];
      if (value <= (count == most ? peaks[most - 1].value : 0) || !is_peak (map, row, column))
        continue;
      count = MIN (count + 1, most);
      int place = count - 1;
      for (; place > 0 && peaks[place - 1].value < value; place--)
        peaks[place] = peaks[place - 1];
      peaks[place] = (EgPeak){ eg_sphere_map_direction (cell_at (row, column)), value };
    }
  return count;
}

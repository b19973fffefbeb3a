#include "eg-capsule-table.h"

#include <string.h>

#include "eg-number.h"

typedef enum {
  AZIMUTH,
  ELEVATION,
  RADIUS,
  X,
  Y,
  Z,
  GAIN,
  DELAY,
  QUANTITIES,
} Quantity;

typedef struct {
  const char *suffix;
  double factor; /* to degrees, metres, decibels or seconds */
} Unit;

static const Unit ANGLES[] = {
  { "", 1 }, { "_deg", 1 }, { "_degrees", 1 }, { "_rad", 180 / G_PI }, { 0 }
};
static const Unit LENGTHS[] = { { "", 1 }, { "_m", 1 }, { "_cm", 0.01 }, { "_mm", 0.001 }, { 0 } };
static const Unit GAINS[] = { { "_db", 1 }, { 0 } };
static const Unit DELAYS[] = { { "_us", 1e-6 }, { "_ms", 0.001 }, { "_s", 1 }, { 0 } };

static const struct {
  const char *names[4];
  const Unit *units;
  double least, most;
} COLUMNS[QUANTITIES] = {
  [AZIMUTH] = { { "azimuth", "az", "azi" }, ANGLES, -360, 360 },
  [ELEVATION] = { { "elevation", "el", "elev" }, ANGLES, -90, 90 },
  [RADIUS] = { { "radius", "r" }, LENGTHS, 0, 1e5 },
  [X] = { { "x" }, LENGTHS, -1e7, 1e7 },
  [Y] = { { "y" }, LENGTHS, -1e7, 1e7 },
  [Z] = { { "z" }, LENGTHS, -1e7, 1e7 },
  [GAIN] = { { "gain" }, GAINS, -60, 60 },
  [DELAY] = { { "delay" }, DELAYS, -0.005, 0.005 }, /* more would not fit a frame */
};

static const double ROUNDING = 1.0002; /* lets 1.571 pass for a right angle */

typedef struct {
  int index; /* -1 if the table lacks it */
  bool is_repeated;
  double factor;
} Column;

static Column
find_column (const char *const *names, Quantity quantity)
{
  Column column = { -1, false, 1 };
  for (int index = 0; names[index]; index++)
    for (const char *const *stem = COLUMNS[quantity].names; *stem; stem++)
      for (const Unit *unit = COLUMNS[quantity].units; unit->suffix; unit++)
        if (g_str_has_prefix (names[index], *stem) &&
            g_str_equal (names[index] + strlen (*stem), unit->suffix))
          column = (Column){ index, column.index >= 0, unit->factor };
  return column;
}

static bool
has (const char *const *names, Quantity quantity)
{
  return find_column (names, quantity).index >= 0;
}

static bool
is_cartesian (const char *const *names)
{
  return has (names, X) && has (names, Y) && has (names, Z);
}

bool
eg_names_hold_direction (const char *const *names)
{
  return is_cartesian (names) || (has (names, AZIMUTH) && has (names, ELEVATION));
}

EgTable *
eg_capsule_table_parse (const char *text, const char *name, GError **error)
{
  return eg_table_parse (text, name, eg_names_hold_direction,
                         _ ("azimuth_deg, elevation_deg, radius_m or x, y, z"), EG_MAX_CHANNELS,
                         error);
}

static bool
names_directions (const char *const *names)
{
  return is_cartesian (names) || has (names, AZIMUTH);
}

EgTable *
eg_direction_table_parse (const char *text, const char *name, GError **error)
{
  return eg_table_parse (text, name, names_directions, _ ("azimuth_deg, elevation_deg or x, y, z"),
                         EG_MAX_CHANNELS, error);
}

static bool
read_cell (const EgTable *table, int row, Quantity quantity, Column column, double *value,
           GError **error)
{
  const bool is_optional = quantity == GAIN || quantity == DELAY;
  if (column.index < 0 || (is_optional && !*eg_table_cell (table, row, column.index)))
    return true;
  if (column.is_repeated)
    return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s has two columns for %s; remove one"),
                    eg_table_name (table), COLUMNS[quantity].names[0]);
  if (!eg_table_number (table, row, column.index, value, error))
    return false;
  *value *= column.factor;
  if (*value >= COLUMNS[quantity].least * ROUNDING && *value <= COLUMNS[quantity].most * ROUNDING)
    return true;
  return EG_FAIL (error, EG_ERROR_INPUT, _ ("%s, line %d: %s is %s, and must be from %s to %s"),
                  eg_table_name (table), eg_table_line (table, row),
                  eg_table_names (table)[column.index], eg_table_cell (table, row, column.index),
                  eg_number (eg_round_to (COLUMNS[quantity].least / column.factor, 3)).text,
                  eg_number (eg_round_to (COLUMNS[quantity].most / column.factor, 3)).text);
}

static bool
read_capsule (const EgTable *table, int row, double unit_m, EgCapsule *capsule, GError **error)
{
  const char *const *names = eg_table_names (table);
  const bool cartesian = is_cartesian (names);
  double values[QUANTITIES] = { [RADIUS] = 1 };
  for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
    Column column = find_column (names, quantity);
    if (quantity <= Z && (quantity >= X) != cartesian)
      column.index = -1;
    if (COLUMNS[quantity].units == LENGTHS && !isnan (unit_m))
      column.factor = unit_m;
    if (!read_cell (table, row, quantity, column, &values[quantity], error))
      return false;
  }
  const EgVector position_m =
      cartesian
          ? (EgVector){ values[X], values[Y], values[Z] }
          : eg_vector_scaled (eg_direction (values[AZIMUTH], values[ELEVATION]), values[RADIUS]);
  *capsule =
      (EgCapsule){ position_m, eg_vector_unit (position_m), values[GAIN], values[DELAY], row };
  return true;
}

bool
eg_direction_table_row (const EgTable *table, int row, EgVector *direction, GError **error)
{
  EgCapsule capsule;
  if (!read_capsule (table, row, NAN, &capsule, error))
    return false;
  *direction = capsule.facing;
  return true;
}

bool
eg_capsule_table_read (const EgTable *table, double unit_m, EgArray *array, bool *has_lengths,
                       GError **error)
{
  *has_lengths = is_cartesian (eg_table_names (table)) || has (eg_table_names (table), RADIUS);
  array->count = eg_table_rows (table);
  for (int row = 0; row < array->count; row++)
    if (!read_capsule (table, row, unit_m, &array->capsules[row], error))
      return false;
  return true;
}

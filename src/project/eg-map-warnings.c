#include "eg-map-warnings.h"

#include "eg-number.h"

static void
warn_of_shape (const EgShape *shape, GPtrArray *warnings)
{
  if (shape->kind == EG_SHAPE_LINE)
    eg_warn (warnings, _ ("The capsules lie on a line, which gives only the angle from that line; "
                          "each source may be anywhere on its ring"));
  else if (shape->kind == EG_SHAPE_FLAT && shape->axis.z > 0.7)
    eg_warn (warnings, _ ("A flat array cannot tell up from down; each source is listed above it "
                          "and may as well be below"));
  else if (shape->kind == EG_SHAPE_FLAT)
    eg_warn (warnings,
             _ ("A flat array cannot tell its two sides apart; each source is listed on the side "
                "towards azimuth %s° and may as well be on the other"),
             eg_number_fixed (eg_azimuth_deg (shape->axis), 0).text);
}

void
eg_map_warn (const EgMap *map, const EgField *field, GPtrArray *warnings)
{
  if (!map->power)
    return;
  warn_of_shape (&field->shape, warnings);
  if (map->has_alias)
    eg_warn (warnings,
             _ ("Aliasing: in this band the array hears azimuth %s°, elevation %s° almost as it "
                "hears source 1; try a lower or wider --band"),
             eg_number_fixed (eg_azimuth_deg (map->alias), 0).text,
             eg_number_fixed (eg_elevation_deg (map->alias), 0).text);
  if (map->undirected_share > 0.1)
    eg_warn (warnings,
             _ ("%d%% of the sound lies at frequencies where this array can hardly tell "
                "directions, so source levels are uncertain; narrow the --band"),
             (int) lround (100 * map->undirected_share));
  double listed = 0;
  for (int i = 0; i < map->source_count; i++) {
    listed += map->sources[i].power;
    if (map->sources[i].is_coherent)
      eg_warn (warnings,
               _ ("Source %d carries the same sound as a louder one, as a reflection does; the "
                  "directions and levels of both are less exact"),
               i + 1);
  }
  const double excess_db = eg_db_from_power (listed / map->total_power);
  if (excess_db > 1)
    eg_warn (warnings,
             _ ("The sources add up to %s dB more than the total: they cancel each other at the "
                "array, are very near it, or the recording is not read as it was made"),
             eg_number_fixed (excess_db, 1).text);
}

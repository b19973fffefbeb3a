#include "eg-moment.h"

#include "eg-background.h"
#include "eg-map-export.h"
#include "eg-number.h"

double
eg_moment_average_s (const EgLines *lines, double asked_s, GPtrArray *warnings)
{
  const double needed_s = lines->frame_size / lines->rate_hz / 2;
  if (needed_s <= 1.05 * asked_s)
    return asked_s;
  eg_warn (warnings,
           _ ("Each map averages %s s instead of %s s, which this band and array need for true "
              "levels; a higher or wider --band may allow less"),
           eg_number (eg_round_to (needed_s, 4)).text, eg_number (asked_s).text);
  return needed_s;
}

EgFigureContent *
eg_moment_content (const EgMapResult *overall, const EgSettings *settings, const EgMoment *moment)
{
  const EgMap *map = moment->map;
  g_autoptr (EgSphereMap) level_db = map ? eg_map_levels (map, &overall->levels) : NULL;
  const bool has_source = map && map->source_count > 0;
  const EgMarker source =
      has_source ? eg_map_marker (map->sources, &overall->levels) : (EgMarker){ 0 };
  g_autofree char *unit = eg_map_weighted_unit (overall);
  g_autofree char *subtitle = eg_map_describe_moving (overall, moment->average_s);
  return eg_content_keep (&(EgFigureContent){
      .level_db = level_db,
      .panorama = moment->panorama,
      .camera = eg_background_camera (settings),
      .style = eg_map_style_of (overall, settings, moment->top_db),
      .markers = &source,
      .marker_count = has_source,
      .is_unnumbered = true,
      .labels = moment->labels,
      .label_count = moment->label_count,
      .beam_width_deg = moment->beam_width_deg,
      .unit = unit,
      .subtitle = subtitle,
      .notes = moment->notes,
  });
}

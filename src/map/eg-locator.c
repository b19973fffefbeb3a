#include "eg-locator.h"

#include "eg-beam.h"
#include "eg-line-sums.h"
#include "eg-map.h"
#include "eg-number.h"

/* A wide array has a thousand, each dear to paint. */
enum {
  MOST_BANDS = 96
};

static const double NEGLIGIBLE_SHARE = 1e-3; /* of the power, in all bands left out */
static const double LEAST_DIRECTIVITY = 1.05;
static const double LEAST_PLANE_WAVE = 0.5; /* a map so peaked without a source is of a near one */

struct EgLocator {
  const EgPlan *plan;
  EgField *field;
  EgLineSums *sums[EG_LOCATOR_PARTS];
};

EgLocator *
eg_locator_new (const EgPlan *plan, int channels)
{
  EgLocator *locator = g_new (EgLocator, 1);
  *locator = (EgLocator){ plan,
                          eg_field_new (plan, NULL),
                          { eg_line_sums_new (plan->grid, channels),
                            eg_line_sums_new (plan->grid, channels) } };
  return locator;
}

void
eg_locator_free (EgLocator *locator)
{
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++)
    eg_line_sums_free (locator->sums[part]);
  eg_field_free (locator->field);
  g_free (locator);
}

void
eg_locator_clear (EgLocator *locator, EgBand band)
{
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++)
    eg_line_sums_clear (locator->sums[part], band);
}

void
eg_locator_add (EgLocator *locator, EgLocatorPart part, const EgSpectra *spectra)
{
  eg_line_sums_add (locator->sums[part], spectra);
}

static void
fill_band (const EgLocator *locator, int index, EgBand sought)
{
  EgFieldBand *band = &locator->field->bands[index];
  const EgLines *grid = locator->plan->grid;
  const double low_hz = (grid->lines[band->first_line].first_bin - 0.5) * grid->bin_hz;
  band->power = 0;
  if (low_hz >= sought.high_hz || low_hz + band->width_hz <= sought.low_hz)
    return;
  eg_matrix_clear (band->cross);
  g_autoptr (EgMatrix) channels = eg_matrix_new (locator->plan->channels, locator->plan->channels);
  for (int line = band->first_line; line < band->first_line + band->lines; line++) {
    eg_matrix_clear (channels);
    eg_line_sums_mix (locator->sums[EG_PART_SOUGHT], line, 1, channels);
    eg_line_sums_mix (locator->sums[EG_PART_BACKGROUND], line, -1, channels);
    g_autoptr (EgMatrix) signals = eg_plan_cross (locator->plan, channels, line);
    eg_matrix_add (band->cross, 1, signals);
  }
  if (eg_band_power (band) > 0 && eg_line_sums_frames (locator->sums[EG_PART_BACKGROUND]) > 0)
    eg_band_drop_negative_power (band);
  band->power = fmax (0, eg_band_power (band));
}

/* A plane wave's top is the total, and a diffuse field's is the map's mean. Where that mean is the
 * total too, the array is all but a point or hears no plane waves, and nothing can be said. */
static double
directionality_of (const EgMap *map)
{
  double sum = 0, weights = 0;
  for (int row = 0; row < EG_MAP_ROWS; row++) {
    const double weight = sin (row * G_PI / (EG_MAP_ROWS - 1));
    for (int column = 0; column < EG_MAP_COLUMNS; column++)
      sum += weight * map->power->values[row * EG_MAP_COLUMNS + column];
    weights += weight * EG_MAP_COLUMNS;
  }
  const double mean = sum / weights, top = eg_sphere_map_top (map->power).value;
  return map->total_power > LEAST_DIRECTIVITY * mean
             ? CLAMP ((top - mean) / (map->total_power - mean), 0, 1)
             : NAN;
}

/* Gives `field` those bands, and their power in place of that of all. */
static void
keep_strongest (const EgField *all, EgField *field)
{
  g_autofree double *powers = g_new (double, all->count);
  for (int i = 0; i < all->count; i++)
    powers[i] = all->bands[i].power;
  const double least =
      fmax (NEGLIGIBLE_SHARE * field->power / all->count,
            eg_percentile (powers, all->count, fmax (0, 100 - 100.0 * MOST_BANDS / all->count)));
  field->power = 0;
  for (int i = 0; i < all->count; i++)
    if (all->bands[i].power >= least * (1 - 1e-12)) {
      field->bands[field->count++] = all->bands[i];
      field->power += all->bands[i].power;
    }
}

EgBearing
eg_locator_find (EgLocator *locator, EgBand band)
{
  const EgField *all = locator->field;
  const EgLines *grid = locator->plan->grid;
  g_autofree EgFieldBand *bands = g_new (EgFieldBand, all->count);
  EgField field = { .shape = all->shape,
                    .bands = bands,
                    .duration_s = (eg_line_sums_frames (locator->sums[EG_PART_SOUGHT]) + 1) /
                                  grid->bin_hz / 2 };
  for (int i = 0; i < all->count; i++) {
    fill_band (locator, i, band);
    field.power += all->bands[i].power;
  }
  if (field.power == 0)
    return (EgBearing){ .directionality = NAN };
  keep_strongest (all, &field);
  g_autoptr (EgMap) map =
      eg_map_new_brief (&field, &(EgMethodParams){ .method = EG_METHOD_PWD }, &(EgBrief){ 0 });
  const double directionality = directionality_of (map);
  EgBearing bearing = { map->source_count > 0 && !isnan (directionality), map->sources[0].direction,
                        false, directionality };
  if (!bearing.has_direction && directionality > LEAST_PLANE_WAVE)
    bearing.directionality = NAN;
  EgVector alias;
  bearing.is_ambiguous = bearing.has_direction && locator->plan->array &&
                         eg_beam_find_alias (&field, bearing.direction, &alias);
  return bearing;
}

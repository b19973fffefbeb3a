#include "eg-locator.h"

#include "eg-band-sums.h"
#include "eg-beam.h"
#include "eg-map.h"
#include "eg-number.h"
#include "eg-product.h"

/* A wide array has a thousand, each dear to paint. */
enum {
  MOST_BANDS = 96
};

static const double NEGLIGIBLE_SHARE = 1e-3; /* of the power, in all bands left out */
static const double LEAST_DIRECTIVITY = 1.05;

struct EgLocator {
  const EgPlan *plan;
  EgField *field;
  EgBandSums *sums;
  float *values[EG_LOCATOR_PARTS];
  int frames[EG_LOCATOR_PARTS];
};

EgLocator *
eg_locator_new (const EgPlan *plan)
{
  EgLocator *locator = g_new0 (EgLocator, 1);
  locator->plan = plan;
  locator->field = eg_field_new (plan, NULL);
  locator->sums = eg_band_sums_new (plan, locator->field);
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++)
    locator->values[part] = eg_aligned_floats (eg_band_sums_count (locator->sums));
  return locator;
}

void
eg_locator_free (EgLocator *locator)
{
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++)
    g_aligned_free (locator->values[part]);
  eg_band_sums_free (locator->sums);
  eg_field_free (locator->field);
  g_free (locator);
}

void
eg_locator_clear (EgLocator *locator)
{
  for (EgLocatorPart part = 0; part < EG_LOCATOR_PARTS; part++) {
    memset (locator->values[part], 0, eg_band_sums_count (locator->sums) * sizeof (float));
    locator->frames[part] = 0;
  }
}

void
eg_locator_add (EgLocator *locator, EgLocatorPart part, const EgSpectra *spectra)
{
  eg_band_sums_add (locator->sums, spectra, &locator->values[part]);
  locator->frames[part]++;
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
  const int *frames = locator->frames;
  const EgBandSumsTerm terms[] = {
    { locator->values[EG_PART_SOUGHT], 1.0F / (float) frames[EG_PART_SOUGHT] },
    { locator->values[EG_PART_BACKGROUND], -1.0F / (float) MAX (1, frames[EG_PART_BACKGROUND]) },
  };
  eg_band_sums_mix (locator->sums, index, terms, EG_LOCATOR_PARTS, 1, band->cross);
  if (eg_band_power (band) > 0 && frames[EG_PART_BACKGROUND] > 0)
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
                    .duration_s = (locator->frames[EG_PART_SOUGHT] + 1) / grid->bin_hz / 2 };
  for (int i = 0; locator->frames[EG_PART_SOUGHT] > 0 && i < all->count; i++) {
    fill_band (locator, i, band);
    field.power += all->bands[i].power;
  }
  if (field.power == 0)
    return (EgBearing){ .directionality = NAN };
  keep_strongest (all, &field);
  g_autoptr (EgMap) map =
      eg_map_new_brief (&field, &(EgMethodParams){ .method = EG_METHOD_PWD }, NULL);
  const double directionality = directionality_of (map);
  EgBearing bearing = { map->source_count > 0 && !isnan (directionality), map->sources[0].direction,
                        false, directionality };
  EgVector alias;
  bearing.is_ambiguous = bearing.has_direction && locator->plan->array &&
                         eg_beam_find_alias (&field, bearing.direction, &alias);
  return bearing;
}

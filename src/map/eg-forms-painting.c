/* Forms at every cell of the map. */
#include <string.h>

#include "eg-forms-private.h"
#include "eg-product.h"
#include "eg-vector.h"

/* One band's ratio, which is `scale` times the values. */
typedef struct {
  _Alignas(64) float values[EG_MAP_CELLS];
  double scale;
  float highest[EG_MAP_COLUMNS]; /* in each column, since a running maximum would not vectorise */
} BandMap;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (BandMap, g_aligned_free)

static BandMap *
restore (const EgSamples *samples)
{
  BandMap *map = g_aligned_alloc (1, sizeof (BandMap), _Alignof(BandMap));
  map->scale = samples->scale;
  eg_samples_restore_scaled (samples, map->values);
  return map;
}

/* Without a map the numerator is 1. */
EG_WIDELY_VECTORISED static void
divide (const BandMap *map, BandMap *divisors)
{
  divisors->scale = (map ? map->scale : 1) / divisors->scale;
  float highest[EG_MAP_COLUMNS] = { 0 };
  for (int first = 0; first < EG_MAP_CELLS; first += EG_MAP_COLUMNS) {
    float *restrict own = divisors->values + first;
    for (int i = 0; i < EG_MAP_COLUMNS; i++) {
      own[i] = (map ? map->values[first + i] : 1) / MAX (own[i], EG_LEAST_DIVISOR);
      highest[i] = MAX (own[i], highest[i]);
    }
  }
  memcpy (divisors->highest, highest, sizeof highest);
}

static EgSummit
summit_of (const BandMap *map)
{
  const float *highest = map->highest;
  int column = 0;
  for (int i = 1; i < EG_MAP_COLUMNS; i++)
    column = highest[i] > highest[column] ? i : column;
  EgSummit summit = { .cell = column };
  while (summit.cell + EG_MAP_COLUMNS < EG_MAP_CELLS && map->values[summit.cell] < highest[column])
    summit.cell += EG_MAP_COLUMNS;
  for (int i = 0; i < 9; i++)
    summit.around[i / 3][i % 3] =
        map->values[eg_sphere_map_neighbour (summit.cell, i / 3 - 1, i % 3 - 1)];
  return summit;
}

/* sum: [EG_MAP_CELLS] */
EG_WIDELY_VECTORISED static void
add_within (float *sum, float factor, const float *values, float ceiling)
{
  for (int cell = 0; cell < EG_MAP_CELLS; cell++) {
    const float value = factor * values[cell], positive = value > 0 ? value : 0;
    sum[cell] += positive < ceiling ? positive : ceiling;
  }
}

typedef struct {
  double unit;                       /* of the ratios, to stay within single precision */
  float *ratios[EG_MOST_FORM_PARTS]; /* [EG_MAP_CELLS] each, or NULL */
  EgGridSums others[EG_MOST_FORM_PARTS];
} Painting;

static void
paint_form (int part, EgForm *form, const EgFieldBand *band, gpointer user_data)
{
  Painting *self = user_data;
  g_auto (EgSampledForm) sampled = eg_form_sample (form, band);
  if (!sampled.denominator) {
    eg_grid_sums_add (&self->others[part], form->scale, sampled.numerator);
    return;
  }
  g_autoptr (BandMap) numerators = sampled.numerator ? restore (sampled.numerator) : NULL;
  g_autoptr (BandMap) map = restore (sampled.denominator);
  divide (numerators, map);
  const EgSummit summit = summit_of (map);
  const double ceiling = eg_form_scale_to_pwd (form, band, &summit);
  if (!self->ratios[part])
    self->ratios[part] = eg_aligned_floats (EG_MAP_CELLS);
  add_within (self->ratios[part], form->scale * map->scale / self->unit, map->values,
              ceiling / self->unit);
}

EG_WIDELY_VECTORISED EgSphereMap *
eg_forms_paint (EgForms *forms)
{
  Painting painting = { .unit = forms->field->power };
  const int parts = eg_forms_take (forms, paint_form, &painting);
  EgSphereMap *map = eg_sphere_map_new ();
  g_auto (EgGridSums) others = { 0 };
  for (int part = 0; part < parts; part++) {
    g_autoptr (EgAlignedFloat) ratios = painting.ratios[part];
    for (int cell = 0; ratios && cell < EG_MAP_CELLS; cell++)
      map->values[cell] += painting.unit * ratios[cell];
    eg_grid_sums_take (&others, &painting.others[part]);
  }
  bool may_be_negative = false;
  for (int i = 0; i < EG_SAMPLINGS; i++) {
    if (others.grids[i])
      eg_samples_restore (others.grids[i], map);
    may_be_negative |= others.grids[i] != NULL;
  }
  for (int cell = 0; may_be_negative && cell < EG_MAP_CELLS; cell++)
    map->values[cell] = MAX (0, map->values[cell]);
  return map;
}

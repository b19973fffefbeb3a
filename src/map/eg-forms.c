#include "eg-forms.h"

#include <stdlib.h>
#include <string.h>

#include "eg-parallel.h"
#include "eg-product.h"
#include "eg-vector.h"

enum {
  MOST_PARTS = 8,
  POLAR_ROWS = 10, /* in which columns are too close for a paraboloid */
};

static const double REFINING_REACH_DEG = 3;
static const double LOWEST_PEAK = 1e-3;
static const double LEAST_CURVATURE = 1e-4, MOST_CURVATURE = 8; /* between rounding and aliasing */
static const float LEAST_DIVISOR = 1e-5F;

EgForms *
eg_forms_new (const EgField *field)
{
  EgForms *forms = g_malloc0 (sizeof (EgForms) + field->count * sizeof (EgForm));
  forms->field = field;
  for (int i = 0; i < field->count; i++)
    forms->forms[i].scale = 1;
  return forms;
}

EgForms *
eg_forms_new_pwd (const EgField *field)
{
  EgForms *forms = eg_forms_new (field);
  for (int i = 0; i < field->count; i++)
    forms->forms[i].numerator = eg_matrix_copy (field->bands[i].cross);
  return forms;
}

void
eg_forms_free (EgForms *forms)
{
  for (int i = 0; i < forms->field->count; i++) {
    eg_matrix_free (forms->forms[i].numerator);
    eg_matrix_free (forms->forms[i].denominator);
  }
  g_free (forms);
}

static double
combine (const EgFieldBand *band, double numerator, double denominator, double norm)
{
  const double audible = eg_audible_norm (norm, band->mean_norm);
  return denominator > 0 ? MAX (0, numerator) * norm / (audible * audible * denominator) : 0;
}

static bool
is_left_out (const EgForm *form)
{
  return !form->numerator && !form->denominator;
}

double
eg_form_at (const EgForm *form, const EgFieldBand *band, EgVector direction)
{
  if (is_left_out (form))
    return 0;
  double complex steering[EG_MAX_CHANNELS];
  const double norm = eg_band_steer (band, direction, steering);
  const double numerator = form->numerator ? eg_matrix_form (form->numerator, steering) : norm;
  const double denominator =
      form->denominator ? eg_matrix_form (form->denominator, steering) : norm;
  return form->scale * combine (band, numerator, denominator, norm);
}

double
eg_forms_at (const EgForms *forms, EgVector direction)
{
  double sum = 0;
  for (int i = 0; i < forms->field->count; i++)
    sum += eg_form_at (&forms->forms[i], &forms->field->bands[i], direction);
  return sum;
}

/* Returns [2][directions of the band's grid]: the form without its scale and its dᴴ B d, and then
 * that denominator if it has one. Both are smooth where their ratio is not. */
EG_WIDELY_VECTORISED static double *
sample_form (const EgForm *form, const EgFieldBand *band)
{
  const int count = eg_sampled_steering_grid (band->sampled)->count;
  const EgMatrix *const matrices[] = { form->numerator, form->denominator, NULL };
  const int kinds = form->denominator ? 3 : 2;
  double *samples = g_new (double, (size_t) kinds *count);
  eg_sampled_steering_forms (band->sampled, matrices, kinds, samples);
  const double *norms = samples + (kinds - 1) * count;
  for (int i = 0; form->denominator && i < count; i++)
    samples[i] *= norms[i];
  const double mean_norm = band->mean_norm;
  for (int i = 0; i < count; i++) {
    const double audible = eg_audible_norm (norms[i], mean_norm);
    samples[i] /= audible * audible;
  }
  return samples;
}

/* One band's form, which is `scale` times the values. */
typedef struct {
  _Alignas(64) float values[EG_MAP_CELLS];
  double scale;
  float highest[EG_MAP_COLUMNS]; /* in each column, since a running maximum would not vectorise */
} BandMap;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (BandMap, g_aligned_free)

/* Where the array is deaf, both forms hold only rounding. Without a map the numerator is 1. */
EG_WIDELY_VECTORISED static void
divide (const BandMap *map, BandMap *divisors)
{
  divisors->scale = (map ? map->scale : 1) / divisors->scale;
  float highest[EG_MAP_COLUMNS] = { 0 };
  for (int first = 0; first < EG_MAP_CELLS; first += EG_MAP_COLUMNS) {
    float *restrict own = divisors->values + first;
    for (int i = 0; i < EG_MAP_COLUMNS; i++) {
      own[i] = (map ? map->values[first + i] : 1) / MAX (own[i], LEAST_DIVISOR);
      highest[i] = MAX (own[i], highest[i]);
    }
  }
  memcpy (divisors->highest, highest, sizeof highest);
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

EG_WIDELY_VECTORISED static void
find_highest (BandMap *map)
{
  memcpy (map->highest, map->values, sizeof map->highest);
  for (int first = 0; first < EG_MAP_CELLS; first += EG_MAP_COLUMNS)
    for (int i = 0; i < EG_MAP_COLUMNS; i++)
      map->highest[i] = MAX (map->values[first + i], map->highest[i]);
}

static int
top_cell (const BandMap *map)
{
  const float *highest = map->highest;
  int column = 0;
  for (int i = 1; i < EG_MAP_COLUMNS; i++)
    column = highest[i] > highest[column] ? i : column;
  int top = column;
  while (top + EG_MAP_COLUMNS < EG_MAP_CELLS && map->values[top] < highest[column])
    top += EG_MAP_COLUMNS;
  return top;
}

static BandMap *
restore (const EgSampling *grid, const double *samples)
{
  BandMap *map = g_aligned_alloc (1, sizeof (BandMap), _Alignof(BandMap));
  map->scale = eg_sampling_restore_scaled (grid, samples, map->values);
  return map;
}

EG_VECTORISED static bool
are_ones (const double *samples, int count)
{
  int others = 0;
  for (int i = 0; i < count; i++)
    others += samples[i] != 1;
  return others == 0;
}

static BandMap *
paint_band (const EgForm *form, const EgFieldBand *band)
{
  const EgSampling *grid = eg_sampled_steering_grid (band->sampled);
  g_autofree double *samples = sample_form (form, band);
  if (!form->denominator) {
    BandMap *map = restore (grid, samples);
    find_highest (map);
    return map;
  }
  g_autoptr (BandMap) numerators = are_ones (samples, grid->count) ? NULL : restore (grid, samples);
  BandMap *map = restore (grid, samples + grid->count);
  divide (numerators, map);
  return map;
}

typedef struct {
  const EgForm *form;
  const EgFieldBand *band;
} OneForm;

static double
one_form_at (EgVector direction, gconstpointer user_data)
{
  const OneForm *one = user_data;
  return eg_form_at (one->form, one->band, direction);
}

/* However sharp a peak is, its reciprocal is smooth, and a paraboloid through nine cells finds it.
 * Returns false on a ridge and near the poles. */
static bool
find_vertex (const BandMap *map, int cell, EgVector *direction)
{
  const int row = cell / EG_MAP_COLUMNS, column = cell % EG_MAP_COLUMNS;
  if (row < POLAR_ROWS || row >= EG_MAP_ROWS - POLAR_ROWS)
    return false;
  double z[3][3];
  for (int down = 0; down < 3; down++)
    for (int right = 0; right < 3; right++)
      z[down][right] = (double) map->values[cell] /
                       map->values[(row + down - 1) * EG_MAP_COLUMNS +
                                   (column + right - 1 + EG_MAP_COLUMNS) % EG_MAP_COLUMNS];
  const double x = (z[1][2] - z[1][0]) / 2, y = (z[2][1] - z[0][1]) / 2;
  const double xx = z[1][2] + z[1][0] - 2, yy = z[2][1] + z[0][1] - 2;
  const double xy = (z[2][2] - z[2][0] - z[0][2] + z[0][0]) / 4, determinant = xx * yy - xy * xy;
  const double right = (xy * y - yy * x) / determinant, down = (xy * x - xx * y) / determinant;
  if (!(xx > LEAST_CURVATURE && yy > LEAST_CURVATURE && determinant > xx * yy / 10 &&
        fabs (right) < 1 && fabs (down) < 1 && xx + yy < MOST_CURVATURE))
    return false;
  *direction = eg_direction (180 - column - right, 90 - row - down);
  return true;
}

static EgPeak
refined_top (const EgForm *form, const EgFieldBand *band, const BandMap *map)
{
  const int cell = top_cell (map);
  EgVector vertex;
  if (find_vertex (map, cell, &vertex))
    return (EgPeak){ vertex, eg_form_at (form, band, vertex) };
  const OneForm one = { form, band };
  return eg_climb (one_form_at, &one, eg_sphere_map_direction (cell), REFINING_REACH_DEG);
}

EgPeak
eg_band_top (const EgFieldBand *band)
{
  const EgForm pwd = { band->cross, NULL, 1 };
  g_autoptr (BandMap) map = paint_band (&pwd, band);
  return refined_top (&pwd, band, map);
}

/* Forms without a denominator add up on their coarse grids, each of which is restored once. */
typedef struct {
  float *ratios; /* [EG_MAP_CELLS], over the field's power to stay within single precision */
  const EgSampling *grids[EG_SAMPLINGS];
  double *samples[EG_SAMPLINGS];
} Sum;

EG_VECTORISED static void
add_samples (Sum *sum, const EgSampling *grid, double factor, const double *samples)
{
  if (!sum->grids[grid->index]) {
    sum->grids[grid->index] = grid;
    sum->samples[grid->index] = g_new0 (double, grid->count);
  }
  double *sums = sum->samples[grid->index];
  for (int i = 0; i < grid->count; i++)
    sums[i] += factor * samples[i];
}

static void
add_ratio (Sum *sum, EgForm *form, const EgFieldBand *band, double unit)
{
  g_autoptr (BandMap) map = paint_band (form, band);
  form->scale = 1;
  const EgPeak top = refined_top (form, band, map);
  const double ceiling = eg_form_at (&(EgForm){ band->cross, NULL, 1 }, band, top.direction);
  form->scale = top.value > 0 ? ceiling / top.value : 0;
  if (!sum->ratios)
    sum->ratios = eg_aligned_floats (EG_MAP_CELLS);
  add_within (sum->ratios, form->scale * map->scale / unit, map->values, ceiling / unit);
}

EG_WIDELY_VECTORISED static void
add_ratios (EgSphereMap *map, double unit, const float *ratios)
{
  for (int cell = 0; cell < EG_MAP_CELLS; cell++)
    map->values[cell] += unit * ratios[cell];
}

typedef struct {
  EgForms *forms;
  int count;
  Sum parts[MOST_PARTS];
} Painting;

static void
paint_part (int part, gpointer user_data)
{
  Painting *painting = user_data;
  const EgField *field = painting->forms->field;
  for (int i = part; i < field->count; i += painting->count) {
    EgForm *form = &painting->forms->forms[i];
    const EgFieldBand *band = &field->bands[i];
    if (is_left_out (form) || g_cancellable_is_cancelled (field->cancellable))
      continue;
    if (form->denominator) {
      add_ratio (&painting->parts[part], form, band, field->power);
    } else {
      g_autofree double *samples = sample_form (form, band);
      add_samples (&painting->parts[part], eg_sampled_steering_grid (band->sampled), form->scale,
                   samples);
    }
  }
}

EG_VECTORISED EgSphereMap *
eg_forms_paint (EgForms *forms)
{
  /* Each part has maps of its own to clear and add. */
  const int threads = eg_parallel_threads_at_hand ();
  Painting painting = { .forms = forms, .count = threads > 1 ? MIN (2 * threads, MOST_PARTS) : 1 };
  eg_parallel_for (painting.count, paint_part, &painting);
  EgSphereMap *map = eg_sphere_map_new ();
  Sum all = { 0 };
  for (const Sum *part = painting.parts; part < painting.parts + painting.count; part++) {
    g_autoptr (EgAlignedFloat) ratios = part->ratios;
    if (ratios)
      add_ratios (map, forms->field->power, ratios);
    for (int i = 0; i < EG_SAMPLINGS; i++) {
      g_autofree double *samples = part->samples[i];
      if (samples)
        add_samples (&all, part->grids[i], 1, samples);
    }
  }
  bool may_be_negative = false;
  for (int i = 0; i < EG_SAMPLINGS; i++) {
    g_autofree double *samples = all.samples[i];
    if (samples)
      eg_sampling_restore (all.grids[i], samples, map);
    may_be_negative |= samples != NULL;
  }
  for (int cell = 0; may_be_negative && cell < EG_MAP_CELLS; cell++)
    map->values[cell] = MAX (0, map->values[cell]);
  return map;
}

static double
forms_at (EgVector direction, gconstpointer user_data)
{
  return eg_forms_at (user_data, direction);
}

static int
highest_first (const void *a, const void *b)
{
  const double left = ((const EgPeak *) a)->value, right = ((const EgPeak *) b)->value;
  return (left < right) - (left > right);
}

int
eg_forms_peaks (const EgForms *forms, const EgSphereMap *map, EgPeak *peaks, int most)
{
  int count = eg_sphere_map_peaks (map, peaks, most);
  while (count > 0 && peaks[count - 1].value < LOWEST_PEAK * peaks[0].value)
    count--;
  for (int i = 0; i < count; i++)
    peaks[i] = eg_climb (forms_at, forms, peaks[i].direction, REFINING_REACH_DEG);
  qsort (peaks, count, sizeof *peaks, highest_first);
  return count;
}

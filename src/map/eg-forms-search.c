/* The highest cell of forms, without painting the others. A coarse lattice bounds the map, and
 * patches are painted, the most promising first, until no bound is above the best cell. */
#include <string.h>

#include "eg-forms-private.h"
#include "eg-relief.h"
#include "eg-vector.h"

enum {
  RUN = 128, /* values whose running maxima stay in registers */
  KEPT_PATCHES = 4,
};

static const float ROUNDING = 1e-5F; /* of a bound, which would else send for all of a flat map */

/* Those that a band's own search read, since the top of all bands mostly lies there too. */
typedef struct {
  int count;
  EgReliefPatch places[KEPT_PATCHES];
  float values[KEPT_PATCHES][EG_PATCH_CELLS];
} Kept;

/* factor · numerator / denominator, where NULL stands for 1. A ratio is held under its ceiling. */
typedef struct {
  EgRelief *numerator;
  EgRelief *denominator;
  float factor;
  float ceiling;
  float least_divisor; /* for bounds */
  Kept *kept;
} Term;

static void
term_clear (gpointer data)
{
  Term *term = data;
  g_clear_pointer (&term->numerator, eg_relief_free);
  g_clear_pointer (&term->denominator, eg_relief_free);
  g_free (term->kept);
}

/* How far a function may rise within half a step along one axis. A parabola rises at its end, or
 * by an eighth of its bend; twice that covers the cross term of two axes. */
static inline float
rise (float before, float own, float after)
{
  const float bend = before + after - 2 * own;
  return MAX (fabsf (after - before) / 4 + bend / 8, fabsf (bend) / 4);
}

/* The most near each point, or for a sign of −1 the least.
 *
 * extremes: [lattice->count], written but for its first and last row
 */
EG_WIDELY_VECTORISED static void
find_extremes (const EgRelief *relief, const EgLattice *lattice, float sign, float *restrict room,
               float *restrict extremes)
{
  const int columns = lattice->columns, end = lattice->count - columns;
  eg_relief_on_lattice (relief, lattice, room);
  for (int i = columns; i < end; i++) {
    const float own = sign * room[i];
    extremes[i] = sign * (own + rise (sign * room[i - 1], own, sign * room[i + 1]) +
                          rise (sign * room[i - columns], own, sign * room[i + columns]));
  }
}

/* The most that the term reaches near each point, without its factor and ceiling. Returns the
 * thread's scratch: [lattice->count], and spare room for as many again. */
EG_WIDELY_VECTORISED static float *
bound (const Term *term, const EgLattice *lattice)
{
  const int count = lattice->count, columns = lattice->columns;
  float *restrict bounds = eg_scratch_floats ((size_t) 3 * count);
  float *restrict divisors = bounds + count, *room = divisors + count;
  if (term->numerator)
    find_extremes (term->numerator, lattice, 1, room, bounds);
  if (term->denominator) {
    find_extremes (term->denominator, lattice, -1, room, divisors);
    const float least = MAX (term->least_divisor, EG_LEAST_DIVISOR);
    const bool has_numerator = term->numerator != NULL;
    for (int i = columns; i < count - columns; i++)
      bounds[i] = (has_numerator ? bounds[i] : 1) / MAX (divisors[i], least);
  }
  eg_lattice_clear_rim (lattice, bounds);
  return bounds;
}

EG_WIDELY_VECTORISED static void
add_term (const Term *term, const float *restrict values, int count, float *restrict sums)
{
  const float factor = term->factor, ceiling = term->ceiling;
  const float least = term->denominator ? 0 : -INFINITY;
  for (int i = 0; i < count; i++) {
    const float value = MAX (factor * values[i], least);
    sums[i] += MIN (value, ceiling);
  }
}

/* Without the factor and the ceiling. Returns [EG_PATCH_CELLS], which may lie in `room`. */
EG_WIDELY_VECTORISED static const float *
read_patch (const Term *term, EgReliefPatch patch, float *room)
{
  Kept *kept = term->kept;
  for (int i = 0; i < kept->count; i++)
    if (kept->places[i].row == patch.row && kept->places[i].column == patch.column)
      return kept->values[i];
  float *values = room;
  if (kept->count < KEPT_PATCHES) {
    kept->places[kept->count] = patch;
    values = kept->values[kept->count++];
  }
  const bool has_numerator = term->numerator != NULL;
  if (has_numerator)
    eg_relief_in_patch (term->numerator, patch, values);
  if (term->denominator) {
    _Alignas(64) float divisors[EG_PATCH_CELLS];
    eg_relief_in_patch (term->denominator, patch, divisors);
    for (int i = 0; i < EG_PATCH_CELLS; i++)
      values[i] = (has_numerator ? values[i] : 1) / MAX (divisors[i], EG_LEAST_DIVISOR);
  }
  return values;
}

typedef gint32 __attribute__ ((may_alias)) Bits;

/* One of the highest, if any is positive. Their bits are in the same order, and a running maximum
 * of those does vectorise. `count` is a multiple of RUN. */
EG_WIDELY_VECTORISED static int
highest_of (const float *values, int count)
{
  const Bits *bits = (const Bits *) values;
  gint32 columns[RUN] = { 0 }, highest = 0;
  for (int first = 0; first < count; first += RUN)
    for (int i = 0; i < RUN; i++)
      columns[i] = MAX (columns[i], bits[first + i]);
  for (int i = 0; i < RUN; i++)
    highest = MAX (highest, columns[i]);
  int top = RUN;
  for (int i = 0; i < RUN; i++)
    top = MIN (top, i + (columns[i] == highest ? 0 : RUN));
  while (highest > 0 && bits[top] != highest)
    top += RUN;
  return top;
}

static void
climb_patch (const Term *terms, int count, EgReliefPatch patch, EgSummit *best)
{
  _Alignas(64) float sums[EG_PATCH_ROWS][EG_PATCH_COLUMNS] = { 0 };
  _Alignas(64) float room[EG_PATCH_CELLS];
  _Alignas(64) float inner[EG_PATCH_ROWS][EG_PATCH_COLUMNS] = { 0 };
  for (int i = 0; i < count; i++)
    add_term (&terms[i], read_patch (&terms[i], patch, room), EG_PATCH_CELLS, (float *) sums);
  for (int row = MAX (1, -patch.row); row < MIN (EG_PATCH_ROWS - 1, EG_MAP_ROWS - patch.row); row++)
    memcpy (&inner[row][1], &sums[row][1], (EG_PATCH_COLUMNS - 2) * sizeof (float));
  const int top = highest_of ((const float *) inner, EG_PATCH_CELLS);
  const int row = top / EG_PATCH_COLUMNS, column = top % EG_PATCH_COLUMNS;
  if (inner[row][column] <= best->around[1][1])
    return;
  best->cell = eg_sphere_map_neighbour (0, patch.row + row, patch.column + column);
  for (int i = 0; i < 9; i++)
    best->around[i / 3][i % 3] = sums[row + i / 3 - 1][column + i % 3 - 1];
}

/* bounds: [lattice->count], overwritten */
static EgSummit
search (const Term *terms, int count, const EgLattice *lattice, float *bounds)
{
  EgSummit best = { 0 };
  for (;;) {
    const int point = highest_of (bounds, lattice->count);
    if (!(bounds[point] > best.around[1][1] * (1 + ROUNDING)))
      return best;
    const EgReliefPatch patch = eg_lattice_patch (lattice, point);
    climb_patch (terms, count, patch, &best);
    eg_lattice_clear_patch (lattice, patch, bounds);
  }
}

/* Of the values alone, without their scales. */
static Term
term_of (const EgSamples *numerator, const EgSamples *denominator)
{
  Kept *kept = g_new (Kept, 1);
  kept->count = 0;
  return (Term){ numerator ? eg_relief_new (numerator) : NULL,
                 denominator ? eg_relief_new (denominator) : NULL,
                 1,
                 INFINITY,
                 0,
                 kept };
}

typedef struct {
  GArray *terms;
  float *bounds; /* [lattice->count], of their sum */
  EgGridSums others;
} Part;

typedef struct {
  const EgLattice *lattice;
  double unit; /* to stay within single precision */
  Part parts[EG_MOST_FORM_PARTS];
} Search;

static void
open_part (Part *part, const EgLattice *lattice)
{
  if (part->terms)
    return;
  part->terms = g_array_new (FALSE, FALSE, sizeof (Term));
  part->bounds = eg_aligned_floats (lattice->count);
}

static void
take_form (int index, EgForm *form, const EgFieldBand *band, gpointer user_data)
{
  Search *self = user_data;
  Part *part = &self->parts[index];
  g_auto (EgSampledForm) sampled = eg_form_sample (form, band);
  if (!sampled.denominator) {
    eg_grid_sums_add (&part->others, form->scale, sampled.numerator);
    return;
  }
  const int count = self->lattice->count;
  Term term = term_of (sampled.numerator, sampled.denominator);
  term.least_divisor = sampled.least;
  float *bounds = bound (&term, self->lattice);
  const EgSummit summit =
      search (&term, 1, self->lattice, memcpy (bounds + count, bounds, count * sizeof (float)));
  term.ceiling = eg_form_scale_to_pwd (form, band, &summit) / self->unit;
  term.factor = form->scale * (sampled.numerator ? sampled.numerator->scale : 1) /
                sampled.denominator->scale / self->unit;
  open_part (part, self->lattice);
  add_term (&term, bounds, count, part->bounds);
  g_array_append_val (part->terms, term);
}

static void
join_part (Part *all, Part *part, int points)
{
  eg_grid_sums_take (&all->others, &part->others);
  if (!part->terms)
    return;
  g_array_append_vals (all->terms, part->terms->data, part->terms->len);
  add_term (&(Term){ .factor = 1, .ceiling = INFINITY }, part->bounds, points, all->bounds);
  g_array_unref (part->terms);
  g_aligned_free (part->bounds);
}

static const EgLattice *
lattice_of (const EgField *field)
{
  const EgSampling *finest = eg_sampling_for_degree (0);
  for (int i = 0; i < field->count; i++) {
    const EgSampling *own = eg_sampled_steering_grid (field->bands[i].sampled);
    finest = own->steps > finest->steps ? own : finest;
  }
  return eg_lattice_for (finest);
}

EgSummit
eg_forms_summit (EgForms *forms)
{
  Search self = { .lattice = lattice_of (forms->field), .unit = forms->field->power };
  if (!self.lattice) {
    g_autoptr (EgSphereMap) map = eg_forms_paint (forms);
    return eg_sphere_map_summit (map);
  }
  const int parts = eg_forms_take (forms, take_form, &self), points = self.lattice->count;
  Part *all = self.parts;
  open_part (all, self.lattice);
  for (int i = 1; i < parts; i++)
    join_part (all, &self.parts[i], points);
  g_auto (EgGridSums) others = all->others;
  g_autoptr (GArray) terms = all->terms;
  g_autoptr (EgAlignedFloat) bounds = all->bounds;
  g_array_set_clear_func (terms, term_clear);
  for (int i = 0; i < EG_SAMPLINGS; i++)
    if (others.grids[i]) {
      Term term = term_of (others.grids[i], NULL);
      term.factor = others.grids[i]->scale / self.unit;
      add_term (&term, bound (&term, self.lattice), points, bounds);
      g_array_append_val (terms, term);
    }
  EgSummit summit = search ((const Term *) terms->data, (int) terms->len, self.lattice, bounds);
  for (int i = 0; i < 9; i++)
    summit.around[i / 3][i % 3] *= self.unit;
  return summit;
}

EgPeak
eg_band_top (const EgFieldBand *band)
{
  const EgField alone = { .count = 1, .bands = (EgFieldBand *) band, .power = band->power };
  g_autoptr (EgForms) forms = eg_forms_new_pwd (&alone);
  const EgSummit summit = eg_forms_summit (forms);
  return eg_form_top (forms->forms, band, &summit);
}

#include <stdlib.h>

#include "eg-forms-private.h"
#include "eg-parallel.h"

static const double REFINING_REACH_DEG = 3;
static const double STEP_AT_VERTEX_DEG = 0.15;
static const double LOWEST_PEAK = 1e-3;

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
eg_form_borrow (EgForm *form, const EgFieldBand *band)
{
  form->numerator = band->cross;
  form->is_lent = true;
}

void
eg_sampled_form_clear (EgSampledForm *sampled)
{
  g_free (sampled->numerator);
  g_free (sampled->denominator);
}

void
eg_form_clear (EgForm *form)
{
  if (!form->is_lent)
    eg_matrix_free (form->numerator);
  eg_matrix_free (form->denominator);
  eg_matrix_free (form->spared);
  eg_sampled_form_clear (&form->ahead);
}

void
eg_forms_free (EgForms *forms)
{
  for (int i = 0; i < forms->field->count; i++)
    eg_form_clear (&forms->forms[i]);
  g_free (forms);
}

bool
eg_form_is_ratio (const EgForm *form)
{
  return form->denominator || form->spared;
}

bool
eg_form_is_left_out (const EgForm *form)
{
  return !form->numerator && !eg_form_is_ratio (form);
}

static double
denominator_of (const EgForm *form, const double complex *steering, double norm)
{
  if (!form->spared)
    return form->denominator ? eg_matrix_form (form->denominator, steering) : norm;
  return norm + form->penalty * (norm - eg_matrix_image_norm (form->spared, steering));
}

/* plain: written with the value without the denominator and the scale */
static double
evaluate (const EgForm *form, const EgFieldBand *band, EgVector direction, double *plain)
{
  double complex steering[EG_MAX_CHANNELS];
  const double norm = eg_band_steer (band, direction, steering);
  const double numerator = form->numerator ? eg_matrix_form (form->numerator, steering) : norm;
  const double denominator = denominator_of (form, steering, norm);
  const double audible = eg_audible_norm (norm, band->mean_norm);
  *plain = MAX (0, numerator) / (audible * audible);
  return denominator > 0 ? form->scale * *plain * norm / denominator : 0;
}

double
eg_form_at (const EgForm *form, const EgFieldBand *band, EgVector direction)
{
  double plain;
  return eg_form_is_left_out (form) ? 0 : evaluate (form, band, direction, &plain);
}

double
eg_pwd_at (const EgMatrix *cross, const EgFieldBand *band, EgVector direction)
{
  return eg_form_at (&(EgForm){ .numerator = (EgMatrix *) cross, .scale = 1 }, band, direction);
}

double
eg_forms_at (const EgForms *forms, EgVector direction)
{
  double sum = 0;
  for (int i = 0; i < forms->field->count; i++)
    sum += eg_form_at (&forms->forms[i], &forms->field->bands[i], direction);
  return sum;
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

EgPeak
eg_form_top (const EgForm *form, const EgFieldBand *band, const EgSummit *summit)
{
  EgVector vertex;
  if (eg_summit_of_sharp (summit, &vertex))
    return (EgPeak){ vertex, eg_form_at (form, band, vertex) };
  return eg_climb (one_form_at, &(OneForm){ form, band }, eg_sphere_map_direction (summit->cell),
                   REFINING_REACH_DEG);
}

double
eg_form_scale_to_pwd (EgForm *form, const EgFieldBand *band, const EgSummit *summit)
{
  form->scale = 1;
  EgPeak top;
  double pwd;
  if (form->is_lent && eg_summit_of_sharp (summit, &top.direction)) {
    top.value = evaluate (form, band, top.direction, &pwd);
  } else {
    top = eg_form_top (form, band, summit);
    pwd = eg_pwd_at (band->cross, band, top.direction);
  }
  form->scale = top.value > 0 ? pwd / top.value : 0;
  return pwd;
}

typedef struct {
  EgForms *forms;
  int parts;
  EgFormTaker take;
  gpointer user_data;
} Taking;

static void
take_part (int part, gpointer user_data)
{
  const Taking *taking = user_data;
  const EgField *field = taking->forms->field;
  for (int i = part; i < field->count; i += taking->parts)
    if (!eg_form_is_left_out (&taking->forms->forms[i]) &&
        !g_cancellable_is_cancelled (field->cancellable))
      taking->take (part, &taking->forms->forms[i], &field->bands[i], taking->user_data);
}

/* Few parts, since each has sums of its own to clear and add. */
int
eg_forms_take (EgForms *forms, EgFormTaker take, gpointer user_data)
{
  const int threads = eg_parallel_threads_at_hand ();
  const int parts = threads > 1 ? MIN (2 * threads, EG_MOST_FORM_PARTS) : 1;
  eg_parallel_for (parts, take_part, &(Taking){ forms, parts, take, user_data });
  return parts;
}

void
eg_grid_sums_add (EgGridSums *sums, double factor, const EgSamples *samples)
{
  EgSamples **sum = &sums->grids[samples->grid->index];
  if (!*sum)
    *sum = eg_samples_new (samples->grid);
  eg_samples_add (*sum, factor, samples);
}

void
eg_grid_sums_take (EgGridSums *sums, EgGridSums *other)
{
  for (int i = 0; i < EG_SAMPLINGS; i++)
    if (!sums->grids[i])
      sums->grids[i] = g_steal_pointer (&other->grids[i]);
    else if (other->grids[i])
      eg_samples_add (sums->grids[i], 1, other->grids[i]);
  eg_grid_sums_clear (other);
}

void
eg_grid_sums_clear (EgGridSums *sums)
{
  for (int i = 0; i < EG_SAMPLINGS; i++)
    g_clear_pointer (&sums->grids[i], g_free);
}

static double
forms_at (EgVector direction, gconstpointer user_data)
{
  return eg_forms_at (user_data, direction);
}

EgPeak
eg_forms_top (const EgForms *forms, const EgSummit *summit)
{
  EgVector vertex;
  return eg_summit_of_sharp (summit, &vertex)
             ? eg_climb_in_steps (forms_at, forms, vertex, STEP_AT_VERTEX_DEG, REFINING_REACH_DEG)
             : eg_climb (forms_at, forms, eg_sphere_map_direction (summit->cell),
                         REFINING_REACH_DEG);
}

static int
highest_first (const void *a, const void *b)
{
  const double left = ((const EgPeak *) a)->value, right = ((const EgPeak *) b)->value;
  return (left < right) - (left > right);
}

typedef struct {
  const EgForms *forms;
  EgPeak *peaks;
} Climbing;

static void
climb_peak (int index, gpointer user_data)
{
  const Climbing *self = user_data;
  self->peaks[index] =
      eg_climb_on_threads (forms_at, self->forms, self->peaks[index].direction, REFINING_REACH_DEG);
}

int
eg_forms_peaks (const EgForms *forms, const EgSphereMap *map, EgPeak *peaks, int most)
{
  int count = eg_sphere_map_peaks (map, peaks, most);
  while (count > 0 && peaks[count - 1].value < LOWEST_PEAK * peaks[0].value)
    count--;
  eg_parallel_for (count, climb_peak, &(Climbing){ forms, peaks });
  qsort (peaks, count, sizeof *peaks, highest_first);
  return count;
}

#include "eg-plan.h"

#include <string.h>

#include "eg-harmonics.h"
#include "eg-parallel.h"
#include "eg-quality.h"

static const double WORST_LEVEL_ERROR_DB = 0.3;
static const double WORST_DIRECTION_ERROR_DEG = 1.5;

/* Regularisation lowers an order before it spoils its shape, and that much can be undone. Returns
 * the highest order up to which all are usable. */
static int
restore_gains (EgMatrix *encoder, EgMatrix *obtained, int highest)
{
  for (int order = 0; order <= highest; order++) {
    const EgOrderQuality quality = eg_quality_of_order (obtained, order);
    if (!quality.is_usable)
      return order - 1;
    for (int row = order * order; row < eg_harmonic_count (order); row++) {
      eg_matrix_scale_row (encoder, row, 1 / quality.gain);
      eg_matrix_scale_row (obtained, row, 1 / quality.gain);
    }
  }
  return highest;
}

static bool
is_accurate (const EgMatrix *obtained, int order)
{
  const EgBeamError error = eg_quality_beam_error (obtained, order);
  return error.level_db <= WORST_LEVEL_ERROR_DB && error.direction_deg <= WORST_DIRECTION_ERROR_DEG;
}

static void
steer_capsules (const EgPlan *plan, const EgPlanParams *params, EgLinePlan *line)
{
  const int highest = params->encoder.order;
  line->order = EG_CAPSULES;
  g_autoptr (EgResponse) response = eg_response_new (plan->array, line->frequency_hz);
  if (highest == 0 || eg_response_size (response) > 2 * highest + 2)
    return;
  g_autoptr (EgMatrix) diffuse = eg_response_diffuse (response);
  const double to_beat = params->prefers_harmonics ? 0 : eg_matrix_effective_rank (diffuse);
  if (to_beat > eg_harmonic_count (highest))
    return;

  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  g_autoptr (EgMatrix) encoder = eg_encoder_design (&params->encoder, response, sampled);
  g_autoptr (EgMatrix) obtained = eg_matrix_product (encoder, EG_AS_IS, sampled, EG_AS_IS);
  int order = restore_gains (encoder, obtained, highest);
  while (order >= 1 && !is_accurate (obtained, order))
    order--;
  if (order < 1 || to_beat > eg_harmonic_count (order))
    return;
  line->order = order;
  line->has_intensity = params->prefers_harmonics && is_accurate (obtained, 1);
  line->encoder = eg_matrix_new (eg_harmonic_count (order), plan->channels);
  for (int row = 0; row < line->encoder->rows; row++)
    for (int capsule = 0; capsule < encoder->columns; capsule++)
      EG_AT (line->encoder, row, plan->capsules[capsule]) = EG_AT (encoder, row, capsule);
}

int
eg_usable_order (int highest, const EgBand *usable, int usable_orders, double frequency_hz)
{
  for (int n = 1; n <= MIN (highest, usable_orders); n++)
    if (frequency_hz < usable[n - 1].low_hz || frequency_hz > usable[n - 1].high_hz)
      return n - 1;
  return highest;
}

static void
steer_ambisonics (const EgPlanParams *params, EgLinePlan *line)
{
  line->order = eg_usable_order (eg_harmonic_order (params->to_n3d->rows - 1), params->usable,
                                 params->usable_orders, line->frequency_hz);
  line->has_intensity = line->order >= 1;
  line->encoder = eg_matrix_top (params->to_n3d, eg_harmonic_count (line->order));
}

void
eg_plan_steer (const EgPlan *plan, const EgPlanParams *params, EgLinePlan *line)
{
  if (plan->array)
    steer_capsules (plan, params, line);
  else
    steer_ambisonics (params, line);
}

EgPlan *
eg_plan_new_unsteered (const EgLines *grid, int channels, const EgPlanParams *params)
{
  EgPlan *plan = g_malloc0 (sizeof (EgPlan) + grid->count * sizeof (EgLinePlan));
  plan->grid = grid;
  plan->channels = channels;
  g_set_object (&plan->cancellable, params->cancellable);
  if (params->array) {
    plan->array = eg_array_copy (params->array);
    memcpy (plan->capsules, params->capsules, params->array->count * sizeof (int));
  }
  for (int line = 0; line < grid->count; line++)
    plan->lines[line].frequency_hz = eg_lines_centre_hz (grid, line);
  return plan;
}

EgPlan *
eg_plan_copy (const EgPlan *plan, GCancellable *cancellable)
{
  EgPlan *copy = g_memdup2 (plan, sizeof (EgPlan) + plan->grid->count * sizeof (EgLinePlan));
  copy->array = eg_array_copy (plan->array);
  copy->cancellable = cancellable ? g_object_ref (cancellable) : NULL;
  for (int line = 0; line < plan->grid->count; line++)
    if (plan->lines[line].encoder)
      copy->lines[line].encoder = eg_matrix_copy (plan->lines[line].encoder);
  return copy;
}

void
eg_plan_free (EgPlan *plan)
{
  for (int line = 0; line < plan->grid->count; line++)
    eg_matrix_free (plan->lines[line].encoder);
  g_clear_object (&plan->cancellable);
  eg_array_free (plan->array);
  g_free (plan);
}

typedef struct {
  EgPlan *plan;
  const EgCrossSpectra *heard;
  double *powers; /* [lines] */
} Listening;

static void
listen_to_line (int line, gpointer user_data)
{
  const Listening *self = user_data;
  const EgArray *array = self->plan->array;
  g_autoptr (EgMatrix) cross = eg_cross_spectra_matrix (self->heard, line);
  for (int i = 0; i < (array ? array->count : cross->rows); i++) {
    const int channel = array ? self->plan->capsules[i] : i;
    self->powers[line] += creal (EG_AT (cross, channel, channel));
  }
  self->plan->lines[line].frequency_hz = eg_cross_spectra_frequency_hz (self->heard, line);
}

void
eg_plan_listen (EgPlan *plan, const EgCrossSpectra *heard)
{
  const int count = plan->grid->count;
  g_autofree double *powers = g_new0 (double, count);
  eg_parallel_for (count, listen_to_line, &(Listening){ plan, heard, powers });
  double total = 0;
  for (int line = 0; line < count; line++)
    total += powers[line];
  for (int line = 0; line < count; line++)
    plan->lines[line].is_silent |= powers[line] <= EG_NEGLIGIBLE_SHARE * total;
}

int
eg_plan_size (const EgPlan *plan, int line)
{
  const EgMatrix *encoder = plan->lines[line].encoder;
  return encoder ? encoder->rows : plan->array->count;
}

float complex *
eg_plan_signals (const EgPlan *plan, const EgSpectra *spectra, int line, int rows)
{
  if (plan->lines[line].encoder)
    return eg_spectra_mix (spectra, line, plan->lines[line].encoder, rows);
  const size_t count = (size_t) spectra->lines->lines[line].bins * spectra->frames;
  const float complex *values = eg_spectra_of_line (spectra, line);
  float complex *signals = g_new0 (float complex, (rows + 1) * count);
  for (int row = 0; row < rows; row++)
    memcpy (signals + row * count, values + plan->capsules[row] * spectra->channel_stride,
            count * sizeof *signals);
  return signals;
}

EgMatrix *
eg_plan_cross (const EgPlan *plan, const EgMatrix *channels, int line)
{
  const EgMatrix *encoder = plan->lines[line].encoder;
  return encoder ? eg_matrix_transform (encoder, channels)
                 : eg_matrix_select (channels, plan->capsules, plan->array->count);
}

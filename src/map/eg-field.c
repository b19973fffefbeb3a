#include "eg-field.h"

#include "eg-harmonics.h"
#include "eg-parallel.h"

enum {
  HARMONIC_BANDS_PER_OCTAVE = 3,
  CAPSULE_BANDS_PER_OCTAVE = 12,
};

static bool
joins (const EgPlan *plan, int first, int index)
{
  const EgLinePlan *start = &plan->lines[first], *line = &plan->lines[index];
  const EgLines *grid = plan->grid;
  if (line->is_silent || line->order != start->order || line->has_intensity != start->has_intensity)
    return false;
  const int slices = line->encoder ? HARMONIC_BANDS_PER_OCTAVE : CAPSULE_BANDS_PER_OCTAVE;
  if (eg_band_slice (eg_lines_centre_hz (grid, index), slices) !=
      eg_band_slice (eg_lines_centre_hz (grid, first), slices))
    return false;
  const int bins =
      grid->lines[index].first_bin + grid->lines[index].bins - grid->lines[first].first_bin;
  return line->encoder ||
         bins * grid->bin_hz <= eg_steerable_width_hz (eg_array_crossing_s (plan->array));
}

static EgMatrix *
from_horizon (const EgFieldBand *band)
{
  const int count = (int) ceil (eg_steering_degree (band->response, band->order)) + 1;
  g_autofree EgVector *directions = g_new (EgVector, count);
  for (int i = 0; i < count; i++)
    directions[i] = eg_direction (360.0 * i / count, 0);
  g_autoptr (EgMatrix) steering =
      eg_steering_matrix (band->response, band->order, directions, count);
  EgMatrix *cross = eg_matrix_product (steering, EG_AS_IS, steering, EG_ADJOINT);
  eg_matrix_scale (cross, 1.0 / count);
  return cross;
}

static EgMatrix *
from_channels (const EgPlan *plan, const EgFieldBand *band)
{
  if (band->response)
    return eg_matrix_identity (band->cross->rows);
  EgMatrix *noise = eg_matrix_new (band->cross->rows, band->cross->rows);
  for (int line = band->first_line; line < band->first_line + band->lines; line++) {
    const EgMatrix *encoder = plan->lines[line].encoder;
    g_autoptr (EgMatrix) own = eg_matrix_product (encoder, EG_AS_IS, encoder, EG_ADJOINT);
    eg_matrix_add (noise, 1, own);
  }
  return noise;
}

static void
add_backgrounds (const EgPlan *plan, EgFieldBand *band)
{
  EgMatrix *diffuse = band->response ? eg_response_diffuse (band->response)
                                     : eg_matrix_identity (band->cross->rows);
  band->backgrounds[EG_DIFFUSE] = diffuse;
  band->backgrounds[EG_HORIZON] = from_horizon (band);
  band->backgrounds[EG_NOISE] = from_channels (plan, band);
  for (EgBackground i = 0; i < EG_BACKGROUNDS; i++)
    for (EgBackground j = 0; j < EG_BACKGROUNDS; j++)
      band->overlaps[i][j] = eg_matrix_inner (band->backgrounds[i], band->backgrounds[j]);
  band->mean_norm = eg_matrix_trace (diffuse);
  band->directivity = eg_matrix_effective_rank (diffuse);
}

/* Where the lines' cross-spectra come from; all zeros for none. */
typedef struct {
  const EgCrossSpectra *cross;
  EgMatrix *const *estimates;
  const EgLineWeight *weights; /* these two for a draft */
  EgSteeringCache *cache;
} Origin;

void
eg_band_drop_negative_power (EgFieldBand *band)
{
  double values[EG_MAX_CHANNELS];
  g_autoptr (EgMatrix) vectors = eg_matrix_eigen (band->cross, values);
  g_autoptr (EgMatrix) kept = eg_matrix_new (vectors->rows, vectors->rows);
  for (int i = 0; i < kept->rows; i++)
    EG_AT (kept, i, i) = fmax (0, values[i]);
  eg_matrix_free (band->cross);
  band->cross = eg_matrix_transform (vectors, kept);
}

static void
steer_draft (EgSteeringCache *cache, double frequency_hz, EgFieldBand *band)
{
  const EgCapsuleSteering *steering = eg_steering_cache_capsules (cache, frequency_hz);
  band->response = steering->response;
  band->sampled = steering->sampled;
  band->mean_norm = steering->mean_norm;
}

static EgFieldBand
join_lines (const EgPlan *plan, Origin origin, int first, int count)
{
  const EgLinePlan *lines = &plan->lines[first];
  const int size = eg_plan_size (plan, first);
  EgFieldBand band = { .first_line = first,
                       .lines = count,
                       .order = MAX (lines->order, 0),
                       .has_intensity = lines->has_intensity,
                       .cross = eg_matrix_new (size, size) };
  for (int i = first; i < first + count; i++)
    band.width_hz += plan->grid->lines[i].bins * plan->grid->bin_hz;
  double moment = 0, trace = 0;
  for (int line = first; origin.cross && line < first + count; line++) {
    g_autoptr (EgMatrix) heard =
        origin.estimates ? NULL : eg_cross_spectra_matrix (origin.cross, line);
    g_autoptr (EgMatrix) own =
        eg_plan_cross (plan, origin.estimates ? origin.estimates[line] : heard, line);
    const double gain = origin.weights ? origin.weights[line].gain : 1;
    const double power = gain * fmax (0, eg_matrix_trace (own));
    eg_matrix_add (band.cross, gain, own);
    trace += power;
    moment += power * plan->lines[line].frequency_hz;
  }
  if (origin.estimates)
    eg_band_drop_negative_power (&band);
  /* At the centre of the energy, so that a tone is steered at its own frequency. */
  const double middle_hz = (lines[0].frequency_hz + lines[count - 1].frequency_hz) / 2;
  const double frequency_hz = trace > 0 ? moment / trace : middle_hz;
  if (!origin.cache) {
    band.response = lines->encoder ? NULL : eg_response_new (plan->array, frequency_hz);
    add_backgrounds (plan, &band);
  } else if (lines->encoder) {
    band.mean_norm = size;
  } else {
    steer_draft (origin.cache, frequency_hz, &band);
  }
  band.power = eg_band_power (&band);
  return band;
}

static bool
borrows_steering (const EgField *field, const EgFieldBand *band)
{
  return field->cache && band->response;
}

static void
clear_band (const EgField *field, const EgFieldBand *band)
{
  if (!borrows_steering (field, band)) {
    eg_sampled_steering_free (band->sampled);
    eg_response_free (band->response);
  }
  eg_matrix_free (band->cross);
  for (EgBackground kind = 0; kind < EG_BACKGROUNDS; kind++)
    eg_matrix_free (band->backgrounds[kind]);
}

typedef struct {
  const EgPlan *plan;
  Origin origin;
  EgFieldBand *bands;
} Joining;

static void
join_band (int index, gpointer user_data)
{
  const Joining *joining = user_data;
  EgFieldBand *band = &joining->bands[index];
  *band = join_lines (joining->plan, joining->origin, band->first_line, band->lines);
}

static EgField *
field_new (const EgPlan *plan, Origin origin)
{
  const int lines = plan->grid->count;
  EgField *field = g_new0 (EgField, 1);
  field->bands = g_new (EgFieldBand, lines);
  g_set_object (&field->cancellable, plan->cancellable);
  field->cache = origin.cache ? eg_steering_cache_ref (origin.cache) : NULL;
  field->duration_s = origin.cross ? eg_cross_spectra_duration_s (origin.cross) : 0;
  if (plan->array)
    field->shape = eg_array_shape (plan->array);

  int count = 0;
  for (int first = 0, end = 1; first < lines; first = end++) {
    if (plan->lines[first].is_silent)
      continue;
    while (end < lines && joins (plan, first, end))
      end++;
    field->bands[count++] = (EgFieldBand){ .first_line = first, .lines = end - first };
  }
  eg_parallel_for (count, join_band, &(Joining){ plan, origin, field->bands });

  size_t spare_bytes = EG_KEPT_STEERING_BYTES;
  for (int i = 0; i < count; i++) {
    EgFieldBand band = field->bands[i];
    if (!borrows_steering (field, &band))
      band.sampled =
          eg_sampled_steering_new (band.response, band.order, band.cross->rows, &spare_bytes);
    if (origin.cross && band.power <= 0) {
      clear_band (field, &band);
    } else {
      field->bands[field->count++] = band;
      field->power += band.power;
    }
  }
  return field;
}

EgField *
eg_field_new_estimated (const EgPlan *plan, const EgCrossSpectra *cross, EgMatrix *const *estimates)
{
  return field_new (plan, (Origin){ .cross = cross, .estimates = estimates });
}

EgField *
eg_field_new_draft (const EgPlan *plan, const EgCrossSpectra *cross, EgMatrix *const *estimates,
                    const EgLineWeight *weights, EgSteeringCache *cache)
{
  return field_new (plan, (Origin){ cross, estimates, weights, cache });
}

EgField *
eg_field_new (const EgPlan *plan, const EgCrossSpectra *cross)
{
  return eg_field_new_estimated (plan, cross, NULL);
}

void
eg_field_drop_faint (EgField *field, double share)
{
  const int count = field->count;
  field->count = 0;
  for (int i = 0; i < count; i++)
    if (field->bands[i].power < share * field->power / count)
      clear_band (field, &field->bands[i]);
    else
      field->bands[field->count++] = field->bands[i];
}

void
eg_field_free (EgField *field)
{
  for (int i = 0; i < field->count; i++)
    clear_band (field, &field->bands[i]);
  g_clear_pointer (&field->cache, eg_steering_cache_unref);
  g_clear_object (&field->cancellable);
  g_free (field->bands);
  g_free (field);
}

double
eg_band_steer (const EgFieldBand *band, EgVector direction, double complex *steering)
{
  const int size = band->cross->rows;
  if (band->response) {
    eg_response_at (band->response, direction, steering);
    return creal (eg_dot (steering, steering, size));
  }
  double values[EG_MAX_HARMONICS] = { 0 };
  eg_harmonics (band->order, direction, values);
  for (int i = 0; i < size; i++)
    steering[i] = values[i];
  return size;
}

double
eg_band_power (const EgFieldBand *band)
{
  return band->response ? eg_matrix_trace (band->cross) / band->mean_norm
                        : creal (EG_AT (band->cross, 0, 0));
}

#include "eg-beam.h"

#include "eg-intensity.h"

enum {
  BEARINGS = 8,
  BISECTIONS = 6,
  PEAKS = 6,
};

static const double AS_GOOD = 0.79;

static EgForms *
plane_wave (const EgField *field, const EgMethodParams *params, EgVector direction)
{
  EgForms *forms = eg_forms_new (field);
  for (int i = 0; i < field->count; i++) {
    EgFieldBand band = field->bands[i];
    double complex steering[EG_MAX_CHANNELS];
    if (band.power < 1e-3 * field->power / field->count ||
        eg_band_steer (&band, direction, steering) <= 0)
      continue;
    g_autoptr (EgMatrix) cross = eg_matrix_new (band.cross->rows, band.cross->rows);
    eg_matrix_add_outer (cross, band.power, steering);
    band.cross = cross;
    EgForm *form = &forms->forms[i];
    eg_method (params->method)->form (&band, params, form);
    form->scale *= band.power / eg_form_at (form, &band, direction);
    if (form->is_lent)
      form->numerator = g_steal_pointer (&cross);
    form->is_lent = false;
  }
  return forms;
}

static double
half_power_angle_deg (const EgForms *forms, EgVector direction, double bearing_deg)
{
  const double half = eg_forms_at (forms, direction) / 2;
  double inside_deg = 0, outside_deg = 0.5;
  while (eg_forms_at (forms, eg_direction_moved (direction, bearing_deg, outside_deg)) > half) {
    if (outside_deg == 180)
      return 180;
    inside_deg = outside_deg;
    outside_deg = fmin (180, 1.4 * outside_deg);
  }
  for (int i = 0; i < BISECTIONS; i++) {
    const double middle_deg = (inside_deg + outside_deg) / 2;
    const double value =
        eg_forms_at (forms, eg_direction_moved (direction, bearing_deg, middle_deg));
    *(value > half ? &inside_deg : &outside_deg) = middle_deg;
  }
  return (inside_deg + outside_deg) / 2;
}

double
eg_beam_width_deg (const EgField *field, const EgMethodParams *params, EgVector direction)
{
  if (!eg_method (params->method)->form)
    return 2 * sqrt (2 * G_LN2) * EG_INTENSITY_SIGMA_DEG;
  g_autoptr (EgForms) forms = plane_wave (field, params, direction);
  double sum_deg = 0;
  for (int i = 0; i < BEARINGS; i++)
    sum_deg += half_power_angle_deg (forms, direction, 360.0 * i / BEARINGS);
  return 2 * sum_deg / BEARINGS;
}

static bool
dips_between (const EgForms *forms, EgVector a, EgVector b, double limit)
{
  for (int step = 1; step < 8; step++) {
    /* Opposite directions have no line between them, but any way round will do. */
    const EgVector along = eg_vector_add (eg_vector_scaled (a, 1 - step / 8.0), step / 8.0, b);
    const EgVector between =
        eg_vector_length (along) > 0.1 ? eg_vector_unit (along) : eg_direction_moved (a, 0, 90);
    if (eg_forms_at (forms, between) < limit)
      return true;
  }
  return false;
}

bool
eg_beam_find_alias (const EgField *field, EgVector direction, EgVector *alias)
{
  double harmonic_power = 0;
  for (int i = 0; i < field->count; i++)
    harmonic_power += field->bands[i].response ? 0 : field->bands[i].power;
  if (harmonic_power > 0.5 * field->power)
    return false;

  g_autoptr (EgForms) forms =
      plane_wave (field, &(EgMethodParams){ .method = EG_METHOD_PWD }, direction);
  g_autoptr (EgSphereMap) map = eg_forms_paint (forms);
  const EgVector own = eg_shape_fold (&field->shape, direction);
  const double limit = AS_GOOD * eg_forms_at (forms, own);
  EgPeak peaks[PEAKS];
  const int count = eg_forms_peaks (forms, map, peaks, PEAKS);
  for (int i = 0; i < count && peaks[i].value >= limit; i++) {
    *alias = eg_shape_fold (&field->shape, peaks[i].direction);
    if (dips_between (forms, own, *alias, AS_GOOD * limit))
      return true;
  }
  return false;
}

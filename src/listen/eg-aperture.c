#include "eg-aperture.h"

#include <string.h>

#include "eg-fft.h"
#include "eg-grids.h"
#include "eg-sampled-steering.h"

enum {
  HIGHEST_FLAT_ORDER = 5
};

static const EgBand WHOLE = { 25, 18000 }; /* a limit beyond these is none */
static const double FADE_OCTAVES = 1.0 / 3;
static const double LEVEL_COSINE = 0.95;

static void
take_ambisonics (EgAperture *aperture, const EgPlanParams *params)
{
  aperture->to_n3d = eg_matrix_copy (params->to_n3d);
  aperture->signals = params->to_n3d->rows;
  const double top_hz = fmin (WHOLE.high_hz, 0.45 * aperture->rate_hz);
  for (int i = 0; i < aperture->encoder.order; i++) {
    EgBand *band = &aperture->usable[i];
    *band = i < params->usable_orders ? params->usable[i] : (EgBand){ 0, INFINITY };
    band->low_hz = band->low_hz > WHOLE.low_hz ? band->low_hz : 0;
    /* A first order that aliases still says more than none. */
    band->high_hz = band->high_hz < top_hz && i > 0 ? band->high_hz : INFINITY;
  }
}

static void
take_capsules (EgAperture *aperture, const EgPlanParams *params)
{
  const int count = aperture->signals = params->array->count;
  aperture->array = eg_array_copy (params->array);
  memcpy (aperture->capsules, params->capsules, count * sizeof (int));
  aperture->shape = eg_array_shape (params->array);
  if (aperture->encoder.order == 0)
    aperture->encoder.order =
        aperture->shape.kind == EG_SHAPE_SOLID ? 1 : CLAMP ((count - 1) / 2, 1, HIGHEST_FLAT_ORDER);
}

EgAperture *
eg_aperture_new (const EgPlanParams *params, int channels, double rate_hz)
{
  EgAperture *aperture = g_new (EgAperture, 1);
  *aperture = (EgAperture){ .channels = channels, .rate_hz = rate_hz, .encoder = params->encoder };
  if (params->array)
    take_capsules (aperture, params);
  else
    take_ambisonics (aperture, params);
  return aperture;
}

void
eg_aperture_free (EgAperture *aperture)
{
  eg_array_free (aperture->array);
  eg_matrix_free (aperture->to_n3d);
  g_free (aperture);
}

bool
eg_aperture_is_uniform (const EgAperture *aperture)
{
  for (int i = 0; !aperture->array && i < aperture->encoder.order; i++)
    if (aperture->usable[i].low_hz > 0 || isfinite (aperture->usable[i].high_hz))
      return false;
  return !aperture->array;
}

bool
eg_aperture_is_faceless (const EgAperture *aperture)
{
  return eg_array_hears_pressure (aperture->array);
}

bool
eg_aperture_is_level (const EgAperture *aperture)
{
  return aperture->shape.kind == EG_SHAPE_FLAT && fabs (aperture->shape.axis.z) > LEVEL_COSINE;
}

double
eg_aperture_spread_s (const EgAperture *aperture)
{
  if (!aperture->array)
    return 0;
  double delay_s = 0;
  for (int i = 0; i < aperture->signals; i++)
    delay_s = fmax (delay_s, fabs (aperture->array->capsules[i].delay_s));
  return eg_array_crossing_s (aperture->array) + 2 * delay_s;
}

/* Orders fade at the ends of their bands, since a step would make the filters ring. */
static void
fade_orders (const EgAperture *aperture, double frequency_hz, EgMatrix *harmonics)
{
  const double at_hz = fmax (frequency_hz, 1e-3);
  double gain = 1;
  for (int order = 1; order <= aperture->encoder.order; order++) {
    const EgBand band = aperture->usable[order - 1];
    const double inside =
        fmin (band.low_hz > 0 ? at_hz / band.low_hz : INFINITY, band.high_hz / at_hz);
    gain = fmin (gain, eg_rise (log2 (inside) / FADE_OCTAVES));
    for (int row = order * order; row < eg_harmonic_count (order); row++)
      eg_matrix_scale_row (harmonics, row, gain);
  }
}

EgMatrix *
eg_aperture_steering (const EgAperture *aperture, double frequency_hz, const EgVector *directions,
                      int count)
{
  if (aperture->array) {
    g_autoptr (EgResponse) response = eg_response_new (aperture->array, frequency_hz);
    return eg_response_matrix (response, directions, count);
  }
  EgMatrix *steering = eg_steering_matrix (NULL, aperture->encoder.order, directions, count);
  fade_orders (aperture, frequency_hz, steering);
  return steering;
}

EgMatrix *
eg_aperture_diffuse (const EgAperture *aperture, double frequency_hz)
{
  if (aperture->array) {
    g_autoptr (EgResponse) response = eg_response_new (aperture->array, frequency_hz);
    return eg_response_diffuse (response);
  }
  EgMatrix *diffuse = eg_matrix_identity (aperture->signals);
  fade_orders (aperture, frequency_hz, diffuse);
  fade_orders (aperture, frequency_hz, diffuse);
  return diffuse;
}

EgMatrix *
eg_aperture_on_channels (const EgAperture *aperture, double frequency_hz, const EgMatrix *weights)
{
  if (!aperture->array) {
    g_autoptr (EgMatrix) signals = eg_matrix_copy (aperture->to_n3d);
    fade_orders (aperture, frequency_hz, signals);
    return eg_matrix_product (weights, EG_AS_IS, signals, EG_AS_IS);
  }
  EgMatrix *mixes = eg_matrix_new (weights->rows, aperture->channels);
  for (int i = 0; i < aperture->signals; i++) {
    const double complex error = eg_capsule_error (&aperture->array->capsules[i], frequency_hz);
    for (int row = 0; row < weights->rows; row++)
      EG_AT (mixes, row, aperture->capsules[i]) = EG_AT (weights, row, i) / error;
  }
  return mixes;
}

void
eg_aperture_spread (const EgAperture *aperture, EgVector *directions, int count)
{
  const EgVector axis = aperture->shape.axis, up = { 0, 0, 1 };
  if (aperture->shape.kind == EG_SHAPE_SOLID)
    eg_spread_lattice (directions, count);
  else if (aperture->shape.kind == EG_SHAPE_FLAT)
    eg_spread_ring (directions, count, axis);
  else /* the most level plane that holds the line */
    eg_spread_ring (directions, count, eg_vector_unit (eg_vector_add (up, -axis.z, axis)));
}

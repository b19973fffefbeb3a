#include "eg-encoder.h"

#include "eg-ambisonics.h"
#include "eg-cache.h"
#include "eg-fft.h"
#include "eg-grids.h"
#include "eg-inversions.h"
#include "eg-number.h"
#include "eg-quality.h"
#include "eg-sps-format.h"

static const double SPHERE_TOLERANCE = 0.1; /* of the radius */

static EgMatrix *(*const INVERSIONS[]) (const EgInversionProblem *) = {
  [EG_INVERSION_KIRKEBY] = eg_invert_kirkeby,
  [EG_INVERSION_LEAST_SQUARES] = eg_invert_least_squares,
  [EG_INVERSION_LEAST_SQUARES_SH] = eg_invert_in_harmonics,
  [EG_INVERSION_PLAIN] = eg_invert_plainly,
  [EG_INVERSION_RADIAL] = eg_invert_radially,
  [EG_INVERSION_SOFT_LIMIT] = eg_invert_softly,
};

bool
eg_inversion_suits (EgInversion inversion, const EgArray *array)
{
  return inversion < EG_INVERSION_PLAIN ||
         (eg_array_least_radius_m (array) >= (1 - SPHERE_TOLERANCE) * eg_array_radius_m (array) &&
          eg_array_shape (array).kind == EG_SHAPE_SOLID);
}

EgMatrix *
eg_encoder_sample (const EgResponse *response)
{
  const EgGrid *grid = eg_grid_t_design ();
  return eg_response_matrix (response, grid->directions, grid->count);
}

static gpointer
create_patterns (gpointer microphones)
{
  const EgGrid *grid = eg_grid_t_design ();
  return eg_sps_patterns (GPOINTER_TO_INT (microphones), EG_SPS_PRESSURE_SHARE, EG_SPS_EXPONENT,
                          grid->directions, grid->count);
}

static EgMatrix *
invert (const EgDeliveryParams *params, const EgResponse *response, const EgMatrix *sampled,
        double lambda)
{
  static GOnce patterns[2] = { G_ONCE_INIT, G_ONCE_INIT };
  const int microphones = params->sps_microphones, order = params->encoder.order;
  g_autoptr (EgMatrix) ideal =
      microphones ? NULL : eg_matrix_top (eg_quality_ideal (), eg_harmonic_count (order));
  const EgInversionProblem problem = {
    .response = response,
    .sampled = sampled,
    .target = ideal ? ideal
                    : g_once (&patterns[microphones > 32], create_patterns,
                              GINT_TO_POINTER (microphones)),
    .order = order,
    .sps_microphones = microphones,
    .max_gain = eg_gain_from_db (params->encoder.max_gain_db),
    .lambda = lambda,
  };
  return INVERSIONS[params->encoder.inversion](&problem);
}

EgMatrix *
eg_encoder_design (const EgEncoderParams *params, const EgResponse *response,
                   const EgMatrix *sampled)
{
  return invert (&(EgDeliveryParams){ .encoder = *params }, response, sampled, 0);
}

int
eg_delivery_outputs (const EgDeliveryParams *params)
{
  return params->sps_microphones ? params->sps_microphones
                                 : eg_harmonic_count (params->encoder.order);
}

EgMatrix *
eg_delivery_to_n3d (const EgDeliveryParams *params)
{
  return params->sps_microphones ? eg_sps_to_n3d (params->sps_microphones, params->encoder.order)
                                 : eg_convention_to_n3d (EG_AMBIX, params->encoder.order);
}

static double
lambda_at (const EgLambdaShape *shape, double frequency_hz)
{
  if (shape->within == 0)
    return 0;
  const double low = log2 (frequency_hz / shape->band.low_hz) / shape->transition_octaves;
  const double high = log2 (frequency_hz / shape->band.high_hz) / shape->transition_octaves;
  return shape->within * pow (shape->below / shape->within, eg_rise (0.5 - low)) *
         pow (shape->above / shape->within, eg_rise (0.5 + high));
}

EgMatrix *
eg_encoder_deliver (const EgDeliveryParams *params, const EgArray *array, double frequency_hz)
{
  g_autoptr (EgResponse) response = eg_response_new (array, frequency_hz);
  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  EgMatrix *encoder = invert (params, response, sampled, lambda_at (&params->lambda, frequency_hz));
  if (params->sps_microphones == 0)
    eg_rows_to_sn3d (encoder);
  for (int column = 0; column < encoder->columns; column++) {
    const double complex factor = 1 / eg_capsule_error (&array->capsules[column], frequency_hz);
    for (int row = 0; row < encoder->rows; row++)
      EG_AT (encoder, row, column) *= factor;
  }
  return encoder;
}

GChecksum *
eg_encoder_key_new (const char *kind, const EgArray *array, const EgEncoderParams *params)
{
  if (array->series || array->deviations)
    return NULL;
  GChecksum *key = eg_cache_key_new (kind);
  const double whole[] = { array->baffle,       array->pressure_share, array->sound_speed_m_s,
                           array->focus_m,      array->count,          params->inversion,
                           params->max_gain_db, params->order };
  eg_cache_key_add (key, whole, G_N_ELEMENTS (whole));
  for (const EgCapsule *c = array->capsules; c < array->capsules + array->count; c++) {
    const double own[] = { c->position_m.x, c->position_m.y, c->position_m.z, c->facing.x,
                           c->facing.y,     c->facing.z,     c->gain_db,      c->delay_s };
    eg_cache_key_add (key, own, G_N_ELEMENTS (own));
  }
  return key;
}

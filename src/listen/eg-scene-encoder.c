#include "eg-scene-encoder.h"

#include "eg-beam-fit.h"
#include "eg-sampled-steering.h"

enum {
  FLAT_DIRECTIONS = 120
};

static const double DIFFUSE_SHARE = 0.05;
static const double HANDOVER_SIZE = 1.5; /* in kr */

/* Where spaced omnis alias, least squares leaves next to nothing of their sound. There each capsule
 * takes over, as a source in its own direction. */
static void
hand_over_to_capsules (const EgAperture *aperture, double frequency_hz, EgMatrix *encoder)
{
  const EgArray *array = aperture->array;
  g_autoptr (EgResponse) response = eg_response_new (array, frequency_hz);
  const double size = eg_response_size (response);
  const double share = CLAMP ((size - aperture->encoder.order - 0.5) / HANDOVER_SIZE, 0, 1);
  eg_matrix_scale (encoder, 1 - share);
  for (int i = 0; i < array->count; i++) {
    double harmonics[EG_MAX_HARMONICS];
    eg_harmonics (aperture->encoder.order, array->capsules[i].facing, harmonics);
    const double complex gain =
        share * cexp (-I * size) / (array->count * eg_response_deviation (response, i));
    for (int row = 0; row < encoder->rows; row++)
      EG_AT (encoder, row, i) += gain * harmonics[row];
  }
}

static EgPresence
presence_of (const EgMatrix *encoder, const EgMatrix *field)
{
  EgPresence presence = { 0 };
  g_autoptr (EgMatrix) harmonics = eg_matrix_transform (encoder, field);
  for (int row = 0; row < harmonics->rows; row++) {
    const int order = eg_harmonic_order (row);
    presence.powers[order] += creal (EG_AT (harmonics, row, row)) / (2 * order + 1);
  }
  return presence;
}

/* A flat array's sources are taken to lie in its plane. */
static EgMatrix *
encode_flat (const EgAperture *aperture, double frequency_hz, EgMatrix **field)
{
  EgVector ring[FLAT_DIRECTIONS];
  eg_aperture_spread (aperture, ring, FLAT_DIRECTIONS);
  g_autoptr (EgBeamFit) fit =
      eg_beam_fit_new (aperture, frequency_hz, ring, FLAT_DIRECTIONS, DIFFUSE_SHARE);
  g_autoptr (EgMatrix) ideal =
      eg_steering_matrix (NULL, aperture->encoder.order, ring, FLAT_DIRECTIONS);
  *field = eg_matrix_product (fit->steering, EG_AS_IS, fit->steering, EG_ADJOINT);
  eg_matrix_scale (*field, 1.0 / FLAT_DIRECTIONS);
  return eg_beam_fit_solve (fit, ideal, eg_gain_limit_lambda (aperture));
}

static EgMatrix *
encode_solid (const EgAperture *aperture, double frequency_hz, EgMatrix **field)
{
  *field = eg_aperture_diffuse (aperture, frequency_hz);
  if (!aperture->array)
    return eg_matrix_identity (aperture->signals);
  g_autoptr (EgResponse) response = eg_response_new (aperture->array, frequency_hz);
  g_autoptr (EgMatrix) sampled = eg_encoder_sample (response);
  return eg_encoder_design (&aperture->encoder, response, sampled);
}

EgMatrix *
eg_scene_encoder (const EgAperture *aperture, double frequency_hz, EgPresence *presence)
{
  g_autoptr (EgMatrix) field = NULL;
  EgMatrix *encoder = aperture->shape.kind == EG_SHAPE_SOLID
                          ? encode_solid (aperture, frequency_hz, &field)
                          : encode_flat (aperture, frequency_hz, &field);
  if (eg_array_has_open_omnis (aperture->array))
    hand_over_to_capsules (aperture, frequency_hz, encoder);
  if (presence)
    *presence = presence_of (encoder, field);
  return encoder;
}

double
eg_presence_gain (const EgPresence *presence, const EgMatrix *mixes)
{
  double ideal = 0, obtained = 0;
  for (int row = 0; row < mixes->rows; row++)
    for (int column = 0; column < mixes->columns; column++) {
      ideal += eg_norm (EG_AT (mixes, row, column));
      obtained +=
          eg_norm (EG_AT (mixes, row, column)) * presence->powers[eg_harmonic_order (column)];
    }
  return eg_restoring_gain (ideal, obtained);
}

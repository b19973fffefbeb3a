/* On a sphere each order has one strength bₙ, so the encoder is the harmonic transform of the
 * capsules' directions and a radial filter for each order. */
#include "eg-inversions.h"
#include "eg-quality.h"
#include "eg-sps-format.h"

typedef double complex (*RadialFunc) (double complex strength, double max_gain);

static double complex
plain (G_GNUC_UNUSED double complex strength, G_GNUC_UNUSED double max_gain)
{
  return 1;
}

static double complex
tikhonov (double complex strength, double max_gain)
{
  return conj (strength) / (eg_norm (strength) + eg_bounding_lambda (max_gain));
}

/* The arctangent limiter of Bernschütz et al. */
static double complex
soft_limit (double complex strength, double max_gain)
{
  return 2 * max_gain / G_PI * atan2 (G_PI, 2 * max_gain * cabs (strength)) *
         cexp (-I * carg (strength));
}

static EgMatrix *
transform (const EgInversionProblem *problem)
{
  const EgArray *array = eg_response_array (problem->response);
  EgVector directions[EG_MAX_CHANNELS];
  for (int c = 0; c < array->count; c++)
    directions[c] = array->capsules[c].facing;
  g_autoptr (EgMatrix) harmonics = eg_harmonics_matrix (problem->order, directions, array->count);
  EgMatrix *inverse = eg_matrix_left_inverse (harmonics);
  for (int row = 0; row < inverse->rows; row++)
    for (int c = 0; c < array->count; c++)
      EG_AT (inverse, row, c) /= eg_response_deviation (problem->response, c);
  return inverse;
}

/* The strengths are read from the response, so that they hold for near and measured ones too. */
static EgMatrix *
invert (const EgInversionProblem *problem, RadialFunc filter)
{
  g_autoptr (EgMatrix) encoder = transform (problem);
  g_autoptr (EgMatrix) obtained = eg_matrix_product (encoder, EG_AS_IS, problem->sampled, EG_AS_IS);
  const double max_gain = problem->max_gain / eg_matrix_gain (encoder);
  const int count = obtained->columns;
  for (int n = 0; n <= problem->order; n++) {
    double complex strength = 0;
    for (int row = n * n; row < eg_harmonic_count (n); row++)
      strength += eg_dot (&EG_AT (eg_quality_ideal (), row, 0), &EG_AT (obtained, row, 0), count);
    const double complex gain = filter (strength / (count * (2 * n + 1)), max_gain);
    for (int i = n * n * encoder->columns; i < eg_harmonic_count (n) * encoder->columns; i++)
      encoder->values[i] *= gain;
  }
  if (problem->sps_microphones == 0)
    return g_steal_pointer (&encoder);
  g_autoptr (EgMatrix) aims = eg_sps_from_n3d (problem->sps_microphones, problem->order);
  return eg_matrix_product (aims, EG_AS_IS, encoder, EG_AS_IS);
}

EgMatrix *
eg_invert_plainly (const EgInversionProblem *problem)
{
  return invert (problem, plain);
}

EgMatrix *
eg_invert_radially (const EgInversionProblem *problem)
{
  return invert (problem, tikhonov);
}

EgMatrix *
eg_invert_softly (const EgInversionProblem *problem)
{
  return invert (problem, soft_limit);
}

#include "eg-steered-beam.h"

#include "eg-beam-fit.h"
#include "eg-sampled-steering.h"

typedef struct {
  const EgAperture *aperture;
  EgVector toward;
} Design;

/* w = (Γ + λI)⁻¹ d / dᴴ (Γ + λI)⁻¹ d, with Γ of the diffuse field (Cox, Zeskind and Owen 1987).
 * For harmonics that is the regular beam. */
static EgMatrix *
respond (double frequency_hz, gconstpointer user_data)
{
  const Design *design = user_data;
  const EgAperture *aperture = design->aperture;
  g_autoptr (EgMatrix) steering = eg_aperture_steering (aperture, frequency_hz, &design->toward, 1);
  g_autoptr (EgMatrix) noise = aperture->array ? eg_aperture_diffuse (aperture, frequency_hz)
                                               : eg_matrix_identity (aperture->signals);
  const double mean_norm = aperture->array ? eg_matrix_trace (noise) : 0;
  eg_matrix_add_diagonal (noise, eg_gain_limit_lambda (aperture));
  g_autoptr (EgMatrix) inverse = eg_matrix_inverse (noise);
  g_autoptr (EgMatrix) weights = eg_matrix_product (steering, EG_ADJOINT, inverse, EG_AS_IS);
  const double norm = eg_matrix_inner (steering, steering);
  const double on_axis = eg_matrix_form (inverse, steering->values);
  eg_matrix_scale (weights, norm > 0 ? norm / eg_audible_norm (norm, mean_norm) / on_axis : 0);
  return eg_aperture_on_channels (aperture, frequency_hz, weights);
}

EgRenderer *
eg_steered_beam_new (const EgAperture *aperture, EgVector toward)
{
  return eg_filter_renderer_design (
      aperture, (EgFilterDesign){ 1, respond, &(Design){ aperture, toward }, .is_uniform = true });
}

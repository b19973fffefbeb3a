/* A band's steering vectors d on the coarsest grid that holds their quadratic forms. They are an
 * array's `response`, or where that is NULL the N3D harmonics up to `order`. */
#pragma once

#include "eg-response.h"
#include "eg-sampling.h"

/* The highest degree of harmonics in a quadratic form of d. */
double eg_steering_degree (const EgResponse *response, int order);

/* [signals][count] */
EgMatrix *eg_steering_matrix (const EgResponse *response, int order, const EgVector *directions,
                              int count);

/* ‖d‖² for a beam to divide by. A direction to which the array is all but deaf would otherwise blow
 * up whatever leaks in. */
static inline double
eg_audible_norm (double norm, double mean_norm)
{
  return MAX (norm, 0.25 * mean_norm);
}

enum {
  EG_KEPT_STEERING_BYTES = 160 << 20 /* for all bands of a field */
};

typedef struct EgSampledSteering EgSampledSteering;

/* The vectors are found when first needed. They are kept if they fit into `spare_bytes`, which is
 * lowered by that much. The response must outlive the result. */
EgSampledSteering *eg_sampled_steering_new (const EgResponse *response, int order, int signals,
                                            size_t *spare_bytes);
void eg_sampled_steering_free (EgSampledSteering *sampled);

const EgSampling *eg_sampled_steering_grid (const EgSampledSteering *sampled);

/* dᴴ M d for a Hermitian matrix; or ‖M d‖² for a factor, which is quicker while that has few rows.
 */
typedef struct {
  const EgMatrix *matrix;
  bool is_factor;
  EgSamples **samples; /* written with new ones */
} EgQuadratic;

enum {
  EG_MOST_MAPS_AT_ONCE = 16,
  EG_MOST_QUADRATICS = 2 * EG_MOST_MAPS_AT_ONCE,
};

/* Many take half the time each. Returns new samples of ‖d‖². Thread-safe. */
EgSamples *eg_sampled_steering_forms (EgSampledSteering *sampled, const EgQuadratic *quadratics,
                                      int count);

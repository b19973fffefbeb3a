/* What it takes to steer one array, kept from draft to draft. Most of a map's time after reading
 * goes into encoders and steering vectors, and those of a frequency close by serve a draft as well.
 * Entries are made when first needed and never cancelled, so none is void. Thread-safe. */
#pragma once

#include "eg-plan.h"
#include "eg-reweighting.h"
#include "eg-sampled-steering.h"

typedef struct EgSteeringCache EgSteeringCache;

/* For plans of these channels, array and encoder, whether or not they prefer harmonics. */
EgSteeringCache *eg_steering_cache_new (int channels, const EgPlanParams *params);
EgSteeringCache *eg_steering_cache_ref (EgSteeringCache *cache);
void eg_steering_cache_unref (EgSteeringCache *cache);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgSteeringCache, eg_steering_cache_unref)

bool eg_steering_cache_serves (const EgSteeringCache *cache, int channels,
                               const EgPlanParams *params);

/* Nearly what eg_plan_new gives, for parameters that the cache serves.
 *
 * weights: [grid->count]
 */
EgPlan *eg_steering_cache_plan (EgSteeringCache *cache, const EgLines *grid,
                                const EgPlanParams *params, const EgLineWeight *weights);

typedef struct {
  double frequency_hz;
  EgResponse *response;
  EgSampledSteering *sampled;
  double mean_norm; /* of ‖d‖² over the sphere */
} EgCapsuleSteering;

/* For about this frequency. It lasts as long as the cache. */
const EgCapsuleSteering *eg_steering_cache_capsules (EgSteeringCache *cache, double frequency_hz);

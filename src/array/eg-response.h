/* What an array's capsules give for plane waves of one frequency, or for point sources at its
 * focus, relative to the free-field pressure at its centre, with time as e^{+iωt}. Thread-safe. */
#pragma once

#include "eg-array.h"
#include "eg-matrix.h"

typedef struct EgResponse EgResponse;

/* The array must outlive the result. */
EgResponse *eg_response_new (const EgArray *array, double frequency_hz);
void eg_response_free (EgResponse *response);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgResponse, eg_response_free)

const EgArray *eg_response_array (const EgResponse *response);

/* The factor on the model that the capsule's measurement on axis gives; else 1. */
double complex eg_response_deviation (const EgResponse *response, int capsule);

/* signals: [capsules], written */
void eg_response_at (const EgResponse *response, EgVector direction, double complex *signals);

/* [capsules][count] */
EgMatrix *eg_response_matrix (const EgResponse *response, const EgVector *directions, int count);

/* The factor by which a capsule's gain and delay set it apart from an ideal one. */
double complex eg_capsule_error (const EgCapsule *capsule, double frequency_hz);

/* The mean of d dᴴ over all directions. */
EgMatrix *eg_response_diffuse (const EgResponse *response);

/* The array's radius in radians of the wave, kr. */
double eg_response_size (const EgResponse *response);

/* The order above which the response holds next to no harmonics. */
double eg_response_order (const EgResponse *response);

/* The same for its Fourier series along a circle of directions, whose radius is at most 1. */
double eg_response_order_along (const EgResponse *response, double radius);

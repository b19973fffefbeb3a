/* The matrix from capsules to harmonics, or to the virtual microphones of SPS, at one frequency. */
#pragma once

#include "eg-response.h"

typedef enum {
  EG_INVERSION_KIRKEBY,          /* the least λ that keeps the delivered gain within the limit */
  EG_INVERSION_LEAST_SQUARES,    /* λ = (1 / 2α)², which bounds the N3D matrix's gain at α */
  EG_INVERSION_LEAST_SQUARES_SH, /* the same on the response's harmonics */
  EG_INVERSION_PLAIN,            /* from here on for spheres only */
  EG_INVERSION_RADIAL,
  EG_INVERSION_SOFT_LIMIT,
} EgInversion;

typedef struct {
  EgInversion inversion;
  double max_gain_db;
  int order;
} EgEncoderParams;

/* Whether the inversion can be used on this array. */
bool eg_inversion_suits (EgInversion inversion, const EgArray *array);

/* The [capsules][Q] response to the t-design's directions, which design and quality start from. */
EgMatrix *eg_encoder_sample (const EgResponse *response);

/* [(order + 1)²][capsules], to N3D. */
EgMatrix *eg_encoder_design (const EgEncoderParams *params, const EgResponse *response,
                             const EgMatrix *sampled);

/* The Parma thesis's λ(f): constant below, in and above a band, with a transition around each end.
 */
typedef struct {
  double below;
  double within; /* 0 for none of this */
  double above;
  EgBand band;
  double transition_octaves;
} EgLambdaShape;

typedef struct {
  EgEncoderParams encoder;
  int sps_microphones;  /* 0 for AmbiX */
  EgLambdaShape lambda; /* for Kirkeby's inversion, in place of the limit */
} EgDeliveryParams;

int eg_delivery_outputs (const EgDeliveryParams *params);

/* From those outputs to N3D of the encoder's order. */
EgMatrix *eg_delivery_to_n3d (const EgDeliveryParams *params);

/* [outputs][capsules]. It also undoes each capsule's gain and delay. */
EgMatrix *eg_encoder_deliver (const EgDeliveryParams *params, const EgArray *array,
                              double frequency_hz);

/* A key of the cache that covers the array and these. NULL for an array that was measured or
 * simulated, which is more than its numbers. */
GChecksum *eg_encoder_key_new (const char *kind, const EgArray *array,
                               const EgEncoderParams *params);

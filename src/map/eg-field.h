/* A sound field: cross-spectra joined into bands, each with the steering that its plan gives. */
#pragma once

#include "eg-steering-cache.h"

/* The cross-spectra of sound that has no source. */
typedef enum {
  EG_DIFFUSE, /* of unit power */
  EG_HORIZON, /* from all around the horizon, as surf or far traffic is */
  EG_NOISE,   /* the channels' own */
  EG_BACKGROUNDS,
} EgBackground;

typedef struct {
  int first_line;
  int lines;
  EgResponse *response; /* NULL for harmonics */
  int order;            /* of harmonics */
  bool has_intensity;
  EgSampledSteering *sampled;
  EgMatrix *cross;
  EgMatrix *backgrounds[EG_BACKGROUNDS];
  double overlaps[EG_BACKGROUNDS][EG_BACKGROUNDS]; /* their inner products */
  double mean_norm;                                /* of ‖d‖² over the sphere */
  double directivity; /* how many directions it keeps apart: (N+1)² for harmonics, 1 for a point */
  double power;       /* omnidirectional */
  double width_hz;
} EgFieldBand;

typedef struct {
  EgShape shape;
  int count;
  EgFieldBand *bands; /* [count]; none for silence */
  double power;
  double duration_s; /* of the sound that was averaged */
  GCancellable *cancellable;
  EgSteeringCache *cache; /* lends a draft its capsules' steering; else NULL */
} EgField;

/* Without `cross`, every band is there and silent. The plan must outlive the result. */
EgField *eg_field_new (const EgPlan *plan, const EgCrossSpectra *cross);

/* Of a part of that sound. Chance may leave an estimate with negative power, which is dropped.
 *
 * estimates: [lines], in place of the matrices of `cross`
 */
EgField *eg_field_new_estimated (const EgPlan *plan, const EgCrossSpectra *cross,
                                 EgMatrix *const *estimates);

/* Quick, and only for painting: it has no backgrounds and no directivity. `estimates` may be NULL.
 *
 * weights: [lines], with which the cache made the plan
 */
EgField *eg_field_new_draft (const EgPlan *plan, const EgCrossSpectra *cross,
                             EgMatrix *const *estimates, const EgLineWeight *weights,
                             EgSteeringCache *cache);

/* Leaves out the bands that hold less than this share of the mean band's power, and so together
 * less than this share of the total, which stays as it is. */
void eg_field_drop_faint (EgField *field, double share);

void eg_field_free (EgField *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgField, eg_field_free)

/* The signals that a unit plane wave gives. Returns ‖d‖².
 *
 * steering: [band->cross->rows], written
 */
double eg_band_steer (const EgFieldBand *band, EgVector direction, double complex *steering);

/* The omnidirectional power of its cross-spectra. */
double eg_band_power (const EgFieldBand *band);

/* Which chance may leave in a difference of cross-spectra. */
void eg_band_drop_negative_power (EgFieldBand *band);

/* Parametric synthesis (Vilkamo and Delikaris-Manias 2015): in each band, the quiet beams are mixed
 * to a target covariance, which some other beams of the same channels decide. */
#pragma once

#include "eg-filters.h"
#include "eg-speaker-methods.h"

/* What a target may draw on, in one band and window. */
typedef struct {
  const EgMatrix *analysed;
  const EgMatrix *quiet;
  double omni_power;
  const EgPanner *panner;
  const double *diffuse_shares; /* [loudspeakers], of a diffuse field's power */
} EgEvidence;

/* Writes a [loudspeakers][loudspeakers] covariance of any scale. Must not allocate. */
typedef void (*EgTargetFunc) (const EgEvidence *evidence, EgMatrix *target);

typedef struct {
  int beams;
  EgResponseFunc response; /* of an EgBeamDesign, to [beams][channels] */
  EgTargetFunc target;
} EgParametrisation;

EgRenderer *eg_synthesis_new (const EgSpeakerParams *params, EgParametrisation parametrisation);

/* patterns · A⁺ on the channels, for the analysis. */
EgMatrix *eg_analysis_beams (const EgBeamDesign *design, double frequency_hz,
                             const EgMatrix *patterns);

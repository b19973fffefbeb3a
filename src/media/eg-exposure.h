/* Evens out the exposure and colour cast of a rig's lenses, by what they show in common. */
#pragma once

#include "eg-rig.h"

/* In the levels of eg_rig_level: Y′ = gain · Y, and C′ = gain · C + cast · Y′. */
typedef struct {
  float gain;
  float casts[2];
} EgCorrection;

typedef struct EgExposure EgExposure;

/* The rig is arranged. */
EgExposure *eg_exposure_new (const EgRig *rig);
void eg_exposure_free (EgExposure *exposure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (EgExposure, eg_exposure_free)

/* The median lens stays as it is. Nothing is kept from earlier pictures, so a moment looks the same
 * in a still and in a video.
 *
 * pictures:    [sources], any of which may be NULL
 * corrections: [lenses], written
 */
void eg_exposure_measure (const EgExposure *exposure, const EgYuv *const *pictures,
                          EgCorrection *corrections);

/* The correlation of the luma of neighbouring lenses, up to 1; NAN where there is no detail. */
double eg_exposure_agreement (const EgExposure *exposure, const EgYuv *const *pictures);

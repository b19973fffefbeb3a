/* The part of eg_rig_fit for two fisheyes. */
#pragma once

#include "eg-rig-fit.h"

/* Is false, and leaves the rig as it is, where too little of the seam matches at any shift. */
bool eg_pair_fit (EgRig *rig, const EgRigMoment *moments, int count);

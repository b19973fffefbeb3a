/* Mends what a rig only assumes, by what its lenses show in common. */
#pragma once

#include "eg-rig.h"

typedef struct {
  const EgYuv *pictures[EG_MAX_LENSES]; /* [sources] */
} EgRigMoment;

/* Of two fisheyes that want it: their field of view, centres, rotation and parallax. Of the ring:
 * which side its cameras lie on. Any rig draws a warning if its seams do not match. It is arranged,
 * and stays so.
 *
 * moments: [count], at least one
 */
void eg_rig_fit (EgRig *rig, const EgRigMoment *moments, int count, GPtrArray *warnings);

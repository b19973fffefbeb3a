/* From a room's impulse responses to those of the direct sound. */
#pragma once

#include "eg-response-set.h"

typedef struct {
  double length_s; /* that is kept of each response from its arrival on */
  /* The same directions at one receiver in free field, by which each is divided; or NULL. */
  const EgResponseSet *centre;
  double top_hz; /* of what was played */
} EgDirectSoundParams;

/* The earliest arrival comes at about 1 ms. Without a centre, every direction's mean arrival is
 * moved to the same time. */
EgResponseSet *eg_direct_sound (const EgResponseSet *raw, const EgDirectSoundParams *params);

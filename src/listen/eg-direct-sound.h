/* From a room's impulse responses to those of the direct sound. */
#pragma once

#include "eg-response-set.h"

typedef struct {
  double length_s; /* that is kept from each direction's first arrival on */
  /* The same directions at one receiver in free field, by which each is divided; or NULL. */
  const EgResponseSet *centre;
  bool aligns; /* without that: whether every direction's mean arrival is moved to the same time */
} EgDirectSoundParams;

/* The earliest arrival comes at about 1 ms. */
EgResponseSet *eg_direct_sound (const EgResponseSet *raw, const EgDirectSoundParams *params);

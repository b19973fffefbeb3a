/* Filters from harmonics to two ears, by magnitude least squares (Schörkhuber, Zaunschirm and
 * Höldrich 2018). */
#pragma once

#include "eg-aperture.h"
#include "eg-response-set.h"

typedef struct {
  const EgResponseSet *head;
  /* One direction and two receivers, whose inverse is built in. Without, the head is equalised for
   * the diffuse field, as headphones expect. */
  const EgResponseSet *headphones;
  int order;
  double rate_hz;
  const EgAperture *aperture; /* for whose eg_scene_encoder they keep the level; or NULL */
} EgEarParams;

/* [EG_EARS][N3D harmonics]. They are about 21 ms long at every rate, and delay by half of that. */
EgFilters *eg_ear_filters (const EgEarParams *params);
